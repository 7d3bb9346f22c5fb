"""The networks of a routing problem: one for each vehicle type, and one for leaving out."""

import numpy as np

from bpc.engine.formulation import Load
from bpc.problems import RoutingProblem
from bpc.problems.routing.model import loads, times
from bpc.problems.routing.model.draft import Draft
from bpc.problems.routing.model.requests import Requests
from pricing.network import CustomResource, Floats, Latency, Network, Resource


def vehicle_networks(drafts: list[Draft], visits: Load) -> list[Network]:
    """Give every vehicle type the resources that any of them needs, and no others."""
    problem = drafts[0].problem
    timed, cumulative = problem.time_windows is not None, problem.objective == "cumulative"
    for_load = max(map(loads.routes_for_load, drafts))
    limited = [draft for draft in drafts if times.limits_duration(draft)]
    # Labels are ordered by the first resource, so that should be the tightest.
    duration_first = any(times.routes_for_duration(draft) > for_load for draft in limited)

    def network(draft: Draft) -> Network:
        ordinary: list[Resource] = []
        custom: list[CustomResource] = []
        if problem.backhauls:
            loads.order_backhauls(draft)
        if problem.requests:
            requests = Requests(draft)
            requests.forbid_arcs()
            custom.append(requests.resource())
        if timed:
            windows = requests if problem.requests else draft.schedule
            ordinary.append(times.clock(draft, windows.opens, windows.closes))
        if for_load > 1:
            ordinary.append(loads.capacity_resource(draft))
        if limited and timed:
            custom.append(times.duration_with_waiting(draft))
        elif limited:
            ordinary.insert(0 if duration_first else len(ordinary), times.duration(draft))
        if timed and (cumulative or problem.lateness_cost or problem.several_windows):
            custom.append(times.timetable(draft))
        if not ordinary:
            ordinary.append(Resource.load(visits.demand, visits.capacity))
        latency = times.latency(draft) if cumulative and not timed else None
        return Network(draft.cost, (*ordinary, *custom), latency=latency)

    return [network(draft) for draft in drafts]


def omission_network(problem: RoutingProblem, like: Network) -> Network:
    """Return a network whose paths leave out one optional customer, or request, at its penalty.

    So every customer is still covered exactly once. Its resources match `like`, and do nothing.
    """
    size = like.size
    cost = np.full((size, size), np.inf)
    for customer, penalty in problem.penalty.items():
        cost[0, customer] = cost[customer, 0] = penalty / 2
    for request in problem.requests:
        if request.pickup in problem.penalty:
            cost[request.pickup, 0] = cost[0, request.delivery] = np.inf
            both = cost[0, request.pickup] + cost[request.delivery, 0]
            cost[request.pickup, request.delivery] = both
    arcs, vertices = np.zeros((size, size)), np.zeros(size)
    unused = Resource(arcs, vertices, vertices + 1)
    resources = [unused if isinstance(each, Resource) else _idle(each) for each in like.resources]
    return Network(cost, resources, latency=like.latency and Latency(arcs, vertices))


def _idle(like: CustomResource) -> CustomResource:
    return CustomResource(_stay, np.zeros(len(like.initial)))


def _stay(state: Floats, tail: int, head: int, data: tuple[()]) -> float:
    return 0.0
