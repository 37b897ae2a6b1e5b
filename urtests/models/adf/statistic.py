"""The augmented Dickey-Fuller statistics (Chang and Park, 2002, eqs. 12 and 13)."""

from dataclasses import dataclass

from ...kernels.lags import lag_criteria
from ...kernels.linalg import Array
from ...kernels.outcome import Outcome, Row
from ...kernels.regression import regress
from ...kernels.terms import Terms
from ...nulls.procedure import Procedure
from ...nulls.surface import Table


@dataclass(frozen=True)
class ADFProcedure(Procedure):
    detrend: str = "regression"

    rows = (Row("t"), Row("coefficient", scale="asinh"))
    floor = 15

    @property
    def table(self) -> Table:
        return Table(__file__, "adf" if self.detrend == "regression" else "adf_ols")

    def detrending(self, terms: Terms) -> str:
        return "ols" if self.detrend == "ols" else super().detrending(terms)

    def basis(self, terms: Terms) -> Array:
        return terms.regression_basis if self.detrend == "regression" else terms.basis[:, :0]

    def criteria(self, u: Array, terms: Terms) -> Array:
        ceiling = self.ceiling(u.shape[1], terms.count)
        return lag_criteria(u, ceiling, self.rule, self.basis(terms))

    def compute(self, u: Array, terms: Terms, lags: int) -> Outcome:
        fit = regress(u, lags, self.basis(terms))
        return Outcome.of(fit.t_ratio, fit.rows * fit.level / fit.short_run_gain, lags=lags)
