import pandas as pd
import pytest
from numpy.testing import assert_allclose

import urtests as ur
from tests.helpers import walk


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
