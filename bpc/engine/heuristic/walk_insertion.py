"""The cheapest insertion of an item, or of a pair, in routes that are followed arc by arc.

The arcs' costs and the clocks rule out most places; only the others are followed to the end.
That assumes that a further visit does not make the rest of a route cheaper.
"""

import numpy as np

from bpc.engine.heuristic.data import COST, DEMAND, ID, PROFILE, Data, as_index, as_vertex
from bpc.engine.heuristic.recreate import ANY_ROUTE, opening_price
from bpc.engine.heuristic.roster import EXCESS, Roster
from bpc.engine.heuristic.state import ITERATION, REACH, WORK, State, below, uniform
from bpc.engine.heuristic.walking import (
    LONGEST_STRING,
    Walk,
    copy_entries,
    rejoin,
    step,
)
from pricing.jit import inlined

# The work after which one route is searched no further, while a roster is built and later.
FIRST_LOOK, LOOK = 50_000, 1_000_000
TRIED, BEST = range(2)  # Rows of `strings`.
# Free vertices are tried before the item, after it and on both sides; then so again, at random.
PLAIN_DETOURS, ALL_DETOURS = 4, 8


@inlined
def cheapest_places(
    data: Data,
    walk: Walk,
    trial: Roster,
    state: State,
    item: int,
    allowed: int,
    limit: float,
    blink: float,
) -> tuple[int, int, int]:
    """The slot where an item adds least, and two positions; slot -1 if none is under `limit`.

    The best of `strings` then goes after the first position; but of a pair, which is a string of
    two, the second visit goes after the second position. A string ends with a 0, or when full.
    """
    mate = data.mate[item]
    best, best_slot, best_i, best_j = limit, -1, 0, 0
    offered = 0  # A bit for each of the first fleets: one of its empty routes has been tried.
    for slot in range(state.counters[REACH]):
        fleet, length = as_index(data.slots[slot, ID]), trial.lengths[slot]
        opening = 0.0
        if length == 0:
            opening = opening_price(data, state, slot, allowed)
            if opening == np.inf or (fleet < 63 and offered >> fleet & 1):
                continue
            offered |= (fleet < 63) << (fleet % 63)
        elif allowed != ANY_ROUTE:
            continue
        first, second = as_vertex(item), mate
        while first:
            base = opening  # The part of the price that all positions share.
            for r in range(data.clocks, len(state.weights)):
                demands = data.windows[fleet, r, :, DEMAND]
                demand = demands[first] + (mate != item) * demands[second]
                excess = trial.totals[slot, EXCESS + r] + demand
                base += state.weights[r] * min(max(excess, 0.0), demand)
            state.counters[WORK] += 10 + 6 * length
            enough = state.counters[WORK] + (LOOK if state.counters[ITERATION] else FIRST_LOOK)
            # From the end, where little is to be followed and a first bound is cheap.
            for i in range(length, -1, -1):
                if best_slot >= 0 and state.counters[WORK] > enough:
                    break
                if mate != item:
                    price, j = _pair(data, walk, trial, state, slot, i, first, second, best - base)
                else:
                    price, j = _single(data, walk, trial, state, slot, i, first, best - base), i
                if base + price < best and uniform(state.random) >= blink:
                    best, best_slot, best_i, best_j = base + price, slot, i, j
                    copy_entries(walk.strings[TRIED], walk.strings[BEST])
            second = data.next_way[second] if mate != item else as_vertex(0)
            if second == 0:
                first, second = data.next_way[first], mate
    return best_slot, best_i, best_j


@inlined
def _pair(
    data: Data,
    walk: Walk,
    trial: Roster,
    state: State,
    slot: int,
    i: int,
    first: int,
    second: int,
    limit: float,
) -> tuple[float, int]:
    """The least price with `first` after position i, and the position for `second`."""
    route, length = trial.routes[slot], trial.lengths[slot]
    cost, carried = data.arcs[data.slots[slot, PROFILE], COST], walk.scratch[0]
    before, after = route[i], route[i + 1]
    price = cost[before, first] - cost[before, after]
    # With visits between the two, this is the price of the first alone.
    apart = price + cost[first, after] if i < length else np.inf
    price += cost[first, second] + cost[second, after]
    best, best_j = np.inf, i
    if min(price, apart) >= min(limit, data.forbidden / 2):
        return best, best_j
    copy_entries(walk.columns[slot, i], carried)
    walk.strings[TRIED, 0], walk.strings[TRIED, 1], walk.strings[TRIED, 2] = first, second, 0
    tail, head = before, first
    for j in range(i, length + 1):
        state.counters[WORK] += walk.step_work
        if not step(data, walk, slot, carried, tail, head):
            break
        tail, head = head, route[j + 1]
        if j > i:
            price = apart + cost[tail, second] + cost[second, head] - cost[tail, head]
        if price < limit:
            copy_entries(carried, walk.scratch[1])
            if step(data, walk, slot, walk.scratch[1], tail, second):
                price += rejoin(data, walk, trial, state, slot, second, j + 1, limit - price)
                if price < limit:
                    best, limit, best_j = price, price, j
        if apart >= limit:
            break
    return best, best_j


@inlined
def _single(
    data: Data, walk: Walk, trial: Roster, state: State, slot: int, i: int, visit: int, limit: float
) -> float:
    """The price of a visit after position i: alone or, if that fails, with free vertices."""
    route, string = trial.routes[slot], walk.strings[TRIED]
    cost = data.arcs[data.slots[slot, PROFILE], COST]
    before, after = route[i], route[i + 1]
    direct = cost[before, visit] + cost[visit, after] - cost[before, after]
    if limit <= direct < data.forbidden / 2 and not data.has_shortcuts:
        return np.inf
    detours, shuffle = 1, 0
    if data.first_free < data.size and trial.lengths[slot] + LONGEST_STRING + 2 <= data.positions:
        detours = ALL_DETOURS if limit > data.forbidden / 2 else PLAIN_DETOURS
        # The first string that fits is taken, and with shortcuts any may be the cheapest.
        shuffle = below(state.random, PLAIN_DETOURS) if data.has_shortcuts else 0
    for attempt in range(detours):
        detour = attempt ^ shuffle
        noise = (detour > PLAIN_DETOURS) * 3.0 + 0.3 * (state.counters[ITERATION] & 1)
        count = 0
        if detour & 1:
            count = _add_detour(data, state, slot, string, count, before, visit, noise)
        string[count] = visit
        count += 1
        if detour & 2:
            count = _add_detour(data, state, slot, string, count, visit, after, noise)
        if count < LONGEST_STRING:
            string[count] = 0
        price, tail = -cost[before, after], before
        for head in string[:count]:
            price, tail = price + cost[tail, head], head
        price += cost[tail, after]
        if detour == PLAIN_DETOURS or price >= min(limit, data.forbidden / 2):
            continue
        copy_entries(walk.columns[slot, i], walk.scratch[1])
        feasible, tail = True, before
        for head in string[:count]:
            state.counters[WORK] += walk.step_work
            feasible, tail = feasible and step(data, walk, slot, walk.scratch[1], tail, head), head
        if feasible:
            price += rejoin(data, walk, trial, state, slot, tail, i + 1, limit - price)
            if price < limit:
                return float(price)
    return np.inf


@inlined
def _add_detour(
    data: Data,
    state: State,
    slot: int,
    string: np.ndarray,
    count: int,
    tail: int,
    head: int,
    noise: float,
) -> int:
    """Add to a string a cheap free vertex between two others; with much noise, perhaps two."""
    cost = data.arcs[data.slots[slot, PROFILE], COST]
    for _ in range(1 + (noise > 1 and uniform(state.random) < 0.4)):
        least = np.inf
        for free in range(data.first_free, data.size):
            price = (cost[tail, free] + cost[free, head]) * (1 + noise * uniform(state.random))
            if price < least and free != tail:
                least, string[count] = price, free
        if least < np.inf:
            tail, count = string[count], count + 1
        state.counters[WORK] += 5 * (data.size - data.first_free)
    return count


@inlined
def place(data: Data, walk: Walk, trial: Roster, slot: int, i: int, j: int) -> None:
    """Insert what `cheapest_places` has found, and update no summary."""
    route, string = trial.routes[slot], walk.strings[BEST]
    for offset in range(LONGEST_STRING):
        if string[offset] == 0:
            break
        position = (j if offset else i) + offset
        trial.lengths[slot] += 1
        trial.slot_of[data.item[string[offset]]] = slot
        for later in range(trial.lengths[slot], position, -1):
            route[later + 1] = route[later]
        route[position + 1] = string[offset]
