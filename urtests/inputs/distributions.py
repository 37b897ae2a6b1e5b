"""One face for SciPy's two kinds of distribution: ``stats.t(3)`` and ``stats.Normal()``."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import SpecificationError
from ..kernels.linalg import Array


@dataclass(frozen=True)
class Distribution:
    label: str
    mean: float
    variance: float
    median: float
    #: None for a discrete distribution.
    pdf: Callable[[Array], Array] | None
    draw: Callable[[np.random.Generator, tuple[int, ...]], Array]


def is_distribution(thing: Any) -> bool:
    return any(hasattr(thing, name) for name in ("rvs", "icdf", "pdf"))


def _classic(given: Any) -> Distribution:
    arguments = [
        *map(str, getattr(given, "args", ())),
        *(f"{k}={v}" for k, v in getattr(given, "kwds", {}).items()),
    ]
    name = getattr(getattr(given, "dist", given), "name", type(given).__name__)
    return Distribution(
        f"{name}({', '.join(arguments)})",
        float(given.mean()),
        float(given.var()),
        float(given.median()),
        pdf=getattr(given, "pdf", None),
        draw=lambda rng, size: given.rvs(size=size, random_state=rng),
    )


def _modern(given: Any) -> Distribution:
    median = float(given.median())
    # These have both a density and a mass function, whichever kind they are.
    discrete = hasattr(given, "pmf") and given.pmf(median) > 0.0
    return Distribution(
        " ".join(str(given).split()),
        float(given.mean()),
        float(given.variance()),
        median,
        pdf=None if discrete else given.pdf,
        draw=lambda rng, size: given.sample(size, rng=rng),
    )


def read_distribution(given: Any) -> Distribution:
    try:
        with np.errstate(all="ignore"):
            return _modern(given) if hasattr(given, "icdf") else _classic(given)
    except (AttributeError, TypeError):
        raise SpecificationError(
            "Give one SciPy distribution with its parameters, as in scipy.stats.t(3) or "
            "scipy.stats.Normal()."
        ) from None
