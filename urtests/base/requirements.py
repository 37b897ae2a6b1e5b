"""Whether a test can take a series of this length, with these deterministic terms."""

from typing import Any

from ..errors import InsufficientDataError, SpecificationError
from ..kernels.terms import TRENDS, Terms
from ..nulls.procedure import Procedure
from .registry import default_procedure, least_demanding_model, name_models


def check_length(name: str, procedure: Procedure, nobs: int, terms: int, subject: str) -> None:
    lags = procedure.ceiling(nobs, terms)
    fewest, needed = procedure.required_nobs(0, terms), procedure.required_nobs(lags, terms)
    if nobs >= needed:
        return
    if nobs < fewest:
        easiest = least_demanding_model()
        raise InsufficientDataError(
            f"{name} needs at least {needed} observations here, and {subject} has {nobs}. Use a "
            f"longer sample; {easiest.__name__} is the test that needs the fewest "
            f"({default_procedure(easiest).floor})."
        )
    most = max(k for k in range(lags) if procedure.required_nobs(k, terms) <= nobs)
    origin = procedure.lag_origin
    raise InsufficientDataError(
        f"Too many lags: with {lags + origin}, {name} needs at least {needed} observations, and "
        f"{subject} has {nobs}. Ask for at most {most + origin}, or use a longer sample."
    )


def _takes_everything(model: Any) -> bool:
    procedure = default_procedure(model)
    return procedure.takes_any_design and procedure.trends == TRENDS


def check_design(name: str, procedure: Procedure, terms: Terms) -> None:
    if terms.trend not in procedure.trends and (terms.trend or not procedure.takes_any_design):
        raise SpecificationError(
            f"The theory of {name} does not cover these deterministic terms, only the trends "
            f"{', '.join(map(repr, procedure.trends))}. Ask for one of those. "
            f"For any design, use {name_models(_takes_everything)}."
        )
    procedure.check_terms(name, terms)
