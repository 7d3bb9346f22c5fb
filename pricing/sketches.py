"""Short copies of what decides most comparisons, so that a scan passes over a block cheaply.

Rounding keeps the order of numbers, so a block whose sketch fails holds no label that would pass.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.jit import inlined
from pricing.simd import LANES, aligned, lanes_at_most, lanes_disjoint


class Sketches(NamedTuple):
    """One entry for each label."""

    cost: NDArray[np.float32]  # NaN in the lanes of a block that are still empty
    second: NDArray[np.float32]  # the second resource
    memory: NDArray[np.int16]  # that of the nearest neighbours


def new_sketches(count: int) -> Sketches:
    """Allocate room for so many labels."""
    return Sketches(*(aligned(count, kind) for kind in (np.float32, np.float32, np.int16)))


@inlined
def may_hold(sketches: Sketches, block: int, cost: float, second: float, barred: int) -> bool:
    """Whether a block may have a label within both limits that remembers nothing `barred`."""
    first = block * LANES
    lanes = lanes_at_most(sketches.cost, first, np.float32(cost))
    lanes &= lanes_disjoint(sketches.memory, first, np.int16(barred))
    if second < np.inf:
        lanes &= lanes_at_most(sketches.second, first, np.float32(second))
    return lanes != 0
