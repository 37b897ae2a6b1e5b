"""A frame's columns, in groups that share their length and deterministic terms."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..errors import DataError, UnitRootError
from ..inputs import options
from ..inputs.dates import check_dates, likely_periods
from ..inputs.formula import RightSide, as_frame
from ..inputs.series import MISSING, Sample, read_series
from ..kernels.linalg import Array
from ..kernels.terms import Terms, standard_terms


class Group(NamedTuple):
    #: Positions among the columns.
    numbers: Array
    y: Array
    terms: Terms

    def take(self, rows: Array) -> "Group":
        return self if rows.all() else Group(self.numbers[rows], self.y[rows], self.terms)


@dataclass(frozen=True)
class Columns:
    names: pd.Index
    groups: list[Group]
    #: Why each column that is in no group could not be read.
    errors: dict[int, str]
    #: The seasonal periods to look for.
    periods: tuple[int, ...]


def _batches(
    frame: pd.DataFrame, missing: str, by_dates: bool, errors: dict[int, str]
) -> Iterator[tuple[Array, Array, Array]]:
    """Column numbers, their series and the rows kept; an unreadable column gets an error."""
    numeric = np.array(
        [isinstance(t, np.dtype) and t.kind in "fiu" for t in frame.dtypes], dtype=bool
    )
    block = (frame if numeric.all() else frame.iloc[:, numeric]).to_numpy(dtype=float).T
    # Complete numeric columns need none of the per-column reading, which would cost more than
    # the test itself.
    complete = np.isfinite(block).all(axis=1) & (len(frame) > 0)
    plain = np.flatnonzero(numeric)[complete]
    if len(plain):
        y = np.ascontiguousarray(block if complete.all() else block[complete])
        yield plain, y, np.ones(len(frame), dtype=bool)
    alike = defaultdict(list)
    for k in np.setdiff1d(np.arange(frame.shape[1]), plain).tolist():
        try:
            sample = read_series(frame.iloc[:, k], missing, dates_checked=True)
            alike[sample.kept.tobytes() if by_dates else len(sample.values)].append((k, sample))
        except UnitRootError as error:
            errors[k] = str(error)
    for group in alike.values():
        numbers, samples = zip(*group, strict=True)
        yield np.array(numbers), np.array([sample.values for sample in samples]), samples[0].kept


def read_columns(data: Any, missing: str, trend: str, terms: RightSide | None) -> Columns:
    options.choice("missing", missing, MISSING)
    whole = as_frame(data)
    frame = whole if terms is None else whole.loc[:, [not terms.uses(c) for c in whole.columns]]
    if not frame.shape[1]:
        raise DataError("The frame has no columns. Give one series per column.")
    used = np.flatnonzero(frame.notna().to_numpy().any(axis=1))
    index = frame.index[used[0] : used[-1] + 1] if len(used) else frame.index[:0]
    if len(used):
        check_dates(index, "the frame", int(used[0]))
    errors: dict[int, str] = {}
    groups, refusals = [], []
    for numbers, y, kept in _batches(frame, missing, terms is not None, errors):
        try:
            if terms is None:
                groups.append(Group(numbers, y, standard_terms(trend, y.shape[1])))
            else:
                sample = Sample(y[0], str(frame.columns[numbers[0]]), frame.index[kept], kept)
                groups.append(Group(numbers, y, terms.design(whole, sample).terms))
        except UnitRootError as error:
            refusals.append(error)
            errors |= dict.fromkeys(numbers.tolist(), str(error))
    if refusals and not groups:
        # Terms that suit no column are a fault of the call.
        raise refusals[0]
    return Columns(frame.columns.copy(deep=True), groups, errors, likely_periods(index))
