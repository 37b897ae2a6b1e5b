"""Where each unit of a panel starts and ends, and the time effects of such a panel."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .linalg import Array


@dataclass(frozen=True, eq=False)
class Spans:
    starts: Array
    stops: Array
    dates: int

    @classmethod
    def of(cls, values: Array) -> "Spans":
        """From (unit, date) values that are NaN outside the spans."""
        known, dates = ~np.isnan(values), values.shape[1]
        return cls(known.argmax(axis=1), dates - known[:, ::-1].argmax(axis=1), dates)

    @property
    def lengths(self) -> Array:
        return self.stops - self.starts

    @property
    def balanced(self) -> bool:
        return bool((self.lengths == self.dates).all())

    @cached_property
    def inside(self) -> Array:
        """(unit, date)."""
        dates = np.arange(self.dates)
        return (dates >= self.starts[:, None]) & (dates < self.stops[:, None])

    def groups(self) -> Iterator[tuple[Array, slice]]:
        """The units that share a span, and its dates."""
        keys = self.starts * (self.dates + 1) + self.stops
        for key in np.unique(keys).tolist():
            yield np.flatnonzero(keys == key), slice(*divmod(key, self.dates + 1))

    def by_length(self, y: Array) -> Iterator[tuple[Array, Array]]:
        """The units that share a length, and their (..., unit, time) part of `y`."""
        if self.balanced:
            yield np.arange(len(self.starts)), y
            return
        for length in np.unique(self.lengths).tolist():
            units = np.flatnonzero(self.lengths == length)
            yield units, y[..., units[:, None], self.starts[units, None] + np.arange(length)]

    @cached_property
    def _moving(self) -> Array:
        return self.inside[:, 1:] & self.inside[:, :-1]

    @cached_property
    def _two_way_solver(self) -> Array:
        moving = self._moving.astype(float)
        shared = moving.T @ (moving / moving.sum(axis=1, keepdims=True))
        return np.linalg.pinv(np.diag(moving.sum(axis=0)) - shared, 1e-10, hermitian=True)

    def without_time_effects(self, y: Array, drifts: bool) -> Array:
        """(panel, unit, date) `y` less each date's mean over the units.

        A mean of levels would jump when a unit enters or leaves. So it is the mean change that is
        removed, net of the units' own drifts if they have any.
        """
        if self.balanced:
            return y - y.mean(axis=1, keepdims=True)
        moving = self._moving
        changes = np.where(moving, np.diff(y), 0.0)
        if drifts:
            changes -= moving * (changes.sum(axis=2) / moving.sum(axis=1))[..., None]
            effects = changes.sum(axis=1) @ self._two_way_solver
        else:
            effects = changes.sum(axis=1) / np.maximum(moving.sum(axis=0), 1)
        start = y[:, self.starts == 0, :1].mean(axis=1)
        return y - np.hstack([start, effects]).cumsum(axis=1)[:, None]
