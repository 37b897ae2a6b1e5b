"""What this family's stored tables simulate."""

from ...kernels.lags import LagRule
from ...nulls.recipe import STEEP, Recipe, lag_grid
from .statistic import ADFProcedure

RECIPES = [
    Recipe(ADFProcedure(LagRule()), lag_grid(15, 100_000), STEEP),
    Recipe(ADFProcedure(LagRule(), "ols"), lag_grid(15, 50_000), STEEP),
]
