import io
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

import urtests as ur
from tests.helpers import AWKWARD, build, every_model, fit, quarterly, walk


@every_model
def test_plots_show_the_result(model):
    res = fit(build(model, quarterly(walk(), AWKWARD)))
    figures = res.plot_diagnostics(), res.plot_null(), res.plot_lags()
    assert len(figures[0].axes[0].lines[0].get_ydata()) == res.nobs
    assert_allclose(figures[1].axes[0].lines[0].get_xdata(), res.statistic)
    panels = {axes.get_ylabel(): axes.lines[0].get_ydata() for axes in figures[2].axes}
    assert_allclose(panels["Statistic"], res.lag_selection.statistic)
    assert all(np.isfinite(np.asarray(values, float)).any() for values in panels.values())
    assert max(bar.get_height() for bar in figures[1].axes[0].patches) < 70
    figures[1].savefig(io.BytesIO(), dpi=30)


@pytest.mark.parametrize("model", [ur.NgPerron, ur.PointOptimal, ur.KPSS])
def test_a_long_tailed_null_is_spread_over_many_bars(model):
    bars = fit(model(walk(100), lags=11)).plot_null().axes[0].patches
    assert sum(bar.get_height() for bar in bars) == pytest.approx(99.6, abs=0.4)
    assert max(bar.get_height() for bar in bars) < 20


def test_a_statistic_is_drawn_at_its_true_place_or_not_at_all():
    res = ur.KPSS(walk(400), lags=0).fit()
    (line,) = res.plot_null().axes[0].lines
    assert line.get_xdata()[0] == res.statistic > 10 * res.critical_values["1%"]
    axes = ur.ADF(walk(2000, root=0), lags=0).fit().plot_null().axes[0]
    assert not axes.lines
    assert "off the scale" in axes.texts[0].get_text()


def test_the_labels_of_a_study_do_not_touch():
    processes = [
        ur.Process(100, c=-c, ar=0.5, garch=(0.1, 0.85), variance_break=(0.2, 0.5)) for c in (5, 9)
    ]
    figure = ur.monte_carlo(processes, ur.ADF, reps=50, rng=0).plot_rates()
    figure.canvas.draw()
    for axes in figure.axes:
        for labels in (axes.get_xticklabels(), axes.get_yticklabels()):
            boxes = [label.get_window_extent() for label in labels]
            assert not any(one.overlaps(other) for one, other in pairwise(boxes))
