import copy
import json
import pickle
import pickletools
import subprocess
import sys

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import urtests as ur
from tests.helpers import ROOT, every_model, fit, quarterly, walk
from tests.test_dates import IRREGULAR, PLAIN, REGULAR, cases
from urtests.models import storage


@every_model
@pytest.mark.parametrize("version", range(1, storage.FORMAT_VERSION + 1))
def test_files_of_every_format_open_whole(model, version):
    folder = ROOT / f"tests/saved/format_{version}"
    expected = json.loads((folder / "expected.json").read_text())[model.__name__]
    res = ur.load(folder / f"{model.__name__}.pickle")
    assert type(res.model) is model
    assert_allclose(res.tests, expected["tests"], rtol=1e-12)
    assert (res.params.to_dict(), res.llf) == (expected["params"], expected["llf"])
    assert_allclose(res.bse, expected["bse"], rtol=1e-12)
    assert str(pd.Series(res.resid).index[-1]) == expected["last_date"]
    assert f"{res.statistic:.4f}" in res.summary().as_text()
    assert_allclose(
        fit(res.model).statistic, res.statistic, rtol=0.1 if model is ur.Union else 1e-7
    )
    assert res.bootstrap(19, rng=0).pvalue >= 0.05


@every_model
def test_pickle_and_deepcopy(model):
    res = fit(model(quarterly(walk())))
    for twin in (
        pickle.loads(pickle.dumps(res)),
        copy.deepcopy(res),
        fit(copy.deepcopy(res.model)),
    ):
        assert type(twin) is type(res)
        assert repr(twin) == repr(res)
        assert twin.resid.equals(res.resid)


def test_a_local_function_is_not_needed_in_a_fresh_process(tmp_path):
    def local(x):
        return x**3

    res = ur.ADF.from_formula("local(gdp) ~ season(4)", quarterly(walk()).to_frame()).fit()
    res.save(tmp_path / "res.pickle")
    code = "import pickle; print(pickle.load(open('res.pickle', 'rb')).bootstrap(19, rng=0))"
    run = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert run.stdout.strip() == repr(res.bootstrap(19, rng=0)).strip(), run.stderr


@cases(REGULAR, IRREGULAR, PLAIN)
def test_every_index_survives(index):
    res = ur.ADF(pd.Series(walk(), index)).fit()
    assert copy.deepcopy(res).resid.index.equals(res.resid.index)


@every_model
def test_saved_state_refers_to_no_other_library(model):
    operations = pickletools.genops(pickle.dumps(fit(model(quarterly(walk()))), protocol=3))
    assert [name for op, name, _ in operations if op.name == "GLOBAL"] == [
        "urtests.models.storage restore"
    ]


def test_a_newer_format_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(storage, "FORMAT_VERSION", storage.FORMAT_VERSION + 1)
        saved = pickle.dumps(ur.ADF(walk()).fit())
    with pytest.raises(ur.UnitRootError, match="Upgrade"):
        pickle.loads(saved)
