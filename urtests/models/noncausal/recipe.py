"""What this family's stored tables simulate."""

import numpy as np

from ...kernels.lags import LagRule
from ...kernels.linalg import Array
from ...nulls.recipe import Cell, Recipe, powers, times_rho
from ...nulls.search_recipe import SearchCell, SearchRecipe, every_method
from ..adf.limit import normal_mixture
from .statistic import NoncausalProcedure

_GIVEN = times_rho([{}], 4) + times_rho(powers((1, 0), (0, 1)), 1)
_GIVEN += times_rho(powers((1, 0), (0, 1), mixed=1), 1)
_GIVEN += [{"mixed": 1, "weak": k, **few} for k in (1, 2) for few in ({}, {"few": 1})]
_SELECTED = times_rho([{}], 3) + times_rho([*powers((1, 0), (0, 1)), {"few": 1}], 1)
_SELECTED += [{"weak": 1}]


def _given_grid() -> list[Cell]:
    """A setting is the lagged differences, r - 1, and the leads."""
    cells = [Cell(n, (0, 1), 20_000) for n in (50, 70, 100, 150, 250)]
    cells += [Cell(500, (0, 1), 10_000), Cell(1000, (0, 1), 6_000)]
    cells += [Cell(n, (0, 0), 10_000) for n in (50, 100, 250)]
    for setting in ((1, 0), (3, 0), (1, 1), (0, 2)):
        cells += [Cell(n, setting, 6_000) for n in (50, 100, 250)]
    cells += [Cell(n, (1, 2), 4_000) for n in (50, 100, 250)]
    cells += [Cell(70, (0, 3), 4_000), Cell(150, (2, 1), 4_000), Cell(100, (2, 2), 4_000)]
    return cells


def _selected_grid() -> list[Cell]:
    """Only the total order counts here."""
    sizes = ((50, 100, 250, 1000), (50, 100, 250, 600), (50, 100, 250), (60, 150))
    return [
        Cell(n, (lags, 0), 8_000 if lags < 2 else 4_000)
        for lags, row in enumerate(sizes)
        for n in row
    ]


def _limit(trend: str, rho: float) -> Array:
    return np.array([normal_mixture(trend, rho)] * 2)


RECIPES = [
    Recipe(NoncausalProcedure(LagRule(), (1, 1)), _given_grid(), _GIVEN, _limit),
    Recipe(NoncausalProcedure(LagRule()), _selected_grid(), _SELECTED),
]


def _search_grid() -> list[SearchCell]:
    """A ceiling is the highest total order less one. The default is 2 to 5, by the length."""
    cells = [
        SearchCell(nobs, ceiling, 3000) for nobs in (50, 65, 100, 200) for ceiling in (1, 2, 3)
    ]
    cells += [SearchCell(nobs, 5, 1500) for nobs in (50, 80, 200)]
    return [*cells, SearchCell(500, 4, 2000), SearchCell(100, 7, 500)]


# There is little room for lags, so the effect of the search soon stops growing with the ceiling.
_SEARCH_TERMS = powers((0.5, 0), (1, 0), (2, 0)) + powers((1, 0), few=1)
# As in the tables above, tau is taken at the peak that its theory covers.
_SEARCHES = every_method(NoncausalProcedure(LagRule(), tau_near_null=True))
SEARCH_RECIPES = [SearchRecipe(_SEARCHES, _search_grid(), _SEARCH_TERMS)]
