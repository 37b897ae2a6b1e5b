"""Crisis periods, which we call *spells*: a very large shock and the dates that follow it.

A spell starts at a shock five times as large as its neighbours, if the next shocks reverse it or
are also large. The rule is ours, and `benchmarks.hard_cases` measures it on dips and real shocks.
"""

import numpy as np

from .linalg import Array, window_sums

# A shock is large from this many local mean absolute shocks. One normal deviation is 1.25 of them.
_LARGE = 5.0
# A shock of this size prolongs a spell, or starts one if a large shock comes right after it.
_NOTABLE = 3.0
# The dates after a large shock that are searched for a rebound or for further large shocks.
_WATCHED = 8
# The least evidence of each, roughly in standard errors. Asking for none would open spells on
# independent heavy-tailed errors, and cost a quarter of the power there.
_UNREST = 3.0
_REBOUND = 2.7
# The dates that a spell lasts after its shock, and the further dates for each doubling of the shock
# beyond `_LARGE`. One length for all hides the mean reversion of short samples of growth rates.
_AFTERMATH = 5
_PER_DOUBLING = 10
# A bootstrap needs enough dates outside the spells to fit its model and to vary its signs.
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
    """Whether the large shock at `t` is followed by a rebound or by further large shocks.

    A lone shock needs no spell, and one would hide the mean reversion that follows it. The larger
    the shock, the more a missed aftermath costs, and the less unrest is asked for.
    """
    after = shocks[t + 1 : t + 1 + _WATCHED].clip(-_LARGE, _LARGE)
    unrest = _strongest_run(np.abs(after) - 1.0)
    rebound = _strongest_run(-np.sign(shocks[t]) * after)
    return unrest > _UNREST - doublings or rebound > _REBOUND


def _mark(shocks: Array) -> Array:
    sizes = np.abs(shocks)
    inside = np.zeros(len(shocks), dtype=bool)
    last = -2
    for t in np.flatnonzero(sizes > _NOTABLE).tolist():
        # A crisis often begins with a notable shock on the date before its largest one.
        doublings = np.log2(sizes[t : t + 2].max() / _LARGE)
        prolongs = t <= last + 1
        if prolongs or (doublings > 0.0 and _opens(shocks, t, doublings)):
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
