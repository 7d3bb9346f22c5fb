"""Time as a custom resource, for all that one window a vertex cannot say.

Each arc is one or two events, which start within a window: perhaps a break, and then the service.
A path can be at its last event at any time from an *earliest* to a *latest* one without lasting
longer, by leaving later. To be there later still, it must wait, and that adds to its duration.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.framework.numbers import Floats
from bpc.problems.routing.model import times
from bpc.problems.routing.model.draft import Draft
from bpc.problems.routing.model.vertices import BEFORE_LEAVING, NO_REST, ON_ARRIVAL
from bpc.problems.routing.problem import RoutingProblem
from pricing import CustomResource

Ints = NDArray[np.int64]


class _Slots(NamedTuple):
    """Where the state has what. It begins with the earliest time, so 0 stands for nowhere."""

    latest: int  # minus that time or, unless waiting costs, minus the departure that leads to it
    duration: int
    trip: int  # the least time since the trip left, and minus the last release that it can await
    pending: int  # 1 until the break is taken


class _Rest(NamedTuple):
    length: float
    earliest: float
    latest: float
    limit: float  # the same with its allowance


class _Journey(NamedTuple):
    slots: _Slots
    service: Floats
    travel: Floats
    first: Ints  # the windows of vertex j are first[j] to first[j + 1] - 1
    opens: Floats
    closes: Floats
    limits: Floats  # the same with their allowances; infinite for a soft window
    late_after: Floats  # by vertex, as are the next five
    lateness_cost: Floats
    weight: Floats
    release: Floats
    reloads: NDArray[np.bool_]
    rests: Ints
    rest: _Rest
    last_departure: float
    last_release: float
    max_duration: float
    time_cost: float


def is_needed(problem: RoutingProblem) -> bool:
    """Return whether a clock, its duration and a latency leave any rule or cost out."""
    if problem.lateness_cost or problem.several_windows or problem.release is not None:
        return True
    if problem.has_clock and problem.objective == "cumulative":
        return True
    return any(kind.rest or (kind.time_cost and problem.has_waiting) for kind in problem.fleet)


def journey(draft: Draft) -> CustomResource:
    """Return the resource, and put on the arcs what is known of its cost in advance."""
    problem, kind, schedule = draft.problem, draft.kind, draft.schedule
    unit, slack = draft.scales.time.size, schedule.slack
    first = np.cumsum([0, *map(len, schedule.windows)])
    opens, closes = np.concatenate(schedule.windows).T
    limits = schedule.limits(closes) + slack
    late_after = limits[first[1:] - 1]
    lateness_cost = np.array([problem.lateness_cost.get(node, -1.0) for node in draft.nodes])
    limits[first[1:][lateness_cost >= 0] - 1] = np.inf
    release = np.zeros(draft.size)
    if problem.release is not None:
        release = np.maximum(schedule.moments(problem.release[draft.nodes]), 0)
    rest = _Rest(0.0, 0.0, 0.0, 0.0)
    if kind.rest:
        window = schedule.moments([kind.rest.earliest, kind.rest.latest]).tolist()
        limit = schedule.limits([kind.rest.latest])[0] + slack
        rest = _Rest(float(draft.scales.time(kind.rest.length)), window[0], window[1], float(limit))
        _forbid_breaks(draft, rest)

    # What the time before the schedule's origin costs, and each break.
    draft.cost += times.weights(draft) * schedule.origin + kind.time_cost * unit * schedule.pauses
    is_limited = problem.has_waiting and times.limits_duration(draft)
    last_departure = float(schedule.limits([schedule.last_departure])[0]) + slack
    last_release = float(release.max())
    parts = (
        [-schedule.last_useful_departure] * bool(is_limited or kind.time_cost),
        [0.0] * is_limited,
        [0.0, -min(last_departure, last_release)] * (last_release > 0),
        [1.0] * bool(kind.rest),
    )
    starts = np.cumsum([1, *map(len, parts)]).tolist()
    data = _Journey(
        _Slots(*(start * bool(part) for start, part in zip(starts, parts, strict=False))),
        schedule.service,
        np.where(schedule.too_slow, schedule.travel, schedule.true_travel),
        *(first, schedule.moments(opens), schedule.moments(closes), limits, late_after),
        np.maximum(lateness_cost, 0) * unit,
        times.weights(draft) * unit,
        release,
        draft.vertices.is_reload,
        draft.vertices.rest,
        *(rest, last_departure, last_release),
        schedule.max_duration + slack if is_limited else np.inf,
        kind.time_cost * unit,
    )
    return CustomResource(_extend, np.concatenate([[0.0], *parts]), data)


def _forbid_breaks(draft: Draft, rest: _Rest) -> None:
    """Forbid the arcs whose break would start too late, or that another arc makes needless."""
    schedule, rests = draft.schedule, draft.vertices.rest
    done = (schedule.opens + schedule.service)[:, None]
    too_late = done + schedule.travel * (rests == ON_ARRIVAL) > rest.limit
    too_late[0, rests == BEFORE_LEAVING] = False
    too_late[draft.vertices.reloads] |= rests == BEFORE_LEAVING
    draft.cost[too_late & (rests != NO_REST)] = np.inf


def _extend(state: Floats, tail: int, head: int, data: _Journey) -> float:
    slots, rest = data.slots, data.rest
    pending = slots.pending > 0 and state[slots.pending] > 0
    # The last arc has no vertex for each way to rest, so it tries them all.
    last_way, best = BEFORE_LEAVING if pending and head == 0 else data.rests[head], np.inf
    for way in range(data.rests[head], last_way + 1):
        earliest, cost = state[0], 0.0
        duration = state[slots.duration] if slots.duration else 0.0
        latest = -state[slots.latest] if slots.latest else np.inf
        latest += 0.0 if data.time_cost else duration
        on_trip = state[slots.trip] if slots.trip else 0.0
        awaited = -state[slots.trip + 1] if slots.trip else np.inf
        leg, pause = data.service[tail] + data.travel[tail, head], way != NO_REST
        if way == BEFORE_LEAVING and tail == 0:
            earliest, pause = max(earliest, rest.earliest + rest.length), False
            latest, cost = max(latest, earliest), np.inf if earliest > data.last_departure else 0.0
        elif pause and head == 0:
            cost = data.time_cost * rest.length

        for event in range(0 if pause else 1, 2):
            if event == 0:
                step = leg if way == ON_ARRIVAL else data.service[tail]
                opens, closes, limit = rest.earliest, rest.latest, rest.limit
                leg += rest.length - step
            else:
                step, window = leg, data.first[head]
                while earliest + step > data.limits[window] and window + 1 < data.first[head + 1]:
                    window += 1
                opens, closes, limit = data.opens[window], data.closes[window], data.limits[window]
                if head == 0 and pending and not pause:
                    closes, limit = min(closes, rest.latest), min(limit, rest.limit)
                # Goods that are released late hold up the trip's departure.
                opens = max(opens, data.release[head] + on_trip + step) if slots.trip else opens
                cost = np.inf if data.release[head] > awaited else cost
            earliest, on_trip = max(earliest + step, opens), on_trip + step
            waiting = max(opens - latest - step, 0.0)
            duration += step + waiting
            latest = min(latest + step + waiting, max(closes, earliest))
            awaited = min(awaited, limit - on_trip)
            cost += np.inf if earliest > limit else data.time_cost * waiting
        if duration > data.max_duration or cost == np.inf:
            continue
        best = min(best, cost)
        if head == 0:
            continue

        if slots.pending:
            state[slots.pending] = pending and way == NO_REST
            if state[slots.pending] and earliest > rest.limit:
                return np.inf
        if slots.trip:
            if data.reloads[head]:
                on_trip, awaited = 0.0, min(limit, data.last_release)
            # No release can make use of the time that the trip has to wait anyway.
            state[slots.trip], state[slots.trip + 1] = max(on_trip, earliest - awaited), -awaited
        if slots.duration:
            state[slots.duration] = duration
        if slots.latest:
            state[slots.latest] = -latest if data.time_cost else duration - latest
        state[0] = earliest
        late = earliest - closes if earliest > data.late_after[head] else 0.0
        best += data.weight[head] * earliest + data.lateness_cost[head] * late
    return best
