"""Labels read as moments in time, and the calendar fields that they are made of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...kernels.linalg import Array

#: Microseconds reach far enough in both directions for any calendar.
MOMENT = "datetime64[us]"
DAY = np.timedelta64(86_400_000_000, "us")
INSTANT = np.timedelta64(1, "us")

#: Arrays by name: year, half, quarter, month, week, day, yearday, hour, minute, second, and the
#: offset from UTC in minutes. NaN marks a label that lacks one.
Fields = Mapping[str, Array]

_MONTHS_IN = {"month": 1, "quarter": 3, "half": 6}
_CLOCK = {"hour": (3600, 24), "minute": (60, 59), "second": (1, 60)}


class Span(NamedTuple):
    """What one date covers: from `start` up to, but without, `end`."""

    start: np.datetime64
    end: np.datetime64


@dataclass(frozen=True, eq=False)
class Reading:
    #: Where each label begins, by the local clock; NaT for a label that is no date.
    moments: Array
    #: Where each ends, if the labels are periods and not points in time.
    ends: Array | None = None
    #: Numbers that give the order, where the moments would not, as when clocks go back.
    keys: Array | None = None
    #: Each label's number on its calendar, where the labels count it themselves.
    ticks: Array | None = None
    #: Whether the moments are dates, and not elapsed time or a mere count.
    dated: bool = True
    #: Reads a user's date in the labels' own convention.
    read: Callable[[Any], Span | None] | None = None
    #: Makes labels of the same kind for other moments.
    write: Callable[[Array], pd.Index] | None = None

    @property
    def order(self) -> Array:
        return self.moments.view(np.int64) if self.keys is None else self.keys

    def take(self, rows: Array | slice) -> "Reading":
        names = ("moments", "ends", "keys", "ticks")
        parts = {name: getattr(self, name) for name in names}
        return replace(self, **{name: a[rows] for name, a in parts.items() if a is not None})

    def span(self, row: int = 0) -> Span | None:
        start = self.moments[row]
        if np.isnat(start):
            return None
        whole_day = start == start.astype("datetime64[D]")
        return Span(
            start, start + (DAY if whole_day else INSTANT) if self.ends is None else self.ends[row]
        )


def month_starts(months: Array) -> Array:
    """From months since the start of year zero."""
    return (months.astype(np.int64) - 1970 * 12).astype("datetime64[M]").astype(MOMENT)


def month_numbers(moments: Array) -> Array:
    return moments.astype("datetime64[M]").view(np.int64) + 1970 * 12


def weekdays(moments: Array) -> Array:
    """0 for Monday."""
    return (moments.astype("datetime64[D]").view(np.int64) + 3) % 7


def _week_ticks(years: Array, weeks: Array) -> Array:
    """Week 53 and week 0 exist in some conventions only, so neither is ever missed."""
    steps = 52 * np.diff(years) + np.diff(weeks)
    steps[(np.diff(years) == 1) & (weeks[:-1] >= 52) & (weeks[1:] <= 1)] = 1
    return weeks[0] - 1 + np.append(0, steps.cumsum())


def from_fields(fields: Fields) -> Reading:
    valid = np.all([np.isfinite(values) for values in fields.values()], axis=0)
    own = {name: np.where(valid, values, 1.0) for name, values in fields.items()}
    part = next((name for name in _MONTHS_IN if name in own), None)
    months, length = 12 * own["year"], _MONTHS_IN.get(part or "", 12)
    if part is not None:
        valid &= (own[part] >= 1) & (own[part] * length <= 12)
        months = months + (own[part] - 1) * length
    moments, ticks = month_starts(months), None
    ends: Array | None = month_starts(months + length)
    if "week" in own:
        valid &= own["week"] <= 53
        fourth = moments + 3 * DAY
        moments = fourth + (7 * (own["week"].astype(int) - 1) - weekdays(fourth)) * DAY
        ends, ticks = (
            moments + 7 * DAY,
            _week_ticks(own["year"].astype(int), own["week"].astype(int)),
        )
    for name in {"day", "yearday"} & {*own}:
        moments = moments + (own[name].astype(int) - 1) * DAY
        valid &= (own[name] >= 1) & (moments < ends)
        ends = ticks = None
    for name in _CLOCK.keys() & own.keys():
        seconds, most = _CLOCK[name]
        valid &= own[name] < most + 1
        moments = moments + np.round(own[name] * seconds * 1e6).astype(np.int64) * INSTANT
    moments[~valid] = np.datetime64("NaT")
    keys = (
        None
        if "offset" not in own
        else moments.view(np.int64) - own["offset"].astype(np.int64) * 60_000_000
    )
    return Reading(moments, ends, keys, ticks)


def to_fields(moments: Array, by_weeks: bool = False) -> dict[str, Array]:
    if by_weeks:
        # A week belongs to the year of its Thursday.
        moments = moments + (3 - weekdays(moments)) * DAY
    months, days = month_numbers(moments), moments.astype("datetime64[D]")
    seconds, month = (moments - days) // np.timedelta64(1, "s"), months % 12
    yearday = (days - month_starts(months - month)) // DAY + 1
    return {
        "year": months // 12,
        **{name: month // length + 1 for name, length in _MONTHS_IN.items()},
        "week": (yearday - 1) // 7 + 1,
        "day": (days - month_starts(months)) // DAY + 1,
        "yearday": yearday,
        "hour": seconds // 3600,
        "minute": seconds // 60 % 60,
        "second": seconds % 60,
    }


def unwrap(values: Array, cycle: float) -> Array:
    """Continue values that start again after each cycle, by the shortest steps; NaN stays."""
    known, result = np.isfinite(values), values.astype(float)
    result[known] = np.unwrap(result[known], period=cycle)
    return result
