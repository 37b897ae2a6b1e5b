"""The columns that tell a stacked panel's rows apart, and which of them holds the time."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..errors import DataError
from ..kernels.linalg import Array
from .time.axis import TimeAxis
from .time.numbers import time_role

# How many half years, quarters, weekdays, months, hours, days and weeks make up a longer period.
_CALENDAR_COUNTS = (2, 4, 5, 7, 12, 24, 31, 52, 53, 365, 366)
# Our choice: one series moves at the turn of a year by at most this multiple of its usual move.
_MOST_JUMP_RATIO = 3.0
# Our choice: a persistent series moves from row to row by less than this share of its move in a
# whole year. In a panel of white noise the two moves are equal.
_MOST_STEP_SHARE = 0.75
_MONTHS_IN_A_YEAR = 12
# Our choices: labels are evenly spaced if most of their steps are within a quarter of the median.
_STEP_TOLERANCE = 0.25
_LEAST_USUAL_SHARE = 0.6


def _is_evenly_spaced(numbers: Array) -> bool:
    """Whether most steps are close to the usual one, as those between months are."""
    steps = np.diff(np.unique(numbers)).astype(float)
    if not len(steps):
        return False
    is_usual = np.abs(steps / np.median(steps) - 1) < _STEP_TOLERANCE
    return bool(is_usual.mean() > _LEAST_USUAL_SHARE)


def signs_of_time(labels: pd.Index) -> int:
    """One point if the distinct labels are dates, and one if their name says that they are."""
    points = int(any(map(time_role, labels.names)))
    reading = TimeAxis(labels).reading
    if reading is None or not reading.dated:
        return points
    # Ids may lie among the years too, but are seldom evenly spaced.
    if labels.dtype.kind in "iuf" and not _is_evenly_spaced(reading.moments[~reading.strays]):
        return points
    return points + 1


class KeyColumn(NamedTuple):
    """A column whose values repeat, so that it may hold a panel's units or its dates."""

    position: int
    #: Each row's place in `labels`, or -1 where the cell is empty.
    codes: Array
    labels: pd.Index

    @property
    def is_text(self) -> bool:
        return self.labels.dtype.kind not in "iuf"

    @property
    def holds_names(self) -> bool:
        return self.is_text and not any(re.search(r"\d", str(label)) for label in self.labels)


class _Moves(NamedTuple):
    """Mean absolute changes, if the outer key is called the year and the inner one its part."""

    #: From one row to the next within a year, and from one year's last row to the next one's first.
    within_years: float
    at_turns: float
    #: From a row to the same part of the next year.
    yearly: float


@dataclass(frozen=True, eq=False)
class Keys:
    """Two or three columns that each repeat their values, and together tell the rows apart."""

    #: The user's frame, with its index as its first `added_columns` columns if that repeats.
    frame: pd.DataFrame
    added_columns: int
    #: The likeliest time first.
    columns: list[KeyColumn]
    #: The positions of further columns that name the same units.
    synonyms: list[int]

    @property
    def time(self) -> int:
        return self.columns[0].position

    @property
    def units(self) -> list[int]:
        return sorted(column.position for column in self.columns[1:])

    @cached_property
    def has_evident_roles(self) -> bool:
        """Whether the labels show which column holds the time."""
        time, *units = self.columns
        if len(units) > 1 and not all(unit.is_text for unit in units):
            # A third column of numbers may divide the units, or the years.
            return False
        if all(signs_of_time(time.labels) > signs_of_time(unit.labels) for unit in units):
            return True
        return not time.is_text and all(unit.holds_names for unit in units)

    @cached_property
    def _outer_to_inner(self) -> list[KeyColumn]:
        """The outer key changes least often down the rows, as the year does beside the month."""
        return sorted(self.columns, key=lambda column: np.count_nonzero(np.diff(column.codes)))

    @cached_property
    def could_be_calendar(self) -> bool:
        """Whether the rows run as one series' do through its years, and each year's quarters."""
        outer, *inner = self._outer_to_inner
        if outer.holds_names or not all(map(_counts_within_a_period, inner)):
            return False
        if any(map(_is_named_time, self.columns)):
            return False
        if _counts_within_a_period(outer):
            return True
        in_order = [pd.factorize(outer.codes)[0], *(column.codes for column in inner)]
        return bool(pd.MultiIndex.from_arrays(in_order).is_monotonic_increasing)

    @cached_property
    def _moves(self) -> _Moves | None:
        """Those of the first variable; None if there is none, or it has too few values."""
        if not self._variables:
            return None
        outer, *_, inner = self._outer_to_inner
        values = self.frame.iloc[:, self._variables[0]].to_numpy(dtype=float, na_value=np.nan)
        known = np.isfinite(values)
        moves = np.abs(np.diff(values[known]))
        turns = np.diff(outer.codes[known]) != 0
        by_part = pd.Series(values[known]).groupby(inner.codes[known])
        yearly_moves = by_part.diff().abs().dropna()
        if turns.all() or not turns.any() or not len(yearly_moves):
            return None
        return _Moves(moves[~turns].mean(), moves[turns].mean(), yearly_moves.mean())

    @cached_property
    def is_one_series(self) -> bool:
        """For keys that could be a calendar: whether their names or the values bear that out."""
        outer, *_, inner = self._outer_to_inner
        if signs_of_time(outer.labels) and time_role(inner.labels.name):
            return True
        moves = self._moves
        if moves is None:
            return False
        # A panel jumps from one unit to the next: at each turn, or else at every other row.
        jumps_at_turns = moves.at_turns > _MOST_JUMP_RATIO * moves.within_years
        return bool(moves.within_years < moves.yearly and not jumps_at_turns)

    @cached_property
    def divide_one_series(self) -> bool:
        """Whether the keys are periods and parts of any kind, such as weeks and their days' names.

        The labels alone would also suit a panel that is listed date by date. So the values must
        run on from row to row, as those of different units do not.
        """
        outer, *inner = self._outer_to_inner
        if not signs_of_time(outer.labels) or any(signs_of_time(own.labels) for own in inner):
            return False
        moves = self._moves
        if moves is None or (np.diff(outer.codes) < 0).any():
            return False
        return bool(max(moves.within_years, moves.at_turns) < _MOST_STEP_SHARE * moves.yearly)

    @property
    def _variables(self) -> list[int]:
        """The positions of the other columns of numbers, those with decimals first."""
        keys = {self.time, *self.units, *self.synonyms}
        kinds = {k: dtype.kind for k, dtype in enumerate(self.frame.dtypes) if k not in keys}
        return [k for wanted in "fiu" for k, kind in kinds.items() if kind == wanted]

    @property
    def in_words(self) -> str:
        *others, last = (repr(self.frame.columns[k]) for k in sorted([self.time, *self.units]))
        return f"the columns {', '.join(others)} and {last}"

    @property
    def advice(self) -> str:
        """The calls that would test these data as a panel, and unit by unit."""
        names = self.frame.columns.tolist()
        time, *units = self.columns
        # Of three columns, one that counts quarters or months belongs to the date.
        parts = [unit for unit in units if len(units) > 1 and _counts_within_a_period(unit)][-1:]
        dates = [names[column.position] for column in (time, *parts)]
        entity = [names[k] for k in self.units if names[k] not in dates]
        variable = names[self._variables[0]] if self._variables else "y"
        by_unit = f"data.sort_values({_one_or_all(dates)!r}).groupby({_one_or_all(entity)!r})"
        if time.is_text:
            # Text would sort alphabetically, while screen orders a level that is named time.
            levels = [*entity, *dates]
            by_unit = f"data.set_index({levels!r}).rename_axis(index={{{dates[0]!r}: 'time'}})"
        return (
            f"For a panel test, say which, as in {formula_call(variable, entity, dates)}. "
            f"To test each unit, use urtests.screen({by_unit}[{variable!r}])."
        )

    def error(self) -> DataError:
        message = (
            f"The data look like a stacked panel, since {self.in_words} together tell the rows "
            f"apart, but it is not evident which holds the units and which the dates. {self.advice}"
        )
        if self.could_be_calendar:
            message += " If those columns are the parts of one date, replace them by that date."
        return DataError(message)


def _one_or_all(names: list[object]) -> object:
    return names[0] if len(names) == 1 else names


def formula_call(variable: object, entity: list[object], time: list[object]) -> str:
    """The call that tests one variable of a long frame, for a message."""
    left = variable if str(variable).isidentifier() else f"Q({variable!r})"
    formula = f"{left} ~ 1"
    return (
        f"from_formula({formula!r}, data, entity={_one_or_all(entity)!r}, "
        f"time={_one_or_all(time)!r})"
    )


def _counts_within_a_period(column: KeyColumn) -> bool:
    """Such as the quarters 1 to 4, the hours 0 to 23, or times of day."""
    labels = column.labels
    if column.is_text:
        reading = TimeAxis(labels).reading
        return reading is not None and reading.along_rows is not None and not reading.dated
    is_run = labels.min() in (0, 1) and labels.max() - labels.min() + 1 == len(labels)
    return bool(is_run and len(labels) in _CALENDAR_COUNTS)


def _is_named_time(column: KeyColumn) -> bool:
    """A count under a name such as t or period, which runs on for longer than a year's months."""
    is_named = time_role(column.labels.name) in ("date", "part", "year")
    return is_named and not column.is_text and len(column.labels) > _MONTHS_IN_A_YEAR
