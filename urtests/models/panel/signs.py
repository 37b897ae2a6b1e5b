"""The random signs of the panel bootstrap. All the units share them, and so keep their dependence.

Dates that share a sign also keep what links them: a shock that reaches some units late, serial
correlation that a unit's own lags miss, or a dip and its rebound.
"""

from dataclasses import dataclass

import numpy as np

from ...kernels.linalg import Array
from ...kernels.spans import Spans
from ...kernels.spells import relative_shocks

SCHEMES = ("wild", "block")

# With few blocks many draws repeat the data, and the test can hardly reject. At 25 dates the
# published length leaves five blocks, and `PanelBootstrap` then finds a root of 0.8 in 16% of
# panels, against 85% with single dates. Thirteen blocks allow 4,096 draws that differ by more than
# an overall sign, four times as many as are made by default.
_FEWEST_BLOCKS = 13

# A crisis starts on a date when this share of the units has a large error. An error is large at
# this multiple of the mean absolute error around it, which is four standard deviations of a normal.
# The rule is our own, and `benchmarks.panels` measures it on real shocks.
_CRISIS_SHARE = 0.2
_LARGE_ERROR = 5.0
# A crisis lasts for this many published block lengths after the last such date. With one, the
# recovery from 2020 outlasts it, and 8% of the real panels that end in 2023 are rejected.
_AFTERMATH_BLOCKS = 2


def published_block_length(dates: int) -> int:
    """Smeekes and Urbain's rule, which bootUR uses."""
    return round(1.75 * dates ** (1.0 / 3.0))


def _longest_block(dates: int) -> int:
    return min(published_block_length(dates), dates // _FEWEST_BLOCKS)


def default_scheme(dates: int) -> str:
    """Blocks, unless the panel is too short to hold enough of them."""
    return "block" if _longest_block(dates) > 1 else "wild"


def crisis_dates(errors: Array, spans: Spans) -> Array:
    """Whether each date lies in a crisis, from the (unit, date) errors."""
    large = np.zeros(errors.shape, dtype=bool)
    for units, dates in spans.groups():
        large[units, dates] = np.abs(relative_shocks(errors[units, dates])) > _LARGE_ERROR
    present = np.maximum(spans.inside.sum(axis=0), 1)
    struck = large.sum(axis=0) / present >= _CRISIS_SHARE
    aftermath = np.ones(_AFTERMATH_BLOCKS * published_block_length(spans.dates) + 1)
    return np.convolve(struck, aftermath)[: spans.dates] > 0


@dataclass(frozen=True)
class SharedSigns:
    """One sign for each block of dates. The blocks that a crisis runs through share theirs.

    Every draw has the same blocks, which makes the test exact for independent symmetric errors.
    Blocks that moved between draws would make it reject too seldom, the more so with many units.
    """

    block_length: int
    #: Whether each date lies in a crisis.
    crisis: Array

    @classmethod
    def for_errors(cls, errors: Array, spans: Spans, scheme: str) -> "SharedSigns":
        length = max(_longest_block(spans.dates), 2) if scheme == "block" else 1
        return cls(length, crisis_dates(errors, spans))

    @property
    def blocks(self) -> Array:
        """The number of each date's block, from zero."""
        dates = np.arange(len(self.crisis))
        continues_crisis = self.crisis & np.append(False, self.crisis[:-1])
        starts_block = (dates % self.block_length == 0) & ~continues_crisis
        return starts_block.cumsum() - 1

    @property
    def independent_signs(self) -> int:
        """How many signs a draw has. The first date has no change, and so needs none."""
        return len(np.unique(self.blocks[1:]))

    def draw(self, rng: np.random.Generator, reps: int) -> Array:
        """(draw, date)."""
        blocks = self.blocks
        signs = 2.0 * rng.integers(2, size=(reps, blocks[-1] + 1)) - 1.0
        return signs[:, blocks]
