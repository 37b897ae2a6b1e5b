"""The local scale of a series of errors: a slow level times a fast response to recent shocks."""

from functools import lru_cache

import numpy as np

from ...kernels.linalg import Array
from ...kernels.polynomials import recurse

# The slow level's windows reach about this share of the sample to either side.
_REACHES = (0.25, 0.1)
# The fast part responds by these shares to an exponential average of recent surprises in size.
_MEMORY = 0.5
_RESPONSES = (0.3, 0.6)
# What a varying scale must gain in Laplace log-likelihood to be used.
_PENALTY = 2.0
# In mean sizes: the most that one error adds to the slow level.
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


def _slow_level(size: Array, reach: float) -> Array:
    width = max(int(reach * size.shape[1]), 5) | 1
    return (
        np.maximum(_triangle_sums(size, width), 0.0) / _triangle_mass(size.shape[1], width) + _FLOOR
    )


def _best(size: Array, plain: Array, others: list[Array]) -> Array:
    def loss(scale: Array) -> Array:
        return (np.log(scale) + size / scale).sum(axis=1)

    best, lowest = plain.copy(), loss(plain) - _PENALTY
    for scale in others:
        own = loss(scale)
        better = own < lowest
        best[better], lowest[better] = scale[better], own[better]
    return best


def local_scale(errors: Array) -> Array:
    """For (batch, time) `errors`, in units of their mean size. No date's own error enters."""
    size = np.abs(errors)
    size /= size.mean(axis=1, keepdims=True)
    slow = _best(
        size, np.ones_like(size), [_slow_level(np.minimum(size, _CAP), r) for r in _REACHES]
    )
    surprise = np.zeros_like(size)
    surprise[:, 1:] = (1.0 - _MEMORY) * (size / slow - 1.0)[:, :-1]
    recent = recurse(surprise, np.array([_MEMORY]))
    return _best(size, slow, [slow * (1.0 + k * recent) for k in _RESPONSES])
