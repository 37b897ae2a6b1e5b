"""What this family's stored tables simulate."""

from itertools import product

from ...kernels.lags import LagRule
from ...nulls.recipe import Cell, Recipe, powers
from ...nulls.surface import Term
from .statistic import FEWEST_TABULATED, GSADFProcedure, LastDateProcedure, usual_window


def _gsadf_cells() -> list[Cell]:
    """Costly cells get fewer draws."""
    pairs = list(product((30, 36, 43, 51, 64, 80, 100, 140, 200, 300), (0, 1, 2, 3, 4, 6)))
    pairs += [(500, 0), (500, 1), (500, 4), (800, 0), (1200, 0), (800, 2), (2000, 0), (3000, 0)]
    costs = [nobs**2 * (1 + lags) ** 1.5 for nobs, lags in pairs]
    cells = [
        Cell(
            nobs,
            (lags,),
            min(
                max(int(round((1.5e9 if lags else 5e9) / cost, -2)), 2000),
                15_000 if lags else 40_000,
            ),
        )
        for (nobs, lags), cost in zip(pairs, costs, strict=True)
        if usual_window(nobs) - lags - 2 >= FEWEST_TABULATED
    ]
    return [*cells, Cell(7000, (0,), 1000)]


def _line_cells() -> list[Cell]:
    settings = product((10, 14, 20, 40, 100), (0, 1, 3, 6), (1, 1.1, 1.3, 1.7, 2.5, 4, 8, 20, 45))
    return [
        Cell(round(window * times) + lags + 1, (lags, window), 10_000 if window < 40 else 4000)
        for window, lags, times in settings
        if window - lags - 2 >= FEWEST_TABULATED
        and 2 * times <= window
        and lags * times * window < 3000
    ]


_LAGS = powers((0, 1), (0, 2), (1, 1), (0.5, 1)) + powers((1, 0), few=1)
_GSADF: list[Term] = [*powers((0, 0), (0.5, 0), (1, 0), (2, 0)), {"depth": 1}, *_LAGS]
_GSADF += powers((1, 0), odd=1) + powers((0, 1), (0, 2), depth=1) + powers((0.5, 0), few=1)
_LINE: list[Term] = [
    *powers((0, 0), (1, 0), (0, 1)),
    *_LAGS[1:3],
    _LAGS[-1],
    {"depth": 1},
    {"depth": 2},
]
_LINE += powers((0, 0), (0.5, 0), (1, 0), (0, 1), (1, 1), onset=1)
_LINE += powers((0, 0), (0.5, 0), (0, 1), onset=2) + powers((0, 0), onset=3)

RECIPES = [
    Recipe(GSADFProcedure(LagRule()), _gsadf_cells(), _GSADF),
    Recipe(LastDateProcedure(LagRule()), _line_cells(), _LINE),
]
