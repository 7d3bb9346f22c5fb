"""Extensions that remember nothing. They dominate most others before those are even queued.

A rival is three numbers: a cost, which includes every penalty that its counters have begun, and the
values of the first two resources. Labels that differ in more than that have no rivals.
"""

from typing import NamedTuple

import numpy as np

from pricing.graph import Graph, bucket_of
from pricing.jit import inlined
from pricing.labels import Labels
from pricing.network import Floats
from pricing.ng import carried_memory
from pricing.penalties import Counters, begun_penalties

COST, FIRST, SECOND = range(3)
Arrival = tuple[float, float, float]


class Rivals(NamedTuple):
    """The cheapest at each vertex."""

    possible: bool
    waiting: Floats  # (buckets, V, 3): in a bucket; not set while that is empty
    # Up to each level of the second resource, of those that few extensions can still precede.
    early: Floats  # (levels, V, 3)


def new_rivals(graph: Graph, levels: int) -> Rivals:
    """Allocate empty tables."""
    resources, size = graph.lower.shape
    return Rivals(
        resources <= (1 if graph.eager else 2) and not graph.unordered,
        np.empty((graph.buckets, size, 3)),
        np.full((levels, size, 3), np.inf),
    )


@inlined
def beats(table: Floats, row: int, vertex: int, arrival: Arrival) -> bool:
    """Whether a rival dominates an extension."""
    return (
        (table[row, vertex, COST] <= arrival[COST])
        & (table[row, vertex, FIRST] <= arrival[FIRST])
        & (table[row, vertex, SECOND] <= arrival[SECOND])
    )


@inlined
def enter_queued(
    graph: Graph,
    counters: Counters,
    labels: Labels,
    rivals: Rivals,
    arc: tuple[int, int, int],
    level: int,
    arrival: Arrival,
) -> None:
    """Enter a label's extension over an arc (tail, head) that has just begun to wait."""
    (label, tail, head), (cost, start, second) = arc, arrival
    bucket = bucket_of(graph, start)
    is_early = start <= graph.lower[0, head] and cost < rivals.early[level, head, COST]
    if not (is_early or cost < rivals.waiting[bucket, head, COST]):
        return
    if carried_memory(graph.ng, labels.memory[label], tail, head):
        return
    rival = cost + begun_penalties(counters, labels.states, label, tail, head), start, second
    _enter(rivals.waiting, bucket, bucket + 1, head, rival)
    if is_early:
        _enter(rivals.early, level, len(rivals.early), head, rival)


@inlined
def enter_gathered(
    counters: Counters,
    labels: Labels,
    rivals: Rivals,
    arc: tuple[int, int, int],
    level: int,
    arrival: Arrival,
) -> None:
    """Enter an extension that remembers nothing, when its bucket has opened."""
    (label, tail, head), (cost, start, second) = arc, arrival
    if cost < rivals.early[level, head, COST]:
        rival = cost + begun_penalties(counters, labels.states, label, tail, head), start, second
        _enter(rivals.early, level, len(rivals.early), head, rival)


@inlined
def _enter(table: Floats, row: int, end: int, vertex: int, rival: Arrival) -> None:
    """Let a rival replace the dearer ones in the rows before `end`, whose costs do not rise."""
    while row < end and rival[COST] < table[row, vertex, COST]:
        table[row, vertex, COST], table[row, vertex, FIRST], table[row, vertex, SECOND] = rival
        row += 1
