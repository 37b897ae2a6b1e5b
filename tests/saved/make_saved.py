"""Write one saved result per model, with the numbers that loading it must give.

Run it when the format version rises: ``python tests/saved/make_saved.py``. The folders of
earlier versions stay as they are.
"""

import json
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import urtests as ur
from urtests.models.storage import FORMAT_VERSION


def results():
    def doubled(x):
        return 2 * x

    values = ur.Process(80, root=0.9, leads=0.5, errors=stats.t(3)).simulate(rng=0)
    y = pd.Series(values, pd.period_range("1990Q1", periods=80, freq="Q"), name="rate")
    dated = y.set_axis(pd.date_range("2020-01-01", periods=80, tz="Europe/Helsinki"))
    days = pd.bdate_range("2020-01-01", periods=80, freq="C", holidays=["2020-02-17"])
    yield ur.ADF.from_formula("doubled(rate) ~ trend() + step('2000Q1')", y.to_frame()).fit()
    yield ur.SieveEL(dated, lags=1).fit()
    yield ur.QuasiLR(y, trend="ct").fit().bootstrap(99, rng=0)
    yield ur.NoncausalAR(y, max_lags=2).fit()
    yield ur.Adaptive(y.set_axis(y.index.astype(str))).fit()
    yield ur.DFGLS(values).fit()
    yield ur.PointOptimal(y.set_axis(np.arange(1900, 1980))).fit()
    yield from (model(y).fit() for model in (ur.NgPerron, ur.PhillipsPerron, ur.LucasM, ur.KPSS))
    yield ur.Union(y).fit(reps=99, rng=0)
    yield ur.AveragedLR(y.set_axis(days), trend="ct").fit(reps=99, rng=0)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ur.IdentificationWarning)
    folder = Path(__file__).parent / f"format_{FORMAT_VERSION}"
    folder.mkdir()
    expected = {}
    for res in results():
        name = type(res.model).__name__
        res.save(folder / f"{name}.pickle")
        expected[name] = {
            "tests": res.tests.to_numpy().tolist(),
            "params": res.params.to_dict(),
            "bse": res.bse.tolist(),
            "llf": res.llf,
            "last_date": str(pd.Series(res.resid).index[-1]),
        }
    (folder / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")
