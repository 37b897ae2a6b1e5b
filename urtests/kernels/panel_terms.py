"""The deterministic terms that each unit of a panel has, whatever its length."""

from dataclasses import dataclass

import numpy as np

from .linalg import Array
from .terms import TRENDS, Terms, span_of, standard_terms, with_seasons


@dataclass(frozen=True)
class PanelTerms:
    """A standard trend, with seasonal dummies if `period` is not zero.

    A full set of dummies spans the same space whichever season comes first, so units of equal
    length have the same terms even if they start on different dates.
    """

    trend: str
    period: int = 0

    @property
    def dummies(self) -> int:
        """The number of seasonal dummies. One is left out in favour of the constant."""
        return max(self.period - 1, 0)

    @property
    def count(self) -> int:
        return TRENDS.index(self.trend) + self.dummies

    def over(self, nobs: int) -> Terms:
        """The terms of a unit with `nobs` observations."""
        terms = standard_terms(self.trend, nobs)
        return with_seasons(terms, self.period) if self.period else terms


def change_basis(terms: Terms) -> Array:
    """An orthonormal (time, term) basis for what a unit's terms add to its changes.

    A constant adds nothing, a trend adds a drift, and seasonal dummies add a seasonal pattern.
    """
    changes = np.diff(terms.matrix, axis=0)
    return span_of(changes) if terms.count > 1 else changes[:, :0]


def net_changes(y: Array, terms: Terms) -> Array:
    """The changes of (..., time) `y`, less their least-squares fit on `change_basis`."""
    changes = np.diff(y)
    basis = change_basis(terms)
    return changes - changes @ basis @ basis.T
