import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import urtests as ur
from tests.helpers import COMPARED, bootstraps, walk


def test_integration_order_tests_downwards():
    noise = walk(400, root=0)
    frame = pd.DataFrame(
        {"I0": noise, "I1": noise.cumsum(), "I2": noise.cumsum().cumsum(), "flat": 1.0}
    )
    result = ur.integration_order(frame, trend="ct")
    assert result.order.tolist() == [0, 1, 2, pd.NA]
    steps = result.steps.loc["I1"]
    assert (steps.index.tolist(), steps.trend.tolist()) == ([1, 0], ["c", "ct"])
    assert_allclose(
        steps.statistic,
        [ur.ADF(noise[1:]).fit().statistic, ur.ADF(frame.I1, trend="ct").fit().statistic],
    )
    assert result.steps.loc["I2"].conclusion.tolist() == ["I(2) or more"]
    assert ur.integration_order(frame.I2, max_order=3).order == 2
    with pytest.raises(ur.SpecificationError, match="unit root as the null"):
        ur.integration_order(frame, ur.KPSS)


@pytest.mark.parametrize("model", [m for m in COMPARED if m is not ur.KPSS and not bootstraps(m)])
@pytest.mark.parametrize(("nobs", "order"), [(100, 1), (100, 0), (600, 0)])
def test_walks_and_white_noise_get_their_order(model, nobs, order):
    series = ur.Process(nobs, root=order).simulate(400 if nobs == 100 else 50, rng=0).T
    assert (ur.integration_order(series, model).order == order).mean() >= 0.9


@pytest.mark.parametrize("model", [ur.DFGLS, ur.NgPerron, ur.Union, ur.AveragedLR])
def test_us_output_is_not_twice_integrated(macro, model):
    assert ur.integration_order(np.log(macro.realgdp), model, trend="ct", rng=0).order == 1


def test_a_negative_moving_average_keeps_the_tests_own_lags():
    series = ur.Process(200, ma=-0.8).simulate(200, rng=0).T
    assert (ur.integration_order(series, ur.NgPerron).order == 1).mean() > 0.9
    assert (ur.integration_order(series, ur.NgPerron, lag_method="bic").order == 1).mean() < 0.8


def test_terms_are_differenced_with_the_series():
    time = np.arange(160)
    pattern = np.resize([9.0, -4, 0, -5], 160) + 40 * (time >= 80)
    frame = pd.DataFrame({"I0": walk(160, root=0) + pattern, "I1": walk(160) + pattern})
    result = ur.integration_order(frame, terms="season(4) + step(80)", lags=1)
    assert result.order.tolist() == [0, 1]
    dummies = np.column_stack([np.eye(4)[time % 4, 1:], time == 80])[1:]
    expected = ur.ADF(np.diff(frame.I1), dummies, lags=1).fit()
    assert_allclose(result.table.pvalue_diff1["I1"], expected.pvalue, rtol=1e-6)


def test_it_prints_one_row_per_series():
    result = ur.integration_order(
        {"noise": walk(root=0, ar=0), "walk": walk(ar=0), "flat": np.ones(150)}
    )
    assert result.table.order.tolist() == [0, 1, pd.NA]
    table = repr(result).split("\nTest:")[0]
    starts = [line.split()[0] for line in table.splitlines()[2:] if not line[0].isspace()]
    assert starts == ["noise", "walk", "flat"]
