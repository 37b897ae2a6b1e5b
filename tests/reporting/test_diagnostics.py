import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox, het_arch
from statsmodels.stats.sandwich_covariance import S_hac_simple

import urtests as ur
from tests.helpers import quarterly, walk


@pytest.fixture
def res():
    return ur.ADF(quarterly(walk()), trend="ct", lags=2).fit()


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_diagnostics_equal_statsmodels(res):
    serial = acorr_ljungbox(res.resid, 8, model_df=2)
    assert_allclose(res.test_serial_correlation(8).iloc[:, :2], serial)
    assert_allclose(
        res.test_heteroskedasticity(8, "mcleod-li").iloc[:, :2], acorr_ljungbox(res.resid**2, 8)
    )
    assert_allclose(res.test_heteroskedasticity(3).iloc[-1, :2], tuple(het_arch(res.resid, 3))[:2])
    assert_allclose(res.test_normality().iloc[:2], tuple(stats.jarque_bera(res.resid)))
    assert_allclose(res.diagnostics(8).loc["Ljung-Box"].tolist(), [*serial.iloc[-1], 6, 8])


@pytest.mark.parametrize("factor", [1.0, 0.7, 0.5])
def test_the_variance_shift_is_a_cusum_test_on_absolute_residuals(factor):
    res = ur.ADF(ur.Process(201, variance_break=(0.4, factor)).simulate(rng=0), lags=0).fit()
    size = np.abs(res.resid) - np.abs(res.resid).mean()
    statistic = np.abs(size.cumsum()).max() / np.sqrt(S_hac_simple(size, nlags=4).item())
    row = res.diagnostics().loc["Variance shift"]
    assert_allclose([row.statistic, row.pvalue], [statistic, stats.kstwobign.sf(statistic)])
