"""Finds out whether some arcs form a cycle."""

import numpy as np
from numpy.typing import NDArray


def has_cycle(arcs: NDArray[np.bool_]) -> bool:
    """Peel off vertices without a successor; a cycle is what remains."""
    while len(arcs):
        onward = arcs.any(axis=1)
        if onward.all():
            return True
        arcs = arcs[onward][:, onward]
    return False
