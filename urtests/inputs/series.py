"""The one path by which a user's series becomes a clean array."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..errors import DataError, InsufficientDataError
from ..kernels.linalg import Array
from .dates import check_dates, label_text, likely_periods
from .options import choice

MISSING = ("raise", "drop")


@dataclass(frozen=True, eq=False)
class Sample:
    """The observations to be tested: a private, read-only copy."""

    values: Array
    name: str
    #: Labels of the observations; None unless the input was a pandas object.
    index: pd.Index | None
    #: Which rows of the input were kept.
    kept: Array
    notes: tuple[str, ...] = ()

    @property
    def subject(self) -> str:
        return describe(self.name)

    @property
    def labels(self) -> pd.Index:
        return (
            pd.Index(np.flatnonzero(self.kept))
            if self.index is None
            else self.index.copy(deep=True)
        )

    @cached_property
    def periods(self) -> tuple[int, ...]:
        """The seasonal periods to look for."""
        return likely_periods(self.index)

    def on_dates(self, values: Array, start: int, name: str) -> Any:
        """A copy of `values`, labelled from position `start` if the input was labelled."""
        if self.index is None:
            return values.copy()
        return pd.Series(values.copy(), self.labels[start : start + len(values)], name=name)


def describe(name: Any) -> str:
    return f"series {str(name)!r}"


def _unwrap(data: Any, name: Any) -> tuple[Any, str, pd.Index | None]:
    """The single column of `data`, with its name and index."""
    if not isinstance(data, np.ndarray | pd.Series):
        if hasattr(data, "columns") and len(data.columns) == 1:
            data = data.iloc[:, 0] if isinstance(data, pd.DataFrame) else data[data.columns[0]]
        elif hasattr(data, "columns"):
            raise _several_columns(len(data.columns))
        elif hasattr(data, "to_series") and hasattr(data, "dims"):
            data = data.to_series()
    own = getattr(data, "name", None)
    title = str(name if name is not None else "y" if own is None or own == "" else own)
    return data, title, data.index if isinstance(data, pd.Series) else None


def _several_columns(count: int) -> DataError:
    if not count:
        return DataError("The data have no columns. Check the sep= and index_col= that read them.")
    return DataError(
        f"The data have {count} columns, and a test takes one series. Select a column, or test "
        "them all with urtests.screen(frame, Model)."
    )


def _position(k: int, index: pd.Index | None) -> str:
    plain = index is None or (isinstance(index, pd.RangeIndex) and index[k] == k)
    return f"position {k}" + ("" if plain or index is None else f" ({label_text(index[k])})")


def to_floats(data: Any, subject: str, index: pd.Index | None) -> Array:
    """A fresh float vector, with NaN for every kind of missing value."""
    if isinstance(data, np.ma.MaskedArray):
        data = np.where(np.ma.getmaskarray(data), None, data.data)  # type: ignore[call-overload]
    try:
        raw = np.asarray(data)
    except ValueError:
        raise DataError(
            f"The {subject} has rows of unequal length. Give a flat sequence."
        ) from None
    if raw.ndim == 2 and raw.shape[1] != 1:
        raise _several_columns(raw.shape[1])
    if raw.ndim not in (1, 2):
        raise DataError(
            f"Expected a sequence of numbers, such as a Series, array or list, but got "
            f"{type(data).__name__} with {raw.ndim} dimensions."
        )
    raw = raw.reshape(-1)
    if raw.dtype.kind in "fiub":
        return raw.astype(float)
    if raw.dtype.kind not in "OUST":
        raise DataError(f"The {subject} holds {raw.dtype} values. Give a column of real numbers.")
    values = np.full(len(raw), np.nan)
    for k in np.flatnonzero(~pd.isna(raw)).tolist():
        try:
            values[k] = float(raw[k])
        except (TypeError, ValueError):
            raise _text_error(str(raw[k]), subject, _position(k, index)) from None
    return values


def _text_error(text: str, subject: str, where: str) -> DataError:
    if "," in text:
        remedy = "Read the file with decimal=',' or thousands=',', whichever the comma is."
    else:
        remedy = f"If it marks a missing value, read the file with na_values={text!r}."
    return DataError(f"There is text in {subject}: {text!r} at {where}. {remedy}")


def _rows_to_keep(values: Array, subject: str, index: pd.Index | None, missing: str) -> Array:
    kept = np.isfinite(values)
    if len(values) and kept.all():
        return kept
    if np.isinf(values).any():
        raise DataError(
            f"There is an infinite value in {subject} at "
            f"{_position(int(np.isinf(values).argmax()), index)}. Look for a logarithm of zero or "
            "a division by zero, and correct the value or set it to NaN."
        )
    if not kept.any():
        raise InsufficientDataError(f"There are no observations in {subject}. Check the column.")
    rows = np.flatnonzero(kept)
    gaps = rows[-1] + 1 - rows[0] - len(rows)
    if gaps and missing == "raise":
        first = int(rows[0] + kept[rows[0] :].argmin())
        raise DataError(
            f"There is a gap inside {subject}: {gaps} missing value(s), the first at "
            f"{_position(first, index)}. Fill the gap, test an unbroken stretch, or pass "
            "missing='drop' to treat the remaining observations as consecutive."
        )
    return kept


def read_series(data: Any, missing: str, name: Any = None, dates_checked: bool = False) -> Sample:
    choice("missing", missing, MISSING)
    data, title, index = _unwrap(data, name)
    subject = describe(title)
    values = to_floats(data, subject, index)
    kept = _rows_to_keep(values, subject, index, missing)
    notes = []
    first, stop = 0, len(values)
    if not kept.all():
        first, stop = int(kept.argmax()), len(kept) - int(kept[::-1].argmax())
        values = values[kept]
        if stop - first < len(kept):
            notes.append(f"Missing ends were trimmed: {first} first, {len(kept) - stop} last.")
        if len(values) < stop - first:
            notes.append(
                f"{stop - first - len(values)} missing value(s) inside the sample were dropped, "
                "and the rest treated as consecutive."
            )
    if index is not None:
        if not dates_checked:
            notes += check_dates(index[first:stop], subject, first)
        index = index.copy(deep=True) if len(values) == len(index) else index[kept]
    values.flags.writeable = False
    return Sample(values, title, index, kept, tuple(notes))
