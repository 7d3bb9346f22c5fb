"""Notice when rounding leaves nothing of the distances."""

from collections.abc import Callable

import numpy as np

from bpc.inputs.rounding import rounded
from bpc.inputs.validation import Array


def rounding_notes(distance: Array, rounding: str) -> list[str]:
    """Return a note if a rounding rule wipes out the distances."""
    rule = f"the rounding {rounding!r}"
    return wiped_out(distance, lambda d: rounded(d, rounding), rule, "give --rounding none")


def wiped_out(
    distance: Array, rounding: Callable[[Array], Array], rule: str, remedy: str
) -> list[str]:
    """Return a note if many short legs are off by their whole length once they are rounded.

    Routes are made of short legs, so each node's nearest neighbour counts, and not the mean
    distance, which one remote depot would raise.
    """
    apart = distance > 0
    np.fill_diagonal(apart, False)
    nearest = distance.min(axis=1, where=apart, initial=np.inf)[apart.any(axis=1)]
    lost = int((np.abs(rounding(nearest) - nearest) >= nearest).sum())
    if not lost or 3 * lost < len(nearest):
        return []
    return [
        f"{rule} wipes out the distance from {lost} of {len(distance)} nodes to their nearest "
        f"neighbour; {remedy}, or use a smaller unit (convert latitudes and longitudes to metres)"
    ]
