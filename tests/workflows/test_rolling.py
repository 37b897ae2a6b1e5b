import numpy as np
import pytest
from numpy.testing import assert_allclose

import urtests as ur
from tests.helpers import bootstraps, every_model, fit, quarterly, walk

Y = quarterly(walk(100))


def assert_rows_are(table, build):
    for end, row in table.iterrows():
        res = fit(build(Y[row.start : end]))
        assert_allclose(
            [row.statistic, row.pvalue], [res.statistic, res.pvalue], rtol=1e-6, atol=1e-9
        )
        assert (row.lags, row.nobs, row.concerns) == (res.lags, res.nobs, ", ".join(res.concerns))


@every_model
def test_each_row_is_the_fit_on_its_window(model):
    table = ur.rolling(
        Y, model, window=70, step=13, bootstrap=49 * bootstraps(model) or None, rng=0
    )
    assert (list(table.index), list(table.start)) == (list(Y.index[73::13]), list(Y.index[4:31:13]))
    assert_rows_are(table, model)


def test_expanding_windows():
    table = ur.rolling(Y, window=96, expanding=True, trend="ct")
    assert (list(table.index), set(table.start)) == (list(Y.index[95:]), {Y.index[0]})
    assert_rows_are(table, lambda y: ur.ADF(y, trend="ct"))


def test_terms_and_dates_keep_their_place_in_time():
    options = {"window": 40, "step": 27, "lags": 1}
    seasonal = ur.rolling(Y, terms="season(4)", **options)
    assert_rows_are(seasonal, lambda y: ur.ADF.from_formula("y ~ season(4)", {"y": y}, lags=1))
    stepped = ur.rolling(Y, terms="step('1987Q1')", **options)
    assert_rows_are(stepped[:1], lambda y: ur.ADF(y, lags=1))
    assert_rows_are(stepped[1:], lambda y: ur.ADF(y, y.index >= "1987Q1", lags=1))
    known = ur.rolling(Y, ur.Perron, date="1987Q1", **options)
    assert "not inside the sample" in known.error.iloc[0]
    assert_rows_are(known[1:], lambda y: ur.Perron(y, date="1987Q1", lags=1))


def test_a_flat_window_does_not_stop_the_others():
    table = ur.rolling(np.r_[np.zeros(40), walk(60)], window=30, lags=0)
    assert "constant" in table.error[29]
    assert table.pvalue.loc[50:].notna().all()


def test_the_plot_and_pandas_own():
    table = ur.rolling(Y, window=80)
    statistic, pvalue = table.plot().axes
    assert_allclose(statistic.lines[0].get_ydata(), table.statistic)
    assert_allclose(pvalue.lines[0].get_ydata(), table.pvalue)
    assert_allclose(table.plot(y="pvalue").lines[0].get_ydata(), table.pvalue)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": 101}, "longer than"),
        ({"window": 10}, "No window can be tested.*at least 15"),
        ({"window": 0.5}, "whole number"),
        ({"window": 50, "step": 0}, "whole number"),
        ({"window": 50, "model": ur.CIPS}, "tests a whole panel"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ur.UnitRootError, match=message):
        ur.rolling(Y, **options)
