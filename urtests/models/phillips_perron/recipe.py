"""What this family's stored tables simulate."""

from ...kernels.lags import LagRule
from ...nulls.recipe import RICH, Recipe, lag_grid, other_kernels
from ...nulls.search_recipe import bandwidth_search_recipes
from .statistic import PhillipsPerronProcedure

RECIPES = [
    Recipe(PhillipsPerronProcedure(LagRule()), lag_grid(20, 50_000), RICH),
    *other_kernels(PhillipsPerronProcedure(LagRule())),
]

SEARCH_RECIPES = bandwidth_search_recipes(PhillipsPerronProcedure(LagRule()))
