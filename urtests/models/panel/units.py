"""What each unit adds to a panel statistic, with its null at that unit's length.

A panel test multiplies any bias in a unit's statistic by the root of the number of units. So where
the data choose the lags, these nulls include that choice.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...kernels.lags import LagRule, lag_criteria
from ...kernels.linalg import Array, dot, gram, solve_vector
from ...kernels.long_run import long_run_variance
from ...kernels.outcome import Outcome, Row
from ...kernels.regression import filter_lags, lag_matrix, regress
from ...kernels.terms import Terms, standard_terms
from ...nulls.distribution import Curve
from ...nulls.lookup import null_curves
from ...nulls.procedure import Procedure
from ...nulls.surface import Table, Variables, covers, lag_variables
from ..adf.statistic import ADFProcedure


@dataclass(frozen=True)
class UnitOutcome(Outcome):
    #: The fixed lags, or the most that the search could choose.
    ceiling: Array


@dataclass(frozen=True)
class UnitProcedure(Procedure):
    trends: ClassVar[tuple[str, ...]] = ("n", "c", "ct")
    floor = 15
    setting: ClassVar[tuple[str, ...]] = ("ceiling",)
    table_name: ClassVar[str]

    @abstractmethod
    def parts(self, u: Array, terms: Terms, lags: int) -> tuple[Array, ...]:
        """The unit's own statistic, and then whatever the panel's is made of."""

    def compute(self, u: Array, terms: Terms, lags: int) -> Outcome:
        ceiling = self.ceiling(u.shape[-1], terms.count)
        return UnitOutcome.of(*self.parts(u, terms, lags), lags=lags, ceiling=ceiling)

    def ceiling(self, nobs: int, terms: int) -> int:
        """Short by default, since every lag is paid for in every unit."""
        usual = self.rule.ceiling(nobs, terms)
        given = self.rule.fixed is not None or self.rule.max_lags is not None
        return usual if given else min(LagRule().ceiling(max(nobs, 50), terms), nobs // 12)

    def criteria(self, u: Array, terms: Terms) -> Array:
        return lag_criteria(u, self.ceiling(u.shape[1], terms.count), self.rule, terms.basis)

    def fixed_at(self, *setting: int) -> Procedure:
        if self.rule.fixed is not None:
            return self.with_rule(LagRule(fixed=setting[0]))
        return self.with_rule(LagRule(max_lags=setting[0], method=self.rule.method))

    @property
    def _order(self) -> int:
        return self.rule.fixed or self.rule.max_lags or 0

    @property
    def table(self) -> Table:
        return Table(__file__, self.table_name + "_aic" * (self.rule.fixed is None))

    def is_tabulated(self, terms: Terms) -> bool:
        return self.rule.method == "aic" and covers(len(terms.matrix), self._order)

    def variables(self, nobs: float, nuisance: Array | float | None) -> Variables:
        return lag_variables(nobs, self._order, None)

    def curves(self, trend: str, nobs: int) -> tuple[Curve, ...]:
        terms = standard_terms(trend, nobs)
        return null_curves(self.fixed_at(self.ceiling(nobs, terms.count)), terms)


@dataclass(frozen=True)
class UnitADF(UnitProcedure):
    rows = (Row("t"),)
    table_name = "unit_adf"

    def parts(self, u: Array, terms: Terms, lags: int) -> tuple[Array, ...]:
        return (regress(u, lags, terms.basis).t_ratio,)

    def curves(self, trend: str, nobs: int) -> tuple[Curve, ...]:
        if self.rule.fixed is None:
            return super().curves(trend, nobs)
        return null_curves(ADFProcedure(self.rule), standard_terms(trend, nobs))[:1]


@dataclass(frozen=True)
class UnitDetrended(UnitADF):
    """As bootUR has it: the terms are removed first, and the variance is divided by the rows."""

    def parts(self, u: Array, terms: Terms, lags: int) -> tuple[Array, ...]:
        fit = regress(u, lags)
        return (fit.t_ratio * np.sqrt(fit.rows / fit.df_resid),)

    def criteria(self, u: Array, terms: Terms) -> Array:
        return lag_criteria(u, self.ceiling(u.shape[1], terms.count), self.rule)


def levin_lin_bandwidth(nobs: float) -> float:
    return 3.21 * nobs ** (1.0 / 3.0)


@dataclass(frozen=True)
class UnitLevinLin(UnitProcedure):
    """In units of the error's variance and of the length T.

    The cross product and the level's square are net of the lags and terms, and `ratio` is the
    long-run deviation of the changes times the rows. `mixed` gives the covariance of the two.
    """

    rows = (
        Row("t"),
        Row("cross", scale="asinh"),
        Row("square", scale="log"),
        Row("ratio", scale="log"),
        Row("mixed", scale="asinh"),
    )
    table_name = "levin_lin_chu"

    def is_tabulated(self, terms: Terms) -> bool:
        """The window's bias fades too slowly for the surface to be trusted beyond its grid."""
        return super().is_tabulated(terms) and len(terms.matrix) <= 1000

    def variables(self, nobs: float, nuisance: Array | float | None) -> Variables:
        width = levin_lin_bandwidth(nobs)
        return {
            **super().variables(nobs, nuisance),
            "rounding": 20.0 * (round(width) - width) / nobs,
        }

    def parts(self, u: Array, terms: Terms, lags: int) -> tuple[Array, ...]:
        fit, nobs, changes = regress(u, lags, terms.basis), u.shape[1], np.diff(u)
        if terms.has_slope:
            changes -= changes.mean(axis=1, keepdims=True)
        variance = fit.ssr / fit.rows
        square = 1.0 / (fit.unscaled_cov[:, 0, 0] * variance)
        long_run = long_run_variance(changes, round(levin_lin_bandwidth(nobs)))
        cross, ratio = fit.level * square / nobs, np.sqrt(long_run / variance) * fit.rows / nobs
        return fit.t_ratio, cross, square / nobs**2, ratio, cross + 0.5 * ratio


@dataclass(frozen=True)
class UnitBreitung(UnitProcedure):
    """`mixed` gives the covariance of the cross product and the square."""

    rows = (
        Row("t"),
        Row("cross", scale="asinh"),
        Row("square", scale="log"),
        Row("mixed", scale="asinh"),
    )
    table_name = "breitung"

    def parts(self, u: Array, terms: Terms, lags: int) -> tuple[Array, ...]:
        nobs = u.shape[1]
        if lags:
            matrix = lag_matrix(u, lags)[:, 1:]
            products = gram(matrix - matrix.mean(axis=2, keepdims=True) * terms.has_slope)
            u = filter_lags(u, solve_vector(products[:, :-1, :-1], products[:, :-1, -1]))
        changes, level = np.diff(u), u[:, :-1] - u[:, :1] * terms.has_constant
        variance, count = changes.var(axis=1, ddof=1), changes.shape[1]
        if terms.has_slope:
            # Each change less the mean of the later ones is uncorrelated with the detrended level.
            later = np.arange(count - 1, 0, -1)
            level = (level - np.arange(count) * changes.mean(axis=1, keepdims=True))[:, :-1]
            ahead = (u[:, -1:] - u[:, 1:-1]) / later
            changes = np.sqrt(later / (later + 1.0)) * (changes[:, :-1] - ahead)
        cross, square = (
            dot(level, changes) / variance / nobs,
            dot(level, level) / variance / nobs**2,
        )
        return cross / np.sqrt(square), cross, square, cross + 4.0 * square
