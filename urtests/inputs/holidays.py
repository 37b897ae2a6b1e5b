"""The dates on which some of the markets in a panel of daily prices were closed."""

import numpy as np

from ..kernels.linalg import Array
from .time.axis import TimeAxis
from .time.calendars import LONGEST_MARKET_HOLIDAY
from .time.reading import DAY

# Trading days are 1.4 days apart on average, and data at any lower frequency have no holidays.
_LONGEST_STEP_DAYS = 1.6
# Our choice. Beside a market that trades every day, an exchange is closed on a third of the dates.
_MOST_CLOSED_SHARE = 0.4


def market_holidays(values: Array, axis: TimeAxis) -> Array:
    """Which dates fall in a short gap of some unit. `values` is (unit, date).

    A unit with a long gap, or with gaps on most dates, lacks data and has no say in this.
    """
    known = ~np.isnan(values)
    holidays = np.zeros(known.shape[1], dtype=bool)
    if known.all() or axis.reading is None or axis.calendar is None:
        return holidays
    if not axis.reading.dated or axis.calendar.step > _LONGEST_STEP_DAYS:
        return holidays
    days = (axis.reading.moments - axis.reading.moments[0]) / DAY
    at_the_ends = np.zeros_like(holidays)
    for is_open in known[known.any(axis=1)]:
        open_dates = np.flatnonzero(is_open)
        first, last = open_dates[[0, -1]]
        inside = slice(first, last + 1)
        # A hole in the calendar that all the units share is not this unit's gap.
        gaps = np.diff(days[open_dates])[np.diff(open_dates) > 1]
        if (gaps > LONGEST_MARKET_HOLIDAY).any() or (~is_open[inside]).mean() > _MOST_CLOSED_SHARE:
            continue
        holidays[inside] |= ~is_open[inside]
        if days[first] <= LONGEST_MARKET_HOLIDAY:
            at_the_ends[:first] = True
        if days[-1] - days[last] <= LONGEST_MARKET_HOLIDAY:
            at_the_ends[last + 1 :] = True
    # Without any gap inside, a unit that starts a few days late is merely shorter.
    return holidays | at_the_ends if holidays.any() else holidays
