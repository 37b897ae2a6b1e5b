"""What the summary tells a reader of Saikkonen and Sandberg's paper."""

import numpy as np
import pandas as pd

from ...kernels.linalg import Array
from ...reporting.diagnostics import ljung_box

# Their Table 1: at 1%, 5% and 10%, the critical value is b0 + b1 rho + b2 rho**2.
_TABLE_1 = {
    "n": [[-2.321, -0.492, 0.251], [-1.639, -0.495, 0.187], [-1.276, -0.480, 0.131]],
    "c": [[-2.322, -1.578, 0.474], [-1.639, -1.591, 0.367], [-1.276, -1.584, 0.289]],
    "ct": [[-2.324, -2.201, 0.575], [-1.640, -2.230, 0.462], [-1.276, -2.231, 0.381]],
}
_PAPERS_LAGS = 4


def tau_note(trend: str | None, information: pd.Series, has_leads: bool) -> str:
    note = "tau is the test of Saikkonen and Sandberg (2013)."
    if trend is not None:
        rho = np.minimum(information.to_numpy() ** -0.5, 1.0)
        density, scores = (np.array(_TABLE_1[trend]) @ np.vander(rho, 3, increasing=True).T).T
        note += (
            f" Its own large-sample critical values are {density[0]:.3f}, {density[1]:.3f} and "
            f"{density[2]:.3f} at 1%, 5% and 10%, with J from the density ({scores[1]:.3f} at 5% "
            "with J from the scores)."
        )
    if has_leads:
        note += (
            " tau and LR_split take the split into lags and leads as known. If it is wrong, they "
            "reject a true unit root more often than not, so rely on LR."
        )
    return note


def rival_note(order: tuple[int, int], rival: tuple[int, int], gap: float, within: float) -> str:
    """`gap` and `within` are how far the best unit-root fit, and the split's own, lie below."""
    name, fitted = (f"AR({r},{s})" for r, s in (rival, order))
    fits = (
        "fits better than"
        if gap < 0.0
        else "fits nearly as well as"
        if gap < 4.0
        else "fits worse than"
    )
    return (
        f"The best unit-root model is in another split: {name}, with {rival[0]} lag(s) and "
        f"{rival[1]} lead(s). It {fits} the fitted {fitted}: its log-likelihood is {abs(gap):.2f} "
        f"{'higher' if gap < 0.0 else 'lower'}, where that of {fitted} with a unit root is "
        f"{within:.2f} lower. LR is measured from {name} (see res.restricted_params), and LR_split "
        f"from {fitted}."
    )


def ljung_box_note(resid: Array) -> str:
    pvalue = ljung_box(resid, _PAPERS_LAGS, 0).iloc[-1, 1]
    return (
        f"Saikkonen and Sandberg's Ljung-Box test uses {_PAPERS_LAGS} lags and deducts no degrees "
        f"of freedom, which gives a p-value of {pvalue:.3f} here. The one above looks further "
        "back, and deducts one for each fitted lagged difference and lead."
    )


OLD_RATIO = (
    "This result was saved by a release that measured LR within the given split, like today's "
    "LR_split. That can reject a true unit root far too often: call res.model.fit()."
)
