"""Rows that stop the LP from paying for a fraction of a vehicle in a mixed fleet."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from bpc.framework.numbers import noise
from bpc.problems.routing.model.draft import Draft
from bpc.problems.routing.model.loads import required_load, usable_capacity

GRID = 5000  # steps of load in the search for the cheapest fleet


def covering_counts(
    drafts: list[Draft], kind: int, maxima: Sequence[int]
) -> Iterator[tuple[list[float], float]]:
    """Yield a weight for each type, and the least that the routes' weights add up to.

    All follow from one fact: whole vehicles must together have room for the demand of a kind.
    """
    capacities = [Fraction(usable_capacity(draft, kind)) for draft in drafts]
    units = sorted(set(capacities) - {0})
    error = noise(drafts[0].size)
    share = 1 if drafts[0].scales.load.whole else 1 - error
    demand = Fraction(required_load(drafts[0], kind) * share)
    if len(units) < 2 or demand == 0:
        return
    for unit in units:
        # Mixed-integer rounding, with the load counted in vehicles of this capacity.
        if rest := demand % unit:
            yield (
                [float(q // unit + min(q % unit, rest) / rest) for q in capacities],
                demand // unit + 1,
            )
    costs = [draft.kind.fixed_cost for draft in drafts]
    if any(costs) and 0 < (least := _cheapest_fleet(capacities, costs, maxima, demand)) < math.inf:
        # A vehicle that costs more than the cheapest fleet meets the row alone, at any weight.
        dearest = min(max(costs), least)
        yield [min(cost / dearest, 1) for cost in costs], least / dearest * (1 - error)


def _cheapest_fleet(
    capacities: list[Fraction], costs: list[float], maxima: Sequence[int], demand: Fraction
) -> float:
    """Bound the cost of vehicles with room for the demand, with capacities rounded up."""
    whole = demand <= GRID and all(value.denominator == 1 for value in (demand, *capacities))
    step = Fraction(1) if whole else demand / GRID
    loads = np.arange(int(demand / step) + 1)
    cheapest = np.where(loads == 0, 0, np.inf)
    for capacity, cost, most in zip(capacities, costs, maxima, strict=True):
        if size := math.ceil(capacity / step):
            rest = np.maximum(loads - min(size, len(loads)), 0)
            for _ in range(min(most, math.ceil(len(loads) / size))):
                cheapest = np.minimum(cheapest, cheapest[rest] + cost)
    return float(cheapest[-1])
