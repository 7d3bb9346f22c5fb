"""The cost of one path, from the network's definition in plain Python."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from pricing.custom import CustomResource
from pricing.network import Network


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
                day = math.floor(value / shifts.day_length)
                latest_start = shifts.latest_start.item(j) + resource.tolerance
                if value - day * shifts.day_length > latest_start:
                    day += 1
                    value = day * shifts.day_length
                cost += day * shifts.cost_per_day.item(j)
            if value > resource.upper.item(j) + resource.tolerance:
                return math.inf
            if j in resource.resets:
                value = resource.lower.item(j)
    return cost
