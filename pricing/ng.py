"""ng-route memory: a path may not return to a vertex that it still remembers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.jit import inlined
from pricing.network import Network
from pricing.simd import lowest_bit

MAX_NEIGHBOURS = 63


class Neighbourhoods(NamedTuple):
    """What each vertex can remember. A label's memory has one bit for each of these neighbours."""

    members: NDArray[np.int32]  # (V, MAX_NEIGHBOURS); a vertex is its own first member
    sizes: NDArray[np.int64]  # (V,)
    bit: NDArray[np.int64]  # (V, V): the bit of j in the memory at i, or 0


def nearest_neighbourhoods(network: Network, size: int) -> Neighbourhoods:
    """Let each vertex remember itself and those with which it forms the cheapest 2-cycles."""
    vertices = network.size
    ng = Neighbourhoods(
        np.zeros((vertices, MAX_NEIGHBOURS), np.int32),
        np.zeros(vertices, np.int64),
        np.zeros((vertices, vertices), np.int64),
    )
    round_trip = network.proximity + network.proximity.T
    np.fill_diagonal(round_trip, -np.inf)
    nearest = np.argsort(round_trip[:, 1:], axis=1, kind="stable")[:, :size] + 1
    for vertex in range(1, vertices):
        for neighbour in nearest[vertex].tolist():
            if round_trip[vertex, neighbour] < np.inf:
                remember(ng, vertex, neighbour)
    return ng


def remember(ng: Neighbourhoods, vertex: int, neighbour: int) -> None:
    """Add a neighbour that `vertex` does not have yet."""
    position = int(ng.sizes[vertex])
    ng.members[vertex, position] = neighbour
    ng.bit[vertex, neighbour] = 1 << position
    ng.sizes[vertex] += 1


def forbid_cycles(ng: Neighbourhoods, path: list[int], limit: int | NDArray[np.int64]) -> bool:
    """Grow the sets, up to `limit` members each, so that a path's cycles are forbidden.

    Returns whether any set grew. A cycle that needs a full set to grow is left alone.
    """
    grew = False
    last_seen: dict[int, int] = {}
    for position, vertex in enumerate(path):
        if vertex in last_seen:
            cycle = path[last_seen[vertex] + 1 : position]
            forgetful = sorted({other for other in cycle if not ng.bit[other, vertex]})
            if forgetful and (ng.sizes < limit)[forgetful].all():
                for other in forgetful:
                    remember(ng, other, vertex)
                grew = True
        last_seen[vertex] = position
    return grew


def shrink(ng: Neighbourhoods, counts: NDArray[np.int64]) -> None:
    """Take back the members that were added since the sets had these sizes."""
    ng.bit[ng.bit >> counts[:, None] > 0] = 0
    ng.sizes[:] = counts


@inlined
def carried_memory(ng: Neighbourhoods, memory: int, tail: int, head: int) -> int:
    """Return the part of a memory at `tail` that `head` retains, in the bits of `head`."""
    carried = 0
    while memory:
        carried |= ng.bit[head, ng.members[tail, lowest_bit(memory)]]
        memory &= memory - 1
    return carried
