"""How the annealer puts a customer back: on the days, and with the amounts, that cost least.

A shortest path over the days finds them. A state is what has been delivered so far. A visit fills
the tank, fills the vehicle, or brings just enough to last until some day.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.framework.days import Rota, add_visit, cheapest_place, next_customer, overload_price, room
from bpc.framework.kernels import hot_kernel, inlined
from bpc.framework.numbers import Floats
from bpc.problems.inventory.quantities import Quantities

Ints = NDArray[np.int64]

WIDTH = 24  # states on a day
STATE_WORK = 25
DELIVERED, COST = range(2)  # Entries of `states`,
PARENT, SLOT, POSITION = range(3)  # and of `steps`.


class Stocks(NamedTuple):
    """The limits of `Quantities`, and room for the states."""

    least: Floats
    most: Floats
    supply: Floats
    allowed: Floats  # (days,), `most` for the present customer, within what the others leave
    counts: Ints  # (days + 1,)
    states: Floats  # (days + 1, WIDTH, 2)
    steps: Ints  # (days + 1, WIDTH, 3), how each state is reached; without a visit, in slot -1


def stocks_of(quantities: Quantities) -> Stocks:
    """Return what the kernel needs."""
    days = len(quantities.supply)
    return Stocks(
        quantities.least.astype(np.float64),
        quantities.most.astype(np.float64),
        quantities.supply.astype(np.float64),
        np.zeros(days),
        np.ones(days + 1, np.int64),
        np.zeros((days + 1, WIDTH, 2)),
        np.zeros((days + 1, WIDTH, 3), np.int64),
    )


@hot_kernel
def anneal(stocks: Stocks, rota: Rota) -> int:
    """Make a batch of iterations, and return the work."""
    days, states, work = len(stocks.supply), stocks.states, 0
    while True:
        customer = next_customer(rota)
        if customer == 0:
            return work
        _share_supply(stocks, rota, customer)
        for day in range(days):
            work += STATE_WORK * _advance(stocks, rota, customer, day) + 2 * stocks.least.shape[1]
        if stocks.counts[days] == 0:
            continue
        state = states[days, : stocks.counts[days], COST].argmin()
        for day in range(days, 0, -1):
            step = stocks.steps[day, state]
            amount = states[day, state, DELIVERED] - states[day - 1, step[PARENT], DELIVERED]
            if step[SLOT] >= 0:
                add_visit(rota, step[SLOT], step[POSITION], customer, amount)
            state = step[PARENT]


@inlined
def _share_supply(stocks: Stocks, rota: Rota, customer: int) -> None:
    """Leave the others what they get or, if they are out too, what they will need."""
    allowed = stocks.allowed
    for day in range(len(allowed)):
        allowed[day] = stocks.supply[day] + stocks.least[day, customer]
    for other in range(1, stocks.least.shape[1]):
        delivered = 0.0
        for day in range(len(allowed)):
            delivered += rota.now.amounts[day, other]
            allowed[day] -= max(delivered, stocks.least[day, other])
    limit = np.inf
    for day in range(len(allowed) - 1, -1, -1):
        limit = allowed[day] = min(limit, allowed[day], stocks.most[day, customer])


@inlined
def _advance(stocks: Stocks, rota: Rota, customer: int, day: int) -> int:
    """Find the states after a day from those before it, and return how many were tried."""
    states, least, most = stocks.states[day], stocks.least[:, customer], stocks.allowed[day]
    stocks.counts[day + 1], tried = 0, 0
    for state in range(stocks.counts[day]):
        if states[state, DELIVERED] >= least[day]:
            _reach(stocks, day + 1, states[state, DELIVERED], states[state, COST], (state, -1, 0))
    for slot in range(rota.first_slot[day], rota.first_slot[day + 1]):
        price, position = cheapest_place(rota, slot, customer)
        if price == np.inf:
            continue
        for state in range(stocks.counts[day]):
            before = states[state, DELIVERED]
            for until in range(day - 1, len(least) + 1):
                after = least[until] if day <= until < len(least) else most
                if until < day:
                    after = min(before + room(rota, slot), most)
                if before < after <= most and after >= least[day]:
                    cost = states[state, COST] + price + overload_price(rota, slot, after - before)
                    cost += rota.rates[day, customer] * (after - before)
                    _reach(stocks, day + 1, after, cost, (state, slot, position))
                    tried += 1
    return tried


@inlined
def _reach(
    stocks: Stocks, day: int, delivered: float, cost: float, step: tuple[int, int, int]
) -> None:
    """Keep a state if it is new or cheaper. If there are too many, the dearest goes."""
    states, count = stocks.states[day], stocks.counts[day]
    state = 0
    while state < count and states[state, DELIVERED] != delivered:
        state += 1
    if state == WIDTH:
        state = states[:, COST].argmax()
    if state == count or cost < states[state, COST]:
        stocks.counts[day] = max(count, state + 1)
        states[state, DELIVERED], states[state, COST] = delivered, cost
        for entry in range(3):
            stocks.steps[day, state, entry] = step[entry]
