"""Bootstrap null distributions: the whole test, lag choice included, on every draw."""

from dataclasses import dataclass

import numpy as np

from ..errors import EstimationError
from ..kernels.linalg import Array, chunks
from ..kernels.outcome import Outcome, join
from ..kernels.terms import Terms
from .distribution import Draws
from .lookup import batch_curves, observed_curves, setting_groups
from .parallel import Seed, run_tasks, spawn_seeds
from .procedure import Procedure
from .resampling import Resampler

FEWEST_DRAWS = 19
DEFAULT_DRAWS = 999

_CHUNK_DRAWS = 500
_CHUNK_FLOATS = 2**20
_MOST_FAILURES = 0.25


@dataclass(frozen=True)
class BootstrapPlan:
    scheme: str
    reps: int


def _draw(
    procedure: Procedure,
    terms: Terms,
    resampler: Resampler,
    seed: np.random.SeedSequence,
    reps: int,
) -> Outcome:
    return procedure.run(resampler.draw(np.random.default_rng(seed), reps), terms)


def _on_observed_scale(procedure: Procedure, terms: Terms, draws: Outcome, seen: Outcome) -> Array:
    """Move each draw to the data's nuisance value, keeping its table p-value."""
    if procedure.nuisance is None or not all(
        fixed.is_tabulated(terms) for _, fixed in setting_groups(procedure, join([draws, seen]))
    ):
        return draws.statistics
    targets, statistics = observed_curves(procedure, terms, seen), draws.statistics.copy()
    for rows, curves in batch_curves(procedure, terms, draws):
        for column, (own, target) in enumerate(zip(curves, targets, strict=True)):
            statistics[rows, column] = target.statistic_at(own.score(statistics[rows, column]))
    return statistics


def bootstrap_nulls(
    procedure: Procedure,
    y: Array,
    terms: Terms,
    observed: Outcome,
    plan: BootstrapPlan,
    rng: Seed,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> tuple[Draws, ...]:
    """One distribution per statistic, without the draws on which the test failed."""
    resampler, reps = procedure.resampler(y, terms, observed, plan.scheme), plan.reps
    each = max(len(terms.matrix), _CHUNK_FLOATS // _CHUNK_DRAWS)
    sizes = [part.stop - part.start for part in chunks(reps, each, _CHUNK_FLOATS)]
    seeds = spawn_seeds(rng, len(sizes))
    tasks = [(procedure, terms, resampler, *pair) for pair in zip(seeds, sizes, strict=True)]
    parts = run_tasks(_draw, tasks, n_jobs=n_jobs, progress=progress, label="bootstrap")
    draws = join(list(parts))
    draws = draws.take(draws.usable)
    if len(draws.lags) < (1.0 - _MOST_FAILURES) * reps:
        raise EstimationError(
            f"The test failed on {reps - len(draws.lags)} of {reps} bootstrap series, too many "
            "for a reliable p-value. Use fewer lags, or another test."
        )
    columns = _on_observed_scale(procedure, terms, draws, observed).T
    return tuple(
        Draws(row, np.sort(column[~np.isnan(column)]))
        for row, column in zip(procedure.rows, columns, strict=True)
    )
