"""The local scale of a series of errors: a moving average of their absolute values."""

from functools import lru_cache

import numpy as np

from ...kernels.linalg import Array

# The first three constants are our choices, and `benchmarks.hard_cases` measures their effect.
# The two candidate windows reach about this share of the sample to either side. The short one
# follows a sudden change in variance, and the long one is less noisy.
_REACHES = (0.25, 0.1)
# What a varying scale must gain in Laplace log-likelihood to be used. Without this penalty, skewed
# errors of constant variance get noisy weights and lose power.
_PENALTY = 2.0
# The most that one error adds to the average, in mean absolute errors. Otherwise a crisis takes
# the weight away from the calm years around it, and real growth rates are less often stationary.
_CAP = 6.0
# Keeps a flat stretch from getting all the weight.
_FLOOR = 0.02


def _triangle_sums(x: Array, width: int) -> Array:
    """Two passes of a moving average, with each date's own value taken out."""
    # Importing it with the package would take a third as long again.
    from scipy import ndimage

    padded = np.pad(x, ((0, 0), (width // 2, width // 2)))
    for _ in range(2):
        padded = ndimage.uniform_filter1d(padded, width, mode="constant")
    return padded[:, width // 2 : width // 2 + x.shape[1]] - x / width


@lru_cache(maxsize=16)
def _triangle_mass(nobs: int, width: int) -> Array:
    return _triangle_sums(np.ones((1, nobs)), width)


def _moving_average(size: Array, reach: float) -> Array:
    width = max(int(reach * size.shape[1]), 5) | 1
    sums = np.maximum(_triangle_sums(size, width), 0.0)
    return sums / _triangle_mass(size.shape[1], width) + _FLOOR


def _laplace_loss(size: Array, scale: Array) -> Array:
    """Minus the log-likelihood of Laplace errors with these absolute values and scales."""
    return (np.log(scale) + size / scale).sum(axis=1)


def local_scale(errors: Array) -> Array:
    """For (batch, time) `errors`, in units of their mean size. No date's own error enters."""
    size = np.abs(errors)
    size /= size.mean(axis=1, keepdims=True)
    best = np.ones_like(size)
    lowest = _laplace_loss(size, best) - _PENALTY
    for reach in _REACHES:
        scale = _moving_average(np.minimum(size, _CAP), reach)
        loss = _laplace_loss(size, scale)
        better = loss < lowest
        best[better] = scale[better]
        lowest[better] = loss[better]
    return best
