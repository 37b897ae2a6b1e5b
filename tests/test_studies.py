import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tsa.arima_process import arma_acovf
from statsmodels.tsa.stattools import acf, acovf

import urtests as ur
from tests.helpers import fit, walk
from urtests.workflows.batch import BatchTest


def changes(**options):
    return np.diff(ur.Process(100_000, **options).simulate(rng=0))


def test_arma_errors_have_their_autocovariances():
    expected = arma_acovf([1, -0.5, 0.2], [1, 0.4], 4)
    assert_allclose(acovf(changes(ar=(0.5, -0.2), ma=0.4), nlag=3), expected, atol=0.04)


def test_errors_are_centred_and_scaled():
    shocks = changes(errors=stats.chi2(4))
    assert_allclose(
        [shocks.mean(), shocks.std(), stats.skew(shocks)], [0, 1, np.sqrt(2)], atol=0.04
    )
    assert_allclose(np.unique(changes(errors=[3, 5]).round(6)), [-1, 1])


def test_garch_and_variance_breaks():
    shocks = changes(garch=(0.1, 0.8))
    assert_allclose([shocks.var(), acf(shocks**2, nlags=1)[1]], [1, 0.14], atol=0.03)
    shocks = changes(variance_break=(0.2, 0.2))
    assert_allclose([shocks[:19_999].std(), shocks[19_999:].std()], [1, 0.2], rtol=0.02)


def test_noncausal_errors_are_independent_only_forwards():
    v = changes(leads=0.6, errors=[-1, 1])
    assert_allclose(np.abs(v[:-1] - 0.6 * v[1:]), 1, atol=1e-6)


def test_root_and_start():
    mean = ur.Process(50, c=-5, start=10).simulate(20_000, rng=0).mean(axis=0)
    assert_allclose(mean, 10 * 0.9 ** np.arange(1, 51), atol=0.06)


@pytest.mark.parametrize(
    "options",
    [
        {"root": 1, "c": 0},
        {"ar": 1},
        {"garch": (0.5, 0.5)},
        {"variance_break": (2, 1)},
        {"ma": "x"},
    ],
)
def test_bad_processes(options):
    with pytest.raises(ur.SpecificationError):
        ur.Process(100, **options)


def test_rates_equal_a_direct_count():
    process, tests = (
        ur.Process(100, c=-10, ma=-0.5),
        {"ADF": (ur.ADF, {"lags": 0}), "KPSS": ur.KPSS},
    )
    study = ur.monte_carlo({"ma": process}, tests, reps=4000, rng=0).set_index("test")
    null, local = (
        ur.screen(p.simulate(4000, rng=1).T, lags=0).pvalue for p in (process.under_null(), process)
    )
    expected = [(null < 0.05).mean(), (local < 0.05).mean(), (local < null.quantile(0.05)).mean()]
    assert_allclose(
        study.loc["ADF", ["size", "power", "corrected_power"]].tolist(), expected, atol=0.04
    )
    assert_allclose(study.size_se, np.sqrt(study["size"] * (1 - study["size"]) / 4000))
    assert study.loc["KPSS", "power"] > study.loc["KPSS", "size"]


def test_a_unit_root_process_has_a_size_only():
    study = ur.monte_carlo(ur.Process(50), ur.ADF, reps=200, rng=0)
    assert study[["size", "power", "corrected_power"]].isna().iloc[0].tolist() == [
        False,
        True,
        True,
    ]
    assert [axes.get_title() for axes in study.plot_rates().axes] == ["Size"]


def test_an_interrupted_study_resumes_and_another_does_not_reuse_it(tmp_path, monkeypatch):
    def study(root=0.9, **options):
        return ur.monte_carlo(ur.Process(50, root=root), ur.ADF, reps=3000, rng=0, **options)

    expected, run, calls = study(), BatchTest.run, []

    def interrupted_once(*arguments):
        calls.append(None)
        if len(calls) == 4:
            raise KeyboardInterrupt
        return run(*arguments)

    monkeypatch.setattr(BatchTest, "run", interrupted_once)
    with pytest.raises(KeyboardInterrupt):
        study(checkpoint=tmp_path)
    assert study(checkpoint=tmp_path).equals(expected)
    assert len(calls) == 6 + 1
    study(0.900001, checkpoint=tmp_path)
    assert len(calls) == 6 + 1 + 3
    with pytest.raises(ur.SpecificationError, match="Give a seed"):
        ur.monte_carlo(ur.Process(50), ur.ADF, checkpoint=tmp_path)


def test_power_on_a_series_like_mine():
    res = ur.QuasiLR(walk(200), trend="ct", lags=1).fit()
    like = ur.power_like(res, [0.9], rng=0)
    known = ur.Process(200, root=0.9, ar=0.4, errors=stats.t(4))
    direct = ur.monte_carlo(known, (ur.QuasiLR, {"trend": "ct", "lags": 1}), rng=1)
    assert_allclose(like.power, direct.power, atol=0.06)
    noncausal = ur.power_like(fit(ur.NoncausalAR(walk(), order=(1, 1))), reps=100, rng=0)
    assert noncausal.power.is_monotonic_increasing
