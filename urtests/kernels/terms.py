"""Deterministic terms, and their removal from a batch of series."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from .linalg import Array, dot

TRENDS = ("n", "c", "ct", "ctt")

# The c of the root 1 + c/T at which the Gaussian power envelope is one half.
MEAN_ALTERNATIVE = -7.0
TREND_ALTERNATIVE = -13.5


@dataclass(frozen=True, eq=False)
class Terms:
    """A (time, terms) matrix, with the name of the standard trend it spans, if any."""

    matrix: Array
    trend: str | None

    @property
    def count(self) -> int:
        return self.matrix.shape[1]

    @cached_property
    def basis(self) -> Array:
        """Orthonormal columns with the same span."""
        return np.linalg.qr(self.matrix)[0] if self.count else self.matrix

    def spans(self, columns: Array) -> bool:
        return _lies_in(columns, self.basis)

    @cached_property
    def has_constant(self) -> bool:
        return self.spans(np.ones(len(self.matrix)))

    @cached_property
    def has_slope(self) -> bool:
        return self.spans(np.arange(1.0, len(self.matrix) + 1))

    @cached_property
    def survives_lagging(self) -> bool:
        """Whether the lagged terms span the same space, as trends and seasons do.

        Only then does a regression on the terms and on lags of the series remove the terms.
        A step leaves a spike in every lagged difference.
        """
        if self.trend is not None:
            return True
        left, singular, _ = np.linalg.svd(self.basis[1:], full_matrices=False)
        return bool(singular[-1] > 1e-8) and _lies_in(self.basis[:-1], left)

    @property
    def regression_basis(self) -> Array:
        """The columns to put in a test regression: none if they must be removed first."""
        return self.basis if self.survives_lagging else self.basis[:, :0]


def _lies_in(columns: Array, basis: Array) -> bool:
    rest = columns - basis @ (basis.T @ columns)
    return bool(np.all(np.linalg.norm(rest, axis=0) <= 1e-9 * np.linalg.norm(columns, axis=0)))


@lru_cache(maxsize=16)
def standard_terms(trend: str, nobs: int) -> Terms:
    matrix = np.arange(1.0, nobs + 1)[:, None] ** np.arange(TRENDS.index(trend))
    matrix.flags.writeable = False
    return Terms(matrix, trend)


def season_dummies(nobs: int, period: int, first: int = 0) -> Array:
    """(time, season), for a series that starts in season `first`."""
    return np.eye(period)[(first + np.arange(nobs)) % period]


def span_of(columns: Array) -> Array:
    """An orthonormal basis, for columns of about unit size that need not be independent."""
    left, singular, _ = np.linalg.svd(columns, full_matrices=False)
    return left[:, singular > 1e-9 * singular.max(initial=0.0)]


@lru_cache(maxsize=16)
def with_seasons(terms: Terms, period: int) -> Terms:
    dummies = season_dummies(len(terms.matrix), period)
    return Terms(span_of(np.hstack([terms.basis, dummies / len(dummies) ** 0.5])), None)


def standardise(y: Array, terms: Terms) -> tuple[Array, Array]:
    """Remove the terms by least squares and scale the differences to unit mean square.

    Returns the series and their scales. No statistic changes, and the Gram matrices formed
    afterwards are well scaled whatever the units or the level of the data.
    """
    # With time first, one series works on plain numbers, which is quicker.
    x = y.T - y.T[0] if terms.has_constant else y.T
    size = np.maximum.reduce(np.abs(x))
    u = x / size
    if terms.count:
        u -= u.T.dot(terms.basis).dot(terms.basis.T).T
    du = (u[1:] - u[:-1]).T
    step = (dot(du, du) / (len(u) - 1)) ** 0.5
    u /= step
    return u.T, size * step


def quasi_difference(x: Array, root: float) -> Array:
    """``x[t] - root * x[t-1]`` along the last axis, with zero before the sample."""
    result = x.copy()
    result[..., 1:] -= root * x[..., :-1]
    return result


def gls_detrend(u: Array, terms: Terms, root: float) -> Array:
    """Remove the terms, estimated by least squares on quasi-differences at `root`."""
    if not terms.count:
        return u
    design = quasi_difference(terms.basis.T, root)
    estimator = np.linalg.solve(design @ design.T, design)
    return u - (quasi_difference(u, root) @ estimator.T) @ terms.basis.T


def local_alternative(terms: Terms) -> float:
    return TREND_ALTERNATIVE if terms.has_slope else MEAN_ALTERNATIVE


def local_root(terms: Terms) -> float:
    return 1.0 + local_alternative(terms) / len(terms.matrix)


def difference(x: Array, differences: int, lag: int = 1) -> Array:
    """Along the last axis."""
    for _ in range(differences):
        x = x[..., lag:] - x[..., :-lag]
    return x


def differenced_terms(terms: Terms, differences: int, lag: int = 1) -> Terms:
    """The terms of the differenced series. A constant stays, though differencing removes it."""
    if not differences:
        return terms
    nobs = len(terms.matrix) - differences * lag
    if terms.trend is not None:
        return standard_terms(TRENDS[max(terms.count - differences, terms.count > 0)], nobs)
    changes = difference(terms.basis.T, differences, lag).T
    columns = np.column_stack([changes, np.full(nobs, terms.has_constant * nobs**-0.5)])
    left, singular, _ = np.linalg.svd(columns, full_matrices=False)
    return Terms(left[:, singular > 1e-12 * singular[0]], None)
