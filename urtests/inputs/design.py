"""The deterministic part of a model, from ``trend``, ``exog`` or a formula's columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from ..errors import DataError, SpecificationError
from ..kernels.linalg import Array
from ..kernels.terms import TRENDS, Terms, standard_terms
from .determinism import is_deterministic, is_fitted_curve
from .series import Sample

TREND_NAMES = ("const", "trend", "trend_squared")
TERMS_IN_WORDS = dict(
    zip(TRENDS, ("none", "constant", "constant and trend", "quadratic trend"), strict=True)
)
_IN_WORDS = ("zero", "a constant mean", "a linear trend", "a quadratic trend")
_SHORTEST = 12


@dataclass(frozen=True, eq=False)
class Design:
    terms: Terms
    names: tuple[str, ...]

    @property
    def in_words(self) -> str:
        """What a stationary series would vary around."""
        if self.terms.trend is None:
            return "the given deterministic terms"
        return _IN_WORDS[TRENDS.index(self.terms.trend)]


def standard_design(trend: str, nobs: int) -> Design:
    return Design(standard_terms(trend, nobs), TREND_NAMES[: TRENDS.index(trend)])


def design_from_columns(columns: Array, names: Sequence[str], sample: Sample) -> Design:
    """`columns` has a row for each row of the input, including those the sample dropped."""
    matrix = columns[sample.kept]
    if not np.isfinite(matrix).all():
        row, column = np.argwhere(~np.isfinite(matrix))[0]
        raise DataError(
            f"The term {names[column]!r} is missing or infinite at position "
            f"{np.flatnonzero(sample.kept)[row]}, where {sample.subject} has a value. Fill it in."
        )
    if len(matrix) < _SHORTEST:
        # No test takes so short a series, and that error says more than any from here.
        return Design(Terms(matrix, None), tuple(names))
    _refuse_stochastic(columns, names, sample)
    independent = independent_columns(matrix)
    terms = Terms(matrix[:, independent], None)
    if terms.count < len(TRENDS):
        standard = standard_design(TRENDS[terms.count], len(matrix))
        if terms.spans(standard.terms.matrix):
            return standard
    terms.matrix.flags.writeable = False
    return Design(terms, distinct_names([names[k] for k in independent]))


def distinct_names(names: Sequence[str]) -> tuple[str, ...]:
    """Number the later uses of a name, so that each label stands for one coefficient."""
    distinct: list[str] = []
    for name in names:
        numbered = (f"{name}.{k}" for k in count(1))
        taken = {*distinct, *names}
        distinct.append(next(n for n in numbered if n not in taken) if name in distinct else name)
    return tuple(distinct)


def _refuse_stochastic(columns: Array, names: Sequence[str], sample: Sample) -> None:
    reading = None if sample.index is None else sample.axis.reading
    dates = None if reading is None else reading.moments
    for column, name in zip(columns.T, names, strict=True):
        # A seasonal pattern shows in the rows as given, before any were dropped from it.
        is_plain = is_deterministic(column[sample.kept], dates) or (
            not sample.kept.all() and np.isfinite(column).all() and is_deterministic(column)
        )
        if is_plain and not is_fitted_curve(column[sample.kept], sample.values):
            continue
        raise SpecificationError(
            f"The regressor {name!r} is not a plain function of time, and a unit-root test allows "
            "only deterministic terms. A trend that was filtered from data or fitted to them, such "
            "as Hodrick and Prescott's, is random too. For trends, breaks and seasons, use "
            "trend(), step(), ramp(), season() or fourier(). Testing a series net of another "
            "stochastic series is a cointegration test, with other critical values: see "
            "statsmodels.tsa.stattools.coint."
        )


def independent_columns(matrix: Array) -> list[int]:
    kept: list[int] = []
    for k, column in enumerate(matrix.T):
        if not Terms(matrix[:, kept], None).spans(column):
            kept.append(k)
    return kept


def trend_columns(degree: int, sample: Sample) -> Array:
    """Powers 0 to `degree` of time, which counts the observations that were kept."""
    return sample.kept.cumsum(dtype=float)[:, None] ** np.arange(degree + 1)


def read_design(trend: str, exog: Any, sample: Sample) -> Design:
    standard = standard_design(trend, len(sample.values))
    if exog is None:
        return standard
    try:
        if np.ndim(exog) == 0:
            raise TypeError
        frame = exog if isinstance(exog, pd.Series | pd.DataFrame) else np.asarray(exog)
        frame = pd.DataFrame(frame)
        extra = frame.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError):
        raise SpecificationError(
            "exog must be an array or frame of numbers, with one row per observation. Options "
            "are keyword-only, as in trend='ct'."
        ) from None
    if len(extra) != len(sample.kept):
        raise DataError(
            f"exog has {len(extra)} rows and {sample.subject} has {len(sample.kept)}. Give one "
            "row per observation."
        )
    labelled = isinstance(exog, pd.Series | pd.DataFrame)
    own = () if sample.index is None else (sample.index, sample.axis.rows)
    if labelled and own and not any(frame.index[sample.kept].equals(labels) for labels in own):
        raise DataError(f"exog and {sample.subject} have different indexes. Align them first.")
    names = [name if isinstance(name, str) else f"x{k + 1}" for k, name in enumerate(frame.columns)]
    columns = np.hstack([trend_columns(standard.terms.count - 1, sample), extra])
    return design_from_columns(columns, [*standard.names, *names], sample)
