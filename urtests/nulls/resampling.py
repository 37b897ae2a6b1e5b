"""Bootstrap series that obey the null hypothesis and otherwise resemble the data."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ..kernels.cancelling import cancelling_evidence
from ..kernels.lags import LagRule
from ..kernels.linalg import Array, qr_triangle
from ..kernels.polynomials import recurse, stabilise
from ..kernels.regression import filter_lags, lag_blocks
from ..kernels.spells import find_spells, spell_starts
from ..kernels.terms import Terms, gls_detrend, standardise

SIEVE_SCHEMES = ("wild", "iid")

# A finite autoregression understates a strongly negative moving average, the very case in which
# unit-root tests over-reject, so the sieve may use an ARMA(1, 1) instead. Its moving average stops
# short of -1, where the unit root would cancel and the bootstrap series be stationary.
_MOVING_AVERAGES = np.linspace(-0.85, -0.2, 14)
_AUTOREGRESSIONS = np.arange(6) / 10.0
# Such a walk is easily taken for a stationary series. So from this log Bayes factor up it is used
# even if its AIC is worse by `_BENEFIT_OF_DOUBT`. That trades size against power on white noise.
LEAST_EVIDENCE = -0.3
_BENEFIT_OF_DOUBT = 10.0
# Without that evidence, one that nearly cancels the root must be clearly better.
_NEAR_CANCELLING, _CLEARLY_BETTER = -0.675, 4.0


class Resampler(Protocol):
    def draw(self, rng: np.random.Generator, reps: int) -> Array: ...


def resample(
    rng: np.random.Generator, errors: Array, scheme: str, reps: int, spells: Array | None = None
) -> Array:
    """Wild draws keep each error's size on its date; iid draws shuffle the errors.

    A turbulent spell keeps one sign, so that a dip is not torn from its rebound. A caller that
    draws many times may find the `spells` once.
    """
    if scheme == "wild":
        signs = 2 * rng.integers(2, size=(reps, len(errors)), dtype=np.int8) - 1
        return errors * signs[:, spell_starts(find_spells(errors) if spells is None else spells)]
    return rng.choice(errors - errors.mean(), (reps, len(errors)))


def _evening_weights(x: Array, calm: Array) -> Array:
    """One over a local standard deviation, and zero in a spell."""
    reach, dates = max(3, len(x) // 12), np.arange(len(x))
    low, high = np.maximum(dates - reach, 0), np.minimum(dates + reach + 1, len(x))
    variance, share = x * x * calm, calm
    for _ in range(2):
        totals = (np.append(0.0, part.cumsum()) for part in (variance, share))
        variance, share = (total[high] - total[low] for total in totals)
    variance = variance / np.maximum(share, 1.0)
    return calm / np.sqrt(np.maximum(variance, 0.01 * variance.mean()))


def _weighted_factor(u: Array, calmed: Array, lags: int, basis: Array, weights: Array) -> Array:
    """The triangular factor of the weighted lag matrix, with `basis` projected out.

    The level is that of `u`, and the changes are those of `calmed`.
    """
    extra, start = basis.shape[1], lags
    factor = np.zeros((extra + lags + 2,) * 2)
    for block in lag_blocks(calmed, lags, basis):
        stop = start + block.shape[2]
        block[0, extra] = u[0, start:stop]
        factor, start = qr_triangle(np.vstack([factor, (block[0] * weights[start:stop]).T])), stop
    return factor[extra:, extra:]


def _innovations(x: Array, coefficients: Array) -> Array:
    """One error for every date, with zeros before the sample."""
    return filter_lags(np.append(np.zeros(len(coefficients)), x)[None], coefficients[None])[0]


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
    """A Dickey-Fuller regression on the calm dates, each weighted by its local scale."""

    #: The lagged level first.
    coefficients: Array
    #: For every date, calm or not.
    errors: Array
    changes: Array
    weights: Array
    #: The lowest AIC, on the dates from `ceiling` on.
    aic: float
    ceiling: int


def fit_autoregression(u: Array, terms: Terms, lags: int) -> Autoregression:
    """For a standardised batch of one, with AIC's lags or `lags`, whichever are more."""
    basis, x = terms.regression_basis, np.diff(gls_detrend(u, terms, 1.0))[0]
    calm, changes = ~find_spells(x), np.diff(u)[0]
    calmed = np.append(0.0, np.where(calm, changes, changes[calm].mean()).cumsum())[None]
    weights, ceiling = _evening_weights(x, calm), LagRule().ceiling(u.shape[1], terms.count)
    ssr = (_weighted_factor(u, calmed, ceiling, basis, weights)[:0:-1, -1] ** 2).cumsum()[::-1]
    # Of the terms, only a constant is extra: the changes of any rival model are net of the rest.
    extra = 1 + (basis.shape[1] > 0 and terms.has_constant)
    aic = calm[ceiling:].sum() * np.log(ssr) + 2.0 * (np.arange(ceiling + 1) + extra)
    factor = _weighted_factor(u, calmed, max(int(aic.argmin()), lags), basis, weights)
    fit = np.linalg.lstsq(factor[:-1, :-1], factor[:-1, -1], None)[0]
    # In a spell the root acts on the level before it. A rebound that was put down to the root
    # would be missing from the draws.
    errors = _innovations(x, fit[1:]) - fit[0] * u[0, spell_starts(~calm)]
    return Autoregression(fit, errors, x, weights, aic.min(), ceiling)


def _arma_errors(x: Array, ar: Array, ma: float, calm: Array) -> Array:
    """One row for each of `ar`, with the error before the sample at its expected value."""
    inverted = recurse(x, np.array([-ma]))
    errors = inverted - ar[:, None] * np.append(0.0, inverted[:-1])
    echo = (-ma) ** np.arange(1, min(len(x), 200) + 1)
    used = echo * calm[: len(echo)]
    errors[:, : len(echo)] -= np.outer(errors[:, : len(echo)] @ used, echo) / (1.0 + used @ echo)
    return errors


def _best_arma(x: Array, fit: Autoregression) -> tuple[float, float, float]:
    """The lowest AIC of an ARMA(1, 1) or MA(1) for the changes `x`, and its two coefficients."""
    calm, rows = fit.weights > 0.0, slice(fit.ceiling, None)
    errors = (_arma_errors(x, _AUTOREGRESSIONS, ma, calm)[:, rows] for ma in _MOVING_AVERAGES)
    ssr = np.array([part**2 @ fit.weights[rows] ** 2 for part in errors])
    aic = calm[rows].sum() * np.log(ssr) + 2.0 * (1 + (_AUTOREGRESSIONS > 0.0))
    ma, ar = np.unravel_index(aic.argmin(), aic.shape)
    return aic.min(), float(_AUTOREGRESSIONS[ar]), float(_MOVING_AVERAGES[ma])


def fit_sieve(
    y: Array, terms: Terms, lags: int, scheme: str, least_evidence: float | None = None
) -> Sieve:
    """Fit the short-run dynamics, with at least the `lags` of the test itself.

    The root is estimated freely, and only then set to one. Fitted with the unit root imposed,
    the dynamics of a stationary series would cancel it, and the test would lose its power.
    """
    u = standardise(y[None], terms)[0]
    fit, start = fit_autoregression(u, terms, lags), float(u[0, 0])
    dates, calm = np.arange(len(y)), fit.weights > 0.0
    # A straight line across each spell keeps a dip from deciding between the two kinds of model.
    known = np.append(calm, True) | (dates == 0)
    bridged = np.interp(dates, dates[known], u[0, known])
    aic, ar, ma = _best_arma(fit.changes + np.diff(bridged - u[0]), fit)
    least = LEAST_EVIDENCE if least_evidence is None else least_evidence
    if cancelling_evidence(bridged[None], terms)[0] > least:
        aic -= _BENEFIT_OF_DOUBT
    elif ma < _NEAR_CANCELLING:
        aic += _CLEARLY_BETTER
    if aic < fit.aic:
        coefficients = np.array([ar])
        errors = _arma_errors(fit.changes, coefficients, ma, calm)[0]
        return Sieve(errors, coefficients, ma, scheme, start)
    return Sieve(fit.errors, stabilise(fit.coefficients[1:], 0.99), 0.0, scheme, start)
