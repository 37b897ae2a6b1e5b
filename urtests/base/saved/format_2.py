"""Convert a file of format 2 to format 3."""

from typing import Any


def upgrade(old: dict[str, Any]) -> dict[str, Any]:
    """The tables of that release took the lags as given, and its results must keep saying so."""
    state = old | {"format": 3}
    if "rows" in old:
        state["lag_search"] = False
    return state
