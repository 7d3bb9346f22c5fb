"""The networks of a routing problem: one for each fleet."""

import numpy as np
from numpy.typing import NDArray

from bpc.problems.routing.model import distances, journey, loads, times
from bpc.problems.routing.model.draft import Draft
from bpc.problems.routing.model.requests import Requests
from pricing import CustomResource, Network, Resource


def vehicle_networks(drafts: list[Draft], most: float, items: NDArray[np.int64]) -> list[Network]:
    """Give every fleet the resources that any of them needs, and no others.

    A route has at `most` so many visits, and `items` are those of the problem's nodes.
    """
    problem = drafts[0].problem
    kinds, is_timed = range(problem.kinds_of_load), problem.has_clock
    for_load = {k: max(loads.routes_for_load(draft, k) for draft in drafts) for k in kinds}
    # Labels are ordered by the first resource, so that should be the tightest.
    summed = sorted((k for k in kinds if for_load[k] > 1), key=lambda k: -for_load[k])
    peaks = [k for k in kinds if any(loads.rises_and_falls(draft, k) for draft in drafts)]
    limited = [] if problem.has_waiting else list(filter(times.limits_duration, drafts))
    duration_first = not is_timed and any(
        times.routes_for_duration(draft) > max(for_load.values()) for draft in limited
    )
    has_journey = journey.is_needed(problem)

    def network(draft: Draft) -> Network:
        ordinary: list[Resource] = []
        custom: list[CustomResource] = []
        if problem.backhauls:
            loads.order_backhauls(draft)
        if problem.requests:
            requests = Requests(draft)
            requests.forbid_arcs()
            custom.append(requests.resource())
        if is_timed:
            windows = requests if problem.requests else draft.schedule
            ordinary.append(times.clock(draft, windows.opens, windows.closes))
        ordinary += (own for kind in summed for own in loads.capacity_resources(draft, kind))
        if limited:
            ordinary.insert(0 if duration_first else len(ordinary), times.duration(draft))
        if any(kind.max_distance is not None for kind in problem.fleet):
            ordinary.append(distances.distance_limit(draft))
        own_items = items[draft.nodes]
        if not ordinary:
            ordinary.append(Resource.load(own_items > 0, most))
        custom += (loads.peak_load(draft, kind) for kind in peaks)
        if has_journey:
            custom.append(journey.journey(draft))
        elif problem.has_waiting and times.limits_duration(draft):
            custom.append(times.duration_with_waiting(draft, ordinary[0]))
        cumulative = problem.objective == "cumulative" and not has_journey
        latency = times.latency(draft) if cumulative else None
        if problem.load_cost and latency is None and distances.is_a_latency(draft):
            latency = distances.load_latency(draft)
        elif problem.load_cost:
            custom.append(distances.haulage(draft))
        return Network(draft.cost, (*ordinary, *custom), latency=latency, items=own_items)

    return [network(draft) for draft in drafts]
