"""The routes of all days, and the two steps by which a problem's kernel adds a visit."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.engine.heuristic.state import uniform
from pricing.jit import inlined
from pricing.network import Floats, Ints

COST, LOAD, DURATION = range(3)  # Columns of `totals`, and of `limits` and `weights`.
# Entries of `counters`. REMOVED and TOUCHED are the lengths of lists; so many of the first have
# RETURNED. The last two count the iterations that kept a limit.
WORK, ITERATION, LAST_ITERATION, REMOVED, RETURNED, TOUCHED, WITHIN_LOAD, WITHIN_DURATION = range(8)
NOWHERE = -1
BLINK_RATE = 0.01  # How often an insertion overlooks a position.


class Days(NamedTuple):
    """One solution. Each vehicle of each day has a *slot* for its route."""

    routes: NDArray[np.int32]  # (slots, V + 1): the depot, the visits, the depot.
    lengths: Ints  # (slots,), the number of visits.
    totals: Floats  # (slots, 3)
    slot_of: Ints  # (days, V), or NOWHERE.
    amounts: Floats  # (days, V), what each visit delivers; 0 without one.


class Rota(NamedTuple):
    """A solution under repair, whose limits on load and duration are soft.

    Attributes
    ----------
    first_slot
        Day d, counted from 0, has the slots from ``first_slot[d]`` up to ``first_slot[d + 1]``.
    now
        The solution; `now.amounts` has what is delivered by day and node.
    rates
        The cost of a unit that is delivered, by day and node.
    """

    first_slot: Ints
    now: Days
    rates: Floats
    removed: Ints
    before: Days  # As it was when the iteration began.
    best: Days
    cost: Floats  # (V, V)
    time: Floats  # (V, V), with the service at the head.
    day_of: Ints  # (slots,)
    limits: Floats  # (slots, 3)
    weights: Floats  # (3,), the prices of a unit of cost and of excess.
    neighbours: Ints  # (V, at most V - 1), nearest first, from the customer itself.
    touched: Ints
    is_touched: NDArray[np.bool_]
    counters: Ints
    heat: Floats  # (2,), the temperature, and the cost of `best`.
    random: NDArray[np.uint64]


@inlined
def cheapest_place(rota: Rota, slot: int, customer: int) -> tuple[float, int]:
    """Return what a visit adds to a route at least, without its load, and the position for that.

    The price is infinite for an empty route if its day has an earlier one.
    """
    now, cost, time = rota.now, rota.cost, rota.time
    route, length = now.routes[slot], now.lengths[slot]
    if length == 0:
        for other in range(rota.first_slot[rota.day_of[slot]], slot):
            if now.lengths[other] == 0:
                return np.inf, 0
    spare = rota.limits[slot, DURATION] - now.totals[slot, DURATION]
    best, best_position = np.inf, 0
    for position in range(length + 1):
        before, after = route[position], route[position + 1]
        price = cost[customer, after] + cost[before, customer] - cost[before, after]
        if price < best and spare < np.inf:
            detour = time[customer, after] + time[before, customer] - time[before, after]
            price += rota.weights[DURATION] * (max(detour - spare, 0.0) - max(-spare, 0.0))
        if price < best and (best == np.inf or uniform(rota.random) >= BLINK_RATE):
            best, best_position = price, position + 1
    rota.counters[WORK] += 20 + 3 * length
    return best, best_position


@inlined
def room(rota: Rota, slot: int) -> float:
    """Return how much more a route can carry."""
    return float(max(rota.limits[slot, LOAD] - rota.now.totals[slot, LOAD], 0.0))


@inlined
def overload_price(rota: Rota, slot: int, amount: float) -> float:
    """Return the penalty for the part of a further amount that does not fit a route."""
    return float(rota.weights[LOAD] * max(amount - room(rota, slot), 0.0))


@inlined
def cheapest_visit(rota: Rota, day: int, customer: int, amount: float) -> tuple[float, int, int]:
    """Return the price, the slot and the position of the best visit on a day."""
    best, best_slot, best_position = np.inf, NOWHERE, 0
    for slot in range(rota.first_slot[day], rota.first_slot[day + 1]):
        overload = overload_price(rota, slot, amount)
        if overload < best:
            price, position = cheapest_place(rota, slot, customer)
            if overload + price < best:
                best, best_slot, best_position = overload + price, slot, position
    return best, best_slot, best_position


@inlined
def add_visit(rota: Rota, slot: int, position: int, customer: int, amount: float) -> None:
    """Put a visit in a route."""
    now, day = rota.now, rota.day_of[slot]
    touch(rota, slot)
    for later in range(now.lengths[slot] + 1, position - 1, -1):
        now.routes[slot, later + 1] = now.routes[slot, later]
    now.routes[slot, position], now.lengths[slot] = customer, now.lengths[slot] + 1
    now.slot_of[day, customer], now.amounts[day, customer] = slot, amount
    add_up(rota, slot)


@inlined
def remove_visit(rota: Rota, day: int, customer: int) -> None:
    """Take a visit out of its route, whose totals are then out of date."""
    now, slot, kept = rota.now, rota.now.slot_of[day, customer], 1
    touch(rota, slot)
    for position in range(1, now.lengths[slot] + 2):
        now.routes[slot, kept] = now.routes[slot, position]
        kept += now.routes[slot, position] != customer
    now.lengths[slot] -= 1
    now.slot_of[day, customer], now.amounts[day, customer] = NOWHERE, 0.0


@inlined
def add_up(rota: Rota, slot: int) -> None:
    """Recompute a route's totals."""
    now, day = rota.now, rota.day_of[slot]
    cost = load = duration = 0.0
    for position in range(now.lengths[slot] + 1):
        tail, head = now.routes[slot, position], now.routes[slot, position + 1]
        cost += rota.cost[tail, head] + rota.rates[day, head] * now.amounts[day, head]
        load, duration = load + now.amounts[day, head], duration + rota.time[tail, head]
    now.totals[slot, COST], now.totals[slot, LOAD], now.totals[slot, DURATION] = (
        cost,
        load,
        duration,
    )
    rota.counters[WORK] += 30 + 6 * now.lengths[slot]


@inlined
def touch(rota: Rota, slot: int) -> None:
    """Note that a route changes."""
    if not rota.is_touched[slot]:
        rota.is_touched[slot] = True
        rota.touched[rota.counters[TOUCHED]] = slot
        rota.counters[TOUCHED] += 1
