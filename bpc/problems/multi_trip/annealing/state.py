"""The arrays of the annealer.

A trip is a ring of nodes. Nodes 1 to n are the customers; node n + 1 + t heads trip t, and stands
for the depot.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.framework.kernels import inlined
from bpc.framework.numbers import Floats

Ints = NDArray[np.int64]

NEXT, PREVIOUS, TRIP = range(3)  # rows of `links`; TRIP is -1 for a customer who waits
LOAD, DURATION = range(2)  # rows of `sums`, and entries of the penalty weights


class Data(NamedTuple):
    """A problem. `time` includes the service at an arc's head; the matrices' diagonals are 0."""

    cost: Floats
    time: Floats
    demand: Floats
    capacity: float
    limit: float
    neighbours: Ints  # for each customer, itself and then the nearest others


class Tours(NamedTuple):
    """A solution, which may exceed capacity and time."""

    links: Ints  # (3, nodes)
    drivers: Ints  # by trip
    sums: Floats  # (2, trips)
    busy: Floats  # by vehicle
    reach: Ints  # one number: the trips from here on are empty


def new_tours(
    customers: int,
    vehicles: int,
    trips: Sequence[Sequence[int]] = (),
    driven_by: Sequence[int] = (),
) -> Tours:
    """Return a solution of these trips, in which the other customers wait. It needs a `recount`."""
    nodes = np.arange(2 * customers + 1)
    links = np.array([nodes, nodes, np.maximum(nodes - customers - 1, -1)])
    drivers, reach = np.zeros(customers, np.int64), np.array([len(trips)])
    drivers[: len(trips)] = driven_by
    for trip, visits in enumerate(trips):
        ring = [customers + 1 + trip, *visits]
        links[:, ring] = np.roll(ring, -1), np.roll(ring, 1), [trip] * len(ring)
    return Tours(links, drivers, np.zeros((2, customers)), np.zeros(vehicles), reach)


def trips_of(tours: Tours) -> tuple[list[tuple[int, ...]], list[int]]:
    """Return the trips that are driven, and their vehicles."""
    customers, following = len(tours.drivers), tours.links[NEXT].tolist()
    trips, drivers = [], []
    for trip, driver in enumerate(tours.drivers.tolist()):
        visits, node = [], following[customers + 1 + trip]
        while node <= customers:
            visits.append(node)
            node = following[node]
        if visits:
            trips.append(tuple(visits))
            drivers.append(driver)
    return trips, drivers


@inlined
def uniform(random: NDArray[np.uint64]) -> float:
    """Return a number above 0 and up to 1, by xorshift."""
    bits = random[0]
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    random[0] = bits
    return (float(bits >> np.uint64(11)) + 1) / 2.0**53


@inlined
def below(random: NDArray[np.uint64], count: int) -> int:
    """Return a whole number from 0 to `count` - 1."""
    return min(int(uniform(random) * count), count - 1)


@inlined
def copy(source: Tours, target: Tours) -> None:
    """Make `target` the same solution as `source`."""
    trips = max(source.reach[0], target.reach[0])
    for row in range(3):
        for node in range(len(source.drivers) + 1 + trips):
            target.links[row, node] = source.links[row, node]
    for trip in range(trips):
        target.drivers[trip] = source.drivers[trip]
        target.sums[LOAD, trip] = source.sums[LOAD, trip]
        target.sums[DURATION, trip] = source.sums[DURATION, trip]
    for vehicle in range(len(source.busy)):
        target.busy[vehicle] = source.busy[vehicle]
    target.reach[0] = source.reach[0]


@inlined
def detour(matrix: Floats, tail: int, customer: int, head: int) -> float:
    """Return what a visit between two nodes adds."""
    tail, head = tail if tail < len(matrix) else 0, head if head < len(matrix) else 0
    return matrix[tail, customer] + matrix[customer, head] - matrix[tail, head]


@inlined
def insert(data: Data, tours: Tours, customer: int, tail: int) -> None:
    """Put a waiting customer after a node."""
    links = tours.links
    head, trip = links[NEXT, tail], links[TRIP, tail]
    links[PREVIOUS, customer], links[NEXT, customer], links[TRIP, customer] = tail, head, trip
    links[NEXT, tail] = links[PREVIOUS, head] = customer
    _add(tours, trip, data.demand[customer], detour(data.time, tail, customer, head))
    tours.reach[0] = max(tours.reach[0], trip + 1)


@inlined
def remove(data: Data, tours: Tours, customer: int) -> None:
    """Take a customer out of its trip."""
    links = tours.links
    tail, head, trip = links[PREVIOUS, customer], links[NEXT, customer], links[TRIP, customer]
    links[NEXT, tail], links[PREVIOUS, head], links[TRIP, customer] = head, tail, -1
    _add(tours, trip, -data.demand[customer], -detour(data.time, tail, customer, head))


@inlined
def hand_over(tours: Tours, trip: int, vehicle: int) -> None:
    """Give a trip to another vehicle."""
    tours.busy[tours.drivers[trip]] -= tours.sums[DURATION, trip]
    tours.busy[vehicle] += tours.sums[DURATION, trip]
    tours.drivers[trip] = vehicle


@inlined
def recount(data: Data, tours: Tours) -> float:
    """Add up loads and times afresh, so that no rounding error builds up; return the cost."""
    cost, size = 0.0, len(data.demand)
    for vehicle in range(len(tours.busy)):
        tours.busy[vehicle] = 0
    for trip in range(tours.reach[0]):
        load, duration, tail, node = 0.0, 0.0, 0, tours.links[NEXT, size + trip]
        while node < size:
            cost += data.cost[tail, node]
            load += data.demand[node]
            duration += data.time[tail, node]
            tail, node = node, tours.links[NEXT, node]
        cost += data.cost[tail, 0]
        tours.sums[LOAD, trip] = tours.sums[DURATION, trip] = 0
        _add(tours, trip, load, duration + data.time[tail, 0])
    return cost


@inlined
def _add(tours: Tours, trip: int, load: float, duration: float) -> None:
    tours.sums[LOAD, trip] += load
    tours.sums[DURATION, trip] += duration
    tours.busy[tours.drivers[trip]] += duration
