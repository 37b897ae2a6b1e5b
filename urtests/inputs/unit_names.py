"""Signs that the columns of a wide panel are not one variable for distinct units."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable

import numpy as np
import pandas as pd

from ..errors import DataError, DataWarning, warn
from ..kernels.linalg import Array
from .time.axis import label_text


def _plain_name(label: object) -> object:
    """Its letters and digits alone, in lower case."""
    if isinstance(label, tuple):
        return tuple(map(_plain_name, label))
    text = unicodedata.normalize("NFKC", label_text(label)).casefold()
    return re.sub(r"[\W_]", "", text)


def refuse_look_alikes(units: pd.Index, dates_of: Callable[[int], Array]) -> None:
    """Names such as "Chile" and "chile " that never share a date are one unit, split in two.

    `dates_of` gives the positions of the dates on which a unit has a value.
    """
    if units.dtype.kind in "iuf":
        return
    names = units.tolist()
    alike = defaultdict(list)
    for k, name in enumerate(names):
        alike[_plain_name(name)].append(k)
    for first, *others in alike.values():
        for other in others:
            if len(np.intersect1d(dates_of(first), dates_of(other))):
                continue
            rare, usual = (names[k] for k in sorted((other, first), key=lambda k: len(dates_of(k))))
            raise DataError(
                f"The names {rare!r} and {usual!r} look alike and share no date, so they seem to "
                f"be one unit. Spell it in one way, as with .replace({rare!r}, {usual!r}) on the "
                "column of names. If they are two units, give one of them another name."
            )


def warn_of_several_variables(units: pd.Index, remedy: str) -> None:
    """Levels that cross may be (country, sector), but as well (variable, country).

    Levels that nest, such as (region, country), leave one level that names every unit.
    """
    if units.nlevels == 1:
        return
    if any(units.get_level_values(k).is_unique for k in range(units.nlevels)):
        return
    level = min(
        (own for k in range(units.nlevels) if len(own := units.unique(level=k)) > 1),
        key=len,
        default=None,
    )
    if level is None:
        return
    warn(
        f"Each combination such as {label_text(units[0])} was taken as a unit. A panel test takes "
        f"one variable, so if {label_text(level[0])!r} and {label_text(level[1])!r} are different "
        f"variables, select one of them. If they are all units, {remedy}.",
        DataWarning,
    )
