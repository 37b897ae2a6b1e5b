"""How many differences a series needs."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..errors import DataError, SpecificationError, UnitRootError
from ..inputs import options
from ..inputs.dates import check_dates
from ..inputs.formula import as_frame
from ..inputs.series import MISSING, read_series
from ..kernels.outcome import STATIONARY, UNIT_ROOT
from ..kernels.terms import TRENDS
from ..models.adf.model import ADF
from ..nulls.parallel import Seed, spawn_seeds
from ..reporting.result_table import ResultTable
from .batch import configure
from .screening import screen

_HIGHEST_ORDER = 4


@dataclass(frozen=True, repr=False, eq=False)
class IntegrationOrder:
    """The result of `integration_order`.

    Attributes
    ----------
    order : int or Series
        The differences needed: a number for one series, and a Series for a frame. It is missing
        for a column that could not be tested. `max_order` means at least that many.
    steps : DataFrame
        Every test made, indexed by series and number of differences.
    """

    order: Any
    steps: ResultTable

    def __repr__(self) -> str:
        return repr(self.steps)

    def _repr_html_(self) -> str:
        return self.steps._repr_html_()


def _is_single(data: Any) -> bool:
    return not (isinstance(data, dict) or hasattr(data, "columns") or np.ndim(data) == 2)


def _clean_columns(data: Any, missing: str) -> tuple[pd.Index, dict[int, Any]]:
    """The columns' names, and each one's values or the reason why it has none."""
    if _is_single(data):
        sample = read_series(data, missing)
        return pd.Index([sample.name]), {0: sample.values}
    frame, columns = as_frame(data), dict[int, Any]()
    check_dates(frame.dropna(how="all").index, "the frame")
    for k in range(frame.shape[1]):
        try:
            columns[k] = read_series(frame.iloc[:, k], missing, dates_checked=True).values
        except UnitRootError as error:
            columns[k] = str(error)
    return frame.columns.copy(deep=True), columns


def integration_order(
    data: Any,
    model: Any = ADF,
    *,
    max_order: int = 2,
    alpha: float = 0.05,
    trend: str = "c",
    missing: str = "raise",
    rng: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **model_options: Any,
) -> IntegrationOrder:
    """Find how many differences make each series stationary.

    Testing runs downwards from ``max_order - 1`` differences, and stops at the first unit root
    that is not rejected. Testing upwards would apply the test to series with two unit roots, on
    which it rejects too often.

    Parameters
    ----------
    data : Series, DataFrame or array
    model : class
        A test whose null is a unit root.
    max_order : int
        The highest order considered, from 1 to 4.
    alpha : float
        The level of each test.
    trend : str
        For the levels. Each difference lowers the trend's degree, but keeps a constant.
    missing, rng, n_jobs, progress, **model_options
        As in `screen`.

    References
    ----------
    Dickey, D. A. and Pantula, S. G. (1987). Determining the order of differencing in
    autoregressive processes. Journal of Business and Economic Statistics 5, 455-461.

    Examples
    --------
    >>> ur.integration_order(np.log(macro.realgdp), trend="ct").order
    1
    """
    options.whole_number("max_order", max_order, 1, _HIGHEST_ORDER)
    options.probability("alpha", alpha)
    headline = configure(model, trend=trend, **model_options).procedure.rows[0]
    if (headline.null, headline.alternative) != (UNIT_ROOT, STATIONARY):
        raise SpecificationError(
            "Testing downwards needs a unit root as the null and stationarity as the "
            "alternative. Leave out the model to get the default test."
        )
    names, columns = _clean_columns(data, options.choice("missing", missing, MISSING))
    orders: list[int | None] = [None] * len(names)
    failed = {"statistic": np.nan, "pvalue": np.nan}
    steps = {
        (k, 0): failed | {"error": text} for k, text in columns.items() if isinstance(text, str)
    }
    active = [k for k, values in columns.items() if not isinstance(values, str)]
    for differences, seed in zip(
        reversed(range(max_order)), spawn_seeds(rng, max_order), strict=True
    ):
        if not active:
            break
        terms = TRENDS[max(TRENDS.index(trend) - differences, trend != "n")]
        frame = pd.DataFrame({k: pd.Series(np.diff(columns[k], differences)) for k in active})
        frame = frame.set_axis(names[active], axis=1)
        table = screen(
            frame, model, trend=terms, rng=seed, n_jobs=n_jobs, progress=progress, **model_options
        )
        for k, row in zip(active, table.drop(columns="pvalue_fdr").to_dict("records"), strict=True):
            if pd.isna(row["error"]):
                orders[k] = differences + (row["pvalue"] >= alpha)
                row["conclusion"] = _conclusion(row["pvalue"] < alpha, differences, max_order)
            else:
                orders[k] = None
                if _is_single(data):
                    raise DataError(f"After {differences} difference(s): {row['error']}")
            steps[k, differences] = {"trend": terms, **row}
        active = [k for k in active if orders[k] == differences]
    keys = sorted(steps, key=lambda key: (key[0], -key[1]))
    index = pd.MultiIndex.from_tuples(
        [(names[k], d) for k, d in keys], names=["series", "differences"]
    )
    shown = ["trend", "statistic", "pvalue", "lags", "nobs", "conclusion", "error"]
    table = ResultTable(
        [[steps[key].get(c) for c in shown] for key in keys], index, shown, dtype=object
    )
    table = table.astype({"statistic": float, "pvalue": float, "lags": "Int64", "nobs": "Int64"})
    order = orders[0] if _is_single(data) else pd.Series(orders, names, dtype="Int64", name="order")
    return IntegrationOrder(order, table)


def _conclusion(rejected: bool, differences: int, max_order: int) -> str:
    if rejected:
        return f"at most I({differences})" if differences else "I(0)"
    return f"I({differences + 1})" + " or more" * (differences + 1 == max_order)
