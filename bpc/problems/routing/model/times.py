"""Time as the pricer's own resources: the clock, a route's duration, and latency."""

import numpy as np

from bpc.framework.numbers import Floats
from bpc.problems.routing.model.draft import Draft
from pricing import DurationLimit, Latency, Resource


def clock(draft: Draft, opens: Floats, closes: Floats) -> Resource:
    """Return the start of service within one window a vertex, and forbid arcs that are too slow."""
    legs, slack = draft.schedule.legs, draft.schedule.slack
    draft.cost[opens[:, None] + legs > closes + slack] = np.inf
    closed = opens > closes + slack
    draft.exclude(closed)
    lower = np.where(closed, opens[0], opens)
    return Resource(legs, lower, np.maximum(closes, lower))


def limits_duration(draft: Draft) -> bool:
    """Return whether a route could last longer than it may."""
    if draft.kind.max_duration is None:
        return False
    return bool(draft.schedule.max_duration < draft.schedule.closes[0])


def routes_for_duration(draft: Draft) -> float:
    """Return a guess at how many routes the limit on duration calls for."""
    schedule = draft.schedule
    legs = schedule.legs[1:] + np.diag(np.full(draft.size, np.inf))[1:]
    room = schedule.max_duration - (schedule.travel[0] + schedule.travel[:, 0]).mean()
    return float(legs.min(axis=1).sum() / room) if room > 0 else np.inf


def duration(draft: Draft) -> Resource:
    """Return the duration where nobody waits. Service is split by halves, to keep symmetry."""
    schedule = draft.schedule
    half, limit = schedule.service / 2, min(schedule.max_duration, schedule.closes[0])
    consumption = schedule.travel + (half[:, None] + half)
    return Resource(consumption, np.zeros(draft.size), np.full(draft.size, max(limit, 0)))


def duration_with_waiting(draft: Draft, clock: Resource) -> DurationLimit:
    """Return the duration on a clock, for a route that leaves as late as is useful."""
    schedule = draft.schedule
    last_departure = schedule.limits([schedule.last_departure])[0] + schedule.slack
    first_return = schedule.moments([schedule.windows[0][0][0]])[0]
    # A vehicle whose hours are empty has no arcs, so any valid times will do for it.
    hours = max(last_departure, clock.lower[0]), min(first_return, clock.upper[0])
    return DurationLimit(clock, schedule.max_duration, *hours)


def weights(draft: Draft) -> Floats:
    """Return what a unit of time costs until each vertex is served."""
    problem = draft.problem
    if problem.objective != "cumulative":
        return np.zeros(draft.size)
    if problem.weight is None:
        return draft.vertices.among(range(1, problem.customers + 1)).astype(np.float64)
    return problem.weight[draft.nodes]


def latency(draft: Draft) -> Latency:
    """Return the cumulative cost where nobody waits."""
    problem = draft.problem
    travel = draft.finite_arcs(problem.travel_time_of(draft.kind))
    return Latency(problem.service_time[draft.nodes, None] + travel, weights(draft))
