"""Capacities, as resources and as what capacity cuts may assume."""

import numpy as np

from bpc.framework import Load
from bpc.framework.numbers import Floats
from bpc.problems.routing.model.draft import Draft
from pricing import Resource


def visit_count(size: int, most: int) -> Load:
    """Return a load of one for each customer; its capacity cuts forbid subtours."""
    return Load(np.minimum(np.arange(size, dtype=np.float64), 1), float(max(most, 1)))


def binding_loads(drafts: list[Draft]) -> list[Load]:
    """Return the deliveries and the backhauls, where even the largest vehicle cannot take all."""
    capacity = max(map(usable_capacity, drafts))
    parts = (np.minimum(demand, capacity) for demand in _demands(drafts[0]))
    return [Load(demand, capacity) for demand in parts if demand.sum() > capacity]


def routes_for_load(draft: Draft) -> float:
    """Return how many of these vehicles the whole demand would fill."""
    total, capacity = max(demand.sum() for demand in _demands(draft)), usable_capacity(draft)
    return 0.0 if total == 0 else np.inf if capacity == 0 else total / capacity


def required_load(draft: Draft) -> float:
    """Return the deliveries that no solution can leave out, or the backhauls if they are more."""
    required = list(draft.problem.required)
    return max(float(demand[required].sum()) for demand in _demands(draft))


def order_backhauls(draft: Draft) -> None:
    """Forbid the arcs into a backhaul from the depot, and from it to a delivery."""
    backhaul = _backhauls(draft)
    draft.cost[0, backhaul] = np.inf
    draft.cost[1:, 1:][np.ix_(backhaul[1:], ~backhaul[1:])] = np.inf


def capacity_resource(draft: Draft) -> Resource:
    """Return the load. With backhauls, deliveries count from 0 to Q and backhauls from Q to 2Q."""
    deliveries, backhauls = _demands(draft)
    demand, capacity = deliveries + backhauls, usable_capacity(draft)
    draft.exclude(demand > capacity)
    demand = np.minimum(demand, capacity)
    if not draft.problem.backhauls:
        return Resource.load(demand, capacity)
    base = capacity * _backhauls(draft)
    upper = base + capacity
    upper[0] = 2 * capacity
    return Resource(np.tile(demand, (draft.size, 1)), base + demand, upper)


def _backhauls(draft: Draft) -> np.ndarray:
    return np.isin(np.arange(draft.size), list(draft.problem.backhauls))


def _demands(draft: Draft) -> tuple[Floats, Floats]:
    demand, backhaul = draft.scales.load(draft.problem.demand[draft.nodes]), _backhauls(draft)
    return demand * ~backhaul, demand * backhaul


def usable_capacity(draft: Draft) -> float:
    """Return the capacity, or the whole demand if that is less."""
    return min(draft.capacity, max(float(demand.sum()) for demand in _demands(draft)))
