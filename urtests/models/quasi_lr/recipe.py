"""What this family's stored tables simulate."""

from ...kernels.lags import LagRule
from ...kernels.linalg import Array
from ...nulls.distribution import sample_quantiles
from ...nulls.limit_experiment import LimitSetting, draw_experiment
from ...nulls.recipe import PLAIN, RICH, THIN_QUADRATIC, Recipe, lag_grid
from ...nulls.search_recipe import search_recipe
from .limit import likelihood_ratio_limit
from .statistic import QuasiLRProcedure


def _limit(trend: str, rho: float) -> Array | None:
    if trend == "ctt":
        return None
    ratio = likelihood_ratio_limit(LimitSetting(trend))(draw_experiment(0.0))
    return sample_quantiles(QuasiLRProcedure.rows[0], ratio)[None]


RECIPES = [
    Recipe(QuasiLRProcedure(LagRule(), method), cells, terms, _limit, THIN_QUADRATIC)
    for method, cells, terms in (
        ("full", lag_grid(20, 40_000, 24), RICH),
        ("plugin", lag_grid(20, 12_000, dense=False), RICH),
        ("constrained", lag_grid(20, 4_000, 11, dense=False), PLAIN),
    )
]

SEARCH_RECIPES = [
    search_recipe(QuasiLRProcedure(LagRule(), lag_detrend="ols"), 2500),
    search_recipe(QuasiLRProcedure(LagRule(), lag_detrend="gls"), 1200),
]
