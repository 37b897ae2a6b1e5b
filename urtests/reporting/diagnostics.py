"""Tests on residuals."""

import numpy as np
import pandas as pd
from scipy import special

from ..kernels.linalg import Array
from ..kernels.long_run import long_run_variance, short_bandwidth


def default_lags(nobs: int, fitted: int) -> int:
    """Enough lags to leave degrees of freedom after the fitted ones."""
    return min(fitted + max(1, min(10, nobs // 5)), nobs - 2)


def _standardised(x: Array) -> Array:
    x = x / max(np.abs(x).max(), 1e-300)
    x = x - x.mean()
    return x / max(np.sqrt(x @ x / len(x)), 1e-300)


def autocorrelations(x: Array, lags: int) -> Array:
    x = _standardised(x)
    return np.array([x[lag:] @ x[:-lag] for lag in range(1, lags + 1)]) / len(x)


def _by_lag(name: str, p_name: str, statistic: Array, fitted: int) -> pd.DataFrame:
    lags = np.arange(1, len(statistic) + 1)
    df = np.maximum(lags - fitted, 0)
    pvalues = np.where(df > 0, special.chdtrc(np.maximum(df, 1), statistic), np.nan)
    return pd.DataFrame({name: statistic, p_name: pvalues, "DF": df}, pd.Index(lags, name="Lag"))


def _portmanteau(x: Array, lags: int) -> Array:
    nobs = len(x)
    terms = autocorrelations(x, lags) ** 2 / (nobs - np.arange(1, lags + 1))
    return nobs * (nobs + 2.0) * terms.cumsum()


def ljung_box(resid: Array, lags: int, fitted: int) -> pd.DataFrame:
    return _by_lag("Ljung-Box", "LB P-value", _portmanteau(resid, lags), fitted)


def _squares(resid: Array) -> Array:
    return (resid / np.abs(resid).max()) ** 2


def mcleod_li(resid: Array, lags: int) -> pd.DataFrame:
    """Fitted lags leave the squares' autocorrelations unchanged, so none are deducted."""
    return _by_lag("McLeod-Li", "P-value", _portmanteau(_squares(resid), lags), 0)


def arch_lm(resid: Array, lags: int) -> pd.DataFrame:
    statistics = []
    for order in range(1, lags + 1):
        windows = np.lib.stride_tricks.sliding_window_view(_squares(resid), order + 1)
        windows = windows - windows.mean(axis=0)
        past, present = windows[:, :-1], windows[:, -1]
        fitted = past @ np.linalg.lstsq(past, present, None)[0]
        statistics.append(len(present) * (fitted @ fitted) / max(present @ present, 1e-300))
    return _by_lag("ARCH-LM", "P-value", np.array(statistics), 0)


def jarque_bera(resid: Array) -> tuple[float, float, float, float]:
    """The statistic, its p-value, the skewness and the kurtosis."""
    x = _standardised(resid)
    skewness, kurtosis = x * x @ x / len(x), x * x @ (x * x) / len(x)
    statistic = len(x) / 6.0 * (skewness**2 + (kurtosis - 3.0) ** 2 / 4.0)
    return float(statistic), float(special.chdtrc(2, statistic)), float(skewness), float(kurtosis)


def variance_shift(resid: Array) -> tuple[float, float]:
    """A cumulative-sum test for a lasting change in the size of the residuals.

    Absolute values instead of squares keep it valid under heavy tails.
    """
    size = _standardised(np.abs(resid))
    spread = long_run_variance(size[None], short_bandwidth(len(size)))[0]
    statistic = np.abs(size.cumsum()).max() / np.sqrt(len(size) * max(spread, 1e-300))
    return float(statistic), float(special.kolmogorov(statistic))


def residual_tests(resid: Array, fitted: int, lags: int | None = None) -> pd.DataFrame:
    serial = ljung_box(resid, lags or default_lags(len(resid), fitted), fitted)
    squares = mcleod_li(resid, lags or default_lags(len(resid), 0))
    rows = {
        "Ljung-Box": [*serial.iloc[-1], len(serial)],
        "McLeod-Li": [*squares.iloc[-1], len(squares)],
        "Jarque-Bera": [*jarque_bera(resid)[:2], 2, None],
        "Variance shift": [*variance_shift(resid), None, None],
    }
    table = pd.DataFrame.from_dict(rows, "index", columns=["statistic", "pvalue", "df", "lags"])
    return table.astype({"df": "Int64", "lags": "Int64"})
