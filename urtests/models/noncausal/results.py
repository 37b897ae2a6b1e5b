"""The results of a noncausal autoregression."""

from functools import cached_property, partial
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from ...base.lag_table import lag_table
from ...base.narrative import CRITERIA
from ...errors import SpecificationError
from ...kernels.polynomials import inverse_roots
from .candidates import candidate_table
from .densities import StudentT
from .estimates import identification_doubts, shape_bound
from .likelihood import Likelihood
from .peaks import search
from .prediction import PredictingResults

_HIGHEST_TABULATED_ORDER = 5


class NoncausalARResults(PredictingResults):
    """Results of `NoncausalAR`.

    In `params`, ``level.L1`` is the paper's phi, ``diff.Lj`` its pi_j and ``lead.Fj`` the lead
    coefficients. `lags` is r - 1, the number of lagged differences. Residuals run from date
    r + 1 to T - s.
    """

    @property
    def order(self) -> tuple[int, int]:
        """The fitted numbers of lags and leads."""
        return self._estimates.order

    @property
    def selected_order(self) -> tuple[int, int] | None:
        """The most likely split, or None if the order was given.

        It differs from `order` only if it has no lags, since the test then adds one.
        """
        return self._estimates.selected

    @property
    def restricted_params(self) -> pd.Series:
        """The estimates with the unit root imposed.

        If the order was selected, they are those of the split that fits best with a unit root.
        """
        return pd.Series(self._estimates.restricted, self._estimates.restricted_names, copy=True)

    @property
    def llnull(self) -> float:
        """The log-likelihood at `restricted_params`."""
        return float(self._estimates.restricted_llf)

    @property
    def peaks(self) -> pd.DataFrame:
        """Every distinct peak found: the fitted one, then its rivals from the highest down.

        A peak is admissible if its lead polynomial is stable.
        """
        table = pd.DataFrame(
            self._estimates.peaks, columns=[*self._estimates.names, "llf"], copy=True
        )
        return table.assign(admissible=self._estimates.admissible.copy())

    @property
    def _total_order(self) -> int:
        return sum(self.selected_order or self.order)

    @cached_property
    def candidates(self) -> pd.DataFrame:
        """A Gaussian causal fit and every split of the total order, on the same observations."""
        with np.errstate(all="ignore"):
            return candidate_table(
                self._procedure.density, *self._problem.standardised(), self._total_order
            )

    @property
    def information(self) -> pd.Series:
        """The paper's two estimates of J: from the density (eq. 19) and the scores (eq. 20)."""
        dynamics = self._dynamics
        errors = self._estimates.resid[None] / dynamics.sigma
        score = dynamics.density.derivatives(errors, np.array([dynamics.shape])).x
        estimates = [dynamics.density.information(dynamics.shape), np.mean(score**2)]
        return pd.Series(estimates, ["density", "scores"], name="J")

    @property
    def correlation(self) -> float:
        """The rho at which the null distribution is read: residuals' correlation with scores."""
        return float(self._outcome.correlation[0]) if self.order[0] else np.nan

    @property
    def lag_params(self) -> pd.Series:
        """The lag polynomial's coefficients in levels."""
        lags = self._dynamics.lags
        return pd.Series(lags, [f"L{j}" for j in range(1, len(lags) + 1)], copy=True)

    @property
    def lead_params(self) -> pd.Series:
        """The lead polynomial's coefficients."""
        leads = self._dynamics.leads
        return pd.Series(leads, [f"F{j}" for j in range(1, len(leads) + 1)], copy=True)

    @property
    def roots(self) -> pd.DataFrame:
        """The roots of both polynomials. A stable one has a modulus above one."""
        dynamics = self._dynamics
        roots = 1.0 / np.concatenate(
            [inverse_roots(c[None])[0] for c in (dynamics.lags, dynamics.leads)]
        )
        polynomial = np.repeat(["lag", "lead"], self.order)
        return pd.DataFrame({"polynomial": polynomial, "root": roots, "modulus": np.abs(roots)})

    @property
    def causal_component(self) -> Any:
        """u: the lead polynomial on the detrended series. It depends on past errors only."""
        return self._problem.sample.on_dates(
            self._dynamics.causal_part(self._detrended), 0, "causal"
        )

    @property
    def noncausal_component(self) -> Any:
        """v: the lag polynomial on the detrended series. It depends on future errors only."""
        values = self._dynamics.noncausal_part(self._detrended)
        return self._problem.sample.on_dates(values, self.order[0], "noncausal")

    def root_conf_int(self, *args: Any, **kwargs: Any) -> NoReturn:
        """Refused: the grid bootstrap is for causal autoregressions."""
        raise SpecificationError(
            "The grid bootstrap covers causal autoregressions only. For the persistence of the "
            "series as a whole, use ADF(y).fit().root_conf_int()."
        )

    @cached_property
    def lag_selection(self) -> pd.DataFrame:
        """The criterion at each total order r + s, and the test in its most likely split."""
        return lag_table(self._problem, self._total_order - 1)

    def _error_distribution(self) -> tuple[float, Any, str]:
        dynamics = self._dynamics
        ppf = partial(dynamics.density.ppf, shape=dynamics.shape)
        return dynamics.sigma, ppf, f"fitted {dynamics.density.name}"

    def _facts(self) -> list[tuple[str, str]]:
        procedure, (r, s) = self._procedure, self.order
        how = "fixed"
        if procedure.split is None:
            ceiling = self._problem.lag_ceiling + 1
            rule = CRITERIA[procedure.rule.method]
            how = f"total by {rule} from 1 to {ceiling}, split by likelihood"
        density, scores = self.information
        rho = "" if np.isnan(self.correlation) else f"; rho = {self.correlation:.3f}"
        return [
            ("Order", f"AR({r},{s}), {how}"),
            ("Errors", procedure.density.name),
            ("Information", f"J = {density:.3f} (density), {scores:.3f} (scores){rho}"),
            ("Log-likelihood", f"{self.llf:.3f}, of {len(self._estimates.peaks)} peak(s) found"),
        ]

    def _other_split_notes(self) -> list[str]:
        """A lead near one may be a unit root in disguise, which a given split cannot show."""
        r, s = self.order
        if self._estimates.restricted_names != self._estimates.names:
            return [
                "A unit root fits best in another split (see res.restricted_params), so LR is "
                f"measured from that fit, and is nearer zero than with order=({r}, {s})."
            ]
        if self.selected_order is not None or not (s and self.pvalue < 0.1):
            return []
        u, units = self._problem.standardised()
        with np.errstate(all="ignore"):
            null = search(Likelihood(r + 1, s - 1, self._dynamics.density), u).null
        assert null is not None
        gain = null.llf[0] - self.nobs * np.log(units) - self.llnull
        if not (null.admissible[0] and gain > 0.0):
            return []
        return [
            f"With a unit root imposed, AR({r + 1},{s - 1}) fits better than AR({r},{s}), by "
            f"{gain:.1f} in log-likelihood. The rejection may come from the split and not from "
            "the root. Unless you know the order, fit with order=None, which allows for this."
        ]

    def _notes(self) -> list[str]:
        density, (r, s) = self._procedure.density, self.order
        notes = identification_doubts(self._estimates, density)
        if self.selected_order not in (None, self.order):
            notes.append(f"The purely noncausal AR(0,{s}) fits best, so one lag was added to test.")
        bound, student = shape_bound(self._estimates, density), isinstance(density, StudentT)
        if bound:
            tails = " The variance may be infinite." if student and bound == "lower" else ""
            notes.append(
                f"{density.shape_name} is at its {bound} bound, and is held there for the "
                f"standard errors.{tails}"
            )
        notes += self._other_split_notes()
        if self.bootstrap_info is not None or not r:
            return notes
        if s:
            notes.append(
                "tau's p-value describes the peak nearest the null. At the highest peak, reported "
                "here, tau can reject a true unit root half of the time. Rely on LR."
            )
        if r + s > _HIGHEST_TABULATED_ORDER or not student:
            notes.append(
                f"The table was simulated with Student t errors and orders up to "
                f"{_HIGHEST_TABULATED_ORDER}. Check the p-value with res.bootstrap()."
            )
        return notes
