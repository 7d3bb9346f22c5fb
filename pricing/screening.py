"""Narrows down the arcs for a group of labels at one vertex, before any label tries one in full.

Most arcs fail, in no order that a processor could predict, so these loops do not branch.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.graph import Costs, Graph, arrival
from pricing.jit import inlined
from pricing.labels import Settled
from pricing.network import Floats
from pricing.operations import completion_bound
from pricing.rivals import COST, Rivals, beats

SCREEN_WORK = 6  # for each arc of a group


class Arcs(NamedTuple):
    """A list of arcs from one vertex. A label can use one if its cost and the toll meet a limit."""

    heads: NDArray[np.uint32]
    tolls: Floats


def new_arcs(size: int) -> Arcs:
    """Allocate a list."""
    return Arcs(np.empty(size, np.uint32), np.empty(size))


@inlined
def list_completable(
    graph: Graph,
    costs: Costs,
    tail: int,
    least_used: float,
    most_used: float,
    beyond: float,
    test_from: float,
    opposite: Settled,
    arcs: Arcs,
) -> int:
    """List the arcs that may end `beyond` a value, and return how many.

    A toll is the least cost of finishing a path, if the arc ends at `test_from` or later.
    """
    count = 0
    for position in range(costs.degree[tail]):
        head = costs.successors[tail, position]
        reached = arrival(graph, least_used, tail, head)
        toll = costs.arc[tail, head]
        toll += completion_bound(graph, opposite, head, min(reached, graph.span[0]))
        arcs.heads[count], arcs.tolls[count] = head, toll if reached >= test_from else -np.inf
        far_enough = arrival(graph, most_used, tail, head) > beyond
        count += (reached <= graph.ceiling[tail, head]) & far_enough
    return count


@inlined
def least_toll(graph: Graph, costs: Costs, tail: int, used: float, opposite: Settled) -> float:
    """Return a bound on the cost of finishing a path from a vertex, with at least this value."""
    least = costs.arc[tail, 0]
    for position in range(costs.degree[tail]):
        head = costs.successors[tail, position]
        reached = min(arrival(graph, used, tail, head), graph.span[0])
        least = min(least, costs.arc[tail, head] + completion_bound(graph, opposite, head, reached))
    return least


@inlined
def list_against_rivals(
    graph: Graph,
    costs: Costs,
    tail: int,
    least_used: float,
    reach: float,
    rivals: Rivals,
    arcs: Arcs,
) -> int:
    """List the arcs that may end within `reach`, and return how many.

    The toll is the arc's cost less that of the head's rival, if the rival is there in time.
    """
    count = 0
    for position in range(costs.degree[tail]):
        head = costs.successors[tail, position]
        reached = arrival(graph, least_used, tail, head)
        toll = costs.arc[tail, head] - rivals.early[0, head, COST]
        in_time = beats(rivals.early, 0, head, (np.inf, reached, 0.0))
        arcs.heads[count], arcs.tolls[count] = head, toll if in_time else -np.inf
        count += reached <= min(graph.ceiling[tail, head], reach)
    return count


@inlined
def keep_affordable(arcs: Arcs, count: int, cost: float, limit: float) -> int:
    """Drop the arcs that no label of this cost or more can use, and return how many are left."""
    kept = 0
    for position in range(count):
        toll = arcs.tolls[position]
        arcs.heads[kept], arcs.tolls[kept] = arcs.heads[position], toll
        kept += cost + toll <= limit
    return kept


@inlined
def keep_open(arcs: Arcs, count: int, closed_from: Floats, least_used: float) -> int:
    """Drop the arcs that a label which used no more has found closed; return how many are left."""
    kept = 0
    for position in range(count):
        head = arcs.heads[position]
        arcs.heads[kept], arcs.tolls[kept] = head, arcs.tolls[position]
        kept += least_used < closed_from[head]
    return kept
