"""Greedy insertion of the removed items."""

import numpy as np

from bpc.engine.heuristic.data import (
    CONSUMPTION,
    COST,
    COST_INTO,
    DEMAND,
    ID,
    LATEST,
    LOWER,
    MINIMUM,
    PROFILE,
    TIME,
    UPPER,
    WARP_AFTER,
    WARP_BEFORE,
    Data,
    as_index,
)
from bpc.engine.heuristic.days import (
    FIRST_DAWN,
    FRESH,
    LAST_DAWN,
    LATE,
    PAID,
    RATE,
    day_price,
    start_of_work,
)
from bpc.engine.heuristic.durations import MOST, duration
from bpc.engine.heuristic.roster import (
    ELAPSED,
    EXCESS,
    TRAVEL,
    WAITING,
    Roster,
    add_up,
)
from bpc.engine.heuristic.state import (
    ANY_FLEET,
    OPENER,
    REACH,
    REMOVED,
    WORK,
    State,
    below,
    uniform,
)
from pricing.jit import inlined
from pricing.network import Floats

# Which routes an insertion may use. The index of a fleet stands for an empty route of that fleet.
ANY_ROUTE, REQUIRED_ROUTE, EMPTY_ROUTE = -3, -2, ANY_FLEET


@inlined
def sort_removed(data: Data, state: State) -> None:
    """Order the removed items by a random key, with ties in random order."""
    removed, keys = state.removed, data.orders[below(state.random, len(data.orders))]
    for i in range(1, state.counters[REMOVED]):
        j = below(state.random, i + 1)
        removed[i], removed[j] = removed[j], removed[i]
    for i in range(1, state.counters[REMOVED]):
        item, j = removed[i], i
        while j > 0 and keys[removed[j - 1]] > keys[item]:
            removed[j] = removed[j - 1]
            j -= 1
        removed[j] = item


@inlined
def opening_price(data: Data, state: State, slot: int, allowed: int) -> float:
    """What to add to the price of an empty route; infinite if it may not be opened."""
    fleet = as_index(data.slots[slot, ID])
    if state.driving[fleet] < data.slots[slot, MINIMUM]:
        return -float(data.cheapest_route[fleet])  # This vehicle must drive anyway.
    wanted = state.counters[OPENER] if allowed == ANY_ROUTE else allowed
    return 0.0 if (wanted == ANY_FLEET) | (wanted == fleet) else np.inf


@inlined
def cheapest_insertion(
    data: Data,
    roster: Roster,
    state: State,
    item: int,
    allowed: int,
    limit: float,
    blink: float,
) -> tuple[int, int, int]:
    """The slot, position and vertex that serve an item most cheaply; slot -1 if over `limit`."""
    best, best_slot, best_position, best_way = limit, -1, 0, item
    way = item
    while way:
        price, slot, position = _cheapest_position(
            data, roster, state, way, allowed, best, limit < np.inf, blink
        )
        if slot >= 0:
            best, best_slot, best_position, best_way = price, slot, position, way
        way = data.next_way[way]
    return best_slot, best_position, best_way


@inlined
def _cheapest_position(
    data: Data,
    roster: Roster,
    state: State,
    vertex: int,
    allowed: int,
    best: float,
    hasty: bool,
    blink: float,
) -> tuple[float, int, int]:
    """The price, slot and position of a visit that beats `best`; slot -1 if there is none."""
    best_slot, best_position = -1, 0
    weights = state.weights
    work = 0
    offered = 0  # A bit for each of the first fleets: one of its empty routes has been tried.
    for slot in range(state.counters[REACH]):
        fleet, profile = data.slots[slot, ID], data.slots[slot, PROFILE]
        length = roster.lengths[slot]
        base = 0.0  # The part of the price that all positions share.
        if length == 0:
            work += 4
            base = opening_price(data, state, slot, allowed)
            if base == np.inf or (fleet < 63 and offered >> fleet & 1):
                continue
            offered |= (fleet < 63) << (fleet % 63)
        elif allowed != ANY_ROUTE:
            continue
        for r in range(data.clocks, len(weights)):
            excess, demand = (
                roster.totals[slot, EXCESS + r],
                data.windows[fleet, r, vertex, DEMAND],
            )
            base += weights[r] * min(max(excess + demand, 0.0), demand)
        work += 6
        if base >= best and roster.totals[slot, TRAVEL] < data.forbidden / 2 and hasty:
            continue
        for k in range(data.clocks):
            base -= weights[k] * roster.totals[slot, EXCESS + k]
        route, cost = roster.routes[slot], data.arcs[profile, COST]
        into, out_of = data.arcs[profile, COST_INTO, vertex], cost[vertex]
        roster.entry[route[0]] = cost[route[length], route[0]]  # A fleet's routes share their end.
        urgency = data.urgency[fleet, vertex]
        work += (5 if data.latency else 2) * length + 8
        for position in range(length + 1):
            before, after = route[position], route[position + 1]
            price = base + into[before] + out_of[after] - roster.entry[after]
            if data.latency:
                time = data.arcs[profile, data.latency]
                price += _delay(time, roster.waits, urgency, before, vertex, after)
            if price >= best:
                continue
            for k in range(data.has_shifts, data.clocks):
                price += weights[k] * _warp(data, roster, slot, k, before, vertex, after)
                work += 8
            if len(data.durations) and price < best:
                price += weights[0] * _overtime(data, roster, slot, before, vertex, after)
                work += 8
            if data.has_shifts:
                change, steps = _shift_price(
                    data, roster, slot, position, vertex, weights[0], best - price
                )
                price += change
                work += 14 * steps
            if price < best and uniform(state.random) >= blink:
                best, best_slot, best_position = price, slot, position + 1
    state.counters[WORK] += work
    return best, best_slot, best_position


@inlined
def insert(data: Data, roster: Roster, slot: int, position: int, vertex: int) -> None:
    """Put a visit in a route, and update all but the clocks."""
    fleet, profile = data.slots[slot, ID], data.slots[slot, PROFILE]
    route, cost = roster.routes[slot], data.arcs[profile, COST]
    before, after = route[position - 1], route[position]
    roster.entry[vertex], roster.entry[after] = cost[before, vertex], cost[vertex, after]
    added = roster.entry[vertex] + roster.entry[after]
    roster.totals[slot, TRAVEL] += added - cost[before, after]
    for r in range(data.clocks, data.windows.shape[1]):
        roster.totals[slot, EXCESS + r] += data.windows[fleet, r, vertex, DEMAND]
    roster.lengths[slot] += 1
    roster.slot_of[data.item[vertex]] = slot
    carried = vertex
    for i in range(position, roster.lengths[slot] + 2):
        route[i], carried = carried, route[i]


@inlined
def choose_ways(data: Data, roster: Roster, state: State, slot: int) -> float:
    """Serve a route's items, in their order, by the cheapest vertices; return the change."""
    route, length = roster.routes[slot], roster.lengths[slot]
    cost, least, before = (
        data.arcs[data.slots[slot, PROFILE], COST],
        state.way_costs,
        state.way_before,
    )
    least[route[0]], first_tail = 0.0, route[0]
    for position in range(1, length + 2):
        head = first_head = data.item[route[position]] if position <= length else route[0]
        while head:
            best, tail = np.inf, first_tail
            while tail:
                if least[tail] + cost[tail, head] < best:
                    best, before[head] = least[tail] + cost[tail, head], tail
                tail = data.next_way[tail]
                state.counters[WORK] += 4
            least[head], head = best, data.next_way[head]
        first_tail = first_head
    for position in range(length, 0, -1):
        route[position] = before[route[position + 1]]
    old = roster.totals[slot, TRAVEL]
    add_up(data, roster, slot)
    return float(roster.totals[slot, TRAVEL] - old)


@inlined
def _delay(
    time: Floats, waits: Floats, urgency: float, before: int, vertex: int, after: int
) -> float:
    """What a visit adds to the latency: its own wait, and a detour for all who come later."""
    arrival = waits[before, ELAPSED] + time[before, vertex]
    detour = arrival + time[vertex, after] - waits[after, ELAPSED]
    return urgency * arrival + detour * waits[after, WAITING]


@inlined
def _warp(
    data: Data, roster: Roster, slot: int, k: int, before: int, vertex: int, after: int
) -> float:
    """A route's time warp on clock k, with a visit put between two of its vertices."""
    fleet, profile = data.slots[slot, ID], data.slots[slot, PROFILE]
    upper = data.windows[fleet, k, vertex, UPPER]
    time = roster.clocks[k, before, TIME] + data.arcs[profile, CONSUMPTION + k, before, vertex]
    time = max(time, data.windows[fleet, k, vertex, LOWER])
    warp = roster.clocks[k, before, WARP_BEFORE] + max(time - upper, 0.0)
    time = min(time, upper) + data.arcs[profile, CONSUMPTION + k, vertex, after]
    return (
        warp
        + max(time - roster.clocks[k, after, LATEST], 0.0)
        + roster.clocks[k, after, WARP_AFTER]
    )


@inlined
def _overtime(data: Data, roster: Roster, slot: int, before: int, vertex: int, after: int) -> float:
    """By how much a route lasts too long, with a visit put between two of its vertices."""
    fleet, legs = data.slots[slot, ID], data.arcs[data.slots[slot, PROFILE], CONSUMPTION]
    leg, window = legs[before, vertex], data.windows[fleet, 0, vertex]
    early, late = window[LOWER] - leg, window[UPPER] - leg
    lasts = duration(roster.spans, before, after, leg + legs[vertex, after], early, late)
    return max(lasts - data.durations[fleet, MOST], 0.0)


@inlined
def _shift_price(
    data: Data, roster: Roster, slot: int, position: int, vertex: int, weight: float, limit: float
) -> tuple[float, int]:
    """The added day cost plus the route's weighted lateness, with a visit after `position`.

    Follows the new schedule only until a visit opens a day, from where the rest is known.
    Gives up at `limit`. Also returns the number of steps taken.
    """
    fleet, profile = data.slots[slot, ID], data.slots[slot, PROFILE]
    route, days = roster.routes[slot], roster.days
    before, here = route[position], vertex
    time = roster.clocks[0, before, TIME]
    price = weight * roster.clocks[0, before, WARP_BEFORE]
    paid = days[before, PAID]  # What the old schedule has cost so far.
    steps = 0
    while True:
        ready = time + data.arcs[profile, CONSUMPTION, before, here]
        ready = max(ready, data.windows[fleet, 0, here, LOWER])
        time, day = start_of_work(data, fleet, here, ready)
        steps += 1
        if steps > 1 and here != route[0]:
            if data.period and time == roster.clocks[0, here, TIME]:
                earlier = roster.clocks[0, route[position + steps - 2], WARP_BEFORE]
                return price + weight * (roster.totals[slot, EXCESS] - earlier), steps
            opens = time > ready or data.period > 0
            if opens and days[here, FIRST_DAWN] <= time <= days[here, LAST_DAWN]:
                rest = days[here, FRESH] + day * days[here, RATE] + weight * days[here, LATE]
                return price + rest - (days[route[roster.lengths[slot]], PAID] - paid), steps
            price -= days[here, PAID] - paid
            paid = days[here, PAID]
        price += day_price(data, fleet, here, day)
        price += weight * max(time - data.windows[fleet, 0, here, UPPER], 0.0)
        if price >= limit or here == route[0]:
            return price, steps
        before, here = here, route[position + steps]
