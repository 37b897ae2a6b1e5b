"""The regressions behind the units' statistics, from which their roots and residuals come."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...kernels.linalg import Array, dot


class RootRegression(NamedTuple):
    """A regression of the change on the lagged level, for a batch of standardised units."""

    #: The coefficient of the lagged level, which is the root less one, and its standard error.
    level: Array
    error: Array
    #: The lagged level's sum of squares, net of the other regressors.
    level_square: Array
    #: (unit, time), from the first date that has all its lags.
    resid: Array


@dataclass(frozen=True)
class UnitFits:
    """Each unit's `RootRegression`, in the data's units and on the panel's dates."""

    level: Array
    error: Array
    lags: Array
    #: The distance from `level` at which the sum of squared residuals is twice its minimum.
    doubling_distance: Array
    #: (unit, date), and NaN where there is none.
    resid: Array

    @classmethod
    def empty(cls, units: int, dates: int) -> "UnitFits":
        return cls(
            level=np.empty(units),
            error=np.empty(units),
            lags=np.empty(units, dtype=int),
            doubling_distance=np.empty(units),
            resid=np.full((units, dates), np.nan),
        )

    def fill(
        self, units: Array, fit: RootRegression, lags: int, starts: Array, scales: Array
    ) -> None:
        """Enter the fit of `units`, which begin at `starts` and were divided by `scales`."""
        self.level[units] = fit.level
        self.error[units] = fit.error
        self.lags[units] = lags
        self.doubling_distance[units] = np.sqrt(dot(fit.resid, fit.resid) / fit.level_square)
        dates = starts[:, None] + lags + 1 + np.arange(fit.resid.shape[1])
        self.resid[units[:, None], dates] = fit.resid * scales[:, None]
