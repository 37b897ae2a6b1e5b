"""The deterministic terms of a panel formula."""

import numpy as np
import pandas as pd

from ..errors import SpecificationError
from ..kernels.panel_terms import PanelTerms
from ..kernels.terms import Terms
from .formula import RightSide
from .series import Sample

# The right side is evaluated on at least this many rows, so that its terms can be told apart.
_FEWEST_ROWS = 20


def _recognise(terms: Terms) -> PanelTerms | None:
    """The trend and the seasonal dummies that span the same space as `terms`, if any do."""
    if terms.trend is not None:
        return PanelTerms(terms.trend) if terms.trend in ("n", "c", "ct") else None
    period = terms.count - 1 if terms.has_slope else terms.count
    seasonal = PanelTerms("ct" if terms.has_slope else "c", period)
    if period >= 2 and terms.spans(seasonal.over(len(terms.matrix)).matrix):
        return seasonal
    return None


def read_panel_terms(right: RightSide, dates: pd.Index) -> PanelTerms:
    """The terms that the right side of a panel formula gives each unit."""
    count = max(len(dates), _FEWEST_ROWS)
    # Without dates, season() counts the rows. The model checks that this keeps to the calendar.
    sample = Sample(np.zeros(count), "y", None, np.ones(count, dtype=bool))
    try:
        design = right.design(pd.DataFrame(index=range(count)), sample, dates.names)
    except SpecificationError:
        terms = None
    else:
        terms = _recognise(design.terms)
    if terms is None:
        raise SpecificationError(
            "A panel test gives each unit its own constant, trend and seasonal dummies, and takes "
            "no other terms. The right side must be 0, 1, trend(), season(4) or trend() + "
            f"season(4), with any period up to half the number of dates, and not {right.code!r}. "
            "For time effects, pass demean=True."
        )
    return terms
