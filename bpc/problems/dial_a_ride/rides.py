"""The passengers on board and their rides so far, as a resource.

What the past leaves open to the future is told by the earliest time at the present stop and, for
each passenger on board, by the least length of the ride so far and the latest time at which it can
have begun. A delivery must come before that time plus the longest ride. That deadline binds the
rides of the others, which then cannot have begun so late either.

The route itself is one more ride, from its departure. Backwards, time runs from the end towards
minus infinity and a delivery begins a ride, so the same rules hold.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.framework.numbers import Floats
from bpc.problems.dial_a_ride.hours import Hours
from pricing import CustomResource

Ints = NDArray[np.int64]

# The state has two numbers, and then a seat for each ride, in the order of the trips.
EARLIEST, LOAD, SEATS = range(3)
# A seat has its trip plus 1, or 0 if it is free; and the negative of that, so that only labels with
# the same passengers are compared. Then come the length, and minus the latest beginning.
TRIP, SAME_TRIP, LENGTH, BEGUN, SEAT = range(5)
SEAT_WORK = 12


class _Rides(NamedTuple):
    """In one direction of travel."""

    legs: Floats
    opens: Floats  # by vertex, as are the next four; those of vertex 0 are for the end
    closes: Floats
    trip: Ints
    boards: NDArray[np.bool_]
    change: Floats  # of the load
    capacity: float
    longest: Floats  # by trip, as is the next
    deadline: Floats
    rest: Floats  # (V, trips): the least time until a trip can be over


def rides(hours: Hours, loads: Floats, capacity: float) -> CustomResource:
    """Return the resource, given the load of each trip."""
    size, longest = len(hours.opens), hours.longest
    trip, change = np.zeros(size, np.int64), np.zeros(size)
    trip[hours.first] = trip[hours.last] = hours.first
    change[hours.last], change[hours.first] = -loads, loads
    forward = _Rides(
        *(hours.legs, hours.opens, hours.closes, trip, np.isin(range(size), hours.first[1:])),
        *(change, capacity, longest, hours.closes[hours.last], hours.least[:, hours.last].copy()),
    )
    opens, closes = -hours.closes, -hours.opens
    opens[0], closes[0] = -hours.last_departure, 0
    backward = _Rides(
        *(hours.legs.T.copy(), opens, closes, trip, np.isin(range(size), hours.last[1:])),
        *(-change, capacity, longest, closes[hours.first], hours.least.T[:, hours.first].copy()),
    )
    seats = 1 + _most_on_board(hours, loads[1:], capacity)

    def initial(data: _Rides, earliest: float, latest: float) -> Floats:
        begun = min(latest, data.deadline[0] - longest[0])
        return np.array([earliest, 0, 1, -1, 0, -begun, *[0] * SEAT * (seats - 1)])

    reverse = CustomResource(
        _extend, initial(backward, -hours.closes[0], -hours.opens[0]), backward
    )
    start = initial(forward, 0, hours.last_departure)
    return CustomResource(
        _extend, start, forward, reverse=reverse, join=_join, work=SEAT_WORK * seats
    )


def _most_on_board(hours: Hours, loads: Floats, capacity: float) -> int:
    """Return how many requests a vehicle can hold at once, by their loads and by their windows."""
    begin, end = hours.opens[hours.first[1:]], hours.closes[hours.last[1:]]
    at_once = ((begin[:, None] >= begin) & (begin[:, None] <= end)).sum(axis=1).max(initial=0)
    return int(min(at_once, (np.sort(loads).cumsum() <= capacity * (1 + 1e-12)).sum()))


def _extend(state: Floats, tail: int, head: int, data: _Rides) -> float:
    leg, trip, last = data.legs[tail, head], data.trip[head], len(state) - SEAT
    earliest, latest = max(state[EARLIEST] + leg, data.opens[head]), data.closes[head]
    seat = SEATS
    while seat < last and 0 < state[seat + TRIP] <= trip:
        seat += SEAT
    if earliest > latest or (state[seat + TRIP] == trip + 1) == data.boards[head]:
        return np.inf
    state[EARLIEST] = earliest
    state[LOAD] += data.change[head]
    if data.boards[head]:
        if state[LOAD] > data.capacity or state[last + TRIP]:
            return np.inf
        for entry in range(last - 1, seat - 1, -1):
            state[entry + SEAT] = state[entry]
        state[seat + TRIP], state[seat + SAME_TRIP] = trip + 1, -trip - 1
        # To begin later than this would not help the ride, and only weaken dominance.
        state[seat + LENGTH], state[seat + BEGUN] = -leg, data.longest[trip] - data.deadline[trip]
    else:
        latest = min(latest, data.longest[trip] - state[seat + BEGUN])
        if earliest > latest or state[seat + LENGTH] + leg > data.longest[trip]:
            return np.inf
        for entry in range(seat, len(state)):
            state[entry] = state[entry + SEAT] if entry < last else 0.0

    for seat in range(SEATS, len(state), SEAT):
        trip = int(state[seat + TRIP]) - 1
        if trip < 0:
            break
        driven, rest = state[seat + LENGTH] + leg, data.rest[head, trip]
        begun = min(-state[seat + BEGUN], latest - driven)
        length = max(driven, earliest - begun)
        if head == 0 or length + rest > data.longest[trip] or earliest + rest > data.deadline[trip]:
            return np.inf
        state[seat + LENGTH], state[seat + BEGUN] = length, -begun
    return 0.0


def _join(forward: Floats, backward: Floats, vertex: int, data: _Rides) -> float:
    """Each ride across the vertex must fit its limit, and all must agree on a time to be there."""
    earliest, latest = forward[EARLIEST], -backward[EARLIEST]
    ahead, behind, own = SEATS, SEATS, data.trip[vertex] + 1
    while True:
        # The vertex's own passenger is on board in one half only.
        ahead += SEAT * (ahead < len(forward) and forward[ahead + TRIP] == own)
        behind += SEAT * (behind < len(backward) and backward[behind + TRIP] == own)
        trip = forward[ahead + TRIP] if ahead < len(forward) else 0.0
        if trip != (backward[behind + TRIP] if behind < len(backward) else 0.0):
            return np.inf
        if trip == 0:
            return 0.0 if earliest <= latest else np.inf
        longest = data.longest[int(trip) - 1]
        before, after = forward[ahead + LENGTH], backward[behind + LENGTH]
        last_start, first_end = -forward[ahead + BEGUN], backward[behind + BEGUN]
        if max(before + after, first_end - last_start) > longest:
            return np.inf
        earliest = max(earliest, first_end - longest + before)
        latest = min(latest, last_start + longest - after)
        ahead, behind = ahead + SEAT, behind + SEAT
