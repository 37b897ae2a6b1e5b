"""Frequencies and time zones as built-in values, and back."""

import datetime
import re
from typing import Any

import numpy as np
import pandas as pd


def _write_option(value: Any) -> Any:
    if isinstance(value, datetime.timedelta):
        return {"nanoseconds": pd.Timedelta(value).value}
    if isinstance(value, datetime.time):
        return value.strftime("%H:%M")
    return tuple(map(_write_option, value)) if isinstance(value, tuple) else value


def _read_option(value: Any) -> Any:
    return pd.Timedelta(value["nanoseconds"]) if isinstance(value, dict) else value


def write_frequency(frequency: Any) -> dict[str, Any] | None:
    """By its class, because pandas renames its frequency strings and they leave out holidays."""
    if frequency is None:
        return None
    own = {key: _write_option(value) for key, value in frequency.kwds.items() if key != "calendar"}
    calendar = frequency.kwds.get("calendar")
    if isinstance(calendar, np.busdaycalendar):
        own["weekmask"] = "".join(map(str, calendar.weekmask.astype(int)))
        own["holidays"] = tuple(calendar.holidays.astype(str).tolist())
    kind = next(c for c in type(frequency).__mro__ if getattr(pd.offsets, c.__name__, None) is c)
    own |= {"n": int(frequency.n), "normalize": frequency.normalize}
    return {"offset": kind.__name__, "options": own}


def read_frequency(state: dict[str, Any] | str | None) -> Any:
    if not isinstance(state, dict):
        return state
    own = {key: _read_option(value) for key, value in state["options"].items()}
    return getattr(pd.offsets, state["offset"])(**own)


def write_zone(zone: Any) -> Any:
    """A name from the time-zone database, or the seconds of a fixed offset."""
    if zone is None:
        return None
    if from_file := re.fullmatch(r"tzfile\('(?:.*zoneinfo/)?(.*)'\)", repr(zone)):
        return f"dateutil/{from_file[1]}"
    if name := getattr(zone, "key", None) or getattr(zone, "zone", None):
        return name
    offset = zone.utcoffset(None)
    return zone if offset is None else offset.total_seconds()


def read_zone(state: Any) -> Any:
    if isinstance(state, float):
        return datetime.timezone(datetime.timedelta(seconds=state))
    return state
