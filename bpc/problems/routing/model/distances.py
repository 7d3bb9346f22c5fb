"""What depends on the distance so far: a limit on it, and the cost of carrying a load over it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.framework.numbers import Floats
from bpc.problems.routing.model.draft import Draft
from pricing import CustomResource, Latency, Resource

# The state: the distance since the trip left, what it has gained on the way, and the part of that
# which stays on board at a depot.
DRIVEN, GAINED, REQUESTED = range(3)


def distance_limit(draft: Draft) -> Resource:
    """Return the distance of a route, and forbid the arcs that are too long by themselves."""
    size, kind, units = draft.size, draft.kind, draft.scales.distance
    if kind.max_distance is None:
        return Resource(np.zeros((size, size)), np.zeros(size), np.zeros(size))
    legs, limit = units(draft.arcs(draft.problem.distance_of(kind))), units.limit(kind.max_distance)
    draft.cost[legs > limit] = np.inf
    legs = np.where(legs > limit, 0, legs)
    limit = min(limit, 2 * size * legs.max())
    return Resource(legs, np.zeros(size), np.full(size, limit))


def is_a_latency(draft: Draft) -> bool:
    """Return whether every load rides from the start to its customer."""
    _, pickups, requested = draft.problem.goods
    return not (draft.kind.reload_at or pickups[:, 0].any() or requested[:, 0].any())


def load_latency(draft: Draft) -> Latency:
    """Return the cost of carrying each demand over the distance to its customer."""
    problem = draft.problem
    weight = problem.load_cost * problem.goods[0][draft.nodes, 0]
    return Latency(draft.finite_arcs(problem.distance_of(draft.kind)), weight)


class _Haul(NamedTuple):
    """In one direction of travel: backwards, deliveries and pickups change places."""

    distance: Floats
    delivered: Floats
    collected: Floats
    requested: Floats
    reloads: NDArray[np.bool_]
    rate: float


def haulage(draft: Draft) -> CustomResource:
    """Return the cost of the load on board. A delivery pays for its ride once it is known."""
    problem, (deliveries, pickups, requested) = draft.problem, draft.goods(0)
    distance = draft.finite_arcs(problem.distance_of(draft.kind))
    reloads = draft.vertices.is_reload
    rate = problem.load_cost * draft.scales.load.size
    forward = _Haul(distance, deliveries, pickups, requested, reloads, rate)
    if requested.any():
        return CustomResource(_extend, np.zeros(3), forward)
    backward = _Haul(distance.T.copy(), pickups, deliveries, requested, reloads, rate)
    reverse = CustomResource(_extend, np.zeros(2), backward)
    return CustomResource(_extend, np.zeros(2), forward, reverse=reverse, join=_join)


def _extend(state: Floats, tail: int, head: int, data: _Haul) -> float:
    leg = data.distance[tail, head]
    state[DRIVEN] += leg
    cost = leg * max(state[GAINED], 0.0) + state[DRIVEN] * data.delivered[head]
    state[GAINED] += data.collected[head] + data.requested[head]
    if len(state) > REQUESTED:
        state[REQUESTED] += data.requested[head]
    if data.reloads[head]:
        state[DRIVEN], state[GAINED] = 0.0, state[REQUESTED] if len(state) > REQUESTED else 0.0
    return data.rate * cost


def _join(forward: Floats, backward: Floats, vertex: int, data: _Haul) -> float:
    """Each half carries the other's goods too. Those of the vertex are paid for already."""
    ahead = max(backward[GAINED] - data.delivered[vertex], 0.0)
    behind = max(forward[GAINED] - data.collected[vertex], 0.0)
    return data.rate * (ahead * forward[DRIVEN] + behind * backward[DRIVEN])
