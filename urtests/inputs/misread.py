"""Signs that a file was parsed wrongly, each with the argument of ``read_csv`` that mends it."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ..errors import DataError
from ..kernels.linalg import Array
from .time.kinds import best_readings
from .time.numbers import time_role
from .time.text import read_date

_SEPARATORS = {";": "semicolons", "\t": "tabs", "|": "vertical bars"}
# Titles and notes take no more rows than this.
_MARGIN = 25
_STRIP = "with .str.replace(), then call pd.to_numeric."
_REMEDY_BY_FORM = {
    r"[-+]?\d{1,3}((\.\d{3})+,\d+|(\.\d{3}){2,})": "Read the file with thousands='.', decimal=','.",
    r"[-+]?\d{1,3}((,\d{3})+\.\d+|(,\d{3}){2,})": "Read the file with thousands=','.",
    r"[-+]?\d{1,3},\d{3}": "Read the file with decimal=',' or thousands=',', as the comma means.",
    r"[-+]?\d*,\d+([eE][-+]?\d+)?": "It has a decimal comma: read the file with decimal=','.",
    r"[-+]?\d{1,3}(['\u2019]\d{3})+([.,]\d+)?": (
        'Its digits are grouped: read the file with thousands="\'".'
    ),
    r"[-+]?\d{1,3}(\s\d{3})+([.,]\d+)?": (
        "Its digits are grouped: read the file with thousands=' ', and decimal=',' if it has a "
        "comma."
    ),
    r"[\"'][-+\d.,]+[\"']?": (
        "It is in quotes: read the file with skipinitialspace=True, or with quotechar= set to "
        "that quote."
    ),
    r"[\u2212\u2013]\s?[\d.,]+|\([\d.,]+\)|[\d.,]+-": (
        f"Its minus sign is not a plain '-': mend it {_STRIP}"
    ),
    r"[\uff0b-\uff19]+": "Its digits are full-width: convert them with .str.normalize('NFKC').",
    r"[^\d#]{0,8}\d[\d.,]*\D{0,6}": f"The number carries a unit or a flag: remove it {_STRIP}",
}


def _is_text(dtype: Any) -> bool:
    return dtype == np.dtype(object) or isinstance(dtype, pd.StringDtype) or dtype.kind in "UT"


def _is_word(value: Any) -> bool:
    return (
        isinstance(value, str)
        and bool(re.search(r"[^\W\d]|%", value))
        and not re.fullmatch(r"[-+\d.,]+(e[-+]?\d+|\W*\w?)", value.strip(), re.I)
    )


def holds_dates(values: Any) -> bool:
    index = pd.Index(values, tupleize_cols=False)
    if index.dtype.kind in "iufb":
        return False
    numbers = _is_text(index.dtype) and re.fullmatch(
        r"[-+\d.,]+", str(index[len(index) // 2]).strip()
    )
    if numbers and not re.search(r"\d[-.]\d+[-.]\d|\d-\d", numbers[0]):
        return False
    readings = best_readings(index)
    return bool(readings) and readings[0].dated


def check_separators(index: pd.Index, names: list[Any], has_columns: bool = True) -> None:
    first = index.get_level_values(0)
    if not len(index) or not _is_text(first.dtype):
        return
    probes = [str(first[len(first) * k // 4]) for k in (1, 2, 3)]
    header = "".join(str(name) for name in (*index.names, *names) if name is not None)
    for separator, words in _SEPARATORS.items():
        parts = probes[1].split(separator)
        # Labels that merely contain the character, such as "US|1990", hold no date and number.
        telling = separator in header or not has_columns or bool(read_date(parts[0]))
        if telling and all(separator in probe for probe in probes):
            split = has_columns and bool(re.fullmatch(r"\"?[-+]?[\d. ]+", parts[-1]))
            arguments = f"sep={separator!r}" + ", decimal=','" * split
            arguments += ", skiprows=1" * header.startswith("sep=")
            raise DataError(
                f"The file's columns are separated by {words}, but it was split at commas"
                f"{', which here are decimal commas' * split}: its labels look like {probes[1]!r}. "
                f"Read it with {arguments}."
            )
    if not has_columns and all(re.search(r"\S\s+[-+]?[\d.]+\s*$", probe) for probe in probes):
        raise DataError(
            f"The file's columns are separated by spaces: its labels look like {probes[1]!r}. "
            r"Read it with sep=r'\s+'."
        )


def check_lost_header(index: pd.Index, name: Any) -> None:
    """Without a header row, the first observation becomes the names."""
    if not (isinstance(index.name, str) and index.name[-1:].isdigit() and isinstance(name, str)):
        return
    if re.fullmatch(r"\s*[-+]?[\d.,]+(e[-+]?\d+)?(\.\d)?\s*|Unnamed: \d+", name) and read_date(
        index.name
    ):
        raise DataError(
            f"The file has no header row, so its first observation ({index.name}, {name}) was "
            "taken for the names. Read it with header=None."
        )


def _last_header_row(column: pd.Series) -> int | None:
    """Above the first date or, without dates, above the first number."""
    top = column.iloc[:_MARGIN].tolist()
    readings = best_readings(column.index) if column.index.nlevels == 1 else []
    if readings and readings[0].dated:
        first = int(np.isnat(readings[0].moments).argmin())
        return first - 1 if any(isinstance(value, str) for value in top[:first]) else None
    numbers = [k for k, v in enumerate(top) if isinstance(v, str) and v.strip() and not _is_word(v)]
    return max((k for k in range(numbers[0] if numbers else 0) if _is_word(top[k])), default=None)


def check_header_rows(column: pd.Series) -> None:
    """Text among the first values of a column of numbers is titles, names or units."""
    if not _is_text(column.dtype) or len(column) < 4:
        return
    if _is_word(column.iloc[len(column) // 2]) or holds_dates(column):
        return
    last = _last_header_row(column)
    if last is None:
        return
    text, label = column.iloc[: last + 1].dropna().iloc[-1], column.index[last]
    names_follow = time_role(label) and not time_role(column.index.name)
    if pd.notna(column.iloc[last]) and (
        names_follow or str(column.name).startswith(("Unnamed", "#"))
    ):
        raise DataError(
            f"The file has title rows or a further header row above its names, so {text!r} was "
            f"read as a value. Read it with skiprows={last + 1}, and one more for each blank line."
        )
    raise DataError(
        f"The file has a header of more than one row, so {text!r} was read as a value. Read "
        f"it with skiprows={list(range(1, last + 2))}, or header={list(range(last + 2))}."
    )


def check_thousands(values: Array, subject: str) -> None:
    """Where a point groups the digits, 1.002 follows 998."""
    whole = values >= 100.0
    if not whole.any() or whole.all() or values.min() < 1.0 or values.max() >= 1000.0:
        return
    mended = np.where(whole, values, 1000.0 * values)
    exact = np.allclose(mended, mended.round(), rtol=0.0, atol=1e-6)
    if (
        exact
        and np.abs(np.diff(np.log(values))).max()
        > 6.0
        > 6.0 * np.abs(np.diff(np.log(mended))).max()
    ):
        raise DataError(
            f"The {subject} jumps a thousandfold wherever it passes 1,000, so a point seems to "
            "group its digits. Read the file with thousands='.', decimal=','."
        )


def check_frame(frame: pd.DataFrame) -> None:
    index, names = frame.index, list(frame.columns)
    check_separators(index, names[:3], bool(names))
    if not names:
        return
    if len(names) == 1 and _is_text(frame.dtypes.iloc[0]):
        # Read without index_col, the unsplit lines are the only column.
        check_separators(pd.Index(frame.iloc[:, 0], name=names[0]).dropna(), [], False)
    check_lost_header(index, names[0])
    for k in [k for k, dtype in enumerate(frame.dtypes.iloc[:3]) if _is_text(dtype)]:
        check_header_rows(frame.iloc[:, k])
    _check_shifted_names(frame)


def _check_shifted_names(frame: pd.DataFrame) -> None:
    index, name = frame.index, frame.columns[0]
    if index.name is not None or not _is_text(index.dtype) or time_role(name) != "date":
        return
    first = frame.iloc[:, 0].dropna()
    steady = first.is_monotonic_increasing or first.is_monotonic_decreasing
    if first.dtype.kind in "if" and not steady and holds_dates(index):
        raise DataError(
            f"The file's rows have more fields than its header, so the values fell under {name!r}. "
            "If the rows end in a comma, read it with index_col=False. If its numbers hold "
            "commas, they must be in quotes, and read with decimal=',' or thousands=','."
        )


def dates_error(subject: str) -> DataError:
    return DataError(
        f"The {subject} holds dates, not real numbers to test. Select the column of values, and "
        "make the dates the index: index_col= in read_csv gives their position."
    )


def text_error(raw: Array, k: int, name: Any, subject: str, where: str) -> DataError:
    """For the first value of `raw` that is no number."""
    text, numbers = str(raw[k]), pd.notna(pd.to_numeric(raw.astype(object), errors="coerce"))
    fitting = (r for form, r in _REMEDY_BY_FORM.items() if re.fullmatch(form, text.strip()))
    remedy = next(fitting, None)
    if text == name:
        remedy = "The header is repeated there: leave that row out with skiprows=."
    elif remedy is None and not numbers.any():
        remedy = "None of its values is a number: select the column of values."
    elif remedy is None:
        remedy = f"If it marks a missing value, read the file with na_values={text!r}."
        remedy += " If it is a closing note, use skipfooter=." * (not numbers[k:].any())
    return DataError(f"There is text in {subject}: {text!r} at {where}. {remedy}")
