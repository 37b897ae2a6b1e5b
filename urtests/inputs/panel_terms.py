"""The deterministic terms of a panel formula."""

import numpy as np
import pandas as pd

from ..errors import SpecificationError
from .formula import RightSide
from .series import Sample

#: The name of a standard trend.
PanelTerms = str


def read_panel_terms(right: RightSide, dates: pd.Index) -> PanelTerms:
    """The terms that the right side of a panel formula gives each unit."""
    count = max(len(dates), 20)
    sample = Sample(
        np.zeros(count), "y", dates if count == len(dates) else None, np.ones(count, dtype=bool)
    )
    refusal = SpecificationError(
        f"A panel test gives each unit its own constant and trend, and takes no other terms. The "
        f"right side must be 0, 1 or 1 + trend(), not {right.code!r}. For time effects, pass "
        "demean=True."
    )
    try:
        trend = right.design(pd.DataFrame(index=range(count)), sample, dates.names).terms.trend
    except SpecificationError:
        raise refusal from None
    if trend not in ("n", "c", "ct"):
        raise refusal
    return trend
