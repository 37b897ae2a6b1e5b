"""What the tests with a Bartlett window share: `lags` is its width, and there is no lag search."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..inputs import options
from ..kernels.lags import LagRule
from ..kernels.long_run import long_run_variance
from .estimates import Estimates
from .regression import RegressionModel
from .results import UnitRootResults


def bandwidth_rule(lags: Any = None) -> LagRule:
    return options.lag_rule("aic", lags)


def with_long_run_errors(estimates: Estimates, bandwidth: int) -> Estimates:
    """Scale the covariance by the residuals' long-run variance over their variance."""
    resid = estimates.resid[None] / np.abs(estimates.resid).max()
    ratio = long_run_variance(resid, bandwidth)[0] / long_run_variance(resid, 0)[0]
    return replace(estimates, cov=estimates.cov * ratio)


class BandwidthResults(UnitRootResults):
    def _facts(self) -> list[tuple[str, str]]:
        rule = "automatic" if self._procedure.rule.fixed is None else "fixed"
        return [("Bandwidth", f"{self.lags}, {rule} (Bartlett window)")]


class BandwidthModel(RegressionModel):
    _results_class = BandwidthResults

    def __init__(
        self,
        endog: Any,
        exog: Any = None,
        *,
        trend: str = "c",
        lags: int | None = None,
        missing: str = "raise",
    ) -> None:
        self._set_up(endog, exog, trend, missing, lags=lags)
