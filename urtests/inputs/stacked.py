"""A stacked panel, with one row per unit and date, as a frame with one column per unit."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import patsy

from ..errors import DataError, DataWarning, SpecificationError, warn
from ..kernels.linalg import Array
from .formula import RightSide, left_side, split_formula, with_builtins
from .layout import Layout, read_layout
from .panel_terms import PanelTerms, read_panel_terms
from .series import describe, to_floats
from .time.axis import TimeAxis, label_text
from .time.numbers import time_role


class Stacking(NamedTuple):
    """Each row's column and row in the wide frame."""

    unit_codes: Array
    units: pd.Index
    date_codes: Array
    dates: pd.Index

    def widen(self, values: Array) -> pd.DataFrame:
        wide = np.full((len(self.dates), len(self.units)), np.nan)
        placed = (self.unit_codes >= 0) & (self.date_codes >= 0)
        if (~placed & ~np.isnan(values)).any():
            raise DataError(
                f"The value at position {int((~placed & ~np.isnan(values)).argmax())} has no unit "
                "or no date. Fill that in, or drop the row."
            )
        cells = self.date_codes[placed] * len(self.units) + self.unit_codes[placed]
        counts = np.bincount(cells, minlength=1)
        if counts.max() > 1:
            date, unit = divmod(int(counts.argmax()), len(self.units))
            raise DataError(
                f"The unit {label_text(self.units[unit])} has {counts.max()} rows for "
                f"{label_text(self.dates[date])}. Keep one row per unit and date, or name more "
                "columns in entity= or time=."
            )
        wide.flat[cells] = values[placed]
        return pd.DataFrame(wide, self.dates, self.units)


def _factorize(labels: pd.Index) -> tuple[Array, pd.Index]:
    codes, distinct = labels.factorize()
    return codes, distinct.set_names(labels.names)


def _stacking(units: pd.Index, dates: pd.Index) -> Stacking:
    codes, distinct = _factorize(dates)
    if isinstance(distinct, pd.CategoricalIndex) and not distinct.ordered:
        distinct = distinct.astype(distinct.categories.dtype)
    reading = TimeAxis(distinct).reading
    if reading is not None:
        order = np.argsort(reading.order, kind="stable")
    elif distinct.dtype.kind in "iuf" or isinstance(distinct, pd.CategoricalIndex):
        order = distinct.argsort()
    else:
        order = _order_of_appearance(codes, _factorize(units)[0], distinct)
    ranks = np.append(np.argsort(order), -1)
    return Stacking(*_factorize(units), ranks[codes], distinct[order])


def _order_of_appearance(codes: Array, units: Array, distinct: pd.Index) -> Array:
    """For labels that are no dates. Every unit must then list them in the same order."""
    if (pd.Series(codes).groupby(units).diff() < 0).any():
        raise DataError(
            f"The time labels, such as {label_text(distinct[0])!r}, are not dates, and the units "
            "do not list them in one order. Convert them to dates or numbers."
        )
    return np.arange(len(distinct))


def _as_index(parts: list[Any]) -> pd.Index:
    return pd.Index(parts[0]) if len(parts) == 1 else pd.MultiIndex.from_arrays(parts)


def _named(frame: pd.DataFrame, option: str, names: Any) -> pd.Index:
    parts = []
    for name in names if isinstance(names, list) else [names]:
        if name not in frame.columns and name not in frame.index.names:
            raise SpecificationError(
                f"{option}={name!r} is no column or index level. The columns are "
                f"{', '.join(map(str, frame.columns[:12]))}."
            )
        parts.append(frame[name] if name in frame.columns else frame.index.get_level_values(name))
    return _as_index(parts)


def found_labels(layout: Layout) -> tuple[pd.Index, pd.Index]:
    """Each row's unit and date, in a layout that is a panel."""
    index = layout.frame.index
    if layout.units:
        columns = [layout.frame.iloc[:, k] for k in layout.units]
        synonyms = len({column.nunique() for column in columns}) == 1 and (
            len(_as_index(columns).unique()) == columns[0].nunique()
        )
        return _as_index(columns[:1] if synonyms else columns), index
    levels = layout.axis.levels
    units, dates = (
        _as_index([index.get_level_values(k) for k in own]) for own in (levels.units, levels.time)
    )
    unsure = layout.axis.reading is None or not layout.axis.reading.dated
    if unsure and units.dtype.kind in "iuf" and not any(map(time_role, dates.names)):
        warn(
            f"Both levels of the index are plain numbers. The one with {dates.nunique()} values "
            "was taken for time: to be sure, name them, as in rename_axis(['unit', 'time']).",
            DataWarning,
        )
    return units, dates


def widen_layout(layout: Layout) -> tuple[pd.DataFrame, str]:
    """The one variable of a stacked panel, and its name."""
    values = layout.values
    if values.shape[1] != 1:
        raise DataError(
            f"The panel has {values.shape[1]} variables, and a test takes one. Name it in "
            "a formula, as in from_formula('gdp ~ 1', data, entity='country', time='year')."
        )
    name = "y" if values.columns[0] in (0, None) else str(values.columns[0])
    numbers = to_floats(values.iloc[:, 0], describe(name), None)
    return _stacking(*found_labels(layout)).widen(numbers), name


def _formula_stacking(frame: pd.DataFrame, entity: Any, time: Any) -> Stacking:
    given = [
        None if v is None else _named(frame, k, v) for k, v in (("entity", entity), ("time", time))
    ]
    if given[0] is None or given[1] is None:
        layout = read_layout(frame)
        if not layout.is_panel:
            raise SpecificationError(
                "The units and dates of this frame are not evident. Name their columns, as in "
                "entity='country', time='year'. A frame with one column per unit needs no formula."
            )
        given = [
            own if own is not None else found
            for own, found in zip(given, found_labels(layout), strict=True)
        ]
    return _stacking(*given)


def read_panel_formula(
    formula: str, frame: pd.DataFrame, environment: patsy.EvalEnvironment, entity: Any, time: Any
) -> tuple[pd.DataFrame, str, PanelTerms]:
    """The wide frame, the variable's name and the deterministic terms."""
    (left, name, right), stacking = split_formula(formula), _formula_stacking(frame, entity, time)
    environment = with_builtins(environment)

    def evaluate(rows: Array | slice) -> Array:
        return to_floats(left_side(left, frame.iloc[rows], environment), describe(name), None)

    values, order = evaluate(slice(None)), np.lexsort((stacking.date_codes, stacking.unit_codes))
    by_unit = np.split(order, np.flatnonzero(np.diff(stacking.unit_codes[order])) + 1)
    try:
        # A left side such as gdp.diff() must not run from one unit into the next. One that goes
        # row by row gives the same on single units, and on the rows in reverse.
        spills = any(
            not np.allclose(evaluate(rows), values[rows], 1e-12, 0, True)
            for rows in (*by_unit[-2:], order[::-1])
        )
    except (DataError, SpecificationError):
        # It uses an array from outside the frame, which has no part for one unit.
        spills = False
    for rows in by_unit if spills else ():
        values[rows] = evaluate(rows)
    terms = read_panel_terms(RightSide(right, environment), stacking.dates)
    return stacking.widen(values), name, terms
