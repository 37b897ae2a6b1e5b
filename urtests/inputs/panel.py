"""The one path by which a user's panel becomes a clean array."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ..errors import DataError, UnitRootError
from ..kernels.linalg import Array
from ..kernels.spans import Spans
from ..kernels.terms import standard_terms
from .frames import is_grouped, is_table, refuse_lazy
from .layout import read_layout
from .options import choice
from .orientation import DOUBT, dated_columns
from .series import MISSING, describe, read_series
from .stacked import widen_layout
from .time.axis import TimeAxis, label_text
from .variation import check_variation, suspects

_MOST_NAMED = 5


@dataclass(frozen=True, eq=False)
class Panel:
    #: (unit, date), read-only, and NaN before a unit starts and after it ends.
    values: Array
    name: str
    units: pd.Index
    dates: pd.Index
    notes: tuple[str, ...] = ()
    #: Why each unit that was left out could not be tested.
    left_out: Mapping[str, str] = field(default_factory=dict)

    def without(self, reasons: Mapping[int, str], missing: str) -> "Panel":
        """Leave out these units if that was asked for, and otherwise refuse the panel."""
        if not reasons:
            return self
        named = {label_text(self.units[k]): reason for k, reason in sorted(reasons.items())}
        if missing == "raise":
            first, *others = named
            more = f" Nor can {name_some(others)}." * bool(others)
            remedy = (
                "To leave such units out, pass missing='drop'."
                if len(reasons) < len(self.units)
                else "That is every unit, so check that units are columns and dates are rows."
            )
            raise DataError(f"The unit {first!r} cannot be tested. {named[first]}{more} {remedy}")
        kept = ~np.isin(np.arange(len(self.units)), list(reasons))
        left_out = {**self.left_out, **named}
        return replace(self, values=self.values[kept], units=self.units[kept], left_out=left_out)

    def trimmed(self) -> "Panel":
        """From the first date with a value to the last."""
        filled = np.flatnonzero(~np.isnan(self.values).all(axis=0))
        span = slice(filled[0], filled[-1] + 1) if len(filled) else slice(0)
        values = np.ascontiguousarray(self.values[:, span])
        values.flags.writeable = False
        return replace(self, values=values, dates=self.dates[span])


def name_some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(map(repr, names[:_MOST_NAMED])) + f" and {more:,} more" * (more > 0)


def as_wide(data: Any) -> tuple[pd.DataFrame, str]:
    """One column per unit, and the variable's name."""
    refuse_lazy(data)
    if is_grouped(data):
        raise DataError("A panel test takes the data before grouping. Leave out the groupby().")
    if hasattr(data, "to_series") and hasattr(data, "dims"):
        data = data.to_series()
    if isinstance(data, pd.Series):
        data = data.to_frame()
    elif not is_table(data):
        array = (
            np.ma.filled(np.ma.asarray(data).astype(float), np.nan) if np.ma.isMA(data) else data
        )
        try:
            data = pd.DataFrame(array)
        except (TypeError, ValueError):
            raise DataError(
                "A panel must be a frame or a 2-d array with one column per unit, or a series "
                "indexed by unit and time."
            ) from None
        return data, "y"
    layout = read_layout(data)
    return widen_layout(layout) if layout.is_panel else (layout.values, "y")


def _columns(wide: pd.DataFrame, reasons: dict[int, str]) -> Array:
    if all(isinstance(dtype, np.dtype) and dtype.kind in "fiu" for dtype in set(wide.dtypes)):
        return np.array(wide.to_numpy(dtype=float).T, order="C")
    values = np.full(wide.shape[::-1], np.nan)
    for k in range(wide.shape[1]):
        try:
            sample = read_series(wide.iloc[:, k], "drop", dates_checked=True)
            values[k, sample.kept] = sample.values
        except UnitRootError as error:
            reasons[k] = str(error)
    return values


def _faults(panel: Panel, trend: str, fewest: int) -> dict[int, str]:
    values, reasons = panel.values, {}
    known, spans = np.isfinite(values), Spans.of(values)
    for k in np.flatnonzero(np.isinf(values).any(axis=1)).tolist():
        date = label_text(panel.dates[int(np.isinf(values[k]).argmax())])
        reasons[k] = f"It is infinite at {date}: look for a logarithm of zero."
    for k in np.flatnonzero(known.sum(axis=1) < np.maximum(spans.lengths, fewest)).tolist():
        holes = spans.starts[k] + np.flatnonzero(~known[k, spans.starts[k] : spans.stops[k]])
        reasons.setdefault(
            k,
            f"It has {known[k].sum()} observations, and with these options needs {fewest}."
            if known[k].sum() < fewest
            else f"It has a gap, first at {label_text(panel.dates[holes[0]])}: fill that in.",
        )
    for units, rows in spans.groups():
        units = units[~np.isin(units, list(reasons))]
        if len(units):
            terms = standard_terms(trend, rows.stop - rows.start)
            for k in units[suspects(values[units, rows], terms)].tolist():
                try:
                    check_variation(values[k, rows], terms, describe(label_text(panel.units[k])))
                except UnitRootError as error:
                    reasons[k] = str(error)
    return reasons


def read_panel(wide: pd.DataFrame, name: str, missing: str, trend: str, fewest: int) -> Panel:
    """`fewest` is the shortest unit that the test takes."""
    choice("missing", missing, MISSING)
    if wide.shape[1] < 2 or not len(wide):
        raise DataError(
            "A panel needs at least two units with data. Give one column per unit, or a series "
            "whose index levels are named for the unit and the time."
        )
    if wide.columns.has_duplicates:
        twice = label_text(wide.columns[wide.columns.duplicated()][0])
        raise DataError(f"Two columns are named {twice!r}. Give each unit its own name.")
    reasons: dict[int, str] = {}
    labels = (labels.copy(deep=True) for labels in (wide.columns, wide.index))
    panel = Panel(_columns(wide, reasons), name, *labels).trimmed()
    empty = np.isnan(panel.values).all(axis=0)
    dates = panel.dates
    blank = empty & (dates.isna() if dates.nlevels == 1 else False)
    axis = TimeAxis(dates[~blank])
    notes = axis.check("the panel")
    if not axis.is_time and len(dated_columns(panel.units)):
        notes.append(DOUBT)
    if missing == "drop" and (empty & ~blank).any():
        notes.append(
            f"{empty.sum()} empty date(s) were dropped, and the rest treated as consecutive."
        )
    kept = ~(empty if missing == "drop" else blank)
    if not kept.all():
        panel = replace(panel, values=panel.values[:, kept], dates=dates[kept])
    panel = replace(panel, notes=tuple(notes))
    if not len(panel.dates):
        raise DataError(
            f"The panel holds no numbers. {next(iter(reasons.values()), 'Check the data.')}"
        )
    return panel.without(_faults(panel, trend, fewest) | reasons, missing).trimmed()
