import copy
import datetime
import json
import pickle
import pickletools
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.tseries.holiday import USFederalHolidayCalendar

import urtests as ur
from tests.helpers import (
    ALL_MODELS,
    ROOT,
    build,
    every_model,
    fit,
    for_models,
    quarterly,
    summary_text,
    walk,
)
from tests.inputs.test_dates import IRREGULAR, PLAIN, REGULAR, cases
from tests.saved import make_options, make_saved
from urtests.models import storage

FIXTURES = [
    pytest.param(folder, getattr(ur, name), id=f"{folder.name}-{name}")
    for folder in sorted((ROOT / "tests/saved").glob("format_*"))
    for name in json.loads((folder / "expected.json").read_text())
]


@pytest.mark.parametrize(("folder", "model"), FIXTURES)
def test_files_of_every_format_open_whole(folder, model):
    expected = json.loads((folder / "expected.json").read_text())[model.__name__]
    res = ur.load(folder / f"{model.__name__}.pickle")
    assert type(res.model) is model
    assert_allclose(res.tests, expected["tests"], rtol=1e-12)
    assert (res.params.to_dict(), res.llf) == (expected["params"], expected["llf"])
    assert_allclose(res.bse, expected["bse"], rtol=1e-12)
    assert make_saved.last_date(res) == expected["last_date"]
    assert f"{res.statistic:.4f}" in res.summary().as_text()
    assert_allclose(fit(res.model).statistic, res.statistic, rtol=1e-7)
    assert res.bootstrap(39, rng=0).tests.equals(fit(res.model).bootstrap(39, rng=0).tests)


@pytest.mark.parametrize("version", range(1, storage.FORMAT_VERSION + 1))
def test_options_and_estimates_of_every_format_open_whole(version):
    saved = pickle.loads((ROOT / f"tests/saved/format_{version}/options.pickle").read_bytes())
    for (name, options), (model, res, content) in zip(make_options.OPTIONS, saved, strict=True):
        fresh = getattr(ur, name)(make_options.series(), **options)
        assert (
            model.internals.procedure == res.model.internals.procedure == fresh.internals.procedure
        )
        assert list(res.resid.index) == list(fit(fresh).resid.index)
        assert res.resid.index.freq == "MS"
        found = make_options.content(res)
        assert list(found) == list(content)
        for key, columns in content.items():
            pd.testing.assert_frame_equal(
                pd.DataFrame(found[key]), pd.DataFrame(columns), rtol=1e-12
            )
        assert f"{res.params.iloc[-1]:.4f}" in res.summary().as_text()


def test_a_ratio_within_a_given_split_stays_as_saved_and_says_so():
    saved = pickle.loads((ROOT / "tests/saved/format_1/options.pickle").read_bytes())
    old = next(res for _, res, _ in saved if getattr(res, "order", None) == (1, 1))
    new = fit(old.model)
    assert list(old.tests.index) == ["LR", "tau"]
    assert_allclose(old.tests.loc["LR"], new.tests.loc["LR_split"])
    assert "call res.model.fit()" in summary_text(old)
    assert old.concerns == new.concerns
    assert_allclose(old.internals.verdict.outcome.lead_root, abs(old.params["lead.F1"]))
    assert old.bootstrap(39, rng=0).statistic == new.statistic


def key_tree(state):
    if isinstance(state, dict):
        return {key: key_tree(value) for key, value in state.items()}
    return (
        [key_tree(item) for item in state if isinstance(item, dict)]
        if isinstance(state, list)
        else None
    )


@for_models(ALL_MODELS)
def test_the_keys_written_are_those_of_the_formats_fixture(model, monkeypatch):
    path = ROOT / f"tests/saved/format_{storage.FORMAT_VERSION}/{model.__name__}.pickle"
    written = ur.load(path).__reduce__()[1][0]
    monkeypatch.setattr(storage, "restore", lambda state: state)
    assert key_tree(written) == key_tree(pickle.loads(path.read_bytes()))


@every_model
def test_pickle_and_deepcopy(model):
    res = fit(build(model, quarterly(walk())))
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


@every_model
def test_saved_state_refers_to_no_other_library(model):
    assert outside_references(fit(build(model, quarterly(walk())))) == [
        "urtests.models.storage restore"
    ]


def outside_references(thing):
    operations = pickletools.genops(pickle.dumps(thing, protocol=3))
    return [name for op, name, _ in operations if op.name == "GLOBAL"]


def dates(freq, **options):
    return pd.date_range("2000-01-03", periods=150, freq=freq, **options)


CALENDARS = {
    "own holidays": dates(pd.offsets.CDay(holidays=["2000-02-21", "2000-08-01"])),
    "federal holidays": dates(pd.offsets.CDay(calendar=USFederalHolidayCalendar())),
    "numpy calendar": dates(pd.offsets.CDay(calendar=np.busdaycalendar("1111001", ["2000-02-21"]))),
    "office hours": dates(pd.offsets.BusinessHour(start="08:30", end="12:30")),
    "every third month": dates(pd.DateOffset(months=3)),
    "half months": dates("SMS"),
    "fiscal quarters": pd.period_range("1970Q1", periods=150, freq="Q-MAR"),
    "fixed offset": dates("h", tz=datetime.timezone(datetime.timedelta(hours=5.5))),
    "UTC": dates("h", tz="UTC"),
    "elapsed time": pd.timedelta_range(0, periods=150, freq="15min"),
    "intervals": pd.interval_range(0, 150),
    "categories": pd.CategoricalIndex(dates("D").astype(str)),
}
# Older pandas cannot read the zones of a recent dateutil.
if int(pd.__version__.split(".")[0]) >= 3:
    CALENDARS["dateutil zone"] = dates("D", tz="dateutil/America/New_York")


@cases(REGULAR, IRREGULAR, PLAIN, CALENDARS)
def test_every_index_survives_with_its_calendar(index):
    res = ur.ADF(pd.Series(walk(), index)).fit()
    loaded = pickle.loads(pickle.dumps(res)).resid.index
    assert loaded.equals(res.resid.index)
    assert type(loaded) is type(index)
    assert list(map(str, loaded)) == list(map(str, res.resid.index))
    if getattr(index, "freq", None) is not None:
        assert loaded[-1:].shift(200).equals(index[-1:].shift(200))
    assert outside_references(res) == ["urtests.models.storage restore"]


def test_a_loaded_result_forecasts_around_its_holidays():
    res = fit(ur.NoncausalAR(pd.Series(walk(), CALENDARS["own holidays"]), order=(1, 1)))
    ahead = pickle.loads(pickle.dumps(res)).forecast(2, rng=0).index
    assert ahead.astype(str).tolist() == ["2000-08-02", "2000-08-03"]


class Tagged(ur.ADF):
    def __init__(self, endog, tag):
        super().__init__(endog, lags=1)
        self.tag = tag


@pytest.mark.parametrize(
    "twin", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_a_subclass_and_added_attributes_survive(twin):
    model = Tagged(walk(), ["x"])
    assert (type(twin(model)), twin(model).tag) == (Tagged, ["x"])
    res = model.latest = model.fit()
    res.source = "OECD"
    other = twin(res)
    assert (other.source, other.model.tag, type(other.model)) == ("OECD", ["x"], Tagged)
    assert other.model.latest.pvalue == other.pvalue == res.pvalue
    assert (other.model.tag is model.tag) == (twin is copy.copy)


def test_a_newer_format_or_test_is_refused():
    state = ur.ADF(walk()).fit().__reduce__()[1][0]
    for change in ({"format": storage.FORMAT_VERSION + 1}, {"test": "NotYetWritten"}):
        with pytest.raises(ur.UnitRootError, match="Upgrade"):
            storage.restore(state | change)
