"""Many paths from one labelling: the cheapest over each arc on each day.

Forward labels alone end in few paths, which differ only in their last visits. A narrow backward
sweep, which those labels guide, finds paths that differ anywhere.
"""

import numpy as np

from pricing.budget import Budget
from pricing.jit import hot_kernel
from pricing.joining import cheapest_paths, traced
from pricing.labelling import CANDIDATE_WORK, Rules
from pricing.labels import Labels, Settled, new_labels
from pricing.lattice import Indices
from pricing.network import Floats
from pricing.ng import carried_memory
from pricing.operations import extend, join
from pricing.paths import Paths, first_occurrences
from pricing.simd import LANES
from pricing.sweep import Direction, Sweep, sweep

BUCKET_SIZE = 2


def survey(
    forward: Direction,
    backward: Direction,
    rules: Rules,
    reach: float,
    breadth: float,
    count: int,
    budget: Budget,
) -> tuple[Paths, Floats, float]:
    """Return distinct paths, their costs, and the bound that is proven. `reach` is a `Stage`'s."""
    if rules.bucket_size:
        rules = rules._replace(reach=min(rules.reach, float(reach)))
    ahead = sweep(forward, rules, budget, patience=reach)
    behind = sweep(backward, rules._replace(reach=-1.0), budget)
    best, costs = cheapest_paths(forward, rules, ahead, behind, 1, budget)
    bound = float(costs.min(initial=rules.threshold))
    near, dearer = _over_each_arc(backward, ahead, bound + breadth, count, budget)
    paths = np.zeros((len(best) + len(near), max(best.shape[1], near.shape[1])), np.int16)
    paths[: len(best), : best.shape[1]], paths[len(best) :, : near.shape[1]] = best, near
    keep, proven = first_occurrences(paths), ahead.complete and not rules.bucket_size
    return paths[keep], np.append(costs, dearer)[keep], bound if proven else -np.inf


def _over_each_arc(
    backward: Direction, ahead: Sweep, threshold: float, count: int, budget: Budget
) -> tuple[Paths, Floats]:
    """Return the paths of up to `count` arcs and days, cheapest first, and their costs."""
    graph, forward = backward.graph, ahead.settled
    # Backward labels would try every day up to the horizon, long after the forward ones died out.
    latest = np.where(forward.newest >= 0, forward.labels.used[0, forward.newest], 0)
    last_start = latest // graph.day_length * graph.day_length + graph.latest_start
    floor = np.maximum(graph.floor, graph.horizon - last_start)
    floor[:, 0] = graph.floor[:, 0]
    backward = backward._replace(graph=graph._replace(floor=floor))
    behind = sweep(backward, Rules(np.inf, -np.inf, threshold, BUCKET_SIZE), budget, forward)

    costs = np.full(behind.blocks * LANES, np.inf)
    partners = np.empty(len(costs), np.int32)
    half = new_labels(1, len(graph.span), len(backward.counters.guard))
    budget.spend(_complete(backward, behind.settled, forward, threshold, half, costs, partners))

    labels = np.flatnonzero(costs < np.inf)
    labels = labels[np.argsort(costs[labels], kind="stable")]
    own, rests = partners[labels], behind.settled.labels.parent[labels]
    size = len(forward.newest)
    days = (forward.labels.used[0, own] // graph.day_length).astype(np.int64)
    tails, heads = forward.vertex[own // LANES], behind.settled.vertex[rests // LANES]
    keys = (days * size + tails) * size + heads
    best = np.sort(np.unique(keys, return_index=True)[1])[:count]
    return traced(forward, behind.settled, own[best], rests[best]), costs[labels[best]]


@hot_kernel
def _complete(
    direction: Direction,
    own: Settled,
    opposite: Settled,
    threshold: float,
    half: Labels,
    totals: Floats,
    partners: Indices,
) -> int:
    """Find the opposite label at each label's vertex that completes it best; return the work."""
    graph, costs, counters = direction
    labels, work = own.labels, 0
    for label in range(len(totals)):
        if np.isnan(labels.cost[label]) or labels.parent[label] < 0:
            continue
        parent = labels.parent[label]
        tail, head = own.vertex[parent // LANES], own.vertex[label // LANES]
        extend(graph, costs, counters, labels, parent, tail, head, labels.used[0, label], half, 0)
        half.memory[0] = carried_memory(graph.ng, labels.memory[parent], tail, head)
        partners[label], totals[label], more = join(
            graph, counters, opposite, head, half, 0, threshold, False
        )
        work += more + CANDIDATE_WORK
    return work
