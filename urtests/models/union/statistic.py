"""The smallest table p-value of three tests, as a statistic for the bootstrap to calibrate."""

from dataclasses import dataclass, replace

import numpy as np

from ...kernels.lags import LagRule
from ...kernels.linalg import Array
from ...kernels.outcome import Outcome, Row
from ...kernels.terms import Terms
from ...nulls.lookup import pvalues_given_lags
from ...nulls.procedure import Procedure
from ..adaptive.statistic import AdaptiveOutcome, AdaptiveProcedure
from ..adf.statistic import ADFProcedure
from ..quasi_lr.statistic import QuasiLRProcedure

MEMBERS: dict[str, Procedure] = {
    "ADF": ADFProcedure(LagRule()),
    "QuasiLR": QuasiLRProcedure(LagRule()),
    "Adaptive": AdaptiveProcedure(LagRule()),
}


@dataclass(frozen=True)
class UnionOutcome(Outcome):
    #: The adaptive member found no density, and used the Gaussian score.
    gaussian: Array


def member_results(
    u: Array, terms: Terms, lags: int, gaussian: bool = False
) -> tuple[Array, Array, Array]:
    """(member, batch) statistics and table p-values, and where the score was the Gaussian one."""
    members = (MEMBERS | {"Adaptive": AdaptiveProcedure(LagRule(), gaussian=gaussian)}).values()
    outcomes = [member.compute(u, terms, lags) for member in members]
    pvalues = [
        pvalues_given_lags(m, terms, o)[:, 0] for m, o in zip(members, outcomes, strict=True)
    ]
    assert isinstance(outcomes[-1], AdaptiveOutcome)
    return (
        np.array([o.statistics[:, 0] for o in outcomes]),
        np.array(pvalues),
        outcomes[-1].gaussian,
    )


@dataclass(frozen=True)
class UnionProcedure(Procedure):
    gaussian: bool = False

    rows = (Row("min p"),)
    trends = MEMBERS["Adaptive"].trends
    floor = AdaptiveProcedure.floor
    takes_any_design = False
    needs_bootstrap = True

    def workspace(self, nobs: int, lags: int, terms: int) -> int:
        return max(member.workspace(nobs, lags, terms) for member in MEMBERS.values())

    def required_nobs(self, lags: int, terms: int) -> int:
        # The members' p-values must come from their stored tables.
        return max(self.floor, 4 * lags + 6)

    def compute(self, u: Array, terms: Terms, lags: int) -> Outcome:
        _, pvalues, gaussian = member_results(u, terms, lags, self.gaussian)
        return UnionOutcome.of(pvalues.min(axis=0), lags=lags, gaussian=gaussian)

    def for_draws(self, seen: Outcome) -> Procedure:
        assert isinstance(seen, UnionOutcome)
        return replace(self, gaussian=bool(seen.gaussian[0]))
