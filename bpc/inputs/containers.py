"""See through the containers in which people hold their data. pandas is never imported."""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np


def is_frame(values: Any) -> bool:
    """Return whether the value is a pandas DataFrame."""
    return isinstance(values, _from_pandas("DataFrame"))


def is_series(values: Any) -> bool:
    """Return whether the value is a pandas Series."""
    return isinstance(values, _from_pandas("Series"))


def is_missing(value: Any) -> bool:
    """Return whether the value is None, NaN, NaT or NA."""
    if isinstance(value, np.timedelta64 | np.datetime64):
        return bool(np.isnat(value))
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def is_list(values: Any) -> bool:
    """Return whether the value has entries in an order: a sequence but text, or any array."""
    if isinstance(values, Sequence):
        return not isinstance(values, str | bytes | bytearray)
    return hasattr(values, "__array__") and len(getattr(values, "shape", ())) > 0


def unwrapped(values: Any) -> Any:
    """Return any array as a plain or masked one of NumPy, or as its entry if it has no axes."""
    if isinstance(values, np.generic) or not hasattr(values, "__array__"):
        return values
    result = np.asarray(values)
    if np.ma.isMaskedArray(values):
        result = np.ma.MaskedArray(result, np.ma.getmask(values))
    return result if result.ndim else result[()]


def column(values: Any) -> Any:
    """Return a frame of one column, or a `np.matrix` of one row or column, with one axis."""
    if is_frame(values) and values.shape[1] == 1:
        return values.iloc[:, 0]
    if isinstance(values, np.matrix) and 1 in values.shape:
        return np.asarray(values).ravel()
    return values


def _from_pandas(name: str) -> Any:
    # Whoever holds one of its objects has imported it. Nothing is an instance of ().
    return getattr(sys.modules.get("pandas"), name, ())
