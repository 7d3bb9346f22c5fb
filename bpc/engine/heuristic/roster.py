"""A solution under repair, with the summaries that price an insertion quickly.

Limits are soft. A load's violation is its excess over the capacity. A clock's is its time warp:
a late visit is set back to the end of its window, and the set-backs are summed. On a clock with
shifts nothing is set back, and the violation is the total lateness.
"""

from typing import NamedTuple

import numpy as np

from bpc.engine.heuristic.data import (
    CAPACITY,
    CONSUMPTION,
    COST,
    COST_PER_DAY,
    DEMAND,
    ID,
    LATEST_START,
    LOWER,
    PROFILE,
    UPPER,
    Data,
    Ints,
    Vertices,
)
from pricing.jit import inlined
from pricing.network import Floats

ABSENT = -1  # In `slot_of`.

# Columns of `totals`. VISIT_COST is what depends on when the visits are made.
# Resource r is at EXCESS + r; spare capacity is negative.
TRAVEL, VISIT_COST, EXCESS = range(3)

# Columns of `waits`: the latency's time up to a visit, and the weight of it and all after it.
ELAPSED, WAITING = range(2)

# Columns of `clocks`: the value at a visit and the violation so far; then the latest value that
# adds no violation to the rest of the route, and the violation which that rest has anyway.
TIME, WARP_BEFORE, LATEST, WARP_AFTER = range(4)

# Columns of `days`. PAID is the day cost up to and with a visit. The others describe the rest of
# the route, were the visit to open a day d: it costs FRESH + d * RATE and meets its windows,
# provided that the day begins between FIRST_DAWN and LAST_DAWN.
PAID, FRESH, RATE, FIRST_DAWN, LAST_DAWN = range(5)


class Roster(NamedTuple):
    """Routes by slot. Summaries are kept by vertex, so that an insertion need not move them."""

    routes: Vertices  # (slots, positions): the start, the visits, the end.
    lengths: Ints  # (slots,), the number of visits.
    slot_of: Ints  # (items + 1,)
    totals: Floats  # (slots, 2 + R)
    entry: Floats  # (W,), the cost of the arc into a visit; large matrices are slow to read.
    clocks: Floats  # (clocks, W, 4)
    days: Floats  # (W, 5)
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
        days=np.zeros((width, 5)),
        waits=np.zeros((width, 2)),
    )
    roster.routes[:, :2] = size + data.slots[:, [ID]]
    capacities = data.windows[data.slots[:, ID], data.clocks :, 0, CAPACITY]
    roster.totals[:, EXCESS + data.clocks :] = -capacities
    for f in range(fleets):
        roster.clocks[:, size + f, TIME] = data.windows[f, : data.clocks, 0, LOWER]
        roster.clocks[:, size + f, LATEST] = data.windows[f, : data.clocks, 0, UPPER]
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
        if data.has_shifts:
            for column in range(5):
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
def start_of_work(ready: float, latest_start: float, day_length: float) -> tuple[float, float]:
    """The time and day at which a visit starts, if it could start from `ready` but for shifts."""
    day = np.floor(ready / day_length)
    if ready - day * day_length > latest_start:
        return (day + 1) * day_length, day + 1
    return ready, day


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
            shifts, day_length = data.shifts[fleet], data.day_length[fleet]
            paid = roster.days[route[first - 1], PAID]
            for position in range(first, length + 1):
                here = route[position]
                time = max(time + consumption[route[position - 1], here], windows[here, LOWER])
                time, day = start_of_work(time, shifts[here, LATEST_START], day_length)
                warp += max(time - windows[here, UPPER], 0.0)
                paid += day * shifts[here, COST_PER_DAY]
                state[here, TIME], state[here, WARP_BEFORE] = time, warp
                roster.days[here, PAID] = paid
            work += 12 * (length + 1 - first)
            for position in range(last, 0, -1):
                work += _summarise_rest(
                    route, position, length, consumption, windows, shifts, day_length, roster.days
                )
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


@inlined
def _summarise_rest(
    route: Vertices,
    position: int,
    length: int,
    consumption: Floats,
    windows: Floats,
    shifts: Floats,
    day_length: float,
    days: Floats,
) -> int:
    """Let a visit open day 0, and follow the route to the next visit that opens a day."""
    origin = route[position]
    time, cost = 0.0, 0.0
    first_dawn, last_dawn = windows[origin, LOWER], windows[origin, UPPER]
    step = position
    while step <= length:
        step += 1
        here = route[step]
        ready = time + consumption[route[step - 1], here]
        time, day = start_of_work(ready, shifts[here, LATEST_START], day_length)
        if time > ready:
            cost += days[here, FRESH] + day * days[here, RATE]
            first_dawn = max(first_dawn, days[here, FIRST_DAWN] - time)
            last_dawn = min(last_dawn, days[here, LAST_DAWN] - time)
            break
        cost += day * shifts[here, COST_PER_DAY]
        first_dawn = max(first_dawn, windows[here, LOWER] - time)
        last_dawn = min(last_dawn, windows[here, UPPER] - time)
    days[origin, FRESH] = cost
    days[origin, RATE] = shifts[origin, COST_PER_DAY] + days[route[position + 1], RATE]
    days[origin, FIRST_DAWN], days[origin, LAST_DAWN] = first_dawn, last_dawn
    return 10 * (step - position)
