"""Exact costs from the formulation itself, which have the last word over the kernels' sums."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from bpc.formulations.formulation import Formulation, Tour
from pricing.network import Network


def route_cost(network: Network, visits: Sequence[int]) -> float:
    """The cost of a route; infinite if it is not feasible."""
    arcs = list(pairwise((0, *visits, 0)))
    cost = sum(network.cost.item(arc) for arc in arcs)
    for index, resource in enumerate(network.resources):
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
    return cost


def solution_cost(formulation: Formulation, tours: Sequence[Tour]) -> float:
    """The cost of a solution; infinite if it is not feasible."""
    fleets = formulation.fleets
    driving = Counter(tour.fleet for tour in tours)
    if sorted(v for tour in tours for v in tour.visits) != list(range(1, formulation.size)):
        return math.inf
    if not all(fleet.minimum <= driving[f] <= fleet.maximum for f, fleet in enumerate(fleets)):
        return math.inf
    return sum(route_cost(fleets[tour.fleet].network, tour.visits) for tour in tours)
