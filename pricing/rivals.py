"""Extensions that remember nothing. They dominate most others before those are even queued.

A rival is three numbers: a cost, which includes every penalty that its counters have begun, and the
values of the first two resources. Labels that differ in more than that have no rivals.
"""

from typing import NamedTuple

import numpy as np

from pricing.graph import Graph, is_eager
from pricing.jit import inlined
from pricing.labels import Labels
from pricing.network import Floats
from pricing.ng import carried_memory
from pricing.penalties import Counters, begun_penalties

COST, FIRST, SECOND = range(3)
Arrival = tuple[float, float, float]


class Rivals(NamedTuple):
    """The cheapest at each vertex."""

    waiting: Floats  # (buckets, V, 3): in a bucket; not set while that is empty
    # Up to each level of the second resource, of those that few extensions can still precede.
    early: Floats  # (levels, V, 3)


def new_rivals(buckets: int, levels: int, size: int) -> Rivals:
    """Allocate empty tables."""
    return Rivals(np.empty((buckets, size, 3)), np.full((levels, size, 3), np.inf))


@inlined
def beats(table: Floats, row: int, vertex: int, arrival: Arrival) -> bool:
    """Whether a rival dominates an extension."""
    return (
        (table[row, vertex, COST] <= arrival[COST])
        & (table[row, vertex, FIRST] <= arrival[FIRST])
        & (table[row, vertex, SECOND] <= arrival[SECOND])
    )


@inlined
def enter(table: Floats, row: int, end: int, vertex: int, rival: Arrival) -> None:
    """Let a rival replace the dearer ones in the rows before `end`, whose costs do not rise."""
    while row < end and rival[COST] < table[row, vertex, COST]:
        table[row, vertex, COST], table[row, vertex, FIRST], table[row, vertex, SECOND] = rival
        row += 1


@inlined
def handicap(
    graph: Graph, counters: Counters, labels: Labels, label: int, tail: int, head: int
) -> float:
    """Return what an extension costs more as a rival; infinite if it cannot be one."""
    if len(labels.used) > 2 - is_eager(graph) or graph.unordered:
        return np.inf
    if carried_memory(graph.ng, labels.memory[label], tail, head):
        return np.inf
    return begun_penalties(counters, labels.states, label, tail, head)
