"""The distinct labels of an index of text, which are read without regard to the rows' order."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...kernels.linalg import Array
from .spellings import tidy

_DIGITS_TO_NINES = str.maketrans("012345678", "999999999")
_NUMBER_SHAPE = re.compile(r"[-+]?9*[.,]?9+([eE][-+]?9+)?")
_DIGITS = re.compile(r"\d+")
# Our choice: a file spells its dates in a few ways, while names have as many shapes as labels.
_MOST_SHAPES = 8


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


def _may_cross_a_century(texts: list[str]) -> bool:
    """As Y98, Y99, Y00 and 9912, 0001 do, whose numbers would give the wrong order."""
    numbers = {match[0] for match in map(_DIGITS.search, texts) if match}
    if len(set(map(len, numbers))) != 1 or not {"99", "00"} <= {own[:2] for own in numbers}:
        return False
    # A plain count has every number in between.
    return int(max(numbers)) - int(min(numbers)) >= len(numbers)


def label_numbers(labels: pd.Index) -> Array | None:
    """Numbers that put in order labels such as "wave 2", "1990-1994" or "P3 2021"; else None.

    The labels must differ in their numbers alone, and these must allow only one order.
    """
    texts = [tidy(label) for label in labels]
    if _may_cross_a_century(texts):
        return None
    plain = np.asarray(pd.to_numeric(pd.Index(texts, dtype=object), errors="coerce"), dtype=float)
    if np.isfinite(plain).all():
        return plain
    if len({_DIGITS.sub("#", text).casefold() for text in texts}) != 1:
        return None
    numbers = np.array([_DIGITS.findall(text) for text in texts], dtype=float)
    varying = [column for column in numbers.T if np.ptp(column) > 0]
    ranks = [np.unique(column, return_inverse=True)[1] for column in varying]
    if ranks and all(np.array_equal(rank, ranks[0]) for rank in ranks):
        return varying[0]
    years = [column for column in varying if 1000 <= column.min() <= column.max() <= 9999]
    parts = [column for column in varying if column.max() < 1000]
    if len(varying) == 2 and len(years) == 1 and len(parts) == 1:
        return 1000 * years[0] + parts[0]
    return None
