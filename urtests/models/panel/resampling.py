"""Bootstrap panels. All the units share each date's sign, so they keep their dependence."""

from dataclasses import dataclass

import numpy as np

from ...kernels.lags import LagRule
from ...kernels.linalg import Array, chunks, dot, solve_vector
from ...kernels.outcome import join
from ...kernels.polynomials import (
    from_inverse_roots,
    inverse_roots,
    recurse,
    shrink_roots,
)
from ...kernels.regression import filter_lags, matrix_factor
from ...kernels.residual_tests import autocorrelations
from ...kernels.spans import Spans
from ...kernels.terms import standard_terms, standardise
from ...nulls.parallel import Seed, run_tasks, spawn_seeds
from .procedure import PanelOutcome, PanelProcedure
from .units import UnitADF

SCHEMES = ("wild", "block")

# In standard errors: the 1% point.
_CLEAR_PERSISTENCE = 2.33
# Without lags the signs give an exact test, which lags fitted to noise would spoil. So unless this
# share of the units shows dynamics, BIC's penalty is multiplied.
_WIDESPREAD, _STRICTER = 0.3, 2.5
_CHUNK_FLOATS = 2**20


def block_length(dates: int) -> int:
    """Smeekes and Urbain's rule."""
    return round(1.75 * dates ** (1.0 / 3.0))


@dataclass(frozen=True)
class PanelSieve:
    """Each unit's own autoregression, on its own errors."""

    #: (unit, date), and zero where a unit has no error.
    errors: Array
    coefficients: Array
    #: Each unit's first value, if the draws have unit roots.
    starts: Array | None
    spans: Spans

    def draw(self, rng: np.random.Generator, reps: int, scheme: str) -> Array:
        dates = self.errors.shape[1]
        length = block_length(dates) if scheme == "block" else 1
        blocks = (np.arange(dates) + rng.integers(length, size=(reps, 1))) // length
        signs = 2.0 * rng.integers(2, size=(reps, dates)) - 1.0
        x = self.errors * np.take_along_axis(signs, blocks, axis=1)[:, None]
        dynamic = np.flatnonzero(self.coefficients.any(axis=1))
        if len(dynamic):
            shocks, own = x[:, dynamic].reshape(-1, dates), self.coefficients[dynamic]
            x[:, dynamic] = recurse(shocks, np.tile(own, (reps, 1))).reshape(reps, -1, dates)
        if self.starts is not None:
            x = self.starts[:, None] + x.cumsum(axis=2)
        return np.where(self.spans.inside, x, np.nan)

    @property
    def suited_scheme(self) -> str:
        """Blocks if shocks reach some units later than others, which no unit's own lags capture.

        That shows as persistence in the units' mean error. Otherwise single dates are more exact.
        """
        mean = (self.errors / np.sqrt(dot(self.errors, self.errors))[:, None]).sum(axis=0)
        reach = min(block_length(len(mean)) // 2, len(mean) // 4)
        weights = 1.0 - np.arange(reach) / reach
        persistence = autocorrelations(mean[None], reach)[0] @ weights
        return SCHEMES[
            bool(persistence > _CLEAR_PERSISTENCE * np.sqrt(weights @ weights / len(mean)))
        ]


def _dynamics(x: Array, most: int, radius: float, centred: bool) -> Array:
    """(unit, lag): autoregressions with up to `most` lags, chosen by BIC and kept stable."""
    matrix = np.stack([x[:, most - j : x.shape[1] - j] for j in (*range(1, most + 1), 0)], axis=1)
    rows = matrix.shape[2]
    if centred:
        # Removing the mean takes about one variance from every product. An extra row puts it back.
        extra = np.broadcast_to(x.std(axis=1)[:, None, None], (*matrix.shape[:2], 1))
        matrix = np.concatenate([matrix, extra], axis=2)
    factor = matrix_factor(matrix)
    ssr = (factor[:, ::-1, -1] ** 2).cumsum(axis=1)[:, ::-1]
    fit, cost = np.nan_to_num(np.log(ssr)), np.log(rows) / rows * np.arange(most + 1)
    orders = (fit + cost).argmin(axis=1)
    if (orders > 0).mean() < _WIDESPREAD:
        orders = (fit + _STRICTER * cost).argmin(axis=1)
    coefficients = np.zeros((len(x), most))
    for lags in np.unique(orders[orders > 0]).tolist():
        own = factor[orders == lags]
        roots = inverse_roots(solve_vector(own[:, :lags, :lags], own[:, :lags, -1]))
        coefficients[orders == lags, :lags] = from_inverse_roots(shrink_roots(roots, radius))
    return coefficients


def fit_panel_sieve(y: Array, spans: Spans, trend: str, integrated: bool) -> PanelSieve:
    """Fitted under the null. With free roots, the lags' bias would add up over the units."""
    chooser = UnitADF(LagRule())
    errors, coefficients = np.zeros(y.shape), np.zeros((len(y), chooser.ceiling(spans.dates, 0)))
    for units, own in spans.by_length(y):
        terms = standard_terms(trend, own.shape[1])
        (u, scale), most = standardise(own, terms), chooser.ceiling(own.shape[1], 0)
        x = np.diff(u) if integrated else u
        x = x - terms.has_slope * x.mean(axis=1, keepdims=True)
        fitted = _dynamics(
            x, most, 0.98 if integrated else 1.0 - own.shape[1] ** -0.5, terms.count > integrated
        )
        dates = spans.stops[units, None] - np.arange(x.shape[1], 0, -1)
        errors[units[:, None], dates] = (
            filter_lags(np.pad(x, ((0, 0), (most, 0))), fitted) * scale[:, None]
        )
        coefficients[units, :most] = fitted
    used, size = int(coefficients.nonzero()[1].max(initial=0)) + 1, np.abs(errors).max()
    starts = y[np.arange(len(y)), spans.starts] * (trend == "n") / size
    return PanelSieve(errors / size, coefficients[:, :used], starts if integrated else None, spans)


def _draw(
    procedure: PanelProcedure,
    sieve: PanelSieve,
    scheme: str,
    seed: np.random.SeedSequence,
    reps: int,
) -> PanelOutcome:
    return procedure.run(sieve.draw(np.random.default_rng(seed), reps, scheme), sieve.spans)


def bootstrap_draws(
    procedure: PanelProcedure,
    sieve: PanelSieve,
    scheme: str,
    reps: int,
    rng: Seed,
    n_jobs: int | None,
    progress: bool | None,
) -> PanelOutcome:
    """The whole test, lag choice included, on every draw."""
    sizes = [part.stop - part.start for part in chunks(reps, sieve.errors.size, _CHUNK_FLOATS)]
    streams = zip(spawn_seeds(rng, len(sizes)), sizes, strict=True)
    tasks = [(procedure, sieve, scheme, *stream) for stream in streams]
    return join(list(run_tasks(_draw, tasks, n_jobs=n_jobs, progress=progress, label="bootstrap")))
