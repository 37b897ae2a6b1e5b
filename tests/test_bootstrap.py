import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import urtests as ur
from tests.helpers import every_model, fit, summary_text, walk
from urtests.kernels.adf import ADFProcedure
from urtests.kernels.terms import standard_terms
from urtests.nulls.resampling import fit_sieve


@every_model
@pytest.mark.parametrize("scheme", [None, "iid"])
def test_returns_a_new_result_of_the_same_kind(model, scheme):
    res = fit(model(walk(100)))
    before, booted = res.tests, res.bootstrap(49, rng=1, scheme=scheme)
    assert type(booted) is type(res)
    assert res.tests.equals(before)
    assert booted.tests.statistic.equals(before.statistic)
    assert booted.tests.equals(res.bootstrap(49, rng=1, scheme=scheme).tests)
    assert booted.critical_values != res.bootstrap(49, rng=2, scheme=scheme).critical_values
    assert (
        f"{booted.bootstrap_info['scheme']} bootstrap, 49 draws (0 failed), Monte Carlo error"
        in summary_text(booted)
    )


@pytest.mark.parametrize("model", [ur.ADF, ur.QuasiLR, ur.Adaptive, ur.KPSS, ur.LucasM])
def test_agrees_with_the_table_on_well_behaved_data(model):
    res = model(ur.Process(400, root=0 if model is ur.KPSS else 1).simulate(rng=0), lags=0).fit()
    assert_allclose(
        res.bootstrap(3999, rng=0).critical_values["5%"], res.critical_values["5%"], rtol=0.12
    )


def test_the_smallest_pvalue():
    res = ur.ADF(walk(400, root=0, ar=0)).fit().bootstrap(99, rng=0)
    assert res.pvalue == res.pvalues["level.L1"] == 1 / 100
    assert_allclose(res.bootstrap_info["mc_error"], np.sqrt(0.01 * 0.99 / 99))


def test_each_draw_chooses_its_own_lags_and_failures_are_counted(monkeypatch):
    res, compute, seen = ur.ADF(walk()).fit(), ADFProcedure.compute, {}

    def failing_at_two_lags(self, u, terms, lags):
        seen[lags] = len(u)
        return compute(self, u * np.nan if lags == 2 else u, terms, lags)

    monkeypatch.setattr(ADFProcedure, "compute", failing_at_two_lags)
    booted = res.bootstrap(199, rng=0)
    assert len(seen) > 3
    assert f"({seen[2]} failed)" in summary_text(booted)


def test_wild_draws_impose_the_null_and_keep_the_variance_path():
    y = ur.Process(400, root=0.9, variance_break=(0.25, 0.2)).simulate(rng=0)
    rng, terms = np.random.default_rng(0), standard_terms("c", 400)
    wild, iid = (fit_sieve(y, terms, 0, scheme, False).draw(rng, 500) for scheme in ("wild", "iid"))
    assert 4 < np.diff(wild)[:, :99].std() / np.diff(wild)[:, 100:].std() < 6.5
    assert 0.9 < np.diff(iid)[:, :99].std() / np.diff(iid)[:, 100:].std() < 1.1
    assert 1.6 < iid[:, -1].var() / iid[:, 199].var() < 2.5


def test_the_sieve_follows_a_negative_moving_average():
    res = ur.ADF(ur.Process(250, ma=-0.8).simulate(rng=0), lags=0).fit()
    assert res.critical_values["5%"] > -3 > -7 > res.bootstrap(rng=0).critical_values["5%"]


@pytest.mark.parametrize("options", [{"reps": 5}, {"reps": 10**7}, {"scheme": "parametric"}])
def test_bad_options(options):
    with pytest.raises(ur.SpecificationError):
        ur.ADF(walk()).fit().bootstrap(**options)


def test_union_is_the_calibrated_minimum_of_its_members():
    y = walk(root=0.93)
    res = ur.Union(y, lag_method="maic").fit(rng=0)
    members = [model(y, lag_method="maic").fit() for model in (ur.ADF, ur.QuasiLR, ur.Adaptive)]
    assert_allclose(res.members, [[member.statistic, member.pvalue] for member in members])
    assert_allclose(res.statistic, res.members.pvalue.min())
    assert 0.015 < res.critical_values["5%"] < 0.05
    assert f"Driven by: {res.driver}" in summary_text(res)


def test_union_is_driven_by_the_member_that_suits_the_data():
    distant = ur.Process(250, c=-10, start=25).simulate(rng=0)
    heavy = ur.Process(250, c=-10, errors=stats.chi2(2)).simulate(rng=0)
    assert [ur.Union(y, lags=0).fit(19).driver for y in (distant, heavy)] == ["ADF", "Adaptive"]


def test_far_from_one_the_root_interval_is_the_normal_one():
    res = ur.ADF(ur.Process(2000, root=0.5, ar=0.2).simulate(rng=0), lags=1).fit()
    lower, upper = interval = res.root_conf_int(0.1, rng=0)
    assert_allclose([lower, upper], stats.norm.interval(0.9, res.root, res.bse.iloc[0]), atol=0.005)
    assert_allclose(interval.median_unbiased**interval.half_life, 0.5)


def test_near_one_the_root_interval_corrects_the_bias():
    res = ur.ADF(ur.Process(100).simulate(rng=0), trend="ct", lags=0).fit()
    interval = res.root_conf_int(0.1, rng=0)
    assert not res.reject()
    assert interval.lower < 1 < interval.upper
    assert interval.median_unbiased > interval.estimate + 0.02
    assert interval.half_life_interval[1] == np.inf


@pytest.mark.parametrize("root", [-0.5, 1.04])
def test_root_intervals_away_from_the_usual_range(root):
    lower, upper = (
        ur.PhillipsPerron(walk(root=root, ar=0)).fit().root_conf_int(0.01, reps=399, rng=0)
    )
    assert lower < root < upper
