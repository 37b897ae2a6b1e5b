"""The Phillips-Perron test."""

from typing import Any

from ...base.bandwidth import BandwidthModel, bandwidth_rule, with_long_run_errors
from ...base.blueprint import Blueprint
from ...base.estimates import Estimates
from ...base.problem import Problem
from ...base.regression import least_squares, regression_caveat
from ...kernels.outcome import Outcome
from ...nulls.limit_experiment import dickey_fuller_limit
from .statistic import PhillipsPerronProcedure


def _configure(*, lags: Any = None) -> PhillipsPerronProcedure:
    return PhillipsPerronProcedure(bandwidth_rule(lags))


def _estimate(problem: Problem, outcome: Outcome) -> Estimates:
    return with_long_run_errors(least_squares(problem, 0), int(outcome.lags[0]))


class PhillipsPerron(BandwidthModel):
    r"""The Phillips-Perron tests.

    From :math:`\Delta y_t = \pi y_{t-1} + \beta' d_t + u_t` on N rows, with the residuals'
    variance :math:`\hat\gamma`, their Bartlett long-run variance :math:`\hat\omega^2`, and
    :math:`S` the sum of squares of the detrended :math:`y_{t-1}`,

    .. math::

        Z_t = \frac{\sqrt{\hat\gamma}}{\hat\omega} t_\pi
              - \frac{N (\hat\omega^2 - \hat\gamma)}{2 \hat\omega \sqrt S}, \qquad
        Z_\alpha = N \hat\pi - \frac{N^2 (\hat\omega^2 - \hat\gamma)}{2 S} .

    Parameters
    ----------
    endog, exog, trend, missing
        As in `ADF`. At least 20 observations are needed.
    lags : int, optional
        The bandwidth. By default Newey and West's (1994) rule chooses it from the residuals.

    References
    ----------
    Phillips, P. C. B. and Perron, P. (1988). Testing for a unit root in time series regression.
    Biometrika 75, 335-346.

    Examples
    --------
    >>> list(ur.PhillipsPerron(macro.unemp, lags=4).fit().tests.index)
    ['Z-t', 'Z-alpha']
    """

    blueprint = Blueprint(
        "Phillips-Perron test",
        _configure,
        _estimate,
        rank=80,
        limit=dickey_fuller_limit,
        design_caveat=regression_caveat,
    )
