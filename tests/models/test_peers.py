"""The settings in docs/migration.md reproduce the other packages."""

import numpy as np
import pandas as pd
import pytest
from arch import unitroot
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import kpss

import urtests as ur
from tests.helpers import ROOT, summary_text

SERIES = pd.read_csv(ROOT / "tests/reference/series.csv")
FROM_R = pd.read_csv(ROOT / "tests/reference/statistics.csv")
R_CALLS = {
    "ur.df": (ur.ADF, "t"),
    "adf.test": (ur.ADF, "t"),
    "ur.ers DF-GLS": (ur.DFGLS, "t"),
    "ur.ers P-test": (ur.PointOptimal, "PT"),
    "ur.kpss": (ur.KPSS, "LM"),
    "kpss.test": (ur.KPSS, "LM"),
    "pp.test alpha": (ur.PhillipsPerron, "Z-alpha"),
    "pp.test t": (ur.PhillipsPerron, "Z-t"),
}
WITH_TREND = (FROM_R.call == "ur.ers P-test") & (FROM_R.trend == "ct")
each_series = pytest.mark.parametrize("y", [SERIES[name].to_numpy() for name in SERIES])


@pytest.mark.parametrize("row", list(FROM_R[~WITH_TREND].itertuples()), ids=lambda row: row.call)
def test_equals_r(row):
    model, name = R_CALLS[row.call]
    statistic = (
        model(SERIES[row.series], trend=row.trend, lags=row.lags).fit().tests.statistic[name]
    )
    if row.call.startswith("pp.test"):
        # tseries scales its correction by asymptotic constants where arch and we use exact ones.
        assert_allclose(statistic, row.statistic, rtol=5e-3)
    else:
        assert_allclose(statistic, row.statistic, rtol=0, atol=1e-6)


@pytest.mark.parametrize("row", list(FROM_R[WITH_TREND].itertuples()))
def test_point_optimal_with_a_trend_differs_from_urca_in_two_known_ways(row):
    """urca keeps drift in its null residuals, and omits the trend from its long-run variance."""
    y = SERIES[row.series].to_numpy()

    def long_run(trend):
        res = ur.ADF(y, trend=trend, lags=row.lags).fit()
        return (
            res.resid @ res.resid / res.df_resid / (1 - res.params.filter(like="diff").sum()) ** 2
        )

    change = np.diff(y)
    extra = len(y) * np.r_[0, change].var() - len(change) * change.var()
    numerator = ur.PointOptimal(y, trend="ct", lags=row.lags).fit().statistic * long_run("ct")
    assert_allclose(
        (numerator - (1 - 13.5 / len(y)) * extra) / long_run("c"), row.statistic, atol=1e-6
    )


@each_series
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_equals_arch(y, trend):
    pairs = [
        (ur.ADF(y, trend=trend), unitroot.ADF(y, trend=trend)),
        (ur.DFGLS(y, trend=trend, lags=3), unitroot.DFGLS(y, trend=trend, lags=3)),
        (ur.DFGLS(y, trend=trend, lag_method="aic"), unitroot.DFGLS(y, trend=trend)),
        (ur.KPSS(y, trend=trend, lags=5), unitroot.KPSS(y, trend=trend, lags=5)),
    ]
    for ours, theirs in pairs:
        assert ours.fit().lags == theirs.lags
        assert_allclose(ours.fit().statistic, theirs.stat, rtol=0, atol=1e-6)


@each_series
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_phillips_perron_equals_arch(y, trend):
    theirs = [unitroot.PhillipsPerron(y, trend=trend, test_type=kind) for kind in ("tau", "rho")]
    res = ur.PhillipsPerron(y, trend=trend, lags=int(np.ceil(12 * (len(y) / 100) ** 0.25))).fit()
    assert_allclose(res.tests.statistic, [test.stat for test in theirs], rtol=0, atol=1e-6)


@each_series
@pytest.mark.filterwarnings("ignore")
def test_automatic_kpss_equals_arch_and_statsmodels(y):
    res = ur.KPSS(y).fit()
    assert_allclose(res.statistic, [unitroot.KPSS(y).stat, kpss(y)[0]])
    assert "The null is reversed" in summary_text(res)
    assert "Null: stationary around a constant mean" in summary_text(res)


GRETL_CALLS = {
    **{
        f"adf 3 y --{flag}": lambda y, trend=trend: ur.ADF(y, lags=3, trend=trend)
        for flag, trend in (("nc", "n"), ("c", "c"), ("ct", "ct"), ("ctt", "ctt"))
    },
    "adf 3 y --c --seasonals": lambda y: ur.ADF.from_formula("y ~ season(4)", {"y": y}, lags=3),
    "adf -1 y --c --test-down": lambda y: ur.ADF(y, max_lags=13),
    "adf 8 y --ct --test-down=BIC": lambda y: ur.ADF(y, trend="ct", max_lags=8, lag_method="bic"),
    "adf 3 y --c --gls": lambda y: ur.DFGLS(y, lags=3),
    "adf 3 y --ct --gls": lambda y: ur.DFGLS(y, lags=3, trend="ct"),
    "adf 8 y --c --gls --test-down --perron-qu": lambda y: ur.DFGLS(y, max_lags=8),
    "kpss 4 y": lambda y: ur.KPSS(y, lags=4),
    "kpss -1 y --trend": lambda y: ur.KPSS(y, lags=4, trend="ct"),
    "levinlin 2 y": lambda y: ur.LevinLinChu(y, lags=2, variant="gretl"),
    "levinlin 2 y --ct": lambda y: ur.LevinLinChu(y, lags=2, trend="ct", variant="gretl"),
}


@pytest.mark.parametrize("command", GRETL_CALLS)
def test_equals_gretl(command):
    rows = pd.read_csv(ROOT / "tests/reference/gretl.csv").query("command == @command")
    ours = [GRETL_CALLS[command](SERIES.get(name, SERIES)).fit().statistic for name in rows.series]
    assert ours
    assert_allclose(ours, rows.statistic, rtol=0, atol=1e-6)
