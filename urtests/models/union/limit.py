"""The union's statistic in the limit experiment."""

import numpy as np

from ...nulls.limit_experiment import (
    LimitSetting,
    LimitStatistic,
    dickey_fuller_limit,
    draw_experiment,
)
from ..adaptive.limit import adaptive_limit
from ..quasi_lr.limit import likelihood_ratio_limit


def union_limit(setting: LimitSetting) -> LimitStatistic:
    """The highest of the members' ranks among their null draws."""
    members = [
        make(setting) for make in (dickey_fuller_limit, likelihood_ratio_limit, adaptive_limit)
    ]
    pairs = [(np.sort(member(draw_experiment(0.0))), member) for member in members]
    return lambda e: np.max([np.searchsorted(null, member(e)) for null, member in pairs], axis=0)
