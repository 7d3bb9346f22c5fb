"""Finds cheap paths in a lattice, by a beam of a few labels at each stop. It proves nothing."""

from typing import NamedTuple

import numpy as np

from pricing.budget import Budget
from pricing.graph import day_cost
from pricing.jit import hot_kernel, inlined
from pricing.lattice import Indices, Lattice, Links, Stops, day_bit
from pricing.network import Floats, Ints
from pricing.ng import carried_memory
from pricing.paths import Paths
from pricing.penalties import begun_penalties, count_visit, joined_cost, lead_covers_penalties
from pricing.sweep import Direction

NARROW = 2  # a wider beam is guided by one of this width
# The cheapest labels at a stop have just served its neighbours, and begun their cuts. So labels
# are ranked with a share of the slack for each neighbour that they remember, and of each such cut.
MEMORY_SHARE, PENALTY_SHARE = 0.1, 0.5
STOP_WORK, ARC_WORK, LABEL_WORK = 60, 8, 80


class Beam(NamedTuple):
    """Stop s has the labels from ``width * s`` on, by rank. The last row is scratch."""

    width: int
    slack: float  # a label may cost this much more than the best so far at its vertex
    best_rank: Floats  # (V,)
    rank: Floats  # infinite where there is no label
    cost: Floats  # likewise
    memory: Ints
    states: Ints
    parent: Indices


class Joins(NamedTuple):
    """The cheapest path through each stop: a forward label there, and the next backward one."""

    cost: Floats
    forward: Indices
    backward: Indices


def recombined(
    direction: Direction,
    lattice: Lattice,
    threshold: float,
    count: int,
    width: int,
    slack: float,
    budget: Budget,
) -> Paths:
    """Return up to `count` paths within the threshold, about the cheapest first.

    Each is the best through some vertex on some day, so that they differ all along their way.
    Labels that seem dearer than the best by more than `slack` are dropped.
    """
    stops, size = lattice.stops, len(lattice.stops.vertex)

    def spread(own_width: int, limits: Floats, step: int) -> Beam:
        beam = _new_beam(direction, size, own_width, slack)
        links = lattice.before if step > 0 else lattice.after
        budget.spend(_spread(direction, stops, links, beam, limits, step))
        return beam

    limits = np.full(size, np.inf)
    if width > NARROW:
        rest = _cheapest(spread(NARROW, limits, -1))
        first = lattice.after.others[: lattice.after.first[1]]
        best = (direction.costs.arc[0, stops.vertex[first]] + rest[first]).min(initial=threshold)
        limits = best + slack - rest
    ahead = spread(width, limits, 1)
    behind = spread(width, threshold - _cheapest(ahead), -1)
    joins = Joins(np.full(size, np.inf), np.empty(size, np.int32), np.empty(size, np.int32))
    _join(direction, stops, ahead, behind, threshold, joins)

    order = np.flatnonzero(joins.cost < np.inf)
    order = order[np.argsort(joins.cost[order], kind="stable")]
    taken, chosen = np.zeros(len(ahead.best_rank), np.int64), np.empty((count, 3), np.int64)
    chosen = chosen[: _choose(direction, stops, ahead, behind, joins, order, taken, chosen)]
    paths = np.zeros((len(chosen), chosen[:, 2].max(initial=0) + 1), np.int16)
    _write(stops, ahead, behind, joins, chosen, paths)
    return paths


def _new_beam(direction: Direction, stops: int, width: int, slack: float) -> Beam:
    rows, words = width * stops + 1, len(direction.counters.guard)
    return Beam(
        width,
        float(slack),
        np.full(len(direction.costs.degree), np.inf),
        np.full(rows, np.inf),
        np.full(rows, np.inf),
        np.empty(rows, np.int64),
        np.empty((rows, words), np.int64),
        np.empty(rows, np.int32),
    )


def _cheapest(beam: Beam) -> Floats:
    """Return about the least cost at each stop."""
    return np.minimum(beam.cost[: -1 : beam.width], beam.cost[1 :: beam.width])


@hot_kernel
def _spread(
    direction: Direction, stops: Stops, links: Links, beam: Beam, limits: Floats, step: int
) -> int:
    """Label the stops in one direction, and return the work. `limits` are short of the visit."""
    graph, costs, counters = direction
    size, width, trial = len(stops.vertex), beam.width, len(beam.cost) - 1
    origin, work = 0 if step > 0 else size - 1, STOP_WORK * size
    root = width * origin
    beam.cost[root], beam.memory[root], beam.parent[root] = 0, 0, -1
    for word in range(len(counters.guard)):
        beam.states[root, word] = 0
    for stop in range(origin + step, size - 1 - origin, step):
        if limits[stop] == -np.inf:
            continue
        vertex, worst = stops.vertex[stop], width * stop + width - 1
        waiting = day_cost(graph, costs, stops.time[stop], vertex)
        limit = limits[stop]
        if step > 0:
            limit = min(limit, beam.best_rank[vertex] + beam.slack - waiting)
        work += ARC_WORK * (links.first[stop + 1] - links.first[stop])
        for link in range(links.first[stop], links.first[stop + 1]):
            other = links.others[link]
            tail = stops.vertex[other]
            arc = costs.arc[tail, vertex] if step > 0 else costs.arc[vertex, tail]
            for label in range(width * other, width * other + width):
                cost = beam.cost[label] + arc
                if cost == np.inf:
                    break
                if cost >= limit or beam.memory[label] & graph.ng.bit[tail, vertex]:
                    continue
                work += LABEL_WORK
                _extend(direction, beam, label, tail, vertex, cost + waiting)
                if beam.rank[trial] < beam.rank[worst]:
                    _insert(direction, beam, width * stop)
                    limit = min(limit, beam.rank[worst] - waiting)
        beam.best_rank[vertex] = min(beam.best_rank[vertex], beam.rank[width * stop])
    return work


@inlined
def _extend(
    direction: Direction, beam: Beam, label: int, tail: int, head: int, cost: float
) -> None:
    """Make the scratch label. Its `cost` is known, but for the penalties that fall due."""
    counters, trial = direction.counters, len(beam.cost) - 1
    for word in range(len(counters.guard)):
        beam.states[trial, word] = beam.states[label, word] & counters.keep[tail, head, word]
    cost += count_visit(counters, beam.states, trial, head)
    memory = carried_memory(direction.graph.ng, beam.memory[label], tail, head)
    beam.cost[trial], beam.memory[trial], beam.parent[trial] = cost, memory | 1, label
    remembered = 0
    while memory:
        remembered, memory = remembered + 1, memory & (memory - 1)
    begun = begun_penalties(counters, beam.states, trial, head, head)
    beam.rank[trial] = cost + PENALTY_SHARE * begun + MEMORY_SHARE * beam.slack * remembered


@inlined
def _dominates(direction: Direction, beam: Beam, label: int, other: int) -> bool:
    lead = beam.cost[other] - beam.cost[label]
    return (
        lead >= 0
        and not beam.memory[label] & ~beam.memory[other]
        and lead_covers_penalties(direction.counters, lead, beam.states, label, beam.states, other)
    )


@inlined
def _copy(beam: Beam, source: int, target: int) -> None:
    beam.cost[target], beam.memory[target] = beam.cost[source], beam.memory[source]
    beam.parent[target], beam.rank[target] = beam.parent[source], beam.rank[source]
    for word in range(beam.states.shape[1]):
        beam.states[target, word] = beam.states[source, word]


@inlined
def _insert(direction: Direction, beam: Beam, first: int) -> None:
    """Put the scratch label among a stop's, in place of one that it dominates or the last."""
    trial, place = len(beam.cost) - 1, first
    while beam.rank[place] <= beam.rank[trial]:
        if _dominates(direction, beam, place, trial):
            return
        place += 1
    dropped = place
    while (
        dropped < first + beam.width - 1
        and beam.cost[dropped] < np.inf
        and not _dominates(direction, beam, trial, dropped)
    ):
        dropped += 1
    for label in range(dropped, place, -1):
        _copy(beam, label - 1, label)
    _copy(beam, trial, place)


@hot_kernel
def _join(
    direction: Direction, stops: Stops, ahead: Beam, behind: Beam, threshold: float, joins: Joins
) -> None:
    graph, costs, counters = direction
    trial, width = len(behind.cost) - 1, behind.width
    for stop in range(1, len(stops.vertex) - 1):
        vertex, limit = stops.vertex[stop], threshold
        for label in range(width * stop, width * stop + width):
            if behind.cost[label] == np.inf:
                break
            rest = behind.parent[label]
            head = stops.vertex[rest // width]
            memory = carried_memory(graph.ng, behind.memory[rest], head, vertex)
            for word in range(len(counters.guard)):
                kept = counters.keep[head, vertex, word]
                behind.states[trial, word] = behind.states[rest, word] & kept
            for own in range(width * stop, width * stop + width):
                cost = ahead.cost[own] + costs.arc[vertex, head] + behind.cost[rest]
                if cost >= limit or ahead.memory[own] & memory:
                    continue
                cost = joined_cost(counters, cost, limit, ahead.states, own, behind.states, trial)
                if cost < limit:
                    joins.cost[stop] = limit = cost
                    joins.forward[stop], joins.backward[stop] = own, rest


@hot_kernel
def _choose(
    direction: Direction,
    stops: Stops,
    ahead: Beam,
    behind: Beam,
    joins: Joins,
    order: Ints,
    taken: Ints,
    chosen: Ints,
) -> int:
    """List the joins at a vertex on a day that no earlier one has, and return how many.

    A row of `chosen` gets the stop, the visits up to it, and all visits.
    """
    graph, count = direction.graph, 0
    for stop in order:
        if count == len(chosen):
            break
        if taken[stops.vertex[stop]] & day_bit(graph, stops.time[stop]):
            continue
        chosen[count, 0], visits = stop, 0
        for half in range(2):
            beam, label = (behind, joins.backward[stop]) if half else (ahead, joins.forward[stop])
            while beam.parent[label] >= 0:
                own = label // beam.width
                taken[stops.vertex[own]] |= day_bit(graph, stops.time[own])
                label, visits = beam.parent[label], visits + 1
            chosen[count, 1 + half] = visits
        count += 1
    return count


@hot_kernel
def _write(
    stops: Stops, ahead: Beam, behind: Beam, joins: Joins, chosen: Ints, paths: Paths
) -> None:
    for row in range(len(chosen)):
        stop, middle = chosen[row, 0], chosen[row, 1]
        label = joins.forward[stop]
        for position in range(middle - 1, -1, -1):
            paths[row, position], label = stops.vertex[label // ahead.width], ahead.parent[label]
        label = joins.backward[stop]
        for position in range(middle, chosen[row, 2]):
            paths[row, position], label = stops.vertex[label // ahead.width], behind.parent[label]
