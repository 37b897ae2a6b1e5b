"""What a test reports: its rows, their hypotheses, and their values on a batch of series."""

from dataclasses import dataclass, fields
from typing import Any, Literal, TypeVar

import numpy as np

from .linalg import Array

Self = TypeVar("Self", bound="Outcome")


@dataclass(frozen=True)
class Hypothesis:
    #: For a table's cell.
    label: str
    #: Follows "reject".
    noun: str
    #: For a summary. ``{terms}`` stands for the deterministic part, in words.
    claim: str


UNIT_ROOT = Hypothesis("unit root", "the unit root", "the series has a unit root")
STATIONARY = Hypothesis("stationary", "stationarity", "stationary around {terms}")
#: The label of a hypothesis of unit roots at the seasonal frequencies.
SEASONAL_ROOTS = "seasonal roots"


@dataclass(frozen=True)
class Row:
    """One statistic of a test: which tail rejects, and the scale its surface is smooth on."""

    name: str
    tail: Literal["left", "right"] = "left"
    scale: Literal["linear", "asinh", "log", "sqrt"] = "linear"
    null: Hypothesis = UNIT_ROOT
    alternative: Hypothesis = STATIONARY


@dataclass(frozen=True)
class Outcome:
    """A test's output on a batch. A series that failed has NaN statistics.

    A family adds whatever else it finds, such as a break date or a path of statistics, as fields
    of a subclass. The first axis of every field runs over the series.
    """

    #: (series, row).
    statistics: Array
    lags: Array
    converged: Array

    @classmethod
    def of(cls: type[Self], *statistics: Array, converged: Any = True, **found: Any) -> Self:
        """From one array per row. A plain number holds for every series."""
        count = len(statistics[0])
        columns = {
            name: value if isinstance(value, np.ndarray) else np.array([value]).repeat(count)
            for name, value in {"converged": converged, **found}.items()
        }
        return cls(np.array(statistics).T, **columns)

    def take(self: Self, rows: Array | slice) -> Self:
        return type(self)(*(getattr(self, f.name)[rows] for f in fields(self)))

    @property
    def usable(self) -> Array:
        return self.converged & ~np.isnan(self.statistics[:, 0])


@dataclass(frozen=True)
class CorrelatedOutcome(Outcome):
    """For a test whose null depends on the correlation of the errors with their scores."""

    correlation: Array


def join(parts: list[Self]) -> Self:
    if len(parts) == 1:
        return parts[0]
    columns = ([getattr(part, f.name) for part in parts] for f in fields(parts[0]))
    return type(parts[0])(*map(np.concatenate, columns))


def join_groups(parts: list[Self], groups: Array) -> Self:
    """Back in the batch's order, from parts that follow the sorted values of `groups`."""
    if len(parts) == 1:
        return parts[0]
    return join(parts).take(np.argsort(np.argsort(groups, kind="stable")))
