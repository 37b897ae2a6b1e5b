"""Labels that are no dates, but may still show that the rows are not in order of time."""

import re

import numpy as np
import pandas as pd

from ...errors import DataError
from ...kernels.linalg import Array
from .labels import (
    differ_in_numbers_alone,
    is_alphabetical,
    label_numbers,
    may_start_again,
    numbers_fall,
)
from .numbers import FIRST_YEAR, LAST_YEAR
from .spellings import MONTH_NUMBERS

# Our choice. In order of time, labels such as 4/85, 1/86 fall at one step in four. Shuffled labels
# fall at every second step.
_MOST_FALLING_SHARE = 1 / 3
_FOUR_DIGITS = re.compile(r"(?<!\d)\d{4}(?!\d)")
_REMEDY = "Replace the labels by dates or numbers, and then call sort_index()."


def years_in_labels(labels: pd.Index) -> Array | None:
    """For labels that are no dates, but each hold a year."""
    years = []
    for label in labels:
        match = _FOUR_DIGITS.search(str(label))
        if match is None or not FIRST_YEAR <= int(match[0]) <= LAST_YEAR:
            return None
        years.append(int(match[0]))
    return np.array(years)


def is_missorted(labels: pd.Index) -> bool:
    """Whether the labels are in alphabetical order, while their numbers suggest another one."""
    if not is_alphabetical(labels):
        return False
    falls = numbers_fall(labels)
    return bool(falls.any() and not falls.all()) or may_start_again(labels)


def check_plain_labels(index: pd.Index, subject: str) -> str | None:
    """Refuse labels that are certainly out of order, and return a warning if they may be."""
    if len(index) < 3:
        return None
    if index.dtype.kind in "iuf":
        return _note_on_falling_numbers(index, subject)
    if not isinstance(index[0], str):
        return None
    years = years_in_labels(index)
    numbers = label_numbers(index)
    if numbers is None:
        numbers = years
    if numbers is None:
        return _note_on_unknown_order(index, subject)

    steps = np.diff(numbers)
    falls = steps < 0
    if falls.all() and years is None:
        return _backwards_note(index, subject)
    # Sorting or pivoting puts "wave 10" before "wave 2", and "Fall 1991" before "Spring 1990".
    is_sorted_as_text = is_alphabetical(index)
    if falls.any() and (years is not None or is_sorted_as_text):
        row = int(falls.argmax())
        raise DataError(
            f"The rows of {subject} are not in order of time: {index[row]!r} comes before "
            f"{index[row + 1]!r}. {_REMEDY}"
        )
    if is_sorted_as_text and index.is_unique and (steps == 0).any():
        return _alphabetical_note(index, int((steps == 0).argmax()), subject)
    if falls.mean() > _MOST_FALLING_SHARE:
        return _disorder_note(index, falls, subject)
    return None


def _note_on_unknown_order(index: pd.Index, subject: str) -> str | None:
    """For labels that cannot be put in order, such as "Apr" or "99-12"."""
    are_months = all(str(label)[:3].lower() in MONTH_NUMBERS for label in index)
    if is_missorted(index) or (are_months and is_alphabetical(index)):
        return _alphabetical_note(index, 0, subject)
    if not differ_in_numbers_alone(index):
        return None
    falls = numbers_fall(index)
    return _disorder_note(index, falls, subject) if falls.mean() > _MOST_FALLING_SHARE else None


def _note_on_falling_numbers(index: pd.Index, subject: str) -> str | None:
    """Reversing a frame leaves row numbers that fall. Those are whole, and have no name."""
    if index.hasnans or not index[-1] < index[0]:
        return None
    may_be_years = 1000 <= index[-1] < FIRST_YEAR and index[0] <= LAST_YEAR
    may_be_row_numbers = index.name is None and index.dtype.kind in "iu" and index[-1] >= 0
    if may_be_years or (index.is_monotonic_decreasing and not may_be_row_numbers):
        return _backwards_note(index, subject)
    return None


def _backwards_note(index: pd.Index, subject: str) -> str:
    first, last = index[[0, -1]].tolist()
    return (
        f"The labels of {subject} fall from {first!r} to {last!r}, and the rows were taken in that "
        "order. If they are years or count time, the series runs backwards: reverse it with "
        "data[::-1]. If not, reset_index(drop=True) silences this."
    )


def _alphabetical_note(index: pd.Index, row: int, subject: str) -> str:
    return (
        f"The labels of {subject} are no dates and are in alphabetical order, so {index[row]!r} "
        f"was taken to come before {index[row + 1]!r}. That order may be wrong. {_REMEDY}"
    )


def _disorder_note(index: pd.Index, falls: Array, subject: str) -> str:
    row = int(falls.argmax())
    return (
        f"The labels of {subject} are no dates, and the rows were taken as they stand, although "
        f"{index[row]!r} comes before {index[row + 1]!r}. That may be wrong. {_REMEDY}"
    )
