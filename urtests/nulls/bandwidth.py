"""Tests whose `lags` is the width of a kernel."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace

import numpy as np

from ..kernels.lags import LagRule, aic_lags
from ..kernels.linalg import Array
from ..kernels.long_run import BANDWIDTH_RULES, KERNELS, pilot_bandwidth, widest_bandwidth
from ..kernels.outcome import Outcome
from ..kernels.terms import Terms
from .procedure import Procedure
from .resampling import Resampler, fit_sieve
from .surface import Table, Variables, within_grid


@dataclass(frozen=True)
class BandwidthProcedure(Procedure):
    kernel: str = field(default="bartlett", kw_only=True)
    #: The rule that chooses it, for a test that offers several.
    bandwidth: str = field(default="newey-west", kw_only=True)

    lag_unit = "bandwidth"

    def fixed_at(self, *setting: int) -> Procedure:
        return replace(self, rule=LagRule(fixed=setting[0]), bandwidth="newey-west")

    @property
    def search_rule(self) -> str | None:
        """The default bandwidth depends on the length of the series alone."""
        return None

    def describe_lags(self) -> str:
        width = "chosen automatically" if self.rule.fixed is None else "fixed"
        return f"the bandwidth of a {KERNELS[self.kernel]} kernel, {width}"

    @abstractmethod
    def default_bandwidth(self, u: Array, terms: Terms) -> Array: ...

    def choose(self, u: Array, terms: Terms) -> Array:
        if self.rule.fixed is not None:
            return np.full(len(u), self.rule.fixed)
        return self.default_bandwidth(u, terms)

    def criteria(self, u: Array, terms: Terms) -> Array:
        """No criterion ranks the widths."""
        return np.full((len(u), self.ceiling(u.shape[1], terms.count) + 1), np.nan)

    def autoregressive_lags(self, u: Array, terms: Terms, outcome: Outcome) -> Array:
        return aic_lags(u, terms)

    def workspace(self, nobs: int, lags: int, terms: int) -> int:
        return nobs * (terms + 2)

    def required_nobs(self, lags: int, terms: int) -> int:
        return max(super().required_nobs(0, terms), lags + 3)

    def rows_lost(self, outcome: Outcome) -> int:
        return 1

    def resampler(self, y: Array, terms: Terms, seen: Outcome, scheme: str) -> Resampler:
        return fit_sieve(y, terms, 0, scheme)

    def allows_for(self, scheme: str | None) -> set[str]:
        return super().allows_for(scheme) | {"serial correlation", "lags"}


@dataclass(frozen=True)
class KernelProcedure(BandwidthProcedure):
    """A test that offers every kernel and rule, with a table for each kernel."""

    def kernel_table(self, module_file: str, name: str) -> Table:
        return Table(module_file, name if self.kernel == "bartlett" else f"{name}_{self.kernel}")

    @property
    def search_rule(self) -> str | None:
        return None if self.rule.fixed is not None else self.bandwidth

    def search_variables(self, nobs: int, ceiling: int) -> Variables:
        """Only the length matters, but in short samples it does so in steps."""
        widest = widest_bandwidth(nobs)
        tabulated = next(width for width in range(widest, -1, -1) if within_grid(nobs, width))
        return {
            "size": 10.0 / nobs,
            "share": widest / nobs,
            # A bandwidth beyond the fixed-lag table is scored at the widest one that it has.
            "beyond": widest - tabulated,
            "pilot": 1.0 / pilot_bandwidth(nobs, self.kernel),
        }

    def describe_lags(self) -> str:
        return (
            super()
            .describe_lags()
            .replace("automatically", f"by {BANDWIDTH_RULES[self.bandwidth]}")
        )
