import numpy as np
import pytest
from numpy.testing import assert_allclose

import urtests as ur
from urtests.kernels.interpolation import interpolated_share

SHOCKS = np.random.default_rng(0).standard_normal((200, 120))


def filled_in(step, count=200):
    """Growing series of 121 values, observed at every `step`-th date."""
    known = 100 * np.exp((0.02 + 0.02 * SHOCKS[:count, : 120 // step + 1]).cumsum(axis=1))
    return np.array([np.interp(np.arange(121), np.arange(0, 121, step), row) for row in known])


@pytest.mark.parametrize("step", [2, 4, 12, 40])
@pytest.mark.parametrize("saved", [np.asarray, np.log, lambda y: y.round(6)])
def test_the_share_is_that_of_the_filled_dates(step, saved):
    found = interpolated_share(saved(filled_in(step)))
    assert (found > 0).mean() > 0.95
    assert_allclose(np.median(found), (120 - 120 // step) / 119)


@pytest.mark.parametrize(
    "changes",
    [
        SHOCKS,
        SHOCKS + 1000,
        SHOCKS.cumsum(axis=1) + 100,
        SHOCKS + 1e6 * (np.arange(120) == 60),
        np.sign(SHOCKS),
        np.round(0.4 * SHOCKS + 1) / 10,
        SHOCKS * (np.arange(120) % 3 == 0),
    ],
    ids=["walk", "drift", "smooth", "jump", "coin", "ticks", "filled forward"],
)
def test_other_smooth_or_repetitive_series_are_left_alone(changes):
    assert not interpolated_share(changes.cumsum(axis=1)).any()


@pytest.mark.parametrize("model", [ur.ADF, ur.KPSS, ur.MinDFGLS, ur.GSADF])
def test_it_is_a_concern_that_no_bootstrap_takes_away(model):
    res = model(filled_in(4, 1)[0]).fit()
    assert "test the original dates" in res.concerns["interpolated"]
    assert "interpolated" in res.bootstrap(39, rng=0).concerns


def test_a_panel_names_its_interpolated_units():
    panel = np.vstack([SHOCKS[:6].cumsum(axis=1), filled_in(4, 2)[:, :120]]).T
    assert ur.ImPesaranShin(panel).fit().concerns["interpolated"].startswith("2 of the 8 units")
