"""A binary heap of indices, least key first."""

import numpy as np
from numpy.typing import NDArray

from pricing.jit import inlined
from pricing.network import Floats


@inlined
def sift_down(heap: NDArray[np.int32], size: int, position: int, keys: Floats) -> None:
    """Restore the order of heap[:size] after the key at `position` grew."""
    item = heap[position]
    child = 2 * position + 1
    while child < size:
        if child + 1 < size:
            child += int(keys[heap[child + 1]] < keys[heap[child]])
        if keys[item] <= keys[heap[child]]:
            break
        heap[position] = heap[child]
        position, child = child, 2 * child + 1
    heap[position] = item
