"""A solution under repair, with the summaries that price an insertion quickly.

Limits are soft. A load's violation is its excess over the capacity. A clock's is its time warp:
a late visit is set back to the end of its window, and the set-backs are summed. On a clock with
shifts nothing is set back, and the violation is the total lateness. The time by which a route lasts
too long adds to the violation of the first clock.
"""

from typing import NamedTuple

import numpy as np

from bpc.engine.heuristic.data import (
    CAPACITY,
    CONSUMPTION,
    COST,
    DEMAND,
    ID,
    LATEST,
    LOWER,
    PROFILE,
    TIME,
    UPPER,
    WARP_AFTER,
    WARP_BEFORE,
    Data,
    Ints,
    Vertices,
)
from bpc.engine.heuristic.days import (
    PAID,
    day_price,
    start_of_work,
    summarise_any_day,
    summarise_next_day,
)
from bpc.engine.heuristic.durations import (
    EARLY,
    FIRST_RETURN,
    LAST_DEPARTURE,
    LATE,
    MOST,
    REST,
    duration,
    summarise_spans,
)
from pricing.jit import inlined
from pricing.network import Floats

ABSENT = -1  # In `slot_of`.

# Columns of `totals`. VISIT_COST is what depends on when the visits are made.
# Resource r is at EXCESS + r; spare capacity is negative.
TRAVEL, VISIT_COST, EXCESS = range(3)

# Columns of `waits`: the latency's time up to a visit, and the weight of it and all after it.
ELAPSED, WAITING = range(2)


class Roster(NamedTuple):
    """Routes by slot. Summaries are kept by vertex, so that an insertion need not move them."""

    routes: Vertices  # (slots, positions): the start, the visits, the end.
    lengths: Ints  # (slots,), the number of visits.
    slot_of: Ints  # (items + 1,)
    totals: Floats  # (slots, 2 + R)
    entry: Floats  # (W,), the cost of the arc into a visit; large matrices are slow to read.
    clocks: Floats  # (clocks, W, 4)
    spans: Floats  # (W, 6)
    days: Floats  # (W, 6)
    waits: Floats  # (W, 2)


def empty_roster(data: Data) -> Roster:
    """A roster in which no vehicle drives."""
    fleets, resources, width, _ = data.windows.shape
    slots, size = len(data.slots), data.size
    roster = Roster(
        routes=np.zeros((slots, data.positions), dtype=np.uint32),
        lengths=np.zeros(slots, dtype=np.int64),
        slot_of=np.full(data.items + 1, ABSENT),
        totals=np.zeros((slots, EXCESS + resources)),
        entry=np.zeros(width),
        clocks=np.zeros((data.clocks, width, 4)),
        spans=np.zeros((width, 6)),
        days=np.zeros((width, 6)),
        waits=np.zeros((width, 2)),
    )
    roster.routes[:, :2] = size + data.slots[:, [ID]]
    capacities = data.windows[data.slots[:, ID], data.clocks :, 0, CAPACITY]
    roster.totals[:, EXCESS + data.clocks :] = -capacities
    for f in range(fleets):
        roster.clocks[:, size + f, TIME] = data.windows[f, : data.clocks, 0, LOWER]
        roster.clocks[:, size + f, LATEST] = data.windows[f, : data.clocks, 0, UPPER]
    for f, limits in enumerate(data.durations):
        ends = roster.spans[size + f]
        ends[[EARLY, REST + LATE]] = data.windows[f, 0, 0]
        ends[[LATE, REST + EARLY]] = limits[[LAST_DEPARTURE, FIRST_RETURN]]
    return roster


@inlined
def penalised_cost(roster: Roster, weights: Floats, slot: int) -> float:
    """A route's cost plus its weighted violations."""
    cost = roster.totals[slot, TRAVEL] + roster.totals[slot, VISIT_COST]
    for r in range(len(weights)):
        cost += weights[r] * max(roster.totals[slot, EXCESS + r], 0.0)
    return cost


@inlined
def position_of(data: Data, roster: Roster, item: int) -> int:
    """Where an item stands in its route, from 1."""
    slot = roster.slot_of[item]
    position = 1
    while data.item[roster.routes[slot, position]] != item:
        position += 1
    return position


@inlined
def copy_route(data: Data, source: Roster, target: Roster, slot: int) -> None:
    """Copy a route with its summaries."""
    length = source.lengths[slot]
    target.lengths[slot] = length
    target.routes[slot, length + 1] = source.routes[slot, 0]
    for column in range(source.totals.shape[1]):
        target.totals[slot, column] = source.totals[slot, column]
    for position in range(length):
        vertex = source.routes[slot, position + 1]
        target.routes[slot, position + 1] = vertex
        target.slot_of[data.item[vertex]], target.entry[vertex] = slot, source.entry[vertex]
        if data.latency:
            for column in range(2):
                target.waits[vertex, column] = source.waits[vertex, column]
        if len(data.durations):
            for column in range(6):
                target.spans[vertex, column] = source.spans[vertex, column]
        if data.has_shifts:
            for column in range(6):
                target.days[vertex, column] = source.days[vertex, column]
    for k in range(len(source.clocks)):
        for position in range(length):
            vertex = source.routes[slot, position + 1]
            for column in range(4):
                target.clocks[k, vertex, column] = source.clocks[k, vertex, column]


@inlined
def add_up(data: Data, roster: Roster, slot: int) -> None:
    """Recompute a route's travel cost and loads."""
    fleet, profile = data.slots[slot, ID], data.slots[slot, PROFILE]
    route, length = roster.routes[slot], roster.lengths[slot]
    travel = 0.0
    for position in range(length + 1):
        cost = data.arcs[profile, COST, route[position], route[position + 1]]
        roster.entry[route[position + 1]] = cost
        travel += cost
    roster.totals[slot, TRAVEL] = travel
    for r in range(data.clocks, data.windows.shape[1]):
        load = 0.0
        for position in range(length):
            load += data.windows[fleet, r, route[position + 1], DEMAND]
        roster.totals[slot, EXCESS + r] = load - data.windows[fleet, r, 0, CAPACITY]


@inlined
def schedule(data: Data, roster: Roster, slot: int, first: int, last: int) -> int:
    """Update clocks and waits after a change to positions `first` to `last`; return the work."""
    fleet, profile = data.slots[slot, ID], data.slots[slot, PROFILE]
    route, length = roster.routes[slot], roster.lengths[slot]
    work, paid = 0, 0.0
    for k in range(data.clocks):
        consumption, windows = data.arcs[profile, CONSUMPTION + k], data.windows[fleet, k]
        state = roster.clocks[k]
        time, warp = state[route[first - 1], TIME], state[route[first - 1], WARP_BEFORE]
        if k == 0 and data.has_shifts:
            paid, changed = roster.days[route[first - 1], PAID], last
            for position in range(first, length + 1):
                here = route[position]
                time = max(time + consumption[route[position - 1], here], windows[here, LOWER])
                time, day = start_of_work(data, fleet, here, time)
                warp += max(time - windows[here, UPPER], 0.0)
                paid += day_price(data, fleet, here, day)
                if data.period and time != state[here, TIME]:
                    changed = max(changed, position)
                state[here, TIME], state[here, WARP_BEFORE] = time, warp
                roster.days[here, PAID] = paid
            work += 12 * (length + 1 - first)
            for position in range(changed, 0, -1):
                rest = route[position : length + 2]
                if data.period:
                    work += summarise_next_day(data, slot, rest, state, roster.days)
                else:
                    work += summarise_any_day(data, slot, rest, roster.days)
        else:
            for position in range(first, length + 1):
                here = route[position]
                time = max(time + consumption[route[position - 1], here], windows[here, LOWER])
                warp += max(time - windows[here, UPPER], 0.0)
                time = min(time, windows[here, UPPER])
                state[here, TIME], state[here, WARP_BEFORE] = time, warp
            latest, after = state[route[last + 1], LATEST], state[route[last + 1], WARP_AFTER]
            for position in range(last, 0, -1):
                here = route[position]
                latest = min(latest - consumption[here, route[position + 1]], windows[here, UPPER])
                after += max(windows[here, LOWER] - latest, 0.0)
                latest = max(latest, windows[here, LOWER])
                state[here, LATEST], state[here, WARP_AFTER] = latest, after
            work += 4 * (length + 1 - first + last)
        end = route[0]
        warp += max(time + consumption[route[length], end] - windows[end, UPPER], 0.0)
        if k == 0 and len(data.durations):
            summarise_spans(roster.spans, route[: length + 2], first, last, consumption, windows)
            home = consumption[route[length], end]
            lasts = duration(roster.spans, route[length], end, home, -np.inf, np.inf)
            warp += max(lasts - data.durations[fleet, MOST], 0.0)
            work += 4 * (length + 1 - first + last)
        roster.totals[slot, EXCESS + k] = warp if length else 0.0
    if data.latency:
        paid += _latency(
            route, length, data.arcs[profile, data.latency], data.urgency[fleet], roster.waits
        )
        work += 5 * length
    roster.totals[slot, VISIT_COST] = paid
    return work


@inlined
def _latency(route: Vertices, length: int, time: Floats, urgency: Floats, waits: Floats) -> float:
    """Update a route's `waits`, and return the weighted sum of its arrival times."""
    cost, elapsed, waiting = 0.0, 0.0, 0.0
    for position in range(length):
        here, mirror = route[position + 1], route[length - position]
        elapsed += time[route[position], here]
        waiting += urgency[mirror]
        waits[here, ELAPSED], waits[mirror, WAITING] = elapsed, waiting
        cost += urgency[here] * elapsed
    return cost
