"""Walking along given paths: feasibility, timetable and cost."""

import numpy as np
from numpy.typing import NDArray

from pricing.graph import Costs, Graph, arrival, day_cost, start_in_shift
from pricing.jit import hot_kernel
from pricing.network import Floats
from pricing.ng import carried_memory
from pricing.penalties import Counters, count_visit

# One path a row: its visits without vertex 0, then at least one 0.
Paths = NDArray[np.int16]


@hot_kernel
def walk(graph: Graph, costs: Costs, paths: Paths, totals: Floats, timetable: Floats) -> None:
    """Write each path's cost, infinite if the graph does not admit it.

    A visit starts as early as its vertex allows: the floors of arcs are a device of the search and
    delay nothing here. If `timetable` has rows, it receives the first resource at each visit.
    """
    for row in range(len(paths)):
        cost, tail, memory, used = 0.0, 0, 0, graph.lower[0, 0]
        labelled = used
        for position in range(paths.shape[1]):
            head = paths[row, position]
            cost += costs.arc[tail, head]
            used = max(used + graph.consumption[0, tail, head], graph.lower[0, head])
            labelled = arrival(graph, labelled, tail, head)
            if head != 0:
                used = start_in_shift(graph, used, head)
                labelled = start_in_shift(graph, labelled, head)
                cost += day_cost(graph, costs, used, head)
            if labelled > graph.ceiling[tail, head] or memory & graph.ng.bit[tail, head]:
                cost = np.inf
            if head == 0:
                break
            if len(timetable):
                timetable[row, position] = used
            memory = carried_memory(graph.ng, memory, tail, head) | 1
            tail = head

        for resource in range(1, len(graph.span)):
            tail, used = 0, graph.lower[resource, 0]
            for position in range(paths.shape[1]):
                head = paths[row, position]
                used += graph.consumption[resource, tail, head]
                used = max(used, graph.lower[resource, head])
                if used > graph.upper[resource, head]:
                    cost = np.inf
                if head == 0:
                    break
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
