"""What an index says about time: its dates, their order, and holes in their calendar."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..errors import DataError, DataWarning, SpecificationError, warn
from ..kernels.linalg import Array

_FORMATS = (
    *("ISO8601", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y", "%m-%d-%Y", "%m/%Y", "%m-%Y"),
    *("%Y%m", "%Y%b", "%Y %b", "%Y-%b", "%YM%m", "%Ym%m", "%Y:%m", "%Y.%m", "%b %Y", "%b-%Y"),
    *("%m/%d/%y", "%d/%m/%y", "%d.%m.%y", "%d-%b-%y", "%b-%y", "mixed"),
)
_QUARTERS = (r"^(?P<y>\d{4})\W?[Qq](?P<q>[1-4])$", r"^[Qq](?P<q>[1-4])\W?(?P<y>\d{4})$")
# Integers in these ranges are read as dates; any others are plain row numbers.
_NUMBER_FORMATS = ((1680, 2260, "%Y"), (168001, 226012, "%Y%m"), (16800101, 22601231, "%Y%m%d"))
_LONGEST_MARKET_HOLIDAY = 14


def _parse(labels: Any, pattern: str) -> pd.DatetimeIndex:
    dates = pd.to_datetime(labels, format=pattern, errors="coerce", utc=True)
    return pd.DatetimeIndex(dates).tz_localize(None)


def _text_readings(labels: pd.Index) -> Iterator[pd.DatetimeIndex]:
    """Every way of reading most of the labels as dates."""
    text = labels.astype(str).str.strip()
    probe = str(text[len(text) // 2])
    for pattern in _QUARTERS:
        if re.match(pattern, probe):
            parts = text.str.extract(pattern).astype(float)
            yield _parse((parts["y"] * 100 + parts["q"] * 3 - 2).map("{:.0f}".format), "%Y%m")
            return
    if probe.isdigit() and not any(low <= int(probe) <= high for low, high, _ in _NUMBER_FORMATS):
        return
    found = False
    for pattern in _FORMATS:
        if pattern == "mixed" and (found or not re.search(r"(1[6-9]|2[0-2])\d\d", probe)):
            return
        if _parse([probe], pattern).hasnans:
            continue
        dates = _parse(text, pattern)
        if dates.notna().mean() > 0.8:
            found = True
            yield dates
            if "%y" in pattern:
                # A two-digit year such as 59 is read as 2059.
                yield dates.where(dates.year < 2040, dates - pd.DateOffset(years=100))


def _number_reading(index: pd.Index) -> pd.DatetimeIndex | None:
    values = np.asarray(index, dtype=float)
    low, high = np.nanmin(values, initial=np.inf), np.nanmax(values, initial=-np.inf)
    for first, last, pattern in _NUMBER_FORMATS:
        if first <= low <= high <= last:
            if np.all(values == np.floor(values)):
                dates = _parse(values.astype(int).astype(str), pattern)
                return None if dates.hasnans else dates
            if pattern == "%Y":
                seconds = (values - 1970.0) * 365.2425 * 86400.0
                return pd.DatetimeIndex(pd.to_datetime(seconds, unit="s"))
    return None


def read_dates(index: pd.Index) -> pd.DatetimeIndex | None:
    """The dates that an index holds, in whatever form; None for plain labels."""
    if isinstance(index, pd.DatetimeIndex):
        return index
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp() if index.year.min() > 1680 else None
    if isinstance(index, pd.MultiIndex):
        return _level_reading(index)
    if isinstance(index, pd.CategoricalIndex):
        return read_dates(pd.Index(index.tolist()))
    if not len(index):
        return None
    if pd.api.types.is_numeric_dtype(index.dtype):
        return _number_reading(index)
    readings = list(_text_readings(index))
    return min(readings, key=_oddities) if readings else None


def _level_reading(index: pd.MultiIndex) -> pd.DatetimeIndex | None:
    levels = [index.get_level_values(k) for k in range(index.nlevels)]
    for level, after in zip(levels, [*levels[1:], None], strict=True):
        dates = read_dates(level)
        if dates is None:
            continue
        within_year = after is not None and pd.api.types.is_numeric_dtype(after.dtype)
        if within_year and pd.api.types.is_numeric_dtype(level.dtype):
            assert after is not None
            periods = max(after.max(), 4)
            return _number_reading(level + (after - 0.5) / periods)
        return dates
    return None


def _oddities(dates: pd.DatetimeIndex) -> tuple[int, ...]:
    """Ranks the readings of an ambiguous label such as 01/02/2003."""
    steps = np.diff(dates.dropna().asi8)
    disorder = min((steps < 0).sum(), (steps > 0).sum())
    return int(dates.isna().sum()), int(disorder), len(_holes(dates.dropna().sort_values()))


def calendar_ticks(dates: pd.DatetimeIndex) -> Array | None:
    """Each date's number on its regular calendar; None for trading days and irregular dates."""
    if len(dates) < 3:
        return None
    days = np.asarray((dates - dates[0]) / pd.Timedelta(days=1))
    typical = np.median(np.diff(days))
    if typical >= 27.0:
        months = max(1, round(typical / 30.44))
        start = (12 * dates[0].year + dates[0].month - 1) // months
        ticks = start + np.round(days / (30.436875 * months))
    elif typical >= 6.0 or (round(typical) == 1 and (dates.day_of_week >= 5).mean() > 0.24):
        ticks = np.round(days / round(typical))
    else:
        return None
    steps = np.diff(ticks)
    return ticks.astype(int) if steps.min() >= 1 and (steps == 1).mean() > 0.6 else None


def _holes(dates: pd.DatetimeIndex) -> Array:
    """Positions of the dates that follow a hole."""
    ticks = calendar_ticks(dates)
    if ticks is not None:
        return np.flatnonzero(np.diff(ticks) > 1) + 1
    days = np.asarray((dates[1:] - dates[:-1]) / pd.Timedelta(days=1))
    daily = len(days) > 1 and np.median(days) < 1.5
    return np.flatnonzero(daily & (days > _LONGEST_MARKET_HOLIDAY)) + 1


def label_text(label: Any) -> str:
    if isinstance(label, pd.Timestamp) and label == label.normalize():
        return str(label.date())
    return str(label)


def check_dates(index: pd.Index, subject: str, offset: int = 0) -> list[str]:
    """Refuse dates out of order, and warn of holes. Returns the notes for the summary."""
    dates = read_dates(index)
    if dates is None:
        return []

    def where(k: int) -> str:
        return f"position {k + offset} ({label_text(index[k])})"

    if dates.hasnans:
        raise DataError(
            f"The index of {subject} has a label that is not a date at "
            f"{where(int(dates.isna().argmax()))}. Drop that row, or give it its date."
        )
    steps = np.diff(dates.asi8)
    if (steps < 0).any():
        raise DataError(
            f"The dates of {subject} run backwards at {where(int((steps < 0).argmax()) + 1)}. "
            "A unit-root test needs the oldest observation first: convert the index with "
            "pd.to_datetime if it holds text, then call sort_index()."
        )
    if (steps == 0).any():
        raise DataError(
            f"The dates of {subject} repeat at {where(int((steps == 0).argmax()) + 1)}. Keep one "
            "row per date, or use an index that tells the periods apart."
        )
    holes = _holes(dates)
    if not len(holes):
        return []
    note = (
        f"The calendar of {subject} has {len(holes)} hole(s), the first before "
        f"{where(int(holes[0]))}. The observations are treated as consecutive. If that is not "
        "right, fill in the missing dates or test an unbroken stretch."
    )
    warn(note, DataWarning)
    return [note]


def _moment(date: Any) -> pd.Timestamp:
    for pattern in _QUARTERS:
        if match := re.match(pattern, str(date)):
            return pd.Timestamp(int(match["y"]), 3 * int(match["q"]) - 2, 1)
    return date.start_time if isinstance(date, pd.Period) else pd.Timestamp(str(date))


def locate(index: pd.Index, date: Any) -> int:
    """The position of the first row at or after `date`; its period counts for a period index."""
    numeric = pd.api.types.is_numeric_dtype(index.dtype)
    try:
        if numeric and (not isinstance(date, str) or date.replace(".", "", 1).isdigit()):
            return int((np.asarray(index) < float(date)).sum())
        dates = read_dates(index)
        if dates is None:
            return int(index.get_loc(date))
        if isinstance(index, pd.PeriodIndex) and re.match(_QUARTERS[0], str(date)):
            # The index knows whether its quarters follow a fiscal year.
            date = pd.Period(str(date), index.freq).start_time
        moment = _moment(date)
        if isinstance(index, pd.PeriodIndex):
            return int((index.end_time < moment).sum())
        if dates.tz is not None and moment.tz is None:
            moment = moment.tz_localize(dates.tz)
        return int((dates < moment).sum())
    except (KeyError, TypeError, ValueError):
        raise SpecificationError(
            f"{date!r} is not a date or label of the data's index, which runs from "
            f"{label_text(index[0])} to {label_text(index[-1])}. Use a label of that kind, or "
            "make the dates the index."
        ) from None


def locate_end(index: pd.Index, date: Any) -> int:
    """As `locate`, but the last row of a year, quarter or month that holds several."""
    first, dates = locate(index, date), read_dates(index)
    if dates is None or not isinstance(date, str | pd.Period):
        return first
    try:
        end = pd.Period(date).end_time
    except ValueError:
        return first
    return max(first, int((dates.tz_localize(None) <= end).sum()) - 1)


def future_index(index: pd.Index, steps: int) -> pd.Index:
    """The labels that continue `index`, or positions if it has no regular step."""
    if isinstance(index, pd.PeriodIndex):
        return pd.period_range(index[-1] + 1, periods=steps, name=index.name)
    if pd.api.types.is_integer_dtype(index.dtype):
        step = index[-1] - index[-2]
        if step > 0 and np.all(np.diff(index) == step):
            return pd.Index(index[-1] + step * np.arange(1, steps + 1), name=index.name)
    dates = read_dates(index)
    frequency = None if dates is None or dates.hasnans else dates.freq or pd.infer_freq(dates)
    if dates is None or frequency is None:
        return pd.RangeIndex(len(index), len(index) + steps)
    return pd.date_range(dates[-1], periods=steps + 1, freq=frequency, name=index.name)[1:]


def likely_periods(index: pd.Index | None) -> tuple[int, ...]:
    """The seasonal periods of the index's calendar, or the common ones if it has none."""
    dates = None if index is None else read_dates(index)
    if dates is None or len(dates) < 3 or dates.hasnans:
        return (4, 7, 12)
    days = np.median((dates[1:] - dates[:-1]) / pd.Timedelta(days=1))
    if days > 1.5:
        return (round(365.25 / days),) if days < 250 else ()
    return (5, 7) if days > 0.75 else (24,)
