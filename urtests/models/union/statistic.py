"""The smallest table p-value of three tests, as a statistic for the bootstrap to calibrate."""

from dataclasses import dataclass

import numpy as np

from ...kernels.lags import LagRule
from ...kernels.linalg import Array
from ...kernels.outcome import Outcome, Row
from ...kernels.terms import Terms
from ...nulls.lookup import batch_pvalues
from ...nulls.procedure import Procedure
from ..adaptive.statistic import AdaptiveProcedure
from ..adf.statistic import ADFProcedure
from ..quasi_lr.statistic import QuasiLRProcedure

MEMBERS: dict[str, Procedure] = {
    "ADF": ADFProcedure(LagRule()),
    "QuasiLR": QuasiLRProcedure(LagRule()),
    "Adaptive": AdaptiveProcedure(LagRule()),
}


def member_results(u: Array, terms: Terms, lags: int) -> tuple[Array, Array]:
    """(member, batch) statistics and table p-values."""
    statistics, pvalues = [], []
    for member in MEMBERS.values():
        outcome = member.compute(u, terms, lags)
        statistics.append(outcome.statistics[:, 0])
        pvalues.append(batch_pvalues(member, terms, outcome)[:, 0])
    return np.array(statistics), np.array(pvalues)


@dataclass(frozen=True)
class UnionProcedure(Procedure):
    rows = (Row("min p"),)
    trends = AdaptiveProcedure.trends
    floor = AdaptiveProcedure.floor
    takes_any_design = False
    needs_bootstrap = True

    def workspace(self, nobs: int, lags: int, terms: int) -> int:
        return max(member.workspace(nobs, lags, terms) for member in MEMBERS.values())

    def required_nobs(self, lags: int, terms: int) -> int:
        # The members' p-values must come from their stored tables.
        return max(self.floor, 4 * lags + 6)

    def compute(self, u: Array, terms: Terms, lags: int) -> Outcome:
        return Outcome.of(member_results(u, terms, lags)[1].min(axis=0), lags=lags)
