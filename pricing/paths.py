"""Walking along given paths: feasibility, timetable and cost."""

import numpy as np
from numpy.typing import NDArray

from pricing.graph import Costs, Graph, arrival, day_cost, start_in_shift
from pricing.jit import hot_kernel
from pricing.linking import extend_all
from pricing.network import Floats, Ints
from pricing.ng import carried_memory
from pricing.penalties import Counters, count_visit

# One path a row: its visits without vertex 0, then at least one 0.
Paths = NDArray[np.int16]


@hot_kernel
def walk(
    graph: Graph, costs: Costs, paths: Paths, state: Floats, totals: Floats, timetable: Floats
) -> None:
    """Write each path's cost, infinite if the graph does not admit it.

    A visit starts as early as its vertex allows: the floors of arcs are a device of the search and
    delay nothing here. If `timetable` has rows, it receives the first resource at each visit.
    `state` is scratch, of shape (R, 1).
    """
    for row in range(len(paths)):
        for resource in range(len(state)):
            state[resource, 0] = graph.origin[resource]
        cost, tail, memory, labelled = 0.0, 0, 0, state[0, 0]
        for position in range(paths.shape[1]):
            head = paths[row, position]
            cost += costs.arc[tail, head]
            for resource in range(len(state)):
                used = state[resource, 0] + graph.consumption[resource, tail, head]
                used = max(used, graph.lower[resource, head])
                if used > graph.upper[resource, head]:
                    cost = np.inf
                state[resource, 0] = min(used, graph.kept[resource, head])
            if graph.latency_row:
                cost += graph.rate[tail, head] * state[graph.latency_row, 0]
            if cost < np.inf:
                cost += extend_all(graph.custom, state, 0, tail, head)
            labelled = max(arrival(graph, labelled, tail, head), state[0, 0])
            if head != 0:
                state[0, 0] = start_in_shift(graph, state[0, 0], head)
                labelled = start_in_shift(graph, labelled, head)
                cost += day_cost(graph, costs, state[0, 0], head)
            if labelled > graph.ceiling[tail, head] or memory & graph.ng.bit[tail, head]:
                cost = np.inf
            if head == 0:
                break
            if len(timetable):
                timetable[row, position] = state[0, 0]
            memory = carried_memory(graph.ng, memory, tail, head) | 1
            tail = head
        totals[row] = cost


@hot_kernel
def add_arcs_and_penalties(
    arc_costs: Floats, counters: Counters, paths: Paths, states: NDArray[np.int64], totals: Floats
) -> None:
    """Add to each total the path's arc costs and penalties. `states` is one row of scratch."""
    for row in range(len(paths)):
        total, tail = totals[row], 0
        for position in range(paths.shape[1]):
            head = paths[row, position]
            total += arc_costs[tail, head]
            for word in range(len(counters.guard)):
                states[0, word] &= counters.keep[tail, head, word] if head != 0 else 0
            if head == 0:
                break
            total += count_visit(counters, states, 0, head)
            tail = head
        totals[row] = total


def reversed_paths(paths: Paths) -> Paths:
    """Return each path from its end to its start."""
    lengths = (paths > 0).sum(axis=1, keepdims=True)
    # Negative positions wrap round into the padding.
    return np.take_along_axis(paths, lengths - 1 - np.arange(paths.shape[1]), axis=1)


def lower_end_first(paths: Paths, mirror: Ints) -> Paths:
    """Of each path and its reverse, return the one that starts at the lower-numbered vertex."""
    reverse = mirror.astype(np.int16)[reversed_paths(paths)]
    return np.where(reverse[:, :1] < paths[:, :1], reverse, paths)


def first_occurrences(paths: Paths) -> list[int]:
    """Return the rows that do not repeat an earlier one."""
    rows: dict[bytes, int] = {}
    for row, path in enumerate(paths):
        rows.setdefault(path.tobytes(), row)
    return list(rows.values())


def inspect(paths: Paths, base: Floats, arc_costs: Floats, counters: Counters) -> Floats:
    """Return `base` plus each path's arc costs and penalties."""
    totals = np.array(base, dtype=np.float64)
    states = np.zeros((1, len(counters.guard)), np.int64)
    add_arcs_and_penalties(arc_costs, counters, paths, states, totals)
    return totals
