"""Turbulent spells: a shock far larger than its neighbours, and the aftermath that it leaves."""

import numpy as np

from .linalg import Array, window_sums

# In local mean absolute sizes, of which a normal deviation is 1.25. A large shock can open a
# spell, and a notable one prolongs it.
_LARGE, _NOTABLE = 5.0, 3.0
# It opens one if this many dates after it show that much unrest, or that much of a rebound.
_WATCHED, _UNREST, _REBOUND = 8, 3.0, 2.7
# The dates that a spell lasts after a shock, and the more for each doubling beyond `_LARGE`.
_AFTERMATH, _PER_DOUBLING = 5, 10
_LARGEST_SHARE = 0.4


def relative_shocks(x: Array) -> Array:
    """(batch, time) `x` less its median, over the usual size of that around each date."""
    n = x.shape[1]
    centred = x - np.partition(x, n // 2, axis=1)[:, n // 2, None]
    size = np.abs(centred)
    # Dates on which nothing moved would make every ordinary step look huge.
    moved = size > 1e-9 * size.max(axis=1, keepdims=True)
    count = np.maximum(moved.sum(axis=1, keepdims=True), 1)
    typical = np.take_along_axis(np.sort(size, axis=1), n - 1 - count // 2, axis=1)
    capped = np.minimum(size, 4.0 * typical + 0.5 * size.sum(axis=1, keepdims=True) / count)
    reach = max(n // 10, 7)
    # Half a typical shock in every window keeps the scale of a flat stretch above zero.
    usual = (window_sums(capped, reach) + 0.5 * typical) / (window_sums(moved, reach) + 0.5)
    return centred / np.maximum(usual, 1e-300)


def _strongest_run(x: Array) -> float:
    """The largest sum of the first few values, over the root of their number."""
    return float((x.cumsum() / np.sqrt(np.arange(1, len(x) + 1))).max(initial=0.0))


def _opens(shocks: Array, t: int, doublings: float) -> bool:
    """A lone shock needs no spell, and one would hide the mean reversion that follows it.

    The larger the shock, the more a missed aftermath costs, and the less unrest is asked for.
    """
    after = shocks[t + 1 : t + 1 + _WATCHED].clip(-_LARGE, _LARGE)
    unrest, rebound = (
        _strongest_run(np.abs(after) - 1.0),
        _strongest_run(-np.sign(shocks[t]) * after),
    )
    return doublings > 0.0 and (unrest > _UNREST - doublings or rebound > _REBOUND)


def _mark(shocks: Array) -> Array:
    sizes, inside, last = np.abs(shocks), np.zeros(len(shocks), dtype=bool), -2
    for t in np.flatnonzero(sizes > _NOTABLE).tolist():
        doublings = np.log2(sizes[t : t + 2].max() / _LARGE)
        if t <= last + 1 or _opens(shocks, t, doublings):
            last = max(last, t + _AFTERMATH + int(_PER_DOUBLING * max(doublings, 0.0)))
            inside[t : last + 1] = True
    return inside


def find_spells(x: Array) -> Array:
    """Which dates of one series of changes or errors lie in a spell."""
    shocks = np.nan_to_num(relative_shocks(x[None])[0])
    # Where most dates are turbulent, only the worst count.
    while (inside := _mark(shocks)).mean() > _LARGEST_SHARE:
        shocks /= 1.5
    return inside


def spell_starts(inside: Array) -> Array:
    """For each date, the first date of its spell, or the date itself."""
    continues = inside & np.r_[False, inside[:-1]]
    return np.maximum.accumulate(np.where(continues, 0, np.arange(len(inside))))
