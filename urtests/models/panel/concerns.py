"""Reasons to doubt a panel test's verdict."""

from dataclasses import replace

import numpy as np
from scipy import special

from ...base.concerns.checks import find_concerns
from ...base.concerns.tested import LEVEL, Tested
from ...inputs.panel import name_some
from ...inputs.time.axis import TimeAxis, label_text
from ...kernels.cancelling import cancelling_evidence, handicap
from ...kernels.lags import LagRule
from ...kernels.linalg import Array
from ...kernels.outcome import Outcome
from ...kernels.terms import standard_terms, standardise
from ...reporting.text_table import pvalue
from .pooled import PeerLevinLinChuProcedure
from .problem import PanelFit, PanelProblem, table_fit
from .statistic import HadriProcedure
from .units import UnitADF

_BOOTSTRAP = "so the p-value may be unsafe: check it with res.bootstrap()"
# For each check on single units: the share of clean ones that it flags, and the sentence.
_UNIT_CHECKS = {
    "seasonality": (
        1e-4,
        "have a seasonal pattern, which can pass for mean reversion: adjust them first",
    ),
    "unchanged values": (
        1e-4,
        "are mostly unchanged: if they were filled forward, test the original dates",
    ),
    "interpolated": (
        1e-4,
        "run in straight lines: if they were interpolated, test the original dates",
    ),
    "explosive": (
        0.03,
        'have a root above one: if they grow by percentages, take logs and use trend="ct"',
    ),
    "outliers": (0.01, f"have outliers, {_BOOTSTRAP}"),
    "changing variance": (0.03, f"show changing variance, {_BOOTSTRAP}"),
    "serial correlation": (
        0.03,
        "show leftover serial correlation, so the p-value may be unsafe: use more lags",
    ),
}
_MENDED = ("outliers", "changing variance")
# A log Bayes factor per unit. Short stationary autoregressions average at most about 0.6.
_CANCELLING = 0.8
_RARE, _CD_LEVEL, _CLEAR_EXCESS = 0.005, 0.02, 3.0


def _flagged_units(problem: PanelProblem, lags: Array) -> dict[str, Array]:
    flagged = {name: np.zeros(len(lags), dtype=bool) for name in _UNIT_CHECKS}
    periods, unit = TimeAxis(problem.panel.dates).periods, UnitADF(problem.procedure.rule)
    for units, y in problem.spans.by_length(problem.y):
        outcome = Outcome.of(np.zeros(len(y)), lags=lags[units])
        terms = standard_terms(problem.procedure.trend, y.shape[1])
        found = find_concerns(Tested(unit, y, terms, outcome, np.ones(len(y)), None, periods))
        for name, own in flagged.items():
            own[units] = found[name].raised
    return flagged


def _dependence(fit: PanelFit) -> dict[str, str]:
    procedure, estimates = fit.problem.procedure, fit.estimates
    cd, correlation = estimates.dependence
    probability = 2.0 * special.ndtr(-abs(cd))
    if probability < _CD_LEVEL and not procedure.demean:
        seen = f"(mean correlation {correlation:.2f}, CD p-value {pvalue(probability)})"
    elif estimates.excess > _CLEAR_EXCESS:
        seen = "even without the time effects" if procedure.demean else "in both directions"
    else:
        return {}
    return {
        "dependence": f"The units move together {seen}, and this test assumes that they do not, so "
        "it may reject far too often: use res.bootstrap(), urtests.PanelBootstrap or urtests.CIPS."
    }


def _narrow_window(fit: PanelFit) -> dict[str, str]:
    """A rejection of stationarity that the default long-run variance takes back."""
    problem, procedure = fit.problem, fit.problem.procedure
    if procedure.rule.fixed is None or fit.verdict.pvalue() >= LEVEL:
        return {}
    usual = HadriProcedure(LagRule(), procedure.trend, procedure.demean)
    other = table_fit(replace(problem, procedure=usual)).verdict.pvalue()
    if not other >= LEVEL:
        return {}
    return {
        "lags": "A fixed bandwidth understates the variance of persistent units, and with the "
        f"default filter the p-value is {other:.2f}: leave out lags=."
    }


def _moving_average(fit: PanelFit) -> dict[str, str]:
    """A rejection of the unit roots that too few lags could explain. No bootstrap mends it."""
    problem, procedure = fit.problem, fit.problem.procedure
    enough = UnitADF(LagRule()).ceiling(int(problem.spans.lengths.min()), procedure.term_count)
    if fit.verdict.pvalue() >= LEVEL or fit.verdict.outcome.lags.min() >= enough:
        return {}
    evidence = 0.0
    for _, y in problem.spans.by_length(problem.y):
        terms = standard_terms(procedure.trend, y.shape[1])
        own = cancelling_evidence(standardise(y, terms)[0], terms)
        evidence += (own + handicap(y.shape[1], terms)).sum()
    if evidence < _CANCELLING * len(problem.y):
        return {}
    return {
        "moving average": "The changes are negatively correlated, as those of noisy random walks "
        f"are, and with short lags that alone makes the test reject: check it with lags={enough}."
    }


def panel_concerns(fit: PanelFit) -> dict[str, str]:
    problem, resampled = fit.problem, fit.verdict.bootstrap is not None
    concerns = _dependence(fit) if problem.procedure.assumes_independence and not resampled else {}
    if isinstance(problem.procedure, PeerLevinLinChuProcedure) and not resampled:
        concerns["variant"] = (
            "This variant reproduces another package, and rejects too often even on independent "
            "units: leave out variant= for a test that holds its level."
        )
    if not problem.reversed:
        concerns |= _moving_average(fit)
    elif not resampled:
        concerns |= _narrow_window(fit)
    skipped = {*(_MENDED * resampled), *(("serial correlation",) * problem.reversed)}
    for name, flagged in _flagged_units(problem, fit.estimates.lags).items():
        (chance, sentence), count = _UNIT_CHECKS[name], int(flagged.sum())
        if name not in skipped and special.bdtrc(count - 1, len(flagged), chance) < _RARE:
            names = name_some([label_text(unit) for unit in problem.panel.units[flagged]])
            concerns[name] = f"{count:,} of the {len(flagged):,} units ({names}) {sentence}."
    return concerns
