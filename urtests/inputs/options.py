"""Checks on the options that users pass."""

from collections.abc import Collection, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..errors import KeywordError, SpecificationError
from ..kernels.lags import LAG_METHODS, LagRule

MAX_LAGS = 500
MAX_DRAWS = 1_000_000


def choice(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise SpecificationError(f"{name}={value!r} is not available. Choose from {listed}.")
    return value


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise SpecificationError(
            f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}."
        )
    return int(value)


def probability(name: str, value: Any) -> float:
    if not isinstance(value, Real) or not 0.0 < float(value) < 1.0:
        raise SpecificationError(
            f"{name} must lie strictly between 0 and 1, such as 0.05 for 5%, not {value!r}."
        )
    return float(value)


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise SpecificationError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def lag_rule(
    default: str,
    lags: Any = None,
    max_lags: Any = None,
    lag_method: Any = None,
    guarded: bool = False,
) -> LagRule:
    """`guarded` bounds the `default` method; naming a method lifts the bounds."""
    if lags is not None:
        if max_lags is not None or lag_method is not None:
            raise SpecificationError(
                "lags fixes the number of lags, while max_lags and lag_method search for it. "
                "Give lags alone, or leave it out."
            )
        return LagRule(fixed=whole_number("lags", lags, 0, MAX_LAGS), method=default)
    if isinstance(lag_method, str):
        lag_method = lag_method.lower()
    return LagRule(
        max_lags=None if max_lags is None else whole_number("max_lags", max_lags, 0, MAX_LAGS),
        method=default if lag_method is None else choice("lag_method", lag_method, LAG_METHODS),
        guarded=guarded and lag_method is None,
    )


# statsmodels' options for what a fit prints or keeps, which change no number.
_HARMLESS_FIT_OPTIONS = ("disp", "full_output", "retall", "skip_hessian", "warn_convergence")
_OWN_SOLVER = "each test has a solver of its own, and its p-values hold for that solver alone"
_OWN_COVARIANCE = "each test fixes its covariance. For changing variance, use res.bootstrap()"
_NO_REQUEST = ("nonrobust", False, ())
_REFUSED_FIT_OPTIONS = {
    **dict.fromkeys(("start_params", "method", "maxiter", "fargs", "callback"), _OWN_SOLVER),
    **dict.fromkeys(("cov_type", "cov_kwds", "use_t"), _OWN_COVARIANCE),
}


def check_fit_options(given: Mapping[str, Any]) -> None:
    """Let statsmodels' options for ``fit`` pass where they ask for nothing that a test lacks."""
    for name, value in given.items():
        if name in _REFUSED_FIT_OPTIONS:
            if value is None or (isinstance(value, str | bool | tuple) and value in _NO_REQUEST):
                continue
            raise SpecificationError(f"Leave {name}= out of fit(): {_REFUSED_FIT_OPTIONS[name]}.")
        if name not in _HARMLESS_FIT_OPTIONS:
            raise KeywordError(
                f"fit() has no option {name!r}. A test's options go to its constructor, and those "
                "of a bootstrap to res.bootstrap()."
            )
