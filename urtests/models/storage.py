"""The address at which every saved file looks for the function that opens it."""

from ..base.saved.schema import FORMAT_VERSION, restore

__all__ = ["FORMAT_VERSION", "restore"]
