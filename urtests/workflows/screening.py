"""One test on every column of a frame."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..base.requirements import check_length
from ..errors import DataError, UnitRootError
from ..inputs import options
from ..inputs.dates import check_dates
from ..inputs.formula import as_frame
from ..inputs.series import MISSING, describe, read_series
from ..inputs.variation import check_variation, suspects
from ..kernels.linalg import Array, chunks
from ..kernels.outcome import Outcome
from ..kernels.terms import standard_terms
from ..models.adf.model import ADF
from ..nulls.parallel import Seed, run_tasks, spawn_seeds
from ..reporting.result_table import ResultTable
from .batch import BatchTest, configure

_SINGULAR = "The regression is singular: the series is flat or exact over much of the sample."
_UNSOLVED = "The solver did not converge, or too many bootstrap draws failed. Try fewer lags."


def adjust_for_false_discoveries(pvalues: Array) -> Array:
    """Benjamini and Hochberg's adjustment, over the p-values that are not NaN."""
    order = np.argsort(pvalues)[: np.isfinite(pvalues).sum()]
    scaled = pvalues[order] * len(order) / np.arange(1, len(order) + 1)
    adjusted = np.full(len(pvalues), np.nan)
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted


def _read_columns(
    frame: pd.DataFrame, missing: str, errors: list[str | None]
) -> Iterator[tuple[Array, Array]]:
    """Yield (column numbers, series) for each length; an unreadable column gets an error."""
    numeric = np.array(
        [isinstance(t, np.dtype) and t.kind in "fiu" for t in frame.dtypes], dtype=bool
    )
    block = (frame if numeric.all() else frame.iloc[:, numeric]).to_numpy(dtype=float).T
    # Complete numeric columns need none of the per-column reading, which would cost more than
    # the test itself.
    complete = np.isfinite(block).all(axis=1) & (len(frame) > 0)
    plain = np.flatnonzero(numeric)[complete]
    if len(plain):
        yield plain, np.ascontiguousarray(block if complete.all() else block[complete])
    by_length = defaultdict(list)
    for k in np.setdiff1d(np.arange(frame.shape[1]), plain).tolist():
        try:
            values = read_series(frame.iloc[:, k], missing, dates_checked=True).values
            by_length[len(values)].append((k, values))
        except UnitRootError as error:
            errors[k] = str(error)
    for group in by_length.values():
        numbers, series = zip(*group, strict=True)
        yield np.array(numbers), np.array(series)


def _testable(
    test: BatchTest, columns: Array, y: Array, names: pd.Index, errors: list[str | None]
) -> Array:
    terms = standard_terms(test.trend, y.shape[1])
    try:
        check_length(test.name, test.procedure, y.shape[1], terms.count, "the series")
    except UnitRootError as error:
        for k in columns:
            errors[k] = str(error)
        return np.zeros(len(y), dtype=bool)
    flagged = np.concatenate(
        [suspects(y[part], terms) for part in chunks(len(y), y.shape[1], 2**16)]
    )
    for row in np.flatnonzero(flagged):
        try:
            check_variation(y[row], terms, describe(names[columns[row]]))
        except UnitRootError as error:
            errors[columns[row]] = str(error)
    return np.array([errors[k] is None for k in columns.tolist()])


def _run(test: BatchTest, y: Array, seeds: list[np.random.SeedSequence]) -> tuple[Outcome, Array]:
    return test.run(y, standard_terms(test.trend, y.shape[1]), seeds)


def screen(
    frame: Any,
    model: Any = ADF,
    *,
    missing: str = "raise",
    bootstrap: int | bool | None = None,
    rng: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **model_options: Any,
) -> ResultTable:
    """Run one test on every column.

    Each row equals the single fit of that column. Missing values at either end are trimmed
    column by column, and a column that cannot be tested gets the reason in its ``error`` cell.

    Parameters
    ----------
    frame : DataFrame, dict or 2-d array
        One series per column, oldest row first.
    model : class
        The test, such as `ADF`.
    missing : {"raise", "drop"}
        Whether a gap inside a column is an error for that column, or is closed up.
    bootstrap : int, optional
        Draws for bootstrap p-values. `Union` always bootstraps, with 999 draws by default.
    rng, n_jobs, progress
        As in `UnitRootResults.bootstrap`.
    **model_options
        The model's own options, such as ``trend`` and ``lags``, and the bootstrap's ``scheme``.

    Returns
    -------
    DataFrame
        Indexed by column name, with ``statistic``, ``pvalue``, ``pvalue_fdr``, ``lags``, ``nobs``
        and ``error``. ``pvalue_fdr`` is adjusted to control the false discovery rate. The table
        has the ``as_latex``, ``as_html``, ``as_csv`` and ``as_text`` methods of a summary.

    References
    ----------
    Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate. Journal of the
    Royal Statistical Society B 57, 289-300.

    Examples
    --------
    >>> table = ur.screen(macro[["unemp", "infl", "realint"]], ur.ADF, lags=2)
    >>> list(table.index[table.pvalue_fdr < 0.05])
    ['unemp', 'infl', 'realint']
    """
    test = configure(model, bootstrap=bootstrap, **model_options)
    options.choice("missing", missing, MISSING)
    frame = as_frame(frame)
    if not frame.shape[1]:
        raise DataError("The frame has no columns. Give one series per column.")
    used = np.flatnonzero(frame.notna().to_numpy().any(axis=1))
    if len(used):
        check_dates(frame.index[used[0] : used[-1] + 1], "the frame", int(used[0]))

    count = frame.shape[1]
    errors: list[str | None] = [None] * count
    seeds = spawn_seeds(rng, count) if test.bootstrap else []
    tasks, targets = [], []
    for columns, y in _read_columns(frame, missing, errors):
        kept = _testable(test, columns, y, frame.columns, errors)
        columns, y = (columns, y) if kept.all() else (columns[kept], y[kept])
        for part in chunks(len(y), y.shape[1] * (test.bootstrap.reps if test.bootstrap else 1)):
            targets.append(columns[part])
            tasks.append((test, y[part], [seeds[k] for k in columns[part]] if seeds else []))

    statistic, pvalue, lags, nobs = np.full((4, count), np.nan)
    results = run_tasks(_run, tasks, n_jobs=n_jobs, progress=progress, label="screen")
    for (outcome, pvalues), columns, task in zip(results, targets, tasks, strict=True):
        good = ~np.isnan(pvalues[:, 0])
        for row in np.flatnonzero(~good):
            errors[columns[row]] = _SINGULAR if np.isnan(outcome.statistics[row, 0]) else _UNSOLVED
        rows, outcome = columns[good], outcome.take(good)
        statistic[rows], pvalue[rows], lags[rows] = (
            outcome.statistics[:, 0],
            pvalues[good, 0],
            outcome.lags,
        )
        nobs[rows] = task[1].shape[1] - test.procedure.rows_lost(outcome)
    table = {
        "statistic": statistic,
        "pvalue": pvalue,
        "pvalue_fdr": adjust_for_false_discoveries(pvalue),
        "lags": _nullable(lags),
        "nobs": _nullable(nobs),
        "error": pd.Series(errors, dtype=object),
    }
    return ResultTable(table).set_axis(frame.columns.copy(deep=True))


def _nullable(counts: Array) -> Any:
    return pd.arrays.IntegerArray(np.nan_to_num(counts).astype(np.int64), np.isnan(counts))
