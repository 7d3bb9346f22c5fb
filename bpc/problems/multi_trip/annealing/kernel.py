"""Removes strings of neighbours, inserts them greedily, and deals the trips out again."""

import math

import numpy as np
from numpy.typing import NDArray

from bpc.framework.kernels import hot_kernel, inlined
from bpc.framework.numbers import Floats
from bpc.problems.multi_trip.annealing.state import (
    DURATION,
    LOAD,
    NEXT,
    PREVIOUS,
    TRIP,
    Data,
    Ints,
    Tours,
    below,
    copy,
    detour,
    hand_over,
    insert,
    recount,
    remove,
    uniform,
)

Random = NDArray[np.uint64]

MOST_STRINGS, LONGEST_STRING = 4, 10
BLINK = 0.01  # how often a place is overlooked
HAND_OVER = 0.1  # how often a ruined trip changes its vehicle
EXCHANGES = 4  # of trips between vehicles, after one insertion round


@hot_kernel
def anneal(
    data: Data,
    current: Tours,
    trial: Tours,
    best: Tours,
    best_cost: float,
    weights: Floats,
    temperature: float,
    iterations: int,
    random: Random,
    waiting: Ints,
) -> tuple[float, int, int]:
    """Iterate at one temperature, and keep a feasible solution below `best_cost` in `best`.

    Returns its cost, and for how many iterations `current` kept to capacity, and to time.
    """
    cost = recount(data, current)
    overload, overtime = _excess(data, current)
    value = cost + weights[LOAD] * overload + weights[DURATION] * overtime
    if current.reach[0] == 0:
        value = math.inf
    loaded_well = timed_well = 0
    for _ in range(iterations):
        copy(current, trial)
        if trial.reach[0]:
            _ruin(data, trial, random)
        _recreate(data, trial, weights, random, waiting)
        for _ in range(EXCHANGES):
            if not _exchange(data, trial):
                break
        cost = recount(data, trial)
        load, time = _excess(data, trial)
        if load == time == 0 and cost < best_cost:
            best_cost = cost
            copy(trial, best)
        penalised = cost + weights[LOAD] * load + weights[DURATION] * time
        if penalised <= value - temperature * math.log(uniform(random)):
            value, overload, overtime = penalised, load, time
            copy(trial, current)
        loaded_well += overload == 0
        timed_well += overtime == 0
    return best_cost, loaded_well, timed_well


@inlined
def _excess(data: Data, tours: Tours) -> tuple[float, float]:
    load = time = 0.0
    for trip in range(tours.reach[0]):
        load += max(tours.sums[LOAD, trip] - data.capacity, 0.0)
    for vehicle in range(len(tours.busy)):
        time += max(tours.busy[vehicle] - data.limit, 0.0)
    return load, time


@inlined
def _growth(value: float, change: float, limit: float) -> float:
    """Return by how much a change raises the excess over a limit."""
    return max(value + change - limit, 0.0) - max(value - limit, 0.0)


@inlined
def _ruin(data: Data, tours: Tours, random: Random) -> None:
    size, links = len(data.demand), tours.links
    seed, strings, ruined = 1 + below(random, size - 1), 1 + below(random, MOST_STRINGS), 0
    for rank in range(data.neighbours.shape[1]):
        node = data.neighbours[seed, rank]
        trip = links[TRIP, node]
        # Trips share 63 marks; a false match only spares one.
        if trip < 0 or ruined >> trip % 63 & 1:
            continue
        ruined |= 1 << trip % 63
        length = 1 + below(random, LONGEST_STRING)
        for _ in range(below(random, length)):
            if links[PREVIOUS, node] < size:
                node = links[PREVIOUS, node]
        for _ in range(length):
            if node < size:
                remove(data, tours, node)
                node = links[NEXT, node]
        if uniform(random) < HAND_OVER:
            hand_over(tours, trip, below(random, len(tours.busy)))
        strings -= 1
        if strings == 0:
            break


@inlined
def _recreate(data: Data, tours: Tours, weights: Floats, random: Random, waiting: Ints) -> None:
    count, order = 0, below(random, 5)
    for customer in range(1, len(data.demand)):
        if tours.links[TRIP, customer] < 0:
            place = below(random, count + 1)
            waiting[count] = waiting[place]
            waiting[place] = customer
            count += 1
    for left in range(count, 0, -1):
        # Largest demand first, or farthest first, or as shuffled.
        place = left - 1
        for other in range(left - 1 if order < 3 else 0):
            one, two = waiting[other], waiting[place]
            larger, farther = (
                data.demand[one] > data.demand[two],
                data.cost[0, one] > data.cost[0, two],
            )
            if larger if order < 2 else farther:
                place = other
        customer = waiting[place]
        waiting[place] = waiting[left - 1]
        insert(data, tours, customer, _best_place(data, tours, customer, weights, random))


@inlined
def _best_place(data: Data, tours: Tours, customer: int, weights: Floats, random: Random) -> int:
    """Return the node after which a customer adds least; it may head a new trip."""
    size, links = len(data.demand), tours.links
    empty = idlest = 0
    while links[NEXT, size + empty] < size:
        empty += 1
    for vehicle in range(len(tours.busy)):
        if tours.busy[vehicle] < tours.busy[idlest]:
            idlest = vehicle
    hand_over(tours, empty, idlest)

    best, least = size + empty, math.inf
    for trip in range(max(tours.reach[0], empty + 1)):
        tail, busy = size + trip, tours.busy[tours.drivers[trip]]
        base = weights[LOAD] * _growth(tours.sums[LOAD, trip], data.demand[customer], data.capacity)
        if base >= least or (links[NEXT, tail] == tail and trip != empty):
            continue
        while True:
            head = links[NEXT, tail]
            added = base + detour(data.cost, tail, customer, head)
            if added < least:
                delay = detour(data.time, tail, customer, head)
                added += weights[DURATION] * _growth(busy, delay, data.limit)
                if added < least and uniform(random) > BLINK:
                    best, least = tail, added
            if head >= size:
                break
            tail = head
    return best


@inlined
def _exchange(data: Data, tours: Tours) -> bool:
    """Make the move or swap of a trip that cuts overtime most; return whether there is one."""
    trips, vehicles, durations = tours.reach[0], len(tours.busy), tours.sums[DURATION]
    least, chosen, partner, taker = -1e-9 * data.limit, -1, -1, -1
    for trip in range(trips):
        own = tours.busy[tours.drivers[trip]]
        if own <= data.limit:
            continue
        for other in range(-vehicles, trips):
            vehicle = tours.drivers[other] if other >= 0 else other + vehicles
            shift = durations[trip] - (durations[other] if other >= 0 else 0.0)
            change = _growth(own, -shift, data.limit)
            change += _growth(tours.busy[vehicle], shift, data.limit)
            if change < least and vehicle != tours.drivers[trip]:
                least, chosen, partner, taker = change, trip, other, vehicle
    if chosen < 0:
        return False
    if partner >= 0:
        hand_over(tours, partner, tours.drivers[chosen])
    hand_over(tours, chosen, taker)
    return True
