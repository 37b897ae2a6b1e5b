"""The limit experiment of Jansson (2008), drawn without discretising time.

Under a root of 1 + c/T the scaled series is an Ornstein-Uhlenbeck process X. Given X(1), its
sine coefficients are independent normals, so its functionals are short sums. Every statistic
here depends on X, on dX and on the excess score only through their coordinates on three
orthonormal functions: the constant, the centred trend, and the detrended X itself.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from ..kernels.linalg import Array
from ..kernels.terms import TRENDS

_SINES = 40
_LOG2_DRAWS = 17
_ROOT_12 = np.sqrt(12.0)


@lru_cache(maxsize=1)
def _normals() -> tuple[Array, Array]:
    """Fixed quasi-random normals, and their squares: the results are the same on every call."""
    from scipy.stats import qmc

    points = qmc.Sobol(_SINES + 4, seed=2008).random_base2(_LOG2_DRAWS)
    normals = np.ascontiguousarray(special.ndtri(points.clip(1e-12, 1.0 - 1e-12)).T)
    return normals, normals[4:] ** 2


@dataclass(frozen=True)
class Experiment:
    """Draws at one local alternative. Each array is (3 coordinates, draws)."""

    c: float
    path: Array
    changes: Array
    noise: Array

    def scores(self, information: float, invariant: bool) -> tuple[Array, Array]:
        """The coordinates of the efficient score, and their precisions.

        An invariant test cannot use the excess score's mean, which the unknown density confounds.
        """
        excess = np.array([[0.0 if invariant else 1.0], [1.0], [1.0]]) * (information - 1.0)
        scores = self.changes + excess * self.c * self.path + np.sqrt(excess) * self.noise
        return scores, 1.0 + excess[:, 0]

    def log_ratio(self, c: float, information: float, invariant: bool, slope: bool) -> Array:
        """The log likelihood ratio of `c` against zero, with any trend slope profiled out."""
        scores, precision = self.scores(information, invariant)
        ratio = c * (self.path * scores).sum(axis=0) - 0.5 * c * c * (precision @ self.path**2)
        if slope:
            drift = np.array([1.0 - c / 2.0, -c / _ROOT_12, 0.0])
            left = drift @ scores - c * ((drift * precision) @ self.path)
            ratio += 0.5 * (left**2 / (precision @ drift**2) - scores[0] ** 2 / precision[0])
        return ratio

    def t_ratio(self, scores: Array, terms: int) -> Array:
        """The t ratio of `scores` on the path, after `terms` deterministic terms."""
        path = self.path[terms:]
        return (path * scores[terms:]).sum(axis=0) / np.sqrt((path**2).sum(axis=0))

    def moments(self) -> tuple[Array, Array, Array]:
        """X(1), and the integrals of X squared and of r X."""
        moment = self.path[0] / 2.0 + self.path[1] / _ROOT_12
        return self.changes[0], (self.path**2).sum(axis=0), moment


def draw_experiment(c: float) -> Experiment:
    normals, squares = _normals()
    a = max(-c, 1e-9)
    frequency = np.pi * np.arange(1, _SINES + 1)
    sign = np.sqrt(2.0) * (-1.0) ** np.arange(_SINES)
    spread = 1.0 / np.sqrt(a * a + frequency**2)
    end = np.sqrt(-np.expm1(-2.0 * a) / (2.0 * a)) * normals[0]

    nodes, weights = special.roots_sh_legendre(96)
    # The mean path given X(1) = 1: sinh(a r) / sinh(a).
    arc = np.exp(a * (nodes - 1.0)) * np.expm1(-2.0 * a * nodes) / np.expm1(-2.0 * a)
    loadings = [(np.sqrt(2.0) + sign) / frequency, sign / frequency, sign * frequency * spread**2]
    on_one, on_time, on_arc = (np.array(loadings) * spread) @ normals[4:]
    mean = end * (weights @ arc) + on_one
    tilt = _ROOT_12 * (end * (weights @ (nodes * arc)) + on_time - mean / 2.0)
    omitted = np.arctan(a / (np.pi * (_SINES + 0.5))) / (np.pi * a)
    square = end**2 * (weights @ arc**2) + 2.0 * end * on_arc + spread**2 @ squares + omitted
    rest = np.sqrt(square - mean**2 - tilt**2)

    bend = _ROOT_12 * (end / 2.0 - mean)
    along = (0.5 * (end**2 - 1.0) - mean * end - tilt * bend) / rest
    return Experiment(c, np.array([mean, tilt, rest]), np.array([end, bend, along]), normals[1:4])


#: A statistic's draws, large when they speak against the unit root.
LimitStatistic = Callable[[Experiment], Array]


class LimitSetting(NamedTuple):
    trend: str
    #: The errors' Fisher information, and whether a test may take their density as symmetric.
    information: float = 1.0
    symmetric: bool = False

    @property
    def terms(self) -> int:
        return TRENDS.index(self.trend)

    @property
    def slope(self) -> bool:
        return self.trend == "ct"


def dickey_fuller_limit(setting: LimitSetting) -> LimitStatistic:
    """The limit of every Gaussian t ratio on a series detrended by least squares."""
    return lambda e: -e.t_ratio(e.changes, setting.terms)


def limiting_power(statistic: LimitStatistic, alternatives: Iterable[float], alpha: float) -> Array:
    critical = np.quantile(statistic(draw_experiment(0.0)), 1.0 - alpha)
    return np.array([np.mean(statistic(draw_experiment(c)) > critical) for c in alternatives])
