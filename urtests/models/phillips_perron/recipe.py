"""What this family's stored table simulates."""

from ...kernels.lags import LagRule
from ...nulls.recipe import RICH, Recipe, lag_grid
from .statistic import PhillipsPerronProcedure

RECIPES = [Recipe(PhillipsPerronProcedure(LagRule()), lag_grid(20, 50_000), RICH)]
