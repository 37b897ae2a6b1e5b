"""What this family's stored tables simulate."""

from itertools import product

from ...kernels.lags import LagRule
from ...nulls.recipe import Cell, Recipe, powers
from .procedure import TABULATED_PERIODS
from .stability import CanovaHansenProcedure, usual_bandwidth
from .statistic import TABULATED_TRENDS, HEGYProcedure

_CYCLES = (4, 5, 6, 7, 8, 10, 13, 17, 24, 40)
_SMOOTH = powers((0, 0), (1, 0), (2, 0), (3, 0), (0, 1), (0, 2), (0, 3), (1, 1), (2, 1), (1, 2))


def _hegy(period: int, dummies: bool) -> Recipe:
    procedure, reps = HEGYProcedure(LagRule(), period, dummies=dummies), 12_000 if dummies else 5000
    orders = (*range(period + 2), 2 * period, 3 * period)
    pairs = list(product(sorted({max(period * cycles, 20) for cycles in _CYCLES}), orders))
    pairs += [(100 * period, 0), (100 * period, period + 1), (250 * period, 0)]
    cells = [
        Cell(nobs, (lags,), reps * (1 + 2 * (lags == 0)))
        for nobs, lags in pairs
        if HEGYProcedure(LagRule(fixed=lags), period, dummies=dummies).covers(nobs)
    ]
    terms = _SMOOTH + powers((1, 0), (2, 0), few=1)
    terms += [{"size": 1, f"wave {k}": 1} for k in range(period - 1)]
    return Recipe(procedure, cells, terms, only=TABULATED_TRENDS[dummies:])


def _canova_hansen(period: int, lagged: bool) -> Recipe:
    procedure, shortest = (
        CanovaHansenProcedure(LagRule(), period, lagged=lagged),
        max(4 * period - 1, 20),
    )
    sizes = {*range(shortest, 2 * shortest), *(round(2 * shortest * 1.08**k) for k in range(24))}
    cells = [
        Cell(nobs, (usual_bandwidth(nobs, period),), 6000)
        for nobs in sorted({*sizes, 20 * shortest, 50 * shortest})
    ]
    terms = powers((0, 0), (1, 0), (0, 1), (2, 0), (0, 2), (1, 1), (0, 3), (3, 0), (1, 2))
    terms += powers((0, 0), (1, 0), own=1) + powers((0, 0), own=2) + powers((2, 0), (3, 0), odd=1)
    return Recipe(procedure, cells, terms)


RECIPES = [
    *(_hegy(*options) for options in product(TABULATED_PERIODS, (True, False))),
    *(_canova_hansen(*options) for options in product(TABULATED_PERIODS, (False, True))),
]
