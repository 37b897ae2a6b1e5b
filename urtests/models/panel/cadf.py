"""Pesaran's (2007) regressions, which take out a common shock through the cross-section mean."""

from dataclasses import dataclass, replace

import numpy as np

from ...kernels.lags import best_lags, penalty
from ...kernels.linalg import Array, chunks, dot
from ...kernels.outcome import Outcome, Row, join
from ...kernels.regression import lag_matrix, matrix_factor
from ...kernels.terms import Terms, standardise
from ...nulls.procedure import Procedure
from ...nulls.surface import Variables
from .units import UnitOutcome, UnitProcedure

#: Pesaran's limits on each t ratio, by trend, for the truncated mean.
LIMITS = {"n": (-6.12, 4.16), "c": (-6.19, 2.61), "ct": (-6.42, 1.70)}
#: The fewest degrees of freedom that the tables reach.
FEWEST_TABULATED = 8

# A mean this small beside the units is rounding error: they were demeaned already.
_VANISHED = 1e-7


@dataclass(frozen=True)
class CADFOutcome(UnitOutcome):
    units: Array


def _factor(u: Array, mean: Array, terms: Terms, lags: int, level_last: bool) -> tuple[Array, int]:
    """Of the mean's level and change, the level, each lag of both changes, and the change."""
    own, common = lag_matrix(u, lags), lag_matrix(mean, lags)
    matrix, first = np.empty((len(u), 2 * lags + 4, own.shape[2])), 3 - level_last
    matrix[:, 0], matrix[:, 1], matrix[:, -1] = common[:, 0], common[:, -1], own[:, -1]
    matrix[:, -2 if level_last else 2] = own[:, 0]
    matrix[:, first : first + 2 * lags : 2] = common[:, 1:-1]
    matrix[:, first + 1 : first + 2 * lags : 2] = own[:, 1:-1]
    squares, flat = dot(matrix, matrix), matrix.reshape(-1, matrix.shape[2])
    if terms.count:
        basis = np.linalg.qr(terms.basis[lags + 1 :])[0]
        flat -= (flat @ basis) @ basis.T
    return matrix_factor(matrix, squares), matrix.shape[2] - 2 * lags - 3 - terms.count


@dataclass(frozen=True)
class CADFProcedure(UnitProcedure):
    """Its series are whole panels."""

    units: int = 0

    rows = (Row("CIPS", scale="asinh"), Row("truncated"), Row("one unit"))
    setting = ("ceiling", "units")
    table_name = "cips"
    simulation_reps = 4000

    def _choose(self, u: Array, mean: Array, terms: Terms) -> Array:
        ceiling, method = self.ceiling(u.shape[1], terms.count), self.rule.method
        if self.rule.fixed is not None or not ceiling:
            return np.full(len(u), ceiling)
        factor, rows = _factor(u, mean, terms, ceiling, False)[0], u.shape[1] - 1 - ceiling
        ssr = (factor[:, :2:-1, -1] ** 2).cumsum(axis=1)[:, ::-2]
        cost = 2.0 * penalty(method, rows) / rows * np.arange(ceiling + 1)
        return best_lags(np.log(ssr) + cost, method)

    def unit_ratios(self, y: Array, terms: Terms) -> tuple[Array, Array]:
        """The (panel, unit) t ratios and lags of (panel, unit, time) `y`."""
        count, units, nobs = y.shape
        u, scale = standardise(y.reshape(-1, nobs), terms)
        weights = (scale := scale.reshape(count, 1, units)) / scale.sum(axis=2, keepdims=True)
        means, size = standardise((weights @ u.reshape(y.shape))[:, 0], terms)
        means[size < _VANISHED] = np.nan
        owner, ratios = np.arange(len(u)) // units, np.full(len(u), np.nan)
        each = nobs * (2 * self.ceiling(nobs, terms.count) + 4)
        parts = chunks(len(u), each, 2**18)
        chosen = np.concatenate([self._choose(u[p], means[owner[p]], terms) for p in parts])
        for lags in np.unique(chosen[chosen >= 0]).tolist():
            group = np.flatnonzero(chosen == lags)
            for rows in (group[p] for p in chunks(len(group), nobs * (2 * lags + 4), 2**18)):
                factor, df_resid = _factor(u[rows], means[owner[rows]], terms, lags, True)
                ratios[rows] = factor[:, -2, -1] / factor[:, -1, -1] * np.sqrt(df_resid)
        return ratios.reshape(count, units), np.maximum(chosen, 0).reshape(count, units)

    def parts(self, u: Array, terms: Terms, lags: int) -> tuple[Array, ...]:
        ratios = self.unit_ratios(u, terms)[0]
        return (*self.means(ratios, str(terms.trend)), ratios[:, 0])

    @staticmethod
    def means(ratios: Array, trend: str) -> tuple[Array, Array]:
        return ratios.mean(axis=1), ratios.clip(*LIMITS[trend]).mean(axis=1)

    def required_nobs(self, lags: int, terms: int) -> int:
        return max(self.floor, 3 * lags + terms + 8)

    def fixed_at(self, *setting: int) -> Procedure:
        fixed = super().fixed_at(*setting)
        assert isinstance(fixed, CADFProcedure)
        return replace(fixed, units=setting[1]) if len(setting) > 1 else fixed

    def covers(self, nobs: int) -> bool:
        return nobs - 3 * self._order - 6 >= max(FEWEST_TABULATED, 2 * self._order)

    def is_tabulated(self, terms: Terms) -> bool:
        return self.rule.method == "aic" and self.covers(len(terms.matrix))

    def variables(self, nobs: float, nuisance: Array | float | None) -> Variables:
        spare = nobs - 3 * self._order - 4
        return {
            "size": 10.0 / spare,
            "share": 3.0 * self._order / spare,
            "few": 1.0 / (self._order + 1),
            "odd": self._order % 2,
            # The units share their mean, so part of the spread stays however many there are.
            "spread": 3.0 * (0.023 + 1.0 / self.units) ** 0.5,
        }

    def simulation_block(self, nobs: int) -> int:
        return max(2**21 // (nobs * self.units), 1)

    def simulate_null(
        self, rng: np.random.Generator, reps: int, terms: Terms, nuisance: float | None = None
    ) -> Outcome:
        nobs, found = len(terms.matrix), []
        ceiling = self.ceiling(nobs, terms.count)
        for part in chunks(reps, nobs * self.units):
            y = rng.standard_normal((part.stop - part.start, self.units, nobs)).cumsum(axis=2)
            parts = self.parts(y, terms, ceiling)
            found.append(CADFOutcome.of(*parts, lags=ceiling, ceiling=ceiling, units=self.units))
        return join(found)
