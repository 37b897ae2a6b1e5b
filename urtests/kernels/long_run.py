"""Long-run variances by a Bartlett window, and rules for its width."""

import numpy as np

from .linalg import Array, dot


def short_bandwidth(nobs: int) -> int:
    """Newey and West's rule of thumb."""
    return int(4.0 * (nobs / 100.0) ** (2.0 / 9.0))


def automatic_bandwidth(resid: Array) -> Array:
    """Newey and West's (1994) Bartlett bandwidth, tuned as by Hobijn, Franses and Ooms (2004)."""
    nobs = resid.shape[1]
    total, weighted = dot(resid, resid), np.zeros(len(resid))
    for lag in range(1, int(nobs ** (2.0 / 9.0)) + 1):
        product = 2.0 * dot(resid[:, lag:], resid[:, :-lag])
        total += product
        weighted += lag * product
    bandwidth = 1.1447 * ((weighted / total) ** 2 * nobs) ** (1.0 / 3.0)
    # Over-differenced data put `total` near zero, and the formula beyond any useful width.
    return np.nan_to_num(np.minimum(bandwidth, nobs // 4), nan=-1).astype(int)


def bartlett_sum(past: Array, present: Array, bandwidth: int) -> Array:
    """Bartlett-weighted sum of the covariances of `present` with lags of `past`."""
    total = np.zeros(len(past))
    for lag in range(1, bandwidth + 1):
        total += (1.0 - lag / (bandwidth + 1.0)) * dot(past[:, :-lag], present[:, lag:])
    return total / past.shape[1]


def long_run_variance(x: Array, bandwidth: int) -> Array:
    return dot(x, x) / x.shape[1] + 2.0 * bartlett_sum(x, x, bandwidth)
