"""Which reading of an index is used: the only one that fits its set of distinct labels.

A label such as 01/02/03 has several readings. If more than one fits, and they put the labels in
different orders, the result carries a `Doubt`, which order.py turns into an error.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from .calendars import find_calendar
from .kinds import possible_readings
from .labels import is_alphabetical
from .mixtures import mixed_reading
from .reading import DAY, Doubt, Reading, to_fields

# Our choice. Market holidays make about 3% of the steps between trading days irregular. Monthly
# dates with the day and the month swapped have a hole after every twelfth step, which counts 17%.
_MOST_IRREGULAR_SHARE = 0.05
# A step may differ from the usual one by a quarter of it, or by a long weekend.
_STEP_TOLERANCE = 0.25
_LONG_WEEKEND_DAYS = 3.5
# Publishers date a month by its first day or its middle. Its last day varies from month to month.
_USUAL_DAYS_OF_MONTHLY_DATA = (1, 15)
_LEAP_YEAR = 366 * DAY


def best_readings(index: pd.Index) -> list[Reading]:
    """The readings that fit equally well, the likeliest first; none for plain labels."""
    if not len(index):
        return []
    readings = list(possible_readings(index))
    if len(readings) > 1:
        readings = _most_complete(readings)
    if len(readings) > 1:
        readings = _only_fit(readings, index)
    main = readings[0] if readings and readings[0].dated else None
    if main is None or main.strays.any():
        mixture = mixed_reading(index, main)
        if mixture is not None:
            return [mixture]
    return [_continued_along_rows(reading, index) for reading in readings]


def _most_complete(readings: list[Reading]) -> list[Reading]:
    """Those that read the most labels, and among them those that tell the most labels apart."""
    scores = [
        (np.count_nonzero(~reading.strays), len(np.unique(reading.order[~reading.strays])))
        for reading in readings
    ]
    return [own for own, score in zip(readings, scores, strict=True) if score == max(scores)]


def _in_order(reading: Reading) -> Reading:
    """Each date once, the oldest first."""
    dates = reading.take(~reading.strays)
    return dates.take(np.unique(dates.order, return_index=True)[1])


def _irregular_share(reading: Reading) -> float:
    """The holes in the calendar and its uneven steps, as a share of the dates."""
    dates = _in_order(reading)
    calendar = find_calendar(dates)
    # An irregular reading has no holes to count, but is no better for that.
    tolerance = max(_STEP_TOLERANCE * calendar.step, _LONG_WEEKEND_DAYS)
    uneven = np.abs(np.diff(dates.moments) / DAY - calendar.step) > tolerance
    return (len(calendar.holes) + int(uneven.sum())) / len(dates.moments)


def _is_monthly_on_an_odd_day(reading: Reading) -> bool:
    """Days of 2020 such as 03/05/20 look like this, by accident, if the year is read first."""
    days = np.unique(to_fields(reading.moments[~reading.strays])["day"])
    return len(days) == 1 and days[0] not in _USUAL_DAYS_OF_MONTHLY_DATA


def _same_order(first: Reading, second: Reading) -> bool:
    known = ~first.strays & ~second.strays
    ranks = [np.unique(own.order[known], return_inverse=True)[1] for own in (first, second)]
    return np.array_equal(ranks[0], ranks[1])


def _only_fit(readings: list[Reading], index: pd.Index) -> list[Reading]:
    """A regular calendar rules out the readings that are more than twice as irregular."""
    shares = {reading: _irregular_share(reading) for reading in readings}
    least = min(shares.values())
    fitting = sorted(readings, key=shares.__getitem__)
    if least <= _MOST_IRREGULAR_SHARE and not _is_monthly_on_an_odd_day(fitting[0]):
        fitting = [reading for reading in fitting if shares[reading] <= 2 * least]
    if all(_same_order(reading, fitting[0]) for reading in fitting[1:]):
        return [reading for reading in fitting if shares[reading] == least]
    doubt = _several_readings(fitting)
    # Rows that were sorted as text are in order under one reading by accident.
    if not is_alphabetical(index):
        settled = doubt._replace(settled_by_rows=True)
        continued = (_continued_along_rows(reading, index) for reading in fitting)
        ordered = [reading for reading in continued if reading.runs_one_way]
        if ordered:
            return [replace(reading, doubt=settled, along_rows=None) for reading in ordered]
    return [replace(fitting[0], doubt=doubt, along_rows=None)]


def _several_readings(readings: list[Reading]) -> Doubt:
    def remedy(source: str) -> str:
        calls = [own.conversion(source) if own.conversion else None for own in readings]
        if None in calls:
            return "Write them with the year first, as in 1995-03-01."
        return f"Convert them with {' or '.join(map(str, calls))}, whichever is meant."

    count = "two" if len(readings) == 2 else "several"
    return Doubt(f"can be read in {count} ways, which put them in different orders", remedy)


def _continued_along_rows(reading: Reading, index: pd.Index) -> Reading:
    """Labels that go round a whole century, year or day can be placed only by their rows."""
    if reading.along_rows is None or (reading.doubt is None and index.is_unique):
        return reading
    continued = reading.along_rows()
    if not continued.runs_one_way:
        return reading
    has_years = np.ptp(reading.moments[~reading.strays]) > _LEAP_YEAR
    if has_years and is_alphabetical(index):
        # Sorting as text starts two-digit years at 00, whatever the sample's first year was.
        return reading
    if has_years and index.is_unique and _turns(reading, continued) > 1:
        # Rows that go round the century more than once would repeat their labels.
        return reading
    doubt = reading.doubt or continued.doubt
    assert doubt is not None
    return replace(continued, doubt=doubt._replace(settled_by_rows=True))


def _turns(reading: Reading, continued: Reading) -> int:
    """How often the rows pass the point at which the labels start again."""
    known = ~reading.strays & ~continued.strays
    falls = np.diff(reading.order[known]) < 0
    return int(min(falls.sum(), (~falls).sum()))
