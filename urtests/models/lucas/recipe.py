"""What this family's stored table simulates."""

from ...kernels.lags import LagRule
from ...nulls.recipe import WITH_RHO, Recipe, lag_grid
from ...nulls.surface import Term
from ..adf.limit import normal_mixture
from .statistic import LucasProcedure

# Light tails crowd Huber's correlation against one, where its quantiles bend sharply.
_NEAR_NORMAL: list[Term] = [{}, {"few": 1}, {"few": 2}, {"share": 0.5}, {"size": 0.5}]
_TERMS: list[Term] = [*WITH_RHO, {"weak": 1, "share": 1}]
_TERMS += [{"weak": k, **term} for k in (1, 2, 3) for term in _NEAR_NORMAL]

RECIPES = [
    Recipe(
        LucasProcedure(LagRule()),
        lag_grid(30, 16_000, dense=False),
        _TERMS,
        lambda trend, rho: normal_mixture(trend, rho)[None],
    )
]
