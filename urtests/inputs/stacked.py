"""A stacked panel, with one row per unit and date, as a frame with one column per unit."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import patsy

from ..errors import DataError, DataWarning, SpecificationError, warn
from .formula import RightSide, split_formula, with_builtins
from .keys import formula_call
from .layout import Layout, read_layout
from .misread import check_frame
from .panel_terms import PanelTerms, read_panel_terms
from .stacking import RowLabels, read_stacking, warn_if_swapped
from .time.numbers import time_role
from .unit_names import refuse_look_alikes, warn_of_several_variables
from .within_units import left_side_within_units

_LIST_THE_COLUMNS = "say so by listing their columns in from_formula's entity="


def _as_index(parts: list[Any]) -> pd.Index:
    return pd.Index(parts[0]) if len(parts) == 1 else pd.MultiIndex.from_arrays(parts)


def _named(frame: pd.DataFrame, option: str, names: Any) -> pd.Index:
    parts = []
    for name in names if isinstance(names, list) else [names]:
        if name not in frame.columns and name not in frame.index.names:
            raise SpecificationError(
                f"{option}={name!r} is no column or index level. The columns are "
                f"{', '.join(map(repr, frame.columns[:12]))}."
            )
        parts.append(frame[name] if name in frame.columns else frame.index.get_level_values(name))
    return _as_index(parts)


def _source(frame: pd.DataFrame, dates: pd.Index) -> str:
    """The code with which the user gets at the time labels."""
    name = dates.names[0]
    if name is not None and name in frame.columns:
        return f"data[{name!r}]"
    if frame.index.nlevels > 1 and name is not None:
        return f"data.index.get_level_values({name!r})"
    return "data.index" if frame.index.nlevels == 1 else "labels"


def _found_labels(layout: Layout) -> RowLabels:
    """Each row's unit and date, in a layout that is a panel."""
    index = layout.frame.index
    if layout.units:
        columns = [layout.frame.iloc[:, k] for k in layout.units]
        combinations = len(pd.MultiIndex.from_arrays(columns).unique())
        are_synonyms = all(column.nunique(dropna=False) == combinations for column in columns)
        units = _as_index(columns[:1] if are_synonyms else columns)
        return RowLabels(units, index, _source(layout.frame, index))
    levels = layout.axis.levels
    units = _as_index([index.get_level_values(k) for k in levels.units])
    dates = _as_index([index.get_level_values(k) for k in levels.time])
    return RowLabels(units, dates, _source(layout.frame, dates))


def _warn_of_guessed_level(layout: Layout, labels: RowLabels) -> None:
    """Between two levels of numbers, or two of text, the one with more labels is taken for time."""
    reading = layout.axis.reading
    if layout.units or (reading is not None and reading.dated):
        return
    are_numbers = [own.dtype.kind in "iuf" for own in (labels.units, labels.dates)]
    is_guess = all(are_numbers) or (reading is None and not any(are_numbers))
    if is_guess and not any(map(time_role, labels.dates.names)):
        warn(
            f"Neither level of the index holds dates. The one with {labels.dates.nunique()} values "
            "was taken for time: to be sure, name them, as in rename_axis(['unit', 'time']).",
            DataWarning,
        )


def _only_variable(layout: Layout, labels: RowLabels) -> pd.Series:
    values = layout.values
    filled = values.notna().any().to_numpy()
    if filled.any():
        values = values.iloc[:, filled]
    if values.shape[1] == 1:
        return values.iloc[:, 0]
    if not values.shape[1]:
        raise DataError("The panel has units and dates, but no column of values. Keep that too.")
    numbers = values.select_dtypes("floating").columns.tolist() or values.columns.tolist()
    entity = list(labels.units.names)
    time = list(labels.dates.names)
    call = formula_call(numbers[0], entity, time)
    if None in (*entity, *time):
        call = call.partition(", entity=")[0] + ")"
    raise DataError(
        f"The panel has {values.shape[1]} variables, and a test takes one. Name it in a formula, "
        f"as in {call}."
    )


def widen_layout(layout: Layout) -> tuple[pd.DataFrame, str]:
    """The one variable of a stacked panel, and its name."""
    labels = _found_labels(layout)
    variable = _only_variable(layout, labels)
    name = "y" if variable.name in (0, None) else str(variable.name)
    _warn_of_guessed_level(layout, labels)
    stacking = read_stacking(labels)
    wide = stacking.widen(labels.read_values(variable, name))
    warn_if_swapped(wide)
    warn_of_several_variables(wide.columns, _LIST_THE_COLUMNS)
    return wide, name


def split_units(layout: Layout) -> tuple[list[Any], Iterator[tuple[Any, pd.DataFrame]]]:
    """The names of a panel's id columns or levels, and each unit's own frame, oldest row first."""
    labels = _found_labels(layout)
    stacking = read_stacking(labels)
    values = layout.values.set_axis(labels.dates)
    has_value = stacking.unit_codes >= 0
    for row in np.flatnonzero(~has_value):
        has_value[row] = any(str(cell).strip() for cell in values.iloc[row].dropna())
    stacking.refuse_unplaced(has_value)
    rows = stacking.rows_by_unit()
    refuse_look_alikes(stacking.units, lambda unit: stacking.date_codes[rows[unit]])
    frames = (values.iloc[own] for own in rows)
    return list(stacking.units.names), zip(stacking.units.tolist(), frames, strict=True)


def _formula_labels(frame: pd.DataFrame, entity: Any, time: Any) -> RowLabels:
    """From the columns that the user named, and from the frame's layout for those not named."""
    units = None if entity is None else _named(frame, "entity", entity)
    dates = None if time is None else _named(frame, "time", time)
    if units is not None and dates is not None:
        check_frame(frame)
        return RowLabels(units, dates, _source(frame, dates))
    layout = read_layout(frame, for_panel_test=True)
    if not layout.is_panel:
        raise SpecificationError(
            "The units and dates of this frame are not evident. Name their columns, as in "
            "entity='country', time='year'. A frame with one column per unit needs no formula."
        )
    labels = _found_labels(layout)
    if units is not None:
        labels = labels._replace(units=units)
    elif dates is not None:
        labels = RowLabels(labels.units, dates, _source(frame, dates))
    else:
        _warn_of_guessed_level(layout, labels)
    if labels.units.equals(labels.dates):
        raise SpecificationError(
            f"The column {labels.units.name!r} cannot hold both the units and the dates. Give "
            "entity= and time= together."
        )
    return labels


def read_panel_formula(
    formula: str, frame: pd.DataFrame, environment: patsy.EvalEnvironment, entity: Any, time: Any
) -> tuple[pd.DataFrame, str, PanelTerms]:
    """The wide frame, the variable's name and the deterministic terms."""
    left, name, right = split_formula(formula)
    environment = with_builtins(environment)
    stacking = read_stacking(_formula_labels(frame, entity, time))
    wide = stacking.widen(left_side_within_units(left, name, frame, environment, stacking))
    warn_if_swapped(wide)
    if entity is None:
        warn_of_several_variables(wide.columns, _LIST_THE_COLUMNS)
    terms = read_panel_terms(RightSide(right, environment), stacking.dates)
    return wide, name, terms
