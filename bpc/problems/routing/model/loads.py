"""Capacities, as resources and as what capacity cuts may assume."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.framework import Load
from bpc.framework.numbers import Floats
from bpc.problems.routing.model.draft import Draft
from pricing import CustomResource, Resource

# The state: the most that was on board on this trip, had it ended here; what is on board now; and
# the part of that which stays there at a depot.
PEAK, GAINED, REQUESTED = range(3)


def visit_count(size: int, most: int) -> Load:
    """Return a load of one for each customer; its capacity cuts forbid subtours."""
    return Load(np.minimum(np.arange(size, dtype=np.float64), 1), float(max(most, 1)))


def binding_loads(drafts: list[Draft]) -> Iterator[Load]:
    """Yield each kind's deliveries and pickups, where even the largest vehicle cannot take all."""
    for kind in range(drafts[0].problem.kinds_of_load):
        capacity = max(usable_capacity(draft, kind) for draft in drafts)
        parts = (np.minimum(demand, capacity) for demand in _demands(drafts[0], kind))
        yield from (Load(demand, capacity) for demand in parts if demand.sum() > capacity)


def routes_for_load(draft: Draft, kind: int) -> float:
    """Return how many of these vehicles the whole demand of one kind would fill."""
    total = max(demand.sum() for demand in _demands(draft, kind))
    capacity = usable_capacity(draft, kind)
    return 0.0 if total == 0 else np.inf if capacity == 0 else total / capacity


def required_load(draft: Draft, kind: int) -> float:
    """Return the deliveries that no solution can leave out, or the pickups if they are more."""
    required = list(draft.problem.required)
    return max(float(demand[required].sum()) for demand in _demands(draft, kind))


def usable_capacity(draft: Draft, kind: int) -> float:
    """Return the capacity, or the whole demand if that is less."""
    return min(draft.capacities[kind], max(float(own.sum()) for own in _demands(draft, kind)))


def order_backhauls(draft: Draft) -> None:
    """Forbid the arcs into a backhaul from a depot, and from it to a delivery."""
    backhaul = draft.vertices.among(draft.problem.backhauls)
    depot = ~draft.vertices.among(range(1, draft.problem.customers + 1))
    draft.cost[np.ix_(depot, backhaul)] = draft.cost[np.ix_(backhaul, ~depot & ~backhaul)] = np.inf


def capacity_resources(draft: Draft, kind: int) -> list[Resource]:
    """Return the sums of a trip's deliveries and of its pickups, as far as there are any.

    Backhauls alone follow all deliveries, which count from 0 to Q. They count on from Q to 2Q.
    """
    deliveries, pickups, _ = draft.goods(kind)
    capacity, resets = usable_capacity(draft, kind), draft.vertices.reloads
    draft.exclude(np.maximum(deliveries, pickups) > capacity)
    parts = [np.minimum(part, capacity) for part in (deliveries, pickups) if part.any()]
    if not draft.problem.backhauls or draft.problem.pickup is not None:
        return [Resource.load(part, capacity, resets) for part in parts]
    demand = np.sum(parts, axis=0)
    base = capacity * draft.vertices.among(draft.problem.backhauls)
    upper = base + capacity
    upper[[0, *resets]] = 2 * capacity
    return [Resource(np.tile(demand, (draft.size, 1)), base + demand, upper, resets)]


def rises_and_falls(draft: Draft, kind: int) -> bool:
    """Return whether a load may peak above the capacity where no other resource would notice."""
    deliveries, pickups = _demands(draft, kind)
    requested = draft.scales.load(draft.problem.goods[2][:, kind]).clip(0)
    if deliveries.sum() + pickups.sum() + requested.sum() <= draft.capacities[kind]:
        return False
    if requested.any():  # the requests' own resource sees to those of the first kind
        return bool(kind or deliveries.any() or pickups.any())
    return bool(draft.problem.pickup is not None and deliveries.any() and pickups.any())


class _Goods(NamedTuple):
    """In one direction of travel: backwards, deliveries and pickups change places."""

    delivered: Floats
    collected: Floats
    requested: Floats
    reloads: NDArray[np.bool_]
    capacity: float


def peak_load(draft: Draft, kind: int) -> CustomResource:
    """Return the load on board, which must fit on every leg."""
    deliveries, pickups, requested = draft.goods(kind)
    reloads = draft.vertices.is_reload
    forward = _Goods(deliveries, pickups, requested, reloads, draft.capacities[kind])
    if requested.any():
        return CustomResource(_extend_peak, np.zeros(3), forward)
    backward = forward._replace(delivered=pickups, collected=deliveries)
    reverse = CustomResource(_extend_peak, np.zeros(2), backward)
    return CustomResource(_extend_peak, np.zeros(2), forward, reverse=reverse, join=_join_peak)


def _extend_peak(state: Floats, tail: int, head: int, data: _Goods) -> float:
    if len(state) > REQUESTED:
        state[REQUESTED] += data.requested[head]
    if data.reloads[head]:
        state[PEAK] = state[GAINED] = state[REQUESTED] if len(state) > REQUESTED else 0.0
        return 0.0
    state[GAINED] += data.collected[head] + data.requested[head]
    # What the depot sends to this customer was on board all the way here.
    state[PEAK] = max(state[PEAK] + data.delivered[head], state[GAINED])
    return 0.0 if state[PEAK] <= data.capacity else np.inf


def _join_peak(forward: Floats, backward: Floats, vertex: int, data: _Goods) -> float:
    """Each half has to carry the other's goods too, and both have counted those of the vertex."""
    before = forward[PEAK] + (backward[GAINED] - data.delivered[vertex])
    after = backward[PEAK] + (forward[GAINED] - data.collected[vertex])
    return 0.0 if max(before, after) <= data.capacity else np.inf


def _demands(draft: Draft, kind: int) -> list[Floats]:
    """Return the deliveries and the pickups by customer, after a 0."""
    return [part[: draft.problem.customers + 1] for part in draft.goods(kind)[:2]]
