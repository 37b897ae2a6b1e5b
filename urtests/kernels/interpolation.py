"""Whether series run in straight lines between a few true observations."""

import numpy as np

from .linalg import Array

# A bend this small is straight, which leaves room for some rounding.
_STRAIGHT = 0.02
# Filling in every other date makes half of the points straight.
_LEAST_SHARE = 0.45
# Two breaks in level put four bends in a line.
_MOST_BENDS = 4
_ROUNDING = 1e-10


def interpolated_share(y: Array) -> Array:
    """The share of each series that lies on sloping lines; zero unless it looks interpolated."""
    changes = np.diff(y)
    bends = np.diff(changes)
    limit = _STRAIGHT * np.minimum(np.abs(changes[:, 1:]), np.abs(bends).mean(1, keepdims=True))
    # The log of a straight line bends down by the square of its growth.
    unlogged = bends + changes[:, 1:] * changes[:, :-1]
    straight = np.maximum(*((np.abs(own) < limit).sum(axis=1) for own in (bends, unlogged)))
    share = straight / bends.shape[1]
    rows = np.flatnonzero(share >= _LEAST_SHARE)
    # Ticks and counts repeat a change too, but keep coming back to the same few.
    ordered = np.sort(changes[rows])
    slopes = 1 + (np.diff(ordered) > 1e-6 * np.abs(ordered[:, 1:])).sum(axis=1)
    rows = rows[2 * slopes > changes.shape[1] - straight[rows]]
    found = np.zeros(len(y))
    found[rows] = share[rows]
    return found


def is_broken_line(y: Array) -> Array:
    """Whether a line with at most two breaks leaves nothing but rounding error."""
    bends = np.abs(np.diff(y, 2))
    return (bends > _ROUNDING * bends.max(axis=1, keepdims=True)).sum(axis=1) <= _MOST_BENDS
