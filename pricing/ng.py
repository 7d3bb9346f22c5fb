"""ng-route memory: a path may not serve an item again that it still remembers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.jit import inlined
from pricing.network import Floats, Ints, Network
from pricing.simd import lowest_bit

MAX_NEIGHBOURS = 63


class Neighbourhoods(NamedTuple):
    """What each vertex can remember. A label's memory has one bit for each of these neighbours.

    A neighbour stands for its item, and the vertices of an item remember the same in one order.
    """

    members: NDArray[np.int32]  # (V, MAX_NEIGHBOURS); a vertex is its own first member
    sizes: Ints  # (V,)
    bit: Ints  # (V, V): the bit of j's item in the memory at i, or 0
    items: Ints  # (V,)


def nearest_neighbourhoods(network: Network, size: int) -> Neighbourhoods:
    """Let each vertex remember its own item and those with which it forms the cheapest 2-cycles."""
    vertices, items = np.arange(network.size), network.items
    # Each item is one group, and so is each vertex without an item.
    keys = np.where(items > 0, items, -vertices)
    keys, first, group = np.unique(keys, return_index=True, return_inverse=True)
    between = least_between(network.nearness, group, len(keys))
    round_trip = np.where(keys > 0, between + between.T, np.inf)
    np.fill_diagonal(round_trip, -np.inf)
    nearest = np.argsort(round_trip, axis=1, kind="stable")[:, :size]
    known = np.take_along_axis(round_trip, nearest, axis=1) < np.inf
    known[keys == 0] = False

    members = np.zeros((len(keys), MAX_NEIGHBOURS), np.int32)
    members[:, : nearest.shape[1]] = first[nearest] * known
    bit = np.zeros(between.shape, np.int64)
    bits = (known & (keys[nearest] > 0)) << np.arange(nearest.shape[1])
    np.put_along_axis(bit, nearest, bits, axis=1)
    sizes = known.sum(axis=1)
    return Neighbourhoods(members[group], sizes[group], bit.take(group, 0).take(group, 1), items)


def least_between(costs: Floats, group: Ints, groups: int) -> Floats:
    """Return the least cost of an arc from each group of vertices to each."""
    order = np.argsort(group, kind="stable")
    present, starts = np.unique(group[order], return_index=True)
    least = np.full((groups, groups), np.inf)
    costs = costs.take(order, 0).take(order, 1)
    if len(present) < len(group):
        costs = np.minimum.reduceat(np.minimum.reduceat(costs, starts, 0), starts, 1)
    least[np.ix_(present, present)] = costs
    return least


def remember(ng: Neighbourhoods, vertex: int, neighbour: int) -> None:
    """Let a vertex, and the others of its item, remember a neighbour's item if they do not yet."""
    if not ng.bit[vertex, neighbour]:
        alike = np.flatnonzero(ng.items == ng.items[vertex]) if ng.items[vertex] else [vertex]
        position = int(ng.sizes[vertex])
        ng.members[alike, position] = neighbour
        ng.bit[np.ix_(alike, ng.items == ng.items[neighbour])] = 1 << position
        ng.sizes[alike] += 1


def forbid_cycles(ng: Neighbourhoods, path: list[int], limit: int | Ints) -> bool:
    """Grow the sets, up to `limit` members each, so that a path's cycles are forbidden.

    Returns whether any set grew. A cycle that needs a full set to grow is left alone.
    """
    grew = False
    last_seen: dict[int, int] = {}
    for position, (vertex, item) in enumerate(zip(path, ng.items[path].tolist(), strict=True)):
        if item and item in last_seen:
            cycle = path[last_seen[item] + 1 : position]
            forgetful = sorted({other for other in cycle if not ng.bit[other, vertex]})
            if forgetful and (ng.sizes < limit)[forgetful].all():
                for other in forgetful:
                    remember(ng, other, vertex)
                grew = True
        last_seen[item] = position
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
