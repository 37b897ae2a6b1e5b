"""The columns that tell the rows of a stacked panel apart, found from their values alone.

In a stacked panel the unit and the date each repeat, yet no two rows share both. Two series of
counts also repeat their values, but then some rows share both by chance. So columns are a panel's
keys if far fewer rows share all their values than chance would give, and if the rows fill the grid
of those values, or stretches of it.
"""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import pdtr

from ..errors import DataError
from ..kernels.linalg import Array
from .time.axis import TimeAxis
from .time.numbers import time_role

# Files have their keys at the left or the right edge. Our limits, which bound the search's time.
_COLUMNS_AT_EACH_EDGE = 20
_MOST_COLUMNS_FOR_TRIPLES = 8
_ROWS_FOR_A_FIRST_LOOK = 32
# Our choice: the chance that unrelated series of counts are taken for a panel's keys.
_FALSE_ALARM_PROBABILITY = 1e-4
# Our choice: the share of rows that may have been entered twice. They get their own error later.
_MOST_REPEATED_SHARE = 0.05
# Our choice: a key's values come at least this often on average.
_FEWEST_ROWS_PER_VALUE = 1.5
# Our choices: a panel has at least half of all pairs of unit and date, or else its units mostly go
# from one date to the very next.
_LEAST_FILLED_SHARE = 0.5
_LEAST_CONSECUTIVE_SHARE = 0.8
# How many half years, quarters, weekdays, months, hours, days and weeks make up a longer period.
_CALENDAR_COUNTS = (2, 4, 5, 7, 12, 24, 31, 52, 53, 365, 366)
# Our choice: one series moves at the turn of a year by at most this multiple of its usual move.
_MOST_JUMP_RATIO = 3.0


def is_whole(column: pd.Series) -> bool:
    return column.dtype.kind != "f" or bool((column.dropna() % 1 == 0).all())


def outer_columns(frame: pd.DataFrame) -> list[int]:
    """The positions of the first and the last columns."""
    positions = range(frame.shape[1])
    return sorted({*positions[:_COLUMNS_AT_EACH_EDGE], *positions[-_COLUMNS_AT_EACH_EDGE:]})


def _is_evenly_spaced(numbers: Array) -> bool:
    """Whether most steps are within a quarter of the usual one, as those between months are."""
    steps = np.diff(np.unique(numbers)).astype(float)
    return len(steps) > 0 and bool(np.mean(np.abs(steps / np.median(steps) - 1) < 0.25) > 0.6)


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


class _Candidate(NamedTuple):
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


@dataclass(frozen=True, eq=False)
class Keys:
    #: The user's frame, with its index as its first `added_columns` columns if that repeats.
    frame: pd.DataFrame
    added_columns: int
    #: The likeliest time first.
    columns: list[_Candidate]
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
        time, *units = self.columns
        if len(units) > 1 and not all(unit.is_text for unit in units):
            # A third column of numbers may divide the units, or the years.
            return False
        if all(signs_of_time(time.labels) > signs_of_time(unit.labels) for unit in units):
            return True
        return not time.is_text and all(unit.holds_names for unit in units)

    @cached_property
    def _outer_to_inner(self) -> list[_Candidate]:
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
    def is_one_series(self) -> bool:
        """For keys that could be a calendar: whether their names or the values bear that out."""
        outer, *_, inner = self._outer_to_inner
        if signs_of_time(outer.labels) and time_role(inner.labels.name):
            return True
        if not self._variables:
            return False
        values = self.frame.iloc[:, self._variables[0]].to_numpy(dtype=float, na_value=np.nan)
        known = np.isfinite(values)
        moves = np.abs(np.diff(values[known]))
        turns = np.diff(outer.codes[known]) != 0
        by_part = pd.Series(values[known]).groupby(inner.codes[known])
        yearly_moves = by_part.diff().abs().dropna()
        if turns.all() or not turns.any() or not len(yearly_moves):
            return False
        # A panel jumps from one unit to the next: at each turn, or else at every other row.
        usual = moves[~turns].mean()
        jumps_at_turns = moves[turns].mean() > _MOST_JUMP_RATIO * usual
        return bool(usual < yearly_moves.mean() and not jumps_at_turns)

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
        names = self.frame.columns.tolist()
        time, *units = self.columns
        parts = [unit for unit in units if len(units) > 1 and _counts_within_a_period(unit)][-1:]
        entity = [names[unit.position] for unit in units if all(unit is not p for p in parts)]
        dates = [names[column.position] for column in (time, *parts)]
        variable = names[self._variables[0]] if self._variables else "y"
        return (
            f"For a panel test, say which, as in {formula_call(variable, entity, dates)}. "
            f"To test each unit, use urtests.screen(data.sort_values({_one_or_all(dates)!r})"
            f".groupby({_one_or_all(entity)!r})[{variable!r}])."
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


def _counts_within_a_period(column: _Candidate) -> bool:
    """Such as the quarters 1 to 4, the hours 0 to 23, or times of day."""
    labels = column.labels
    if column.is_text:
        reading = TimeAxis(labels).reading
        return reading is not None and reading.along_rows is not None and not reading.dated
    is_run = labels.min() in (0, 1) and labels.max() - labels.min() + 1 == len(labels)
    return bool(is_run and len(labels) in _CALENDAR_COUNTS)


def _is_named_time(column: _Candidate) -> bool:
    """A count under a name such as t or period, which runs on for longer than a year's months."""
    is_named = time_role(column.labels.name) in ("date", "part", "year")
    return is_named and not column.is_text and len(column.labels) > 12


def _may_hold_ids(frame: pd.DataFrame) -> bool:
    """A quick look, which spares a frame of measurements the search."""
    top = frame.iloc[:_ROWS_FOR_A_FIRST_LOOK, outer_columns(frame)]
    if any(dtype != np.float64 for dtype in top.dtypes):
        return True
    values = top.to_numpy()
    return bool(((values == values.round()) | np.isnan(values)).all(axis=0).any())


def _count_time_in_decimals(labels: pd.Index) -> bool:
    """Decimals are a measurement, unless they are dates such as 1990.25 or have equal steps."""
    steps = np.diff(labels.to_numpy(dtype=float))
    return signs_of_time(labels) > 0 or np.allclose(steps, steps[0])


def _candidates(frame: pd.DataFrame) -> list[_Candidate]:
    found = []
    for position in outer_columns(frame):
        column = frame.iloc[:, position].infer_objects()
        try:
            codes, labels = pd.factorize(column, sort=column.dtype.kind in "iuf")
        except TypeError:
            # Cells such as lists cannot be compared, and name nothing.
            continue
        if not 1 < len(labels) <= np.count_nonzero(codes >= 0) / _FEWEST_ROWS_PER_VALUE:
            continue
        if isinstance(labels, pd.CategoricalIndex):
            labels = labels.astype(labels.categories.dtype)
        labels = labels.set_names([column.name])
        if is_whole(labels.to_series()) or _count_time_in_decimals(labels):
            found.append(_Candidate(position, codes, labels))
    return found


def _chance_of_so_few_repeats(columns: tuple[_Candidate, ...]) -> float:
    """A Poisson probability, if the columns were independent; 1 if many rows are repeated."""
    filled = np.all([column.codes >= 0 for column in columns], axis=0)
    count = np.count_nonzero(filled)
    if 2 * count < len(filled):
        return 1.0
    cells = np.zeros(count, dtype=np.int64)
    expected = count * (count - 1) / 2
    for column in columns:
        codes = column.codes[filled]
        cells = cells * len(column.labels) + codes
        expected *= np.sum((np.bincount(codes) / count) ** 2)
    repeats = count - len(pd.unique(cells))
    return float(pdtr(repeats, expected)) if repeats <= _MOST_REPEATED_SHARE * count else 1.0


def _fills_its_grid(columns: tuple[_Candidate, ...]) -> bool:
    """A season and a rounded series seldom repeat together either, but leave their grid empty."""
    codes = np.array([column.codes for column in columns])
    codes = codes[:, (codes >= 0).all(axis=0)]
    for k, time in enumerate(columns):
        units = np.unique(np.delete(codes, k, axis=0), axis=1, return_inverse=True)[1].ravel()
        if len(units) >= _LEAST_FILLED_SHARE * (units.max() + 1) * len(time.labels):
            return True
        steps = pd.Series(codes[k]).sort_values().groupby(pd.Series(units)).diff().dropna()
        if not time.is_text and (steps == 1).mean() >= _LEAST_CONSECUTIVE_SHARE:
            return True
    return False


def _likeliest_keys(candidates: list[_Candidate], size: int) -> list[_Candidate] | None:
    """The likeliest time first. Of several sets, the one with the clearest dates is taken."""
    limit = _FALSE_ALARM_PROBABILITY / max(math.comb(len(candidates), size), 1)
    chances = [(_chance_of_so_few_repeats(own), own) for own in combinations(candidates, size)]
    fitting = [(chance, own) for chance, own in chances if chance < limit and _fills_its_grid(own)]
    if not fitting:
        return None
    signs = {column.position: signs_of_time(column.labels) for _, own in fitting for column in own}

    def as_time(column: _Candidate) -> tuple[int, bool, int]:
        # Without other signs, the time is the column of numbers that stands further right.
        return signs[column.position], not column.is_text, column.position

    def merit(fit: tuple[float, tuple[_Candidate, ...]]) -> tuple[int, bool, float]:
        chance, columns = fit
        time, *units = sorted(columns, key=as_time, reverse=True)
        are_ids = all(is_whole(unit.labels.to_series()) for unit in units)
        return are_ids, signs[time.position] > 0, -chance

    return sorted(max(fitting, key=merit)[1], key=as_time, reverse=True)


def _key_columns(candidates: list[_Candidate]) -> list[_Candidate] | None:
    pair = _likeliest_keys(candidates, 2)
    return pair or _likeliest_keys(candidates[:_MOST_COLUMNS_FOR_TRIPLES], 3)


def _refuse_rows_entered_twice(frame: pd.DataFrame) -> None:
    """Many copies of whole rows, as after a faulty merge, hide a panel's keys."""
    outer = frame.iloc[:, outer_columns(frame)]
    measured = [k for k in range(outer.shape[1]) if not is_whole(outer.iloc[:, k])]
    # Without a column of measurements, rows may be equal by chance.
    if not measured or outer.iloc[:, measured[0]].dropna().is_unique:
        return
    try:
        copies = outer.duplicated().to_numpy()
    except TypeError:
        return
    candidates = _candidates(outer[~copies]) if copies.any() else []
    if any(candidate.position == measured[0] for candidate in candidates):
        return
    if _key_columns(candidates) is not None:
        raise DataError(
            f"The data are a stacked panel in which {copies.sum():,} rows are copies of others, "
            f"the first at position {copies.argmax()}. Remove them with drop_duplicates()."
        )


def _same_groups(first: _Candidate, second: _Candidate) -> bool:
    return np.array_equal(pd.factorize(first.codes)[0], pd.factorize(second.codes)[0])


def find_keys(frame: pd.DataFrame) -> Keys | None:
    """Two or three columns, or levels of the index, that tell the rows apart; None if none do."""
    added_columns = 0
    if frame.index.has_duplicates and not _restarts_at_zero(frame.index):
        added_columns = frame.index.nlevels
        frame = frame.reset_index(allow_duplicates=True)
    if frame.shape[1] < 3 or not _may_hold_ids(frame):
        return None
    candidates = _candidates(frame)
    columns = _key_columns(candidates)
    if columns is None:
        _refuse_rows_entered_twice(frame)
        return None
    unit = columns[1]
    synonyms = [
        other.position
        for other in candidates
        if len(columns) == 2 and other is not unit and _same_groups(other, unit)
    ]
    return Keys(frame, added_columns, columns, synonyms)


def _restarts_at_zero(index: pd.Index) -> bool:
    """Such row numbers are what pd.concat leaves, and neither units nor dates."""
    return index.name is None and index.dtype.kind in "iu" and index.min() == 0
