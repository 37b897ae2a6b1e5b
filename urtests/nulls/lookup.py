"""The null distribution for a test's setting: from its stored table, or else simulated."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ..errors import EstimationError
from ..kernels.linalg import Array, chunks
from ..kernels.outcome import Outcome, join
from ..kernels.terms import Terms, standard_terms
from .distribution import (
    SCORES,
    Curve,
    extend_quantiles,
    extend_scores,
    sample_quantiles,
    supported_scores,
)
from .parallel import progress_bar
from .procedure import Procedure

SIMULATION_SEED = 1979

# Simulations are shared by nuisance values this close together.
_NUISANCE_STEP = 0.02


@dataclass(frozen=True)
class _ByValue:
    """Lets equal designs from different models share one simulation."""

    content: tuple[int, bytes]
    terms: Terms = field(compare=False)


def simulate(fixed: Procedure, terms: Terms, nuisance: float | None = None) -> Outcome:
    """The draws behind a null that no table covers. They are the same every time."""
    rng, parts = np.random.default_rng(SIMULATION_SEED), []
    with progress_bar(fixed.simulation_reps, "null distribution") as bar:
        for block in chunks(fixed.simulation_reps, 1, fixed.simulation_block(len(terms.matrix))):
            parts.append(fixed.simulate_null(rng, block.stop - block.start, terms, nuisance))
            bar.update(block.stop - block.start)
    return join(parts)


@lru_cache(maxsize=64)
def _simulated_curves(
    fixed: Procedure, design: _ByValue, nuisance: float | None
) -> tuple[Curve, ...]:
    outcome = simulate(fixed, design.terms, nuisance)
    draws = outcome.statistics[outcome.usable]
    if len(draws) < 0.95 * fixed.simulation_reps:
        raise EstimationError(
            "The test fails on more than 5% of simulated series with this length, lag order and "
            "deterministic part, so it has no reliable p-value. Use fewer lags or terms."
        )
    quantiles = np.array([sample_quantiles(*p) for p in zip(fixed.rows, draws.T, strict=True)])
    finite = np.isfinite(quantiles).all(axis=0)
    kept = supported_scores(len(draws)) & finite & finite[::-1]
    scores, quantiles = (
        extend_scores(SCORES[kept]),
        extend_quantiles(SCORES[kept], quantiles[:, kept]),
    )
    return tuple(Curve(row, scores, q) for row, q in zip(fixed.rows, quantiles, strict=True))


@lru_cache(maxsize=512)
def _tabulated_curves(fixed: Procedure, trend: str, nobs: int) -> tuple[Curve, ...]:
    return fixed.tabulated_curves(trend, nobs)


def null_curves(fixed: Procedure, terms: Terms, nuisance: float | None = None) -> tuple[Curve, ...]:
    """One curve for each statistic of a procedure whose setting is fixed."""
    nobs, (fixed, terms) = len(terms.matrix), fixed.standard_form(terms)
    if terms.trend is not None and fixed.is_tabulated(terms):
        if nuisance is None:
            return _tabulated_curves(fixed, terms.trend, nobs)
        return fixed.tabulated_curves(terms.trend, nobs, nuisance)
    rounded = None if nuisance is None else round(nuisance / _NUISANCE_STEP) * _NUISANCE_STEP
    return _simulated_curves(fixed, _ByValue((nobs, terms.matrix.tobytes()), terms), rounded)


@lru_cache(maxsize=512)
def _standard_curves(fixed: Procedure, trend: str, nobs: int) -> tuple[Curve, ...]:
    return null_curves(fixed, standard_terms(trend, nobs))


@lru_cache(maxsize=512)
def _fixed(procedure: Procedure, *setting: int) -> Procedure:
    return procedure.fixed_at(*setting)


def fixed_for(procedure: Procedure, outcome: Outcome, row: int = 0) -> Procedure:
    """The procedure at the setting that one series chose."""
    return _fixed(procedure, *[int(getattr(outcome, name)[row]) for name in procedure.setting])


def observed_curves(procedure: Procedure, terms: Terms, seen: Outcome) -> tuple[Curve, ...]:
    """`null_curves` at the setting of a batch of one."""
    name, fixed = procedure.nuisance, fixed_for(procedure, seen)
    if name is None and terms.trend is not None:
        return _standard_curves(fixed, terms.trend, len(terms.matrix))
    return null_curves(fixed, terms, None if name is None else float(getattr(seen, name)[0]))


def setting_groups(procedure: Procedure, outcome: Outcome) -> Iterator[tuple[Array, Procedure]]:
    """The row numbers of the usable series that share a setting, and the procedure at it."""
    usable = np.flatnonzero(outcome.usable)
    keys = np.zeros(len(usable), dtype=int)
    for name in procedure.setting:
        values = getattr(outcome, name)[usable]
        keys = keys * (values.max(initial=0) + 1) + values
    for key in np.unique(keys):
        rows = usable[keys == key]
        yield rows, fixed_for(procedure, outcome, rows[0])


def batch_curves(
    procedure: Procedure, terms: Terms, outcome: Outcome
) -> Iterator[tuple[Array, tuple[Curve, ...]]]:
    """Group the usable series by null distribution: their row numbers, and its curves."""
    for rows, fixed in setting_groups(procedure, outcome):
        if procedure.nuisance is None:
            yield rows, null_curves(fixed, terms)
            continue
        nuisance = getattr(outcome, procedure.nuisance)[rows]
        if terms.trend is not None and fixed.is_tabulated(terms):
            nobs = len(terms.matrix)
            for part in chunks(len(rows), 256):
                yield rows[part], fixed.tabulated_curves(terms.trend, nobs, nuisance[part])
        else:
            for k, value in enumerate(nuisance.tolist()):
                yield rows[k : k + 1], null_curves(fixed, terms, value)


def batch_pvalues(procedure: Procedure, terms: Terms, outcome: Outcome) -> Array:
    """(batch, statistic) p-values; NaN for a series that failed."""
    pvalues = np.full(outcome.statistics.shape, np.nan)
    for rows, curves in batch_curves(procedure, terms, outcome):
        for column, curve in enumerate(curves):
            pvalues[rows, column] = curve.pvalue(outcome.statistics[rows, column])
    return pvalues
