"""The cost and the days of one path, from the network's definition in plain Python."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from pricing.custom import CustomResource
from pricing.network import Network
from pricing.shifts import Shifts


def path_cost(network: Network, visits: Sequence[int]) -> float:
    """Return the cost of the path through `visits`; infinite if it is not feasible."""
    arcs = list(pairwise((0, *visits, 0)))
    cost = sum(network.cost.item(arc) for arc in arcs)
    if network.latency is not None:
        times = accumulate(network.latency.time.item(arc) for arc in arcs)
        cost += sum(
            network.latency.weight.item(j) * t for (_, j), t in zip(arcs, times, strict=True)
        )
    for index, resource in enumerate(network.resources):
        if isinstance(resource, CustomResource):
            state = resource.initial.copy()
            for i, j in arcs:
                cost += resource.step(state, i, j) if cost < math.inf else 0
            continue
        shifts = network.shifts if index == 0 else None
        value = resource.lower.item(0)
        for i, j in arcs:
            value = max(value + resource.consumption.item(i, j), resource.lower.item(j))
            if shifts is not None and j != 0:
                day, value = _in_shift(shifts, value, j, resource.tolerance)
                cost += day * shifts.cost_per_day.item(j)
                cost += max(day - shifts.due.item(j), 0) * shifts.late_cost.item(j)
            if value > resource.upper.item(j) + resource.tolerance:
                return math.inf
            if j in resource.resets:
                value = resource.lower.item(j)
    return cost


def start_days(network: Network, visits: Sequence[int]) -> list[int]:
    """Return the day of each visit of a feasible path under shifts."""
    assert network.shifts is not None
    clock, days = network.main, []
    value = clock.lower.item(0)
    for i, j in pairwise((0, *visits)):
        value = max(value + clock.consumption.item(i, j), clock.lower.item(j))
        day, value = _in_shift(network.shifts, value, j, clock.tolerance)
        days.append(day)
    return days


def _in_shift(shifts: Shifts, value: float, vertex: int, tolerance: float) -> tuple[int, float]:
    """Return the day and the time at which a visit starts, if the vehicle is there at `value`."""
    day = arrival = math.floor(value / shifts.day_length)
    day += value - day * shifts.day_length > shifts.latest_start.item(vertex) + tolerance
    while not shifts.is_regular and shifts.closed[vertex, shifts.column(day)]:
        day += 1
    return day, value if day == arrival else day * shifts.day_length
