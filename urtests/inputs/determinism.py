"""Whether a regressor is plainly a function of time."""

import numpy as np
import pandas as pd

from ..kernels.linalg import Array
from .time.reading import to_fields, weekdays

_TOLERANCE = 1e-7
_MOST_BREAKS = 12
_LONGEST_SEASON = 366


def _vanishes(x: Array) -> bool:
    """Zero, but for the few dates that breaks account for."""
    return bool((np.abs(x) > _TOLERANCE).sum() <= min(_MOST_BREAKS, len(x) // 5))


def _follows_calendar(x: Array, moments: Array) -> bool:
    fields, days = to_fields(moments), weekdays(moments)
    for field in (fields["month"], days, fields["hour"], 60 * fields["hour"] + fields["minute"]):
        groups = pd.Series(x).groupby(np.asarray(field))
        if 3 * groups.ngroups <= len(x) and groups.std().max() <= _TOLERANCE:
            return True
    for clock in (fields["year"].astype(float), moments.view(np.int64).astype(float)):
        powers = np.vander((clock - clock[0]) / max(np.ptp(clock), 1.0), 3)
        if np.abs(x - powers @ np.linalg.lstsq(powers, x, None)[0]).max() <= _TOLERANCE:
            return True
    return False


def is_deterministic(column: Array, moments: Array | None = None) -> bool:
    """True for broken polynomials, seasons, sine waves, smooth curves and calendar fields."""
    if np.ptp(column) == 0.0:
        return True
    x = (column - column.mean()) / np.ptp(column)
    if any(_vanishes(np.diff(x, order)) for order in (1, 2, 3, 4)):
        return True
    for period in range(2, min(len(x) // 3, _LONGEST_SEASON) + 1):
        yearly = x[period:] - x[:-period]
        if _vanishes(yearly) or _vanishes(yearly[period:] - yearly[:-period]):
            return True
    # A sum of a few sine waves or smooth curves obeys a short linear recurrence.
    windows = np.lib.stride_tricks.sliding_window_view(x, min(12, len(x) // 3))
    singular = np.linalg.svd(windows, compute_uv=False)
    if singular[-1] <= _TOLERANCE * singular[0]:
        return True
    return moments is not None and _follows_calendar(x, moments)
