"""A configured panel test with its data, and its fit."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...base.estimates import gaussian_loglike
from ...base.verdict import Verdict, check_draws
from ...errors import EstimationError
from ...inputs import options
from ...inputs.panel import Panel
from ...kernels.lags import LagRule
from ...kernels.linalg import Array
from ...kernels.regression import regress, residuals
from ...kernels.spans import Spans
from ...kernels.terms import standard_terms, standardise
from ...nulls.bootstrap import BootstrapPlan
from ...nulls.distribution import Draws
from ...nulls.parallel import Seed
from .dependence import pesaran_cd, squared_correlation_excess
from .procedure import PanelOutcome, PanelProcedure
from .resampling import SCHEMES, bootstrap_draws, fit_panel_sieve
from .units import UnitADF

# The draws of every unit are kept, for the step-down.
_MOST_UNIT_DRAWS = 50_000_000


@dataclass(frozen=True)
class UnitFits:
    """Each unit's Dickey-Fuller regression, in the data's units."""

    level: Array
    error: Array
    lags: Array
    #: (unit, date), and NaN where there is none.
    resid: Array

    @property
    def best_loglike(self) -> float:
        return sum(gaussian_loglike(own[np.isfinite(own)]) for own in self.resid)


@dataclass(frozen=True)
class PanelEstimates(UnitFits):
    #: Of each unit's own statistic.
    pvalues: Array
    #: Pesaran's CD and the mean correlation, before any time effects are removed.
    dependence: Array
    #: As from `squared_correlation_excess`, after they are.
    excess: float
    llf: float
    #: (draw, unit), after a bootstrap.
    draws: Array | None


@dataclass(frozen=True, eq=False)
class PanelProblem:
    test_name: str
    panel: Panel
    formula: str | None
    options: Mapping[str, Any]
    procedure: PanelProcedure

    @cached_property
    def spans(self) -> Spans:
        return Spans.of(self.panel.values)

    @cached_property
    def y(self) -> Array:
        """Without time effects, if they are removed."""
        return self.procedure.prepared(self.panel.values[None], self.spans)[0]

    @cached_property
    def ingredients(self) -> tuple[Array, Array, Array, Spans]:
        """What the procedure makes its statistics and their null from."""
        with np.errstate(all="ignore"):
            return *self.procedure.unit_parts(self.y[None], self.spans), self.y[None], self.spans

    @cached_property
    def outcome(self) -> PanelOutcome:
        return self.procedure.outcome(*self.ingredients)

    @property
    def reversed(self) -> bool:
        """Whether the null is stationarity."""
        return self.procedure.rows[0].null.label == "stationary"

    @cached_property
    def unit_fits(self) -> UnitFits:
        return self.regressions(self.y)

    def regressions(self, y: Array) -> UnitFits:
        """With the test's lag rule, or with AIC's where `lags` is a bandwidth."""
        chooser = UnitADF(LagRule() if self.reversed else self.procedure.rule)
        level, error = np.empty((2, len(y)))
        found = UnitFits(level, error, np.empty(len(y), dtype=int), np.full(y.shape, np.nan))
        for units, own in self.spans.by_length(y):
            terms = standard_terms(self.procedure.trend, own.shape[1])
            u, scale = standardise(own, terms)
            found.lags[units] = orders = chooser.choose(u, terms).clip(0)
            for lags in np.unique(orders).tolist():
                rows = orders == lags
                fit, at = regress(u[rows], lags, terms.basis), units[rows]
                level[at] = fit.level
                error[at] = np.sqrt(fit.unscaled_cov[:, 0, 0] * fit.ssr / fit.df_resid)
                dates = self.spans.stops[at, None] - np.arange(fit.rows, 0, -1)
                resid = residuals(u[rows], fit.coefficients, terms.basis)
                found.resid[at[:, None], dates] = resid * scale[rows, None]
        return found


@dataclass(frozen=True, eq=False)
class PanelFit:
    problem: PanelProblem
    verdict: Verdict
    unit_draws: Array | None = None
    known_estimates: PanelEstimates | None = None

    @cached_property
    def estimates(self) -> PanelEstimates:
        if self.known_estimates is not None:
            return self.known_estimates
        problem, demeaned = self.problem, self.problem.procedure.demean
        with np.errstate(all="ignore"):
            fits = problem.unit_fits
            given = problem.regressions(problem.panel.values) if demeaned else fits
            dependence = np.array(pesaran_cd(given.resid, problem.spans.balanced))
            excess = squared_correlation_excess(fits.resid, demeaned)
        found = self._unit_pvalues(), dependence, excess, fits.best_loglike, self.unit_draws
        return PanelEstimates(fits.level, fits.error, fits.lags, fits.resid, *found)

    def _unit_pvalues(self) -> Array:
        problem, seen = self.problem, self.problem.outcome.by_unit[0]
        if self.unit_draws is None:
            return problem.procedure.unit_pvalues(seen, problem.spans)
        extreme = self.unit_draws >= seen if problem.reversed else self.unit_draws <= seen
        return (1.0 + extreme.sum(axis=0)) / (1.0 + len(extreme))

    def require_test(self) -> None:
        """Every panel model is a test."""


def table_fit(problem: PanelProblem) -> PanelFit:
    procedure = problem.procedure
    nulls = procedure.curves(*problem.ingredients)
    return PanelFit(problem, Verdict(procedure.rows, problem.outcome, nulls))


def bootstrap_fit(
    problem: PanelProblem,
    reps: Any,
    rng: Seed,
    scheme: Any,
    n_jobs: int | None,
    progress: bool | None,
) -> PanelFit:
    procedure, values = problem.procedure, problem.panel.values
    most = min(options.MAX_DRAWS, _MOST_UNIT_DRAWS // len(values))
    reps = check_draws(reps, most)
    with np.errstate(all="ignore"):
        # A common time effect would otherwise hide each unit's own dynamics.
        sieve = fit_panel_sieve(problem.y, problem.spans, procedure.trend, not problem.reversed)
    scheme = sieve.suited_scheme if scheme is None else options.choice("scheme", scheme, SCHEMES)
    draws = bootstrap_draws(procedure, sieve, scheme, reps, rng, n_jobs, progress)
    draws = draws.take(draws.usable)
    if len(draws.lags) < 0.75 * reps:
        raise EstimationError(
            f"The test failed on {reps - len(draws.lags)} of {reps} bootstrap panels, too many for "
            "a reliable p-value. Use fewer lags, or leave out units that seldom change."
        )
    nulls = tuple(map(Draws, procedure.rows, np.sort(draws.statistics.T)))
    verdict = Verdict(procedure.rows, problem.outcome, nulls, BootstrapPlan(scheme, reps))
    return PanelFit(problem, verdict, draws.by_unit)
