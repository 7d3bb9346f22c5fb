"""Joins forward and backward labels into the cheapest paths."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.budget import SLICE, Budget
from pricing.graph import Costs, Graph, arrival
from pricing.jit import hot_kernel, inlined
from pricing.labelling import ARC_WORK, CANDIDATE_WORK, Rules
from pricing.labels import Labels, Settled, new_labels
from pricing.linking import raise_faults
from pricing.network import Floats
from pricing.ng import carried_memory
from pricing.operations import completion_bound, extend, join
from pricing.paths import Paths
from pricing.penalties import Counters
from pricing.screening import SCREEN_WORK, Arcs, keep_affordable, list_completable, new_arcs
from pricing.simd import LANES
from pricing.sweep import Direction, Sweep

# A path must lie below the threshold by this share of the best one's lead.
LEAD_SHARE = 0.1


class Best(NamedTuple):
    """The cheapest join over each arc so far, as (V, V) arrays."""

    cost: Floats
    forward: NDArray[np.int32]
    backward: NDArray[np.int32]
    limit: Floats  # one number: what a path may cost and still be of interest


def cheapest_paths(
    direction: Direction,
    rules: Rules,
    forward: Sweep,
    backward: Sweep,
    count: int,
    budget: Budget,
) -> tuple[Paths, Floats]:
    """Return up to `count` paths that cost at most the threshold, and their costs, cheapest first.

    Each arc that crosses the midpoint gives its best path only. The very cheapest paths differ in
    little, and would tell a master hardly more than one of them does.
    """
    size = len(direction.costs.degree)
    best = Best(
        np.full((size, size), np.inf),
        np.empty((size, size), np.int32),
        np.empty((size, size), np.int32),
        np.array([rules.threshold]),
    )
    half = new_labels(1, len(direction.graph.span), len(direction.counters.guard))
    screened = new_arcs(size)
    label, end = 0, forward.blocks * LANES
    while label < end:
        label, work = join_labels(
            *direction, rules, forward.settled, backward.settled, half, screened, best, label, end
        )
        raise_faults(direction.graph.custom)
        budget.spend(work)

    arcs = np.flatnonzero(best.cost < np.inf)
    arcs = arcs[np.argsort(best.cost.flat[arcs], kind="stable")[:count]]
    halves = forward.settled, backward.settled, best.forward.flat[arcs], best.backward.flat[arcs]
    return traced(*halves), best.cost.flat[arcs]


def traced(
    forward: Settled,
    backward: Settled,
    forward_labels: NDArray[np.int32],
    backward_labels: NDArray[np.int32],
) -> Paths:
    """Return the paths that join these labels in pairs."""
    halves = forward, backward, forward_labels, backward_labels
    longest = trace(*halves, np.zeros((0, 0), np.int16))
    paths = np.zeros((len(forward_labels), longest + 1), np.int16)
    trace(*halves, paths)
    return paths


@hot_kernel
def join_labels(
    graph: Graph,
    costs: Costs,
    counters: Counters,
    rules: Rules,
    forward: Settled,
    backward: Settled,
    half: Labels,
    arcs: Arcs,
    best: Best,
    first: int,
    end: int,
) -> tuple[int, int]:
    """Join labels from `first` on over the arcs that cross the midpoint or end the path.

    Returns the label to go on from, and the work done.
    """
    labels, count, work = forward.labels, 0, 0
    for label in range(first, end):
        tail = forward.vertex[label // LANES]
        if label % LANES == 0:
            if work > SLICE:
                return label, work
            count = crossing_arcs(graph, costs, rules, forward, backward, label // LANES, arcs)
            count = keep_affordable(arcs, count, forward.least[label // LANES], best.limit[0])
            work += SCREEN_WORK * costs.degree[tail]
        if np.isnan(labels.cost[label]):
            continue
        used, memory = labels.used[0, label], labels.memory[label]
        for position in range(-1, count):
            head = arcs.heads[position] if position >= 0 else 0
            work += ARC_WORK
            reached = arrival(graph, used, tail, head)
            if reached > graph.ceiling[tail, head]:
                continue
            if head != 0 and not graph.led and reached <= rules.reach:
                continue
            limit = min(best.limit[0], best.cost[tail, head])
            cost = labels.cost[label] + costs.arc[tail, head]
            if cost == np.inf or cost + completion_bound(graph, backward, head, reached) > limit:
                continue
            extra = extend(graph, costs, counters, labels, label, tail, head, reached, half, 0)
            if extra == np.inf or (graph.led and head != 0 and half.used[0, 0] <= rules.reach):
                continue
            half.memory[0] = carried_memory(graph.ng, memory, tail, head)
            partner, total, joining = join(graph, counters, backward, head, half, 0, limit, False)
            work += joining + CANDIDATE_WORK
            if partner >= 0:
                best.cost[tail, head] = total
                best.forward[tail, head], best.backward[tail, head] = label, partner
                if rules.threshold < np.inf:
                    lead = rules.threshold - total
                    best.limit[0] = min(best.limit[0], rules.threshold - LEAD_SHARE * lead)
    return end, work


@inlined
def crossing_arcs(
    graph: Graph,
    costs: Costs,
    rules: Rules,
    forward: Settled,
    backward: Settled,
    block: int,
    arcs: Arcs,
) -> int:
    """List the arcs by which a block's labels may cross the midpoint, and return how many."""
    if rules.reach >= graph.span[0]:  # labelling has gone all the way
        return 0
    labels, least, most = forward.labels, np.inf, -np.inf
    for label in range(block * LANES, (block + 1) * LANES):
        if not np.isnan(labels.cost[label]):
            least, most = min(least, labels.used[0, label]), max(most, labels.used[0, label])
    beyond, tail = -np.inf if graph.led else rules.reach, forward.vertex[block]
    return list_completable(graph, costs, tail, least, most, beyond, -np.inf, backward, arcs)


@hot_kernel
def trace(
    forward: Settled,
    backward: Settled,
    forward_labels: NDArray[np.int32],
    backward_labels: NDArray[np.int32],
    paths: Paths,
) -> int:
    """Return the most visits of any join, and write the visits if `paths` has rows."""
    longest = 0
    for row in range(len(forward_labels)):
        middle = depth(forward, forward_labels[row])
        length = middle + depth(backward, backward_labels[row])
        longest = max(longest, length)
        if len(paths):
            label = forward_labels[row]
            for position in range(middle - 1, -1, -1):
                paths[row, position] = forward.vertex[label // LANES]
                label = forward.labels.parent[label]
            label = backward_labels[row]
            for position in range(middle, length):
                paths[row, position] = backward.vertex[label // LANES]
                label = backward.labels.parent[label]
    return longest


@inlined
def depth(settled: Settled, label: int) -> int:
    """Return the number of visits of a label."""
    visits = 0
    while settled.labels.parent[label] >= 0:
        label = settled.labels.parent[label]
        visits += 1
    return visits
