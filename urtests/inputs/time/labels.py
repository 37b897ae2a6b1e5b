"""The distinct labels of an index of text, which are read without regard to the rows' order."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ...kernels.linalg import Array
from .spellings import tidy

_DIGITS_TO_NINES = str.maketrans("012345678", "999999999")
_NUMBER_SHAPE = re.compile(r"[-+]?9*[.,]?9+([eE][-+]?9+)?")
_DIGITS = re.compile(r"\d+")
# A hyphen after a space is a minus sign, as in "Day -3", unlike that in "wave-3".
_INTEGER = re.compile(r"(?:(?<!\S)-)?\d+")
# After a single letter it may be either: "t-3" comes before "t-2", but "W-3" comes after "W-2".
_SIGN_OR_SEPARATOR = re.compile(r"[^\W\d_]-\d{1,3}")
# Our choice: a file spells its dates in a few ways, while names have as many shapes as labels.
_MOST_SHAPES = 8
# The last month of a year, the last day of a month, and the last week of a year.
_LAST_OF_A_CYCLE = (12, 28, 29, 30, 31, 52, 53)


@dataclass(frozen=True, eq=False)
class TextLabels:
    #: Each label once, in alphabetical order, without the spaces and quotes around it.
    texts: list[str]
    #: For each row, the position of its label in `texts`.
    codes: Array
    #: Whether any label had such spaces.
    is_padded: bool

    @classmethod
    def of(cls, labels: pd.Index | list[Any]) -> "TextLabels":
        if isinstance(labels, list):
            labels = pd.Index(labels, dtype=object, tupleize_cols=False)
        try:
            codes, distinct = labels.factorize(use_na_sentinel=False)
        except TypeError:
            # Cells such as lists can be compared only as text.
            codes, distinct = labels.map(str).factorize()
        written = list(map(str, distinct.tolist()))
        positions, texts = pd.factorize(np.array(list(map(tidy, written)), dtype=object))
        order = sorted(range(len(texts)), key=texts.tolist().__getitem__)
        is_padded = written != list(map(str.strip, written))
        return cls(texts[order].tolist(), np.argsort(order)[positions][codes], is_padded)

    @cached_property
    def rows_by_shape(self) -> dict[str, Array]:
        """The rows of each of the commonest shapes, the commonest first.

        A shape hides the digits and the words: Jan-60 and Oct-07 both have the shape "a-9".
        """
        by_digits = defaultdict(list)
        # Tidy labels hold no line break, and one call is far quicker than one for each.
        for k, text in enumerate("\n".join(self.texts).translate(_DIGITS_TO_NINES).split("\n")):
            by_digits[text].append(k)
        by_shape = defaultdict(list)
        for text, members in by_digits.items():
            without_words = re.sub(r"[^\W\d_]{3,}", "a", text)
            by_shape[re.sub(r"(?<!9)99(?!9)", "9", without_words)].extend(members)
        counts = np.bincount(self.codes)
        shapes = sorted(by_shape, key=lambda shape: -counts[by_shape[shape]].sum())
        return {
            shape: np.flatnonzero(np.isin(self.codes, by_shape[shape]))
            for shape in shapes[:_MOST_SHAPES]
        }

    @property
    def examples(self) -> list[str]:
        """The middle label of each shape, the commonest shape first."""
        middles = (
            np.sort(self.codes[rows])[len(rows) // 2] for rows in self.rows_by_shape.values()
        )
        return [self.texts[k] for k in middles]

    @property
    def are_numbers(self) -> bool:
        """Whether most rows hold a plain number, with a decimal point, a decimal comma or none."""
        shapes = self.rows_by_shape.items()
        count = sum(len(rows) for shape, rows in shapes if _NUMBER_SHAPE.fullmatch(shape))
        return 2 * count > len(self.codes)


def is_alphabetical(labels: pd.Index) -> bool:
    """Whether the labels stand as sorting or pivoting leaves text, in either direction."""
    if not all(isinstance(label, str) for label in labels):
        return False
    texts = pd.Index(list(labels), dtype=object)
    return bool(texts.is_monotonic_increasing or texts.is_monotonic_decreasing)


def may_start_again(labels: pd.Index) -> bool:
    """Whether the first two digits of the labels may go round a cycle, and so show no order.

    They do in 99-12, 00-01, where they are years, and in 1285, 0186, where they are months.
    """
    codes = {"".join(_DIGITS.findall(str(label))) for label in labels}
    widths = set(map(len, codes))
    if len(widths) != 1 or min(widths) < 2:
        return False
    is_plain_count = int(max(codes)) - int(min(codes)) < len(codes)
    if is_plain_count:
        return False
    heads = {int(code[:2]) for code in codes}
    if {99, 0} <= heads:
        return True
    if min(widths) < 4 or min(heads) != 1 or max(heads) not in _LAST_OF_A_CYCLE:
        return False
    tails = {int(code[-2:]) for code in codes}
    # Two kinds of code do sort by time: years before their months, and the months of one year.
    ends_in_months = 1 <= min(tails) < max(tails) <= 12
    is_one_year = len(tails) == 1 and max(heads) == 12
    return not (ends_in_months or is_one_year)


def differ_in_numbers_alone(labels: pd.Index) -> bool:
    return len({_INTEGER.sub("#", tidy(label)).casefold() for label in labels}) == 1


def numbers_fall(labels: pd.Index) -> Array:
    """For each step to the next row, whether the label's numbers fall, read from left to right."""
    numbers = [tuple(map(int, _INTEGER.findall(str(label)))) for label in labels]
    return np.array([later < earlier for earlier, later in pairwise(numbers)])


def label_numbers(labels: pd.Index) -> Array | None:
    """Numbers that put in order labels such as "wave 2", "1990-1994" or "P3 2021"; else None.

    The labels must differ in their numbers alone, and these must allow only one order.
    """
    if may_start_again(labels):
        return None
    texts = [tidy(label) for label in labels]
    plain = np.asarray(pd.to_numeric(pd.Index(texts, dtype=object), errors="coerce"), dtype=float)
    if np.isfinite(plain).all():
        return plain
    if not differ_in_numbers_alone(labels) or all(map(_SIGN_OR_SEPARATOR.fullmatch, texts)):
        return None
    numbers = np.array([_INTEGER.findall(text) for text in texts], dtype=float)
    varying = [column for column in numbers.T if np.ptp(column) > 0]
    ranks = [np.unique(column, return_inverse=True)[1] for column in varying]
    if ranks and all(np.array_equal(rank, ranks[0]) for rank in ranks):
        return varying[0]
    years = [column for column in varying if 1000 <= column.min() <= column.max() <= 9999]
    parts = [column for column in varying if column.max() < 1000]
    if len(varying) == 2 and len(years) == 1 and len(parts) == 1:
        return 1000 * years[0] + parts[0]
    if len(varying) == 2 and len(texts[0]) == len("85-01") and _are_years_and_months(*varying):
        return 100 * varying[0] + varying[1]
    return None


def _are_years_and_months(first: Array, second: Array) -> bool:
    """The second number runs through the months, and the first can be no month, day or week."""
    may_be_a_cycle = first.max() <= 12 or (first.min() == 1 and first.max() in _LAST_OF_A_CYCLE)
    return np.array_equal(np.unique(second), np.arange(1, 13)) and not may_be_a_cycle
