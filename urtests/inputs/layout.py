"""Where a frame keeps its dates, and whether it stacks several units."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..errors import DataError
from .frames import as_frame
from .misread import check_frame, holds_dates
from .orientation import check_orientation
from .time.axis import PANEL_ADVICE, TimeAxis
from .time.numbers import time_role
from .time.reading import DAY, month_numbers

_PARTS = ("half", "quarter", "month", "week", "part", "yearday", "day", "hour", "minute", "second")


class Layout(NamedTuple):
    #: With all its columns, and indexed by its dates wherever they were.
    frame: pd.DataFrame
    axis: TimeAxis
    #: Positions of the columns that hold dates or their parts, and of those that name units.
    dates: list[int]
    units: list[int]

    @property
    def is_panel(self) -> bool:
        return bool(
            self.units or (isinstance(self.axis.index, pd.MultiIndex) and self.axis.levels.units)
        )

    @property
    def values(self) -> pd.DataFrame:
        """The columns that are left to test."""
        others = {*self.dates, *self.units}
        return (
            self.frame.iloc[:, [k not in others for k in range(self.frame.shape[1])]]
            if others
            else self.frame
        )

    def refuse_panel(self) -> None:
        if self.units:
            names = ", ".join(repr(self.frame.columns[k]) for k in self.units)
            raise DataError(
                f"The data are a stacked panel: each date repeats, once per {names}. {PANEL_ADVICE}"
            )


def _labels(frame: pd.DataFrame, columns: list[int]) -> pd.Index:
    parts = [
        pd.Index(frame.iloc[:, k], name=frame.columns[k], tupleize_cols=False) for k in columns
    ]
    return parts[0] if len(parts) == 1 else pd.MultiIndex.from_arrays(parts)


def _distinct_dates(axis: TimeAxis) -> int:
    return 0 if axis.reading is None else len(np.unique(axis.reading.order))


def _date_columns(frame: pd.DataFrame, typed: list[int]) -> tuple[list[int], TimeAxis | None]:
    """The column, or the columns together, that tell the most dates apart."""
    roles = {k: role for k, name in enumerate(frame.columns) if (role := time_role(name))}
    bases = sorted(
        {*typed, *(k for k in roles if _may_hold_dates(frame.iloc[:, k]))},
        key=lambda k: (k not in roles, k),
    )
    best: tuple[list[int], TimeAxis | None] = [], None
    for base in bases:
        # A single letter is as likely to name a variable, so it must hold whole numbers.
        parts = [
            k
            for k in roles
            if k != base
            and k not in typed
            and (roles[k] in _PARTS or frame.dtypes.iloc[k].kind == "O")
            and frame.iloc[:, k].nunique() <= 1440
            and _is_whole(frame.iloc[:, k])
        ]
        for columns in ([base], [base, *parts])[: 1 + bool(parts)]:
            axis = TimeAxis(_labels(frame, columns))
            if axis.reading is None or not (axis.reading.dated or _is_steady(frame.iloc[:, base])):
                continue
            used = [columns[k] for k in axis.levels.time]
            if best[1] is None or _distinct_dates(axis) > _distinct_dates(best[1]):
                best = used, axis if used == columns else TimeAxis(_labels(frame, used))
    return best


def _may_hold_dates(column: pd.Series) -> bool:
    name = str(column.name)
    return len(name) > 1 or (name in "tT" and _is_steady(column))


def _is_whole(column: pd.Series) -> bool:
    return column.dtype.kind != "f" or bool((column.dropna() % 1 == 0).all())


def _is_steady(column: pd.Series) -> bool:
    """A column named "time" may be a measurement. One that counts time mostly moves by one step."""
    if column.dtype.kind not in "iuf":
        return True
    return bool(column.diff().round(9).value_counts(normalize=True).max() > 0.6)


def _unit_columns(frame: pd.DataFrame, dates: list[int], order: Any) -> list[int]:
    """The columns of ids under which each date comes once; more than one if they are synonyms."""
    count, found = len(frame), []
    for k in (k for k in range(frame.shape[1]) if k not in dates and _is_whole(frame.iloc[:, k])):
        codes, ids = pd.factorize(frame.iloc[:, k])
        if 1 < len(ids) <= count // 3 and len(ids) <= 3 * count / len(np.unique(order)) + 20:
            found.append((len(ids), k, codes))
    for _, _, codes in sorted(found, key=lambda item: item[:2]):
        if not pd.MultiIndex.from_arrays([codes, order]).has_duplicates:
            return [k for _, k, other in found if np.array_equal(other, codes)]
    # Units such as (country, sector) take several columns of names.
    named = [(k, codes) for _, k, codes in found if frame.dtypes.iloc[k].kind not in "iuf"]
    together = pd.MultiIndex.from_arrays([order, *(codes for _, codes in named)])
    return [] if together.has_duplicates else [k for k, _ in named]


def _tidy_labels(axis: TimeAxis) -> pd.Index:
    """Years with quarters or months become periods, and other parts of a date one date."""
    index, reading = axis.index, axis.reading
    if (
        not isinstance(index, pd.MultiIndex)
        or reading is None
        or not reading.dated
        or np.isnat(reading.moments).any()
    ):
        return index
    if reading.ends is None:
        return pd.DatetimeIndex(reading.moments)
    months = round((reading.ends[0] - reading.moments[0]) / DAY / 30.44)
    if months not in (1, 3):
        return index
    ordinals = (month_numbers(reading.moments) - 1970 * 12) // months
    return pd.PeriodIndex(
        pd.arrays.PeriodArray(ordinals, dtype=pd.PeriodDtype("M" if months == 1 else "Q"))
    )


def _numbered_panel(frame: pd.DataFrame) -> tuple[list[int], list[int]]:
    """A column such as t that starts again for each unit."""
    for k, name in enumerate(frame.columns):
        column = frame.iloc[:, k] if time_role(name) in ("date", "part", "year") else None
        if (
            column is not None
            and column.dtype.kind in "iuf"
            and _is_whole(column)
            and 12 < column.nunique() < len(column)
        ):
            units = _unit_columns(frame, [k], column.to_numpy())
            if units:
                return [k], units
    return [], []


def _undated_layout(frame: pd.DataFrame, axis: TimeAxis, typed: list[int]) -> Layout:
    """A panel whose rows are numbered within each unit, or else the frame as it is."""
    candidates = [(frame, typed)]
    if time_role(frame.index.name) and frame.index.has_duplicates:
        candidates.insert(0, (frame.reset_index(allow_duplicates=True), [k + 1 for k in typed]))
    for flat, dates in candidates:
        columns, units = _numbered_panel(flat)
        if units:
            labelled = flat.set_axis(_labels(flat, columns))
            return Layout(labelled, TimeAxis(labelled.index), [*dates, *columns], units)
    check_orientation(frame)
    return Layout(frame, axis, typed, [])


def read_layout(data: Any) -> Layout:
    frame = as_frame(data)
    check_frame(frame)
    others = [k for k, dtype in enumerate(frame.dtypes) if dtype.kind not in "iufb"]
    typed = [k for k in others if len(frame) and holds_dates(frame.iloc[:, k])]
    axis, dates = TimeAxis(frame.index), typed
    if not axis.is_time:
        columns, found = _date_columns(frame, typed)
        if found is None:
            return _undated_layout(frame, axis, typed)
        axis, dates = TimeAxis(_tidy_labels(found), frame.index), sorted({*typed, *columns})
    if axis.repeats and axis.reading is not None:
        flat = frame
        if axis.rows is not None and frame.index.nunique() < len(frame) // 2:
            # The index holds the ids.
            flat = frame.reset_index(allow_duplicates=True)
            dates = [k + frame.index.nlevels for k in dates]
        units = _unit_columns(flat, dates, axis.reading.order)
        years = axis.rows is not None and axis.index.dtype.kind in "iuf"
        if units or not years or not axis.index.is_monotonic_increasing:
            return Layout(flat.set_axis(axis.index), axis, dates, units)
        # Years that rise, with several rows to each, are a calendar field and no time axis.
        return Layout(frame, TimeAxis(frame.index), typed, [])
    return Layout(frame if axis.rows is None else frame.set_axis(axis.index), axis, dates, [])


def split_units(layout: Layout) -> tuple[list[Any], Iterator[tuple[Any, pd.DataFrame]]]:
    """The names of a panel's id columns or levels, and each unit's own frame."""
    frame = layout.frame
    if layout.units:
        keys = [frame.iloc[:, k].to_numpy() for k in layout.units]
        names = [frame.columns[k] for k in layout.units]
        if all(np.array_equal(pd.factorize(key)[0], pd.factorize(keys[0])[0]) for key in keys):
            keys, names = keys[:1], names[:1]
        values = layout.values
    else:
        levels = layout.axis.levels
        keys, names = (
            [frame.index.get_level_values(k).to_numpy() for k in levels.units],
            [frame.index.names[k] for k in levels.units],
        )
        values = layout.values.droplevel(
            [k for k in range(frame.index.nlevels) if k not in levels.time]
        )
    return names, iter(values.groupby(keys if len(keys) > 1 else keys[0], sort=False, dropna=False))
