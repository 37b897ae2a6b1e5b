import numpy as np
import pandas as pd
import pytest

import urtests as ur
from tests.helpers import summary_text, walk

MONTHS = pd.date_range("1959-01-01", periods=150, freq="MS")
QUARTERS = pd.period_range("1970Q1", periods=150, freq="Q")
DAYS = pd.date_range("2020-01-01", periods=150)
REGULAR = {
    "months": MONTHS,
    "month ends": MONTHS + pd.offsets.BMonthEnd(),
    "quarters": QUARTERS,
    "years": pd.Index(np.arange(1860, 2010)),
    "decimal years": pd.Index(1960 + np.arange(150) / 4),
    "yyyymm": MONTHS.strftime("%Y%m").astype(int),
    "days": DAYS,
    "weeks": pd.date_range("2020-01-03", periods=150, freq="W-FRI", tz="Europe/Helsinki"),
    "date objects": pd.Index(MONTHS.date),
    "year and quarter": pd.MultiIndex.from_arrays([QUARTERS.year, QUARTERS.quarter]),
    "quarter text": QUARTERS.astype(str),
    "quarter first": pd.Index(QUARTERS.strftime("Q%q %Y")),
    "day-first text": DAYS.strftime("%d/%m/%Y"),
    **{
        form: MONTHS.strftime(form)
        for form in ["%Y-%m-%d", "%m/%d/%Y", "%d.%m.%Y", "%Y%b", "%b-%y", "%YM%m", "%B %Y"]
    },
}
IRREGULAR = {
    "trading days": pd.bdate_range("2020-01-01", periods=153).delete([12, 40, 41]),
    "trading hours": pd.DatetimeIndex(
        [day + pd.Timedelta(hours=h) for day in DAYS[:25] for h in range(9, 15)]
    ),
}
PLAIN = {
    "reversed row numbers": pd.RangeIndex(149, -1, -1),
    "filtered row numbers": pd.Index(np.arange(150) ** 2),
    "labels": pd.Index([f"obs{k}" for k in range(150)]),
}


def cases(*groups):
    indexes = {name: index for group in groups for name, index in group.items()}
    return pytest.mark.parametrize("index", indexes.values(), ids=indexes)


@cases(REGULAR, IRREGULAR, PLAIN)
@pytest.mark.filterwarnings("error")
def test_ordinary_indexes_work_without_warnings(index):
    res = ur.ADF(pd.Series(walk(), index), lags=1).fit()
    assert res.resid.index.equals(index[2:])
    assert "150 observations" in summary_text(res)


@cases(REGULAR, IRREGULAR)
def test_dates_that_run_backwards_or_repeat_are_refused(index):
    with pytest.raises(ur.DataError, match=r"'y' run backwards at position 1.*sort_index"):
        ur.ADF(pd.Series(walk(), index[::-1]))
    with pytest.raises(ur.DataError, match="repeat at position 60"):
        ur.ADF(pd.Series(walk(), index[np.r_[:60, 59:149]]))


@cases(REGULAR)
def test_a_hole_in_a_regular_calendar_warns(index):
    with pytest.warns(ur.DataWarning, match="1 hole.*position 60"):
        res = ur.ADF(pd.Series(walk(149), index.delete(60))).fit()
    assert "hole" in summary_text(res)


def test_a_missing_month_of_trading_days_warns():
    index = pd.bdate_range("2020-01-01", periods=172).delete(range(50, 72))
    with pytest.warns(ur.DataWarning, match="hole"):
        ur.ADF(pd.Series(walk(), index))


def test_a_stacked_panel_is_refused():
    index = pd.MultiIndex.from_product([["FI", "SE"], QUARTERS[:75]])
    with pytest.raises(ur.DataError, match="run backwards at position 75"):
        ur.ADF(pd.Series(walk(), index))
