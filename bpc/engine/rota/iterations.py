"""The steps of simulated annealing around a problem's own way to put a customer back."""

import numpy as np

from bpc.engine.heuristic.state import below, uniform
from bpc.engine.rota.routes import (
    COST,
    DURATION,
    ITERATION,
    LAST_ITERATION,
    LOAD,
    NOWHERE,
    REMOVED,
    RETURNED,
    TOUCHED,
    WITHIN_DURATION,
    WITHIN_LOAD,
    WORK,
    Days,
    Rota,
    add_up,
    add_visit,
    cheapest_visit,
    remove_visit,
)
from pricing.jit import hot_kernel, inlined
from pricing.network import Floats

TEMPERATURE, BEST_COST = range(2)  # Entries of `heat`.
ONE_DAY_RATE = 0.4  # How often only the routes of one day change.
MOST_REMOVED, LONGEST_STRING = 14, 8


@inlined
def next_customer(rota: Rota) -> int:
    """Return a customer without visits, for the kernel to add them; or 0 if it should return.

    Once all customers are back, this keeps or undoes the change, and takes others out.
    """
    counters = rota.counters
    while counters[RETURNED] == counters[REMOVED]:
        _conclude(rota)
        if counters[ITERATION] >= counters[LAST_ITERATION]:
            return 0
        counters[ITERATION] += 1
        _ruin(rota)
    counters[RETURNED] += 1
    return int(rota.removed[counters[RETURNED] - 1])


@inlined
def _ruin(rota: Rota) -> None:
    """Take out all visits of some customers; or those of one day, and put them back."""
    counters, day = rota.counters, below(rota.random, len(rota.rates))
    whole = uniform(rota.random) >= ONE_DAY_RATE
    _choose_strings(rota, day, whole)
    _order(rota)
    for customer in rota.removed[: counters[REMOVED]]:
        for own in range(len(rota.rates)):
            if (whole or own == day) and rota.now.slot_of[own, customer] != NOWHERE:
                remove_visit(rota, own, customer)
    for slot in rota.touched[: counters[TOUCHED]]:
        add_up(rota, slot)
    if not whole:
        for customer in rota.removed[: counters[REMOVED]]:
            _route(rota, day, customer, rota.before.amounts[day, customer])
        counters[RETURNED] = counters[REMOVED]


@hot_kernel
def route_all(rota: Rota, amounts: Floats) -> None:
    """Add a visit for each positive amount, by day and node, and bring all totals up to date."""
    for slot in range(len(rota.day_of)):
        add_up(rota, slot)
    for day in range(len(amounts)):
        for customer in range(1, amounts.shape[1]):
            if amounts[day, customer] > 0:
                _route(rota, day, customer, amounts[day, customer])


@inlined
def _route(rota: Rota, day: int, customer: int, amount: float) -> None:
    _, slot, position = cheapest_visit(rota, day, customer, amount)
    add_visit(rota, slot, position, customer, amount)


@inlined
def _choose_strings(rota: Rota, day: int, whole: bool) -> None:
    """List strings of a day's routes that pass near a random customer.

    Where `whole` customers move, some that have no visit on that day join them.
    """
    now, random, removed = rota.now, rota.random, rota.removed
    near = rota.neighbours[1 + below(random, len(rota.neighbours) - 1)]
    wanted, count = 1 + below(random, min(MOST_REMOVED, len(near))), 0
    ruined = 0  # A bit for each slot; that slots 63 apart share one does no harm.
    join_rate = uniform(random) * whole
    for customer in near:
        slot = now.slot_of[day, customer]
        if slot == NOWHERE:
            removed[count] = customer
            count += uniform(random) < join_rate
        elif not ruined >> (slot % 63) & 1:
            ruined |= 1 << (slot % 63)
            route, length, position = now.routes[slot], now.lengths[slot], 1
            while route[position] != customer:
                position += 1
            taken = 1 + below(random, min(length, LONGEST_STRING, wanted - count))
            lowest, highest = max(1, position - taken + 1), min(position, length - taken + 1)
            first = lowest + below(random, highest - lowest + 1)
            for visit in route[first : first + taken]:
                removed[count], count = visit, count + 1
        if count >= wanted:
            break
    if count == 0 and whole:
        removed[0], count = near[0], 1
    rota.counters[REMOVED] = count


@inlined
def _order(rota: Rota) -> None:
    """Shuffle the removed, and more often than not sort them by their distance from the depot."""
    removed, away = rota.removed, rota.cost[0]
    sign = (0, 0, -1, -1, 1)[below(rota.random, 5)]
    for i in range(1, rota.counters[REMOVED]):
        j = below(rota.random, i + 1)
        removed[i], removed[j] = removed[j], removed[i]
    for i in range(1, rota.counters[REMOVED]):
        j = i
        while j and sign * (away[removed[j - 1]] - away[removed[j]]) > 0:
            removed[j - 1], removed[j] = removed[j], removed[j - 1]
            j -= 1


@inlined
def _conclude(rota: Rota) -> None:
    """Make `now` and `before` equal again, and keep the solution if it is the best."""
    counters, now, before = rota.counters, rota.now, rota.before
    change = 0.0
    for slot in rota.touched[: counters[TOUCHED]]:
        change += _penalised(rota, now, slot) - _penalised(rota, before, slot)
    allowed = -rota.heat[TEMPERATURE] * np.log(1.0 - uniform(rota.random))
    keep = change <= allowed or counters[ITERATION] == 0
    source, target = (now, before) if keep else (before, now)
    for slot in rota.touched[: counters[TOUCHED]]:
        _copy_route(source, target, slot)
        rota.is_touched[slot] = False
    for customer in rota.removed[: counters[REMOVED]]:
        for day in range(len(rota.rates)):
            target.slot_of[day, customer] = source.slot_of[day, customer]
            target.amounts[day, customer] = source.amounts[day, customer]
    counters[WORK] += 300 + 40 * counters[TOUCHED] + 2 * len(rota.day_of)
    counters[TOUCHED] = counters[REMOVED] = counters[RETURNED] = 0

    cost, within_load, within_duration = 0.0, True, True
    for slot in range(len(rota.day_of)):
        cost += now.totals[slot, COST]
        within_load &= now.totals[slot, LOAD] <= rota.limits[slot, LOAD]
        within_duration &= now.totals[slot, DURATION] <= rota.limits[slot, DURATION]
    counters[WITHIN_LOAD] += within_load
    counters[WITHIN_DURATION] += within_duration
    if within_load and within_duration and cost < rota.heat[BEST_COST]:
        rota.heat[BEST_COST] = cost
        for slot in range(len(rota.day_of)):
            _copy_route(now, rota.best, slot)
            for customer in now.routes[slot, 1 : now.lengths[slot] + 1]:
                day = rota.day_of[slot]
                rota.best.amounts[day, customer] = now.amounts[day, customer]


@inlined
def _penalised(rota: Rota, days: Days, slot: int) -> float:
    cost = days.totals[slot, COST]
    for column in (LOAD, DURATION):
        cost += rota.weights[column] * max(days.totals[slot, column] - rota.limits[slot, column], 0)
    return float(cost)


@inlined
def _copy_route(source: Days, target: Days, slot: int) -> None:
    target.lengths[slot] = source.lengths[slot]
    for position in range(1, source.lengths[slot] + 2):
        target.routes[slot, position] = source.routes[slot, position]
    for column in range(3):
        target.totals[slot, column] = source.totals[slot, column]
