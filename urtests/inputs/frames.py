"""Any table of data as a pandas frame."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..errors import DataError


def is_lazy(data: Any) -> bool:
    return any(callable(getattr(type(data), name, None)) for name in ("collect", "compute"))


def is_grouped(data: Any) -> bool:
    return hasattr(type(data), "ngroups")


def is_table(data: Any) -> bool:
    if isinstance(data, np.ndarray):
        return data.dtype.names is not None
    marks = ("columns", "column_names", "data_vars", "__dataframe__")
    return isinstance(data, Mapping) or any(hasattr(type(data), name) for name in marks)


def _convert(data: Any) -> pd.DataFrame:
    if hasattr(type(data), "data_vars"):
        return data.to_dataframe()
    if hasattr(type(data), "column_names") or hasattr(type(data), "dims"):
        return pd.DataFrame(data.to_pandas())
    if hasattr(type(data), "columns"):
        # Column by column, because polars' own conversion needs pyarrow.
        return pd.DataFrame({name: np.asarray(data[name]) for name in data.columns})
    if isinstance(data, Mapping):
        own = (pd.Series, np.ndarray, pd.Index, pd.api.extensions.ExtensionArray)
        foreign = {
            k: np.asarray(v)
            for k, v in data.items()
            if hasattr(v, "__array__") and not isinstance(v, own)
        }
        return pd.DataFrame({**data, **foreign})
    if hasattr(type(data), "__dataframe__"):
        return pd.api.interchange.from_dataframe(data)
    return pd.DataFrame(data)


def refuse_lazy(data: Any) -> None:
    if is_lazy(data):
        raise DataError(
            f"This {type(data).__name__} has not been computed yet. Call its collect() or "
            "compute() first."
        )


def as_frame(data: Any) -> pd.DataFrame:
    if isinstance(data, pd.DataFrame):
        return data
    refuse_lazy(data)
    try:
        return _convert(data)
    except Exception as error:
        # Each library fails in its own way.
        raise DataError(
            f"The data must be a DataFrame, or a dict of equally long columns. This "
            f"{type(data).__name__} could not be read as one: {error}"
        ) from None
