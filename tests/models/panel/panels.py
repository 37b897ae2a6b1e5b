import numpy as np
import pandas as pd

from tests.helpers import PANEL_MODELS, for_models

every_panel_model = for_models(PANEL_MODELS)


def panel(units=8, dates=60, seed=0, common=0.0, root=1.0, ar=0.0):
    rng = np.random.default_rng(seed)
    e = rng.normal(size=(dates, units)) + common * rng.normal(size=(dates, 1)) * np.linspace(
        0.5, 2.5, units
    )
    y, change = np.zeros((dates, units)), 0.0
    for t in range(dates):
        change = ar * change + e[t]
        y[t] = root * y[t - 1] + change
    index = pd.period_range("1990Q1", periods=dates, freq="Q", name="quarter")
    return pd.DataFrame(y, index, pd.Index([f"u{k}" for k in range(units)], name="unit"))


def ragged(frame):
    frame = frame.copy()
    frame.iloc[:12, 1] = frame.iloc[-7:, 2] = np.nan
    return frame


def stacked(frame):
    return frame.reset_index().melt("quarter", value_name="y")
