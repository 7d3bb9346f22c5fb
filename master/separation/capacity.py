"""Rounded capacity cuts: a set of items is entered once for each vehicle that it needs."""

import numpy as np
from numpy.typing import NDArray

from master.columns import Floats
from master.jit import kernel
from master.rows import ArcRow

MIN_VIOLATION = 0.02
SEARCH_STEPS = 3e7  # vertices scanned in one call, at most
REPEATS = 4
MAX_SIMILARITY = 0.85
ROUNDING = 1e-9


def capacity_cuts(
    flow: Floats,
    omitted: Floats,
    demand: Floats,
    capacity: float,
    limit: int,
    random: np.random.Generator,
) -> list[ArcRow]:
    """Return up to `limit` violated cuts, most violated first.

    `flow` is by the nodes of `Items`. `omitted` and `demand` have a 0, and then one for each item.
    """
    size = len(demand)
    if capacity <= 0 or size < 3:
        return []
    edges, share = edges_at_depot(flow, omitted), demand / capacity
    seeds = np.tile(random.permutation(size - 1) + 1, REPEATS)[: int(SEARCH_STEPS / size**2) + 1]
    # The first pass follows the flow alone; later ones also lean towards demand, with noise.
    lean = (np.arange(len(seeds)) >= size - 1)[:, None] * (
        random.uniform(0, 2, (len(seeds), 1)) * share + random.uniform(0, 0.3, (len(seeds), size))
    )
    levels = int(share.sum()) + 2
    sets = np.zeros((len(seeds), min(levels, size), size), np.bool_)
    violations = np.full(sets.shape[:2], MIN_VIOLATION)
    _grow_sets(
        edges, share, seeds, lean, np.empty(size, np.bool_), np.empty(size), sets, violations
    )

    found = violations > MIN_VIOLATION
    sets, violations = sets[found], violations[found]
    chosen = np.zeros((0, size), np.bool_)
    distinct = {sets[index].tobytes(): index for index in range(len(sets))}
    sizes = sets.sum(axis=1)
    for index in sorted(
        distinct.values(), key=lambda k: (-round(float(violations[k]), 3), sizes[k])
    ):
        overlap = (chosen & sets[index]).sum(axis=1) / (chosen | sets[index]).sum(axis=1)
        if overlap.max(initial=0) <= MAX_SIMILARITY:
            chosen = np.vstack([chosen, sets[index]])
            if len(chosen) == limit:
                break
    nodes = np.pad(chosen, ((0, 0), (0, len(flow) - size)))
    return [capacity_row(members, float(share[members[:size]].sum())) for members in nodes]


def edges_at_depot(flow: Floats, omitted: Floats) -> Floats:
    """Return the flow in both directions between 0 and the items, such that each item has 2.

    A vertex without an item counts as 0, and an item that is left out as served alone.
    """
    size = len(omitted)
    edges = (flow + flow.T)[:size]
    edges[1:, 0] += edges[1:, size:].sum(axis=1) + 2 * omitted[1:]
    edges[0, 1:size] = edges[1:, 0]
    return np.ascontiguousarray(edges[:, :size])


def capacity_row(members: NDArray[np.bool_], loads: float) -> ArcRow:
    """Return the cut for a set whose demand fills `loads` vehicles.

    It counts the edges that cross the set's border, which is the same in both directions of travel.
    """
    vehicles = max(np.ceil(loads - ROUNDING), 1)
    border = (members[:, None] != members).astype(np.int8)
    return ArcRow(border, lower=2.0 * vehicles, counts_omitted=True)


@kernel
def _grow_sets(
    edges: Floats,
    share: Floats,
    seeds: NDArray[np.int64],
    lean: Floats,
    inside: NDArray[np.bool_],
    linked: Floats,
    sets: NDArray[np.bool_],
    violations: Floats,
) -> None:
    """Grow a set from each seed by its most tightly linked neighbour.

    Each set on the way, with any one item added or dropped, is a candidate, and so is its
    complement. The most violated one is kept for each seed and number of vehicles.
    """
    size, total, depot_degree = len(share), 0.0, 0.0
    for vertex in range(size):
        total += share[vertex]
        depot_degree += edges[0, vertex]
    for trial in range(len(seeds)):
        for vertex in range(size):
            inside[vertex], linked[vertex] = False, 0.0
        border, load, newest = 0.0, 0.0, seeds[trial]
        for count in range(1, size):
            inside[newest] = True
            border += 2 - 2 * linked[newest]
            load += share[newest]
            for vertex in range(size):
                linked[vertex] += edges[newest, vertex]

            tightest = -1.0
            for vertex in range(1, size):
                if not inside[vertex]:
                    pull = linked[vertex] + (lean[trial, vertex] if linked[vertex] > 0 else 0.0)
                    if pull > tightest:
                        tightest, newest = pull, vertex
                    if linked[vertex] == 0:
                        continue
                sign = -1 if inside[vertex] else 1
                for complement in (False, True):
                    new_border = border + sign * (2 - 2 * linked[vertex])
                    new_load, new_count = load + sign * share[vertex], count + sign
                    if complement:
                        new_border += depot_degree - 2 * (linked[0] + sign * edges[0, vertex])
                        new_load, new_count = total - new_load, size - 1 - new_count
                    vehicles = max(np.ceil(new_load - ROUNDING), 1.0)
                    level = min(int(vehicles), violations.shape[1]) - 1
                    if (
                        new_count > 0
                        and 2 * vehicles - new_border > violations[trial, level] + 1e-6
                    ):
                        violations[trial, level] = 2 * vehicles - new_border
                        for other in range(1, size):
                            member = inside[other] != (other == vertex)
                            sets[trial, level, other] = member != complement
