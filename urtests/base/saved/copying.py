"""Copies and pickles that keep what a user, or a user's subclass, added to an object."""

import copy
from functools import cached_property
from typing import Any, ClassVar


class Saveable:
    """Copies are plain ones. A pickle holds the saved form, and beside it any added attributes."""

    #: The attributes that the saved form brings back by itself.
    _standard_attributes: ClassVar[frozenset[str]]

    def __getstate__(self) -> Any:
        added = {
            name: value
            for name, value in vars(self).items()
            if name not in self._standard_attributes
            and not isinstance(getattr(type(self), name, None), cached_property)
        }
        return added or None

    def __setstate__(self, added: Any) -> None:
        vars(self).update(added)

    def __copy__(self) -> Any:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> Any:
        twin = memo[id(self)] = object.__new__(type(self))
        vars(twin).update(copy.deepcopy(vars(self), memo))
        return twin
