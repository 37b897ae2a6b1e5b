"""Labels of several frequencies in one index, such as the years and quarters of an OECD file."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from .kinds import possible_readings
from .labels import TextLabels
from .numbers import FIRST_YEAR, LAST_YEAR
from .reading import MOMENT, Doubt, Reading
from .text import MOST_ROWS


def _may_mix(index: pd.Index) -> bool:
    """Text may, and so may numbers if years stand beside codes such as 199003."""
    if index.dtype.kind in "iuf":
        values = index.dropna()
        return len(values) > 0 and FIRST_YEAR <= values.min() <= LAST_YEAR < values.max() / 5
    return index.dtype.kind in "OUT" and not isinstance(index, pd.PeriodIndex | pd.IntervalIndex)


def mixed_reading(index: pd.Index, main: Reading | None) -> Reading | None:
    """A reading whose doubt names the frequencies; None if the labels have at most one.

    `main` is the dates that most of the labels are, if any. The rest are read shape by shape.
    """
    if not _may_mix(index):
        return None
    labels = TextLabels.of(index)
    if len(labels.rows_by_shape) < 2:
        return None
    texts = np.array(labels.texts, dtype=object)[labels.codes]
    moments = np.full(len(index), np.datetime64("NaT"), dtype=MOMENT)
    examples = {}
    if main is not None:
        moments = main.moments.copy()
        examples[main.period_name] = min(texts[~main.strays])
    for shape, rows in labels.rows_by_shape.items():
        if "9" not in shape or not np.isnat(moments[rows]).all():
            continue
        part = next(possible_readings(pd.Index(texts[rows], dtype=object)), None)
        if part is not None and part.dated and not part.strays.any():
            moments[rows] = part.moments
            examples.setdefault(part.period_name, min(texts[rows]))
    # A year and its first quarter start together, so the labels themselves tell the rows apart.
    reading = Reading(moments, keys=labels.codes)
    if len(examples) < 2 or reading.strays.mean() >= 1.0 - MOST_ROWS:
        return None
    return replace(reading, doubt=_several_frequencies(examples))


def _several_frequencies(examples: dict[str, str]) -> Doubt:
    """`examples` holds a label of each frequency, the commonest frequency first."""
    coarse_to_fine = ("years", "half years", "quarters", "months", "weeks", "days")
    *others, last = sorted(examples, key=coarse_to_fine.index)
    commonest, example = next(iter(examples.items()))
    pattern = re.sub(r"[^\W\d_]{3,}", r"\\D+", re.escape(example))
    pattern = re.sub(r"\d{4,}", lambda digits: rf"\d{{{len(digits[0])}}}", pattern)
    pattern = re.sub(r"(?<![{\d])\d+", r"\\d+", pattern).replace(r"\-", "-").replace(r"\ ", " ")

    def remedy(source: str) -> str:
        return (
            f"A test takes one frequency. For the {commonest}, keep "
            f"data[{source}.astype(str).str.strip().str.fullmatch(r'{pattern}')]."
        )

    shown = " and ".join(repr(examples[name]) for name in (others[0], last))
    return Doubt(f"mix {', '.join(others)} and {last}, such as {shown}", remedy)
