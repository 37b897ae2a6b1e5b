"""The panel statistics that pool the units into one regression with a common root."""

from dataclasses import dataclass

import numpy as np

from ...kernels.linalg import Array
from ...kernels.long_run import long_run_variance
from ...kernels.outcome import Hypothesis, Row
from ...kernels.regression import regress
from ...kernels.spans import Spans
from ...kernels.terms import standard_terms, standardise
from ...nulls.distribution import Curve
from .moments import Cumulants, skewed_curve
from .procedure import PanelProcedure
from .statistic import EVERY_ROOT
from .units import UnitBreitung, UnitLevinLin, levin_lin_bandwidth

VARIANTS = ("sized", "plm", "plm_dfcor", "gretl")

_COMMON_ROOT = Hypothesis(
    "stationary", "stationarity", "all units are stationary around {terms}, with one common root"
)
# Levin, Lin and Chu (2002), Table 2: lengths, and by trend the mean and deviation adjustments.
_LENGTHS = (25, 30, 35, 40, 45, 50, 60, 70, 80, 90, 100, 250, 500)
_THOUSANDTHS = {
    "n": (
        (4, 3, 2, 2, 1, 1, 1, 0, 0, 0, 0, 0, 0),
        (1049, 1035, 1027, 1021, 1017, 1014, 1011, 1008, 1007, 1006, 1005, 1001, 1000),
    ),
    "c": (
        (-554, -546, -541, -537, -533, -531, -527, -524, -521, -520, -518, -509, -500),
        (919, 889, 867, 850, 837, 826, 810, 798, 789, 782, 776, 742, 707),
    ),
    "ct": (
        (-703, -674, -653, -637, -624, -614, -598, -587, -578, -571, -566, -533, -500),
        (1003, 949, 906, 871, 842, 818, 780, 751, 728, 710, 695, 603, 500),
    ),
}


@dataclass(frozen=True)
class LevinLinChuProcedure(PanelProcedure):
    """The adjustments are the moments of this length and lag rule, in place of published ones."""

    rows = (Row("t*", "left", "linear", EVERY_ROOT, _COMMON_ROOT),)
    unit_kind = UnitLevinLin

    def combine(self, parts: Array, lags: Array, y: Array, spans: Spans) -> tuple[Array, ...]:
        cross, square, ratio, mixed = map(
            Cumulants.of, self.unit.curves(self.trend, spans.dates)[1:]
        )
        mean = cross.mean / ratio.mean
        covariance = mixed.variance - cross.variance - 0.25 * ratio.variance
        variance = cross.variance - 2.0 * mean * covariance + mean * mean * ratio.variance
        totals = parts.sum(axis=1).T
        return ((totals[1] - mean * totals[3]) / np.sqrt(totals[2] * variance / square.mean),)

    def curves(self, y: Array, spans: Spans) -> tuple[Curve, ...]:
        return (skewed_curve(self.rows[0], 0.0, 1.0),)


@dataclass(frozen=True)
class PeerLevinLinChuProcedure(LevinLinChuProcedure):
    """The statistic as another package computes it."""

    variant: str = "plm"

    def _adjustments(self, nobs: int, rows: Array) -> tuple[Array, Array]:
        if self.variant == "gretl":
            # It takes the next length in the table.
            lengths = np.take(_LENGTHS, np.searchsorted(_LENGTHS, rows), mode="clip")
        else:
            lengths = np.full(len(rows), nobs)
        mean, deviation = (
            np.interp(lengths, _LENGTHS, c) / 1000.0 for c in _THOUSANDTHS[self.trend]
        )
        return mean, deviation

    def combine(self, parts: Array, lags: Array, y: Array, spans: Spans) -> tuple[Array, ...]:
        (count, units, nobs), orders = y.shape, lags.ravel()
        terms, rows = standard_terms(self.trend, nobs), nobs - 1.0 - lags.mean(axis=1)
        flat = y.reshape(-1, nobs)
        u, scale = standardise(flat, terms)
        changes, basis = np.diff(flat) / scale[:, None], standard_terms(self.trend, nobs - 1).basis
        width = levin_lin_bandwidth(nobs)
        width = int(width) if self.variant == "gretl" else round(width)
        long_run = long_run_variance(changes - changes @ basis @ basis.T, width)
        sums = np.empty((4, len(u)))
        for k in np.unique(orders).tolist():
            fit = regress(u[orders == k], k, terms.basis)
            divisor = fit.df_resid if self.variant == "plm_dfcor" else fit.rows
            square = divisor / (fit.unscaled_cov[:, 0, 0] * fit.ssr)
            ratio = np.sqrt(long_run[orders == k] * divisor / fit.ssr)
            sums[:, orders == k] = (
                fit.level * square,
                square,
                divisor + fit.level**2 * square,
                ratio,
            )
        cross, square, explained, ratio = sums.reshape(4, count, units).sum(axis=2)
        variance = (explained - cross**2 / square) / (units * rows)
        mean, deviation = self._adjustments(nobs, rows)
        return ((cross - mean * rows * ratio) / np.sqrt(square * variance) / deviation,)


@dataclass(frozen=True)
class BreitungProcedure(PanelProcedure):
    rows = (Row("lambda", "left", "linear", EVERY_ROOT, _COMMON_ROOT),)
    unit_kind = UnitBreitung

    def combine(self, parts: Array, lags: Array, y: Array, spans: Spans) -> tuple[Array, ...]:
        return (parts[..., 1].sum(axis=1) / np.sqrt(parts[..., 2].sum(axis=1)),)

    def curves(self, y: Array, spans: Spans) -> tuple[Curve, ...]:
        """Filtering by estimated lags shifts the mean, by more the more units there are."""
        cross, square = map(Cumulants.of, self.unit.curves(self.trend, spans.dates)[1:])
        mean = cross.mean * np.sqrt(len(y) / square.mean)
        return (skewed_curve(self.rows[0], mean, cross.variance / square.mean),)
