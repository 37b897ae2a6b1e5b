import numpy as np
import pytest

import urtests as ur
from tests.helpers import MODELS, fit, walk


def test_compare_holds_every_models_own_headline():
    table = ur.compare(walk(), trend="ct", reps=49)
    assert set(table.index) == {model.__name__ for model in MODELS}
    for model in MODELS:
        res = fit(model(walk(), trend="ct"))
        assert table.loc[model.__name__, ["statistic", "pvalue", "lags"]].tolist() == [
            res.statistic,
            res.pvalue,
            res.lags,
        ]


def test_compare_gives_the_reason_when_a_test_cannot_run():
    table = ur.compare(walk(35), trend="n", lags=1)
    assert "at least 50" in table.error["Adaptive"]
    assert "does not cover" in table.error["DFGLS"]
    assert table.error.isna().equals(table.pvalue.notna())
    with pytest.raises(ur.DataError, match="constant"):
        ur.compare(np.ones(100))
