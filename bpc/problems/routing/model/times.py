"""Time as resources: the clock, a route's duration, and what it costs to serve late."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.framework.numbers import Floats
from bpc.problems.routing.model.draft import Draft
from pricing import CustomResource, Latency, Resource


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
    return Resource(consumption, np.zeros(draft.size), np.full(draft.size, limit))


class _Span(NamedTuple):
    legs: Floats
    opens: Floats
    closes: Floats
    limit: float


def duration_with_waiting(draft: Draft) -> CustomResource:
    """Return the duration of a route that leaves as late as its windows allow.

    The state is the least duration so far, and minus the latest departure. The network's clock
    sees to the windows themselves.
    """
    schedule = draft.schedule
    limit = schedule.max_duration + schedule.slack
    data = _Span(schedule.legs, schedule.opens, schedule.closes, limit)
    return CustomResource(_extend_span, np.array([0.0, -schedule.closes[0]]), data)


def _extend_span(state: Floats, tail: int, head: int, data: _Span) -> float:
    driven = state[0] + data.legs[tail, head]
    state[0] = max(driven, data.opens[head] + state[1])
    state[1] = max(state[1], driven - data.closes[head])
    return 0.0 if state[0] <= data.limit else np.inf


def weights(draft: Draft) -> Floats:
    """Return what a unit of time costs until each vertex is served."""
    problem = draft.problem
    if problem.objective != "cumulative":
        return np.zeros(draft.size)
    if problem.weight is None:
        return np.minimum(np.arange(draft.size, dtype=np.float64), 1)
    return problem.weight[draft.nodes]


def latency(draft: Draft) -> Latency:
    """Return the cumulative cost where nobody waits."""
    problem = draft.problem
    travel = np.nan_to_num(problem.travel_time[np.ix_(draft.nodes, draft.nodes)], posinf=0.0)
    return Latency(problem.service_time[draft.nodes, None] + travel, weights(draft))


class _Timetable(NamedTuple):
    legs: Floats
    first: NDArray[np.int64]  # the windows of vertex j are first[j] to first[j + 1] - 1
    opens: Floats
    closes: Floats
    due: Floats
    late_after: Floats
    lateness_cost: Floats
    weight: Floats


def timetable(draft: Draft) -> CustomResource:
    """Return the start of service with several or soft windows, and what that start costs.

    Arriving earlier never makes a start later or dearer, so the earlier label dominates. What the
    time before the schedule's origin costs goes on the arcs.
    """
    problem, schedule, unit = draft.problem, draft.schedule, draft.scales.time.size
    assert problem.time_windows is not None
    spans = problem.time_windows[draft.nodes]
    choices = [problem.several_windows.get(j, spans[j : j + 1]) for j in range(draft.size)]
    first, windows = np.cumsum([0, *map(len, choices)]), np.concatenate(choices)
    opens, closes = schedule.moments(windows[:, 0]), schedule.limits(windows[:, 1])
    due, late_after = schedule.moments(spans[:, 1]), schedule.limits(spans[:, 1])
    lateness_cost = np.zeros(draft.size)
    for customer, cost in problem.lateness_cost.items():
        lateness_cost[customer] = cost * unit
        closes[first[customer + 1] - 1] = np.inf
    draft.cost += weights(draft) * schedule.origin
    legs = np.where(schedule.too_slow, schedule.travel, schedule.true_travel)
    legs += schedule.service[:, None]
    prices = lateness_cost, weights(draft) * unit
    data = _Timetable(legs, first, opens, closes, due, late_after, *prices)
    return CustomResource(_extend_timetable, np.zeros(1), data)


def _extend_timetable(state: Floats, tail: int, head: int, data: _Timetable) -> float:
    arrival = state[0] + data.legs[tail, head]
    for window in range(data.first[head], data.first[head + 1]):
        if arrival <= data.closes[window]:
            start = max(arrival, data.opens[window])
            state[0] = start
            late = start - data.due[head] if start > data.late_after[head] else 0.0
            return data.weight[head] * start + data.lateness_cost[head] * late
    return np.inf
