"""A panel test with its options set: its statistics on batches of panels, and their null."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...kernels.lags import LagRule
from ...kernels.linalg import Array
from ...kernels.outcome import Outcome, Row
from ...kernels.spans import Spans
from ...kernels.terms import standard_terms
from ...nulls.distribution import Curve
from .units import UnitADF, UnitProcedure


@dataclass(frozen=True)
class PanelOutcome(Outcome):
    """`lags` is (panel, unit), like `by_unit`, which holds each unit's own statistic."""

    by_unit: Array


@dataclass(frozen=True)
class PanelProcedure(ABC):
    rule: LagRule
    trend: str
    demean: bool = False

    unit_kind: ClassVar[type[UnitProcedure]] = UnitADF
    #: Whether units may start and end at different dates.
    takes_ragged: ClassVar[bool] = False
    assumes_independence: ClassVar[bool] = True
    needs_bootstrap: ClassVar[bool] = False
    fewest_units: ClassVar[int] = 2

    @property
    @abstractmethod
    def rows(self) -> tuple[Row, ...]: ...

    @abstractmethod
    def combine(self, parts: Array, lags: Array, y: Array, spans: Spans) -> tuple[Array, ...]:
        """The panels' statistics, from the (panel, unit, part) contributions of their units."""

    @abstractmethod
    def curves(self, parts: Array, lags: Array, y: Array, spans: Spans) -> tuple[Curve, ...]:
        """The null of each row, for a batch of one."""

    @property
    def unit(self) -> UnitProcedure:
        return self.unit_kind(self.rule)

    @property
    def term_count(self) -> int:
        return standard_terms(self.trend, 3).count

    def fewest_observations(self) -> int:
        return self.unit.required_nobs(self.rule.fixed or self.rule.max_lags or 0, self.term_count)

    def prepared(self, y: Array, spans: Spans) -> Array:
        return spans.without_time_effects(y, self.trend == "ct") if self.demean else y

    def unit_parts(self, y: Array, spans: Spans) -> tuple[Array, Array]:
        parts, lags = (
            np.empty((*y.shape[:2], len(self.unit.rows))),
            np.empty(y.shape[:2], dtype=int),
        )
        for units, own in spans.by_length(y):
            nobs = own.shape[2]
            found = self.unit.run(own.reshape(-1, nobs), standard_terms(self.trend, nobs))
            parts[:, units] = found.statistics.reshape(len(y), len(units), -1)
            lags[:, units] = found.lags.reshape(len(y), -1)
        return parts, lags

    def run(self, y: Array, spans: Spans) -> PanelOutcome:
        """`y` is (panel, unit, date)."""
        y = self.prepared(y, spans)
        with np.errstate(all="ignore"):
            return self.outcome(*self.unit_parts(y, spans), y, spans)

    def outcome(self, parts: Array, lags: Array, y: Array, spans: Spans) -> PanelOutcome:
        with np.errstate(all="ignore"):
            statistics = self.combine(parts, lags, y, spans)
        return PanelOutcome.of(*statistics, lags=lags, by_unit=parts[..., 0])

    def unit_curve(self, nobs: int, units: int) -> Curve:
        return self.unit.curves(self.trend, nobs)[0]

    def unit_pvalues(self, by_unit: Array, spans: Spans) -> Array:
        pvalues, lengths = np.empty_like(by_unit), spans.lengths
        for nobs in np.unique(lengths).tolist():
            own = lengths == nobs
            pvalues[..., own] = self.unit_curve(nobs, len(lengths)).pvalue(by_unit[..., own])
        return pvalues
