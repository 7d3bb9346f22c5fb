"""The networks of a routing problem: one for each vehicle type."""

from numpy.typing import ArrayLike

from bpc.framework import Load
from bpc.problems.routing.model import loads, times
from bpc.problems.routing.model.draft import Draft
from bpc.problems.routing.model.requests import Requests
from pricing import CustomResource, Network, Resource


def vehicle_networks(drafts: list[Draft], visits: Load, items: ArrayLike) -> list[Network]:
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
        return Network(draft.cost, (*ordinary, *custom), latency=latency, items=items)

    return [network(draft) for draft in drafts]
