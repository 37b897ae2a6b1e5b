"""Parts of a date that start again: years without a century, days without a year, and hours."""

from typing import NamedTuple

import numpy as np

from ...kernels.linalg import Array

# Our choice: the gap between a sample's end and its start must be more than twice any hole in it.
_CLEAR_GAP_RATIO = 2.0


class Placed(NamedTuple):
    #: The values, with one cycle added to those that come after the turn. NaN stays.
    values: Array
    #: Whether the values themselves show where the sample starts.
    is_clear: bool


def start_after_widest_gap(values: Array, cycle: float) -> Placed:
    """The two-digit years 60, ..., 99, 00, ..., 19 start at 60, in whatever order they come."""
    distinct = np.unique(values[np.isfinite(values)])
    if len(distinct) < 2:
        return Placed(values, is_clear=True)
    gaps_before = np.diff(distinct, prepend=distinct[-1] - cycle)
    start = distinct[gaps_before.argmax()]
    second_widest, widest = np.sort(gaps_before)[-2:]
    placed = np.where(values < start, values + cycle, values)
    return Placed(placed, is_clear=bool(widest > _CLEAR_GAP_RATIO * second_widest))


def follow_shortest_steps(values: Array, cycle: float) -> Placed:
    """From row to row, by the shorter way round the cycle."""
    known = np.isfinite(values)
    placed = values.astype(float)
    placed[known] = np.unwrap(placed[known], period=cycle)
    return Placed(placed, is_clear=False)


def follow_clock(values: Array, cycle: float) -> Placed:
    """From row to row. A market's night is the longer way round, so any large fall is a new day."""
    known = np.isfinite(values)
    steps = np.diff(values[known])
    direction = 1.0 if np.sign(steps).sum() >= 0.0 else -1.0
    # A slight step the wrong way is a row out of place, and starts no new day.
    turns = direction * steps < -0.5 * np.ptp(values[known])
    placed = values.astype(float)
    placed[known] += direction * cycle * np.append(0, turns.cumsum())
    return Placed(placed, is_clear=False)
