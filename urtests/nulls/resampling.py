"""Bootstrap series that obey the null hypothesis and otherwise resemble the data."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ..kernels.lags import LagRule
from ..kernels.linalg import Array, qr_triangle
from ..kernels.polynomials import recurse, stabilise
from ..kernels.regression import filter_lags, lag_blocks
from ..kernels.terms import Terms, gls_detrend, standardise

SIEVE_SCHEMES = ("wild", "iid")

# A finite autoregression understates a strongly negative moving average, the very case in which
# unit-root tests over-reject, so the sieve may use one instead. It stops short of -1, where the
# unit root would cancel and the bootstrap series would be stationary.
_MOVING_AVERAGES = np.linspace(-0.85, -0.2, 14)
# A walk whose moving average nearly cancels it is easily taken for white noise, so there the
# moving average wins unless its AIC is worse by this much.
_NEAR_CANCELLING = -0.675
_BENEFIT_OF_DOUBT = 3.0


class Resampler(Protocol):
    def draw(self, rng: np.random.Generator, reps: int) -> Array: ...


def resample(rng: np.random.Generator, errors: Array, scheme: str, reps: int) -> Array:
    """Wild draws keep each error's size on its date; iid draws shuffle the errors."""
    if scheme == "wild":
        return errors * (2 * rng.integers(2, size=(reps, len(errors)), dtype=np.int8) - 1)
    return rng.choice(errors - errors.mean(), (reps, len(errors)))


def _evening_weights(x: Array) -> Array:
    """One over a local standard deviation, so that no turbulent spell decides the fit."""
    reach, dates = max(3, len(x) // 12), np.arange(len(x))
    low, high = np.maximum(dates - reach, 0), np.minimum(dates + reach + 1, len(x))
    variance = x * x
    for _ in range(2):
        total = np.r_[0.0, variance.cumsum()]
        variance = (total[high] - total[low]) / (high - low)
    return 1.0 / np.sqrt(np.maximum(variance, 0.01 * variance.mean()))


def _weighted_factor(u: Array, lags: int, basis: Array, weights: Array) -> Array:
    """The triangular factor of the weighted lag matrix, with `basis` projected out."""
    factor, start = np.zeros((basis.shape[1] + lags + 2,) * 2), lags
    for block in lag_blocks(u, lags, basis):
        stop = start + block.shape[2]
        factor, start = qr_triangle(np.vstack([factor, (block[0] * weights[start:stop]).T])), stop
    return factor[basis.shape[1] :, basis.shape[1] :]


def _innovations(x: Array, coefficients: Array) -> Array:
    """One error for every date, with zeros before the sample."""
    return filter_lags(np.r_[np.zeros(len(coefficients)), x][None], coefficients[None])[0]


@dataclass(frozen=True)
class Sieve:
    """A filter of resampled errors, cumulated from `start` if the null has a unit root."""

    errors: Array
    coefficients: Array
    theta: float
    scheme: str
    start: float | None

    def draw(self, rng: np.random.Generator, reps: int) -> Array:
        x = resample(rng, self.errors, self.scheme, reps)
        if self.theta:
            x[:, 1:] += self.theta * x[:, :-1]
        x = recurse(x, self.coefficients)
        if self.start is None:
            return x
        y = np.full((reps, x.shape[1] + 1), self.start)
        y[:, 1:] += x.cumsum(axis=1)
        return y


class Autoregression(NamedTuple):
    """A Dickey-Fuller regression in which no turbulent spell decides the fit."""

    #: The lagged level first.
    coefficients: Array
    errors: Array
    changes: Array
    weights: Array
    #: The lowest AIC, on the dates from `ceiling` on.
    aic: float
    ceiling: int


def fit_autoregression(u: Array, terms: Terms, lags: int) -> Autoregression:
    """For a standardised batch of one, with AIC's lags or `lags`, whichever are more."""
    basis, x = terms.regression_basis, np.diff(gls_detrend(u, terms, 1.0))[0]
    weights, ceiling = _evening_weights(x), LagRule().ceiling(u.shape[1], terms.count)
    ssr = (_weighted_factor(u, ceiling, basis, weights)[:0:-1, -1] ** 2).cumsum()[::-1]
    aic = (len(x) - ceiling) * np.log(ssr) + 2.0 * (np.arange(ceiling + 1) + 1 + basis.shape[1])
    factor = _weighted_factor(u, max(int(aic.argmin()), lags), basis, weights)
    fit = np.linalg.lstsq(factor[:-1, :-1], factor[:-1, -1], None)[0]
    errors = _innovations(x, fit[1:]) - fit[0] * u[0, :-1]
    return Autoregression(fit, errors, x, weights, aic.min(), ceiling)


def fit_sieve(y: Array, terms: Terms, lags: int, scheme: str) -> Sieve:
    """Fit the short-run dynamics, with at least the `lags` of the test itself.

    The root is estimated freely, and only then set to one. Fitted with the unit root imposed,
    the dynamics of a stationary series would cancel it, and the test would lose its power.
    """
    u = standardise(y[None], terms)[0]
    fit, errors, x, weights, aic, ceiling = fit_autoregression(u, terms, lags)
    shocks = np.array([recurse(x, np.array([-theta])) for theta in _MOVING_AVERAGES])
    ssr = ((shocks * weights)[:, ceiling:] ** 2).sum(axis=1)
    rival_aic = (len(x) - ceiling) * np.log(ssr) + 2.0
    best, start = rival_aic.argmin(), float(u[0, 0])
    if rival_aic[best] < aic + _BENEFIT_OF_DOUBT * (_MOVING_AVERAGES[best] < _NEAR_CANCELLING):
        return Sieve(shocks[best], np.empty(0), float(_MOVING_AVERAGES[best]), scheme, start)
    return Sieve(errors, stabilise(fit[1:], 0.99), 0.0, scheme, start)
