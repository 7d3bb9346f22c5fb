"""The cheapest insertion of a customer, or of a pair, on networks with custom resources.

The arcs' costs and the clocks rule out most places; only the others are followed to the end.
That assumes that a further visit does not make the rest of a route cheaper.
"""

import numpy as np

from bpc.engine.heuristic.custom_states import (
    CLOCKS,
    EXTRA,
    STEP_WORK,
    TRIAL,
    Custom,
    copy_column,
    step,
)
from bpc.engine.heuristic.data import (
    CONSUMPTION,
    COST,
    DEMAND,
    ID,
    LOWER,
    PROFILE,
    Data,
    as_index,
    as_vertex,
)
from bpc.engine.heuristic.recreate import ANY_ROUTE, opening_price
from bpc.engine.heuristic.roster import EXCESS, LATEST, VISIT_COST, Roster
from bpc.engine.heuristic.state import ITERATION, REACH, WORK, State, uniform
from pricing.jit import inlined

# The work after which one route is searched no further, while a roster is built and later.
FIRST_LOOK, LOOK = 50_000, 1_000_000


@inlined
def cheapest_places(
    data: Data,
    custom: Custom,
    trial: Roster,
    state: State,
    first: int,
    allowed: int,
    limit: float,
    blink: float,
) -> tuple[int, int, int]:
    """The slot, and the positions after which a customer and its mate add least.

    The slot is -1 if no feasible place is under `limit`.
    """
    second = custom.mate[first]
    paired = second != first
    best, best_slot, best_i, best_j = limit, -1, 0, 0
    carried = custom.scratch[0]
    offered = 0  # A bit for each of the first fleets: one of its empty routes has been tried.
    for slot in range(state.counters[REACH]):
        fleet, length = as_index(data.slots[slot, ID]), trial.lengths[slot]
        base = 0.0  # The part of the price that all positions share.
        if length == 0:
            base = opening_price(data, state, slot, allowed)
            if base == np.inf or (fleet < 63 and offered >> fleet & 1):
                continue
            offered |= (fleet < 63) << (fleet % 63)
        elif allowed != ANY_ROUTE:
            continue
        for r in range(data.clocks, len(state.weights)):
            demands = data.windows[fleet, r, :, DEMAND]
            demand = demands[first] + paired * demands[second]
            excess = trial.totals[slot, EXCESS + r] + demand
            base += state.weights[r] * min(max(excess, 0.0), demand)
        route, cost = trial.routes[slot], data.arcs[data.slots[slot, PROFILE], COST]
        state.counters[WORK] += 10 + 6 * length
        # From the end, where little is to be followed and a first bound is cheap.
        enough = state.counters[WORK] + (FIRST_LOOK if state.counters[ITERATION] == 0 else LOOK)
        for i in range(length, -1, -1):
            if best_slot >= 0 and state.counters[WORK] > enough:
                break
            before, after = route[i], route[i + 1]
            price = base + cost[before, first] - cost[before, after]
            # With visits between the two, this is the price of the first alone.
            apart = price + cost[first, after] if paired and i < length else np.inf
            price += cost[second, after] + (cost[first, second] if paired else 0.0)
            if min(price, apart) >= min(best, base + data.forbidden / 2):
                continue
            copy_column(custom.columns[TRIAL, before], carried)
            tail, head = before, as_vertex(first)
            for j in range(i, length + 1):
                state.counters[WORK] += STEP_WORK
                if not step(data, custom, slot, carried, tail, head):
                    break
                tail, head = head, route[j + 1]
                if j > i:
                    price = apart + cost[tail, second] + cost[second, head] - cost[tail, head]
                if price < best:
                    price += _rest(data, custom, trial, state, slot, j, tail, second, best - price)
                    if price < best and uniform(state.random) >= blink:
                        best, best_slot, best_i, best_j = price, slot, i, j
                if apart >= best:
                    break
    return best_slot, best_i, best_j


@inlined
def _rest(
    data: Data,
    custom: Custom,
    trial: Roster,
    state: State,
    slot: int,
    position: int,
    tail: int,
    second: int,
    limit: float,
) -> float:
    """What a route gains in cost beyond its arcs, if the carried column goes on by `second`.

    The column is at `tail`, which may be `second` itself, and rejoins the route after `position`.
    Infinite if that is not feasible, or once it reaches `limit`.
    """
    route, length = trial.routes[slot], trial.lengths[slot]
    column, after = custom.scratch[1], route[position + 1]
    fleet, profile = data.slots[slot, ID], data.slots[slot, PROFILE]
    for k in range(data.clocks):
        leg, time = data.arcs[profile, CONSUMPTION + k], custom.scratch[0, CLOCKS + k]
        if tail != second:
            time = max(time + leg[tail, second], data.windows[fleet, k, second, LOWER])
        if time + leg[second, after] > trial.clocks[k, after, LATEST] + data.tolerance[fleet, k]:
            return np.inf
    copy_column(custom.scratch[0], column)
    for ahead in range(position + (tail == second), length + 2):
        head = route[ahead] if ahead > position else as_vertex(second)
        state.counters[WORK] += STEP_WORK
        if not step(data, custom, slot, column, tail, head):
            return np.inf
        if position < ahead <= length:
            old = custom.columns[TRIAL, head]
            if column[EXTRA] - old[EXTRA] >= limit:
                return np.inf
            same = True
            for entry in range(EXTRA + 1, len(column)):
                same &= column[entry] == old[entry]
            if same:
                return float(column[EXTRA] - old[EXTRA])
        tail = head
    return float(column[EXTRA] - trial.totals[slot, VISIT_COST])


@inlined
def place(trial: Roster, slot: int, position: int, customer: int) -> None:
    """Put a customer after a position of a route, and update no summary."""
    route = trial.routes[slot]
    trial.lengths[slot] += 1
    trial.slot_of[customer] = slot
    for later in range(trial.lengths[slot], position, -1):
        route[later + 1] = route[later]
    route[position + 1] = customer
