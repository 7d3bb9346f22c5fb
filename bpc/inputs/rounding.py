"""The conventions by which benchmark sets round their distances."""

import numpy as np

from bpc.errors import InputError
from bpc.inputs.validation import Array

ROUNDINGS = ("nearest", "trunc1", "none")


def rounded(distance: Array, rounding: str) -> Array:
    """Return the distances under a rounding rule. Rounding twice changes nothing."""
    if rounding == "nearest":
        return np.floor(distance + 0.5)  # halves go up, as in TSPLIB, and not to even
    if rounding == "trunc1":
        # The margin keeps a whole number of tenths, stored a hair too low, from losing one.
        return np.floor(distance * 10 + np.minimum(distance * 1e-13, 0.01)) / 10
    if rounding == "none":
        return distance.copy()
    raise InputError(f"rounding must be one of {', '.join(ROUNDINGS)}, not {rounding!r}")
