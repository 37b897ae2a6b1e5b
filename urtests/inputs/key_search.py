"""The search for a stacked panel's key columns, from their values alone.

In a stacked panel the unit and the date each repeat, yet no two rows share both. Two series of
counts also repeat their values, but then some rows share both by chance. So columns are a panel's
keys if far fewer rows share all their values than chance would give, and if the rows fill the grid
of those values, or stretches of it.
"""

import math
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import pdtr

from ..errors import DataError
from .keys import KeyColumn, Keys, signs_of_time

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


def is_whole(column: pd.Series) -> bool:
    """Whether the column has no decimals. That is so of text too."""
    if column.dtype.kind != "f":
        return True
    values = column.dropna().to_numpy(dtype=float)
    return bool((values == np.floor(values)).all())


def outer_columns(frame: pd.DataFrame) -> list[int]:
    """The positions of the first and the last columns."""
    positions = range(frame.shape[1])
    return sorted({*positions[:_COLUMNS_AT_EACH_EDGE], *positions[-_COLUMNS_AT_EACH_EDGE:]})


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


def _candidates(frame: pd.DataFrame) -> list[KeyColumn]:
    """The columns whose values repeat and are no measurements."""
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
            found.append(KeyColumn(position, codes, labels))
    return found


def _chance_of_so_few_repeats(columns: tuple[KeyColumn, ...]) -> float:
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


def _fills_its_grid(columns: tuple[KeyColumn, ...]) -> bool:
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


def _likeliest_keys(candidates: list[KeyColumn], size: int) -> list[KeyColumn] | None:
    """The likeliest time first. Of several sets, the one with the clearest dates is taken."""
    limit = _FALSE_ALARM_PROBABILITY / max(math.comb(len(candidates), size), 1)
    chances = [(_chance_of_so_few_repeats(own), own) for own in combinations(candidates, size)]
    fitting = [(chance, own) for chance, own in chances if chance < limit and _fills_its_grid(own)]
    if not fitting:
        return None
    signs = {column.position: signs_of_time(column.labels) for _, own in fitting for column in own}

    def as_time(column: KeyColumn) -> tuple[int, bool, int]:
        # Without other signs, the time is the column that stands further right.
        return signs[column.position], not column.holds_names, column.position

    def merit(fit: tuple[float, tuple[KeyColumn, ...]]) -> tuple[int, bool, float]:
        """Prefer units without decimals, then a time that looks like one, then few repeats."""
        chance, columns = fit
        time, *units = sorted(columns, key=as_time, reverse=True)
        are_ids = all(is_whole(unit.labels.to_series()) for unit in units)
        return are_ids, signs[time.position] > 0, -chance

    return sorted(max(fitting, key=merit)[1], key=as_time, reverse=True)


def _key_columns(candidates: list[KeyColumn]) -> list[KeyColumn] | None:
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


def _same_groups(first: KeyColumn, second: KeyColumn) -> bool:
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
