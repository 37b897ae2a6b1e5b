import io

from numpy.testing import assert_allclose

from tests.helpers import AWKWARD, build, every_model, fit, quarterly, walk


@every_model
def test_plots_show_the_result(model):
    res = fit(build(model, quarterly(walk(), AWKWARD)))
    figures = res.plot_diagnostics(), res.plot_null(), res.plot_lags()
    assert len(figures[0].axes[0].lines[0].get_ydata()) == res.nobs
    assert_allclose(figures[1].axes[0].lines[0].get_xdata(), res.statistic)
    assert_allclose(figures[2].axes[1].lines[0].get_ydata(), res.lag_selection.statistic)
    figures[1].savefig(io.BytesIO(), dpi=30)
