"""Steps, ticks, counts and forward-filled series."""

import numpy as np
import pytest
from scipy import stats

import urtests as ur
from tests.helpers import fit, steps, summary_text

FILLED = ur.Process(80).simulate(300, rng=0).T.repeat(3, axis=0)
CASES = {
    "equal steps": steps(300),
    "policy rate": steps(300, moving=0.2),
    "logged steps": np.log(30 + steps(300)),
    "filled forward": FILLED,
}
each_case = pytest.mark.parametrize("series", CASES.values(), ids=CASES)


@each_case
def test_adaptive_answers_and_holds_its_level(series):
    pvalues = ur.screen(series, ur.Adaptive).pvalue
    assert pvalues.notna().all()
    assert 0.01 < (pvalues < 0.05).mean() < 0.08


@each_case
@pytest.mark.parametrize("model", [ur.Union, ur.AveragedLR])
def test_the_bootstrap_tests_answer_with_the_gaussian_score(series, model):
    assert ur.screen(series[:, :25], model, bootstrap=19, rng=0).pvalue.notna().all()
    res = model(series[:, 0]).fit(99, rng=0)
    assert res.bootstrap_info["failed"] == 0
    assert "as if they were normal" in summary_text(res)


def test_fine_ticks_keep_the_estimated_score():
    y = np.round(ur.Process(500, errors=stats.t(3)).simulate(rng=0), 1)
    assert ur.Adaptive(y).fit().information > 1.4


@pytest.mark.parametrize("model", [ur.NoncausalAR, ur.LucasM])
def test_a_test_that_needs_a_density_names_one_that_does_not(model):
    y = steps(1, moving=0.1)
    with pytest.raises(ur.EstimationError, match=r"theory of .* does not apply.*ADF or AveragedLR"):
        model(y).fit()
    assert "ADF or AveragedLR" in ur.screen(y, model).error[0]
    assert "AveragedLR" in fit(model(steps(1))).concerns["unchanged values"]


def test_a_failed_hull_is_no_evidence_on_filled_data():
    table = ur.screen(FILLED[:, :60], ur.SieveEL)
    assert np.isfinite(table.statistic.dropna()).all()
    assert table.pvalue.min() > 1e-6
    assert table.error.dropna().str.contains("ADF or AveragedLR").all()
    assert table.error.notna().any()
