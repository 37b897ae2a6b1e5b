"""What this family's stored tables simulate."""

from ...kernels.lags import LagRule
from ...nulls.recipe import RICH, STEEP, Recipe, lag_grid
from ...nulls.search_recipe import search_recipe
from .joint import JOINT_ROWS, JointProcedure
from .statistic import ADFProcedure

RECIPES = [
    Recipe(ADFProcedure(LagRule()), lag_grid(15, 100_000), STEEP),
    Recipe(ADFProcedure(LagRule(), "ols"), lag_grid(15, 50_000), STEEP),
    *(Recipe(JointProcedure(LagRule(), trend), lag_grid(15, 30_000), RICH) for trend in JOINT_ROWS),
]

_DETRENDINGS = ("regression", "ols")
SEARCH_RECIPES = [
    search_recipe(ADFProcedure(LagRule(), "regression"), 5000),
    search_recipe(ADFProcedure(LagRule(), "ols"), 2500),
    *(
        search_recipe(JointProcedure(LagRule(), trend, detrend), 2000)
        for trend in JOINT_ROWS
        for detrend in _DETRENDINGS
    ),
]
