"""Pickup and delivery: the requests on board as a resource, and the arcs that they rule out."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.framework.numbers import Floats, least_times
from bpc.problems.routing.model.draft import Draft
from pricing import CustomResource

Ints = NDArray[np.int64]

# A float holds this many bits exactly.
BITS = 52
# The state. Each word of bits is followed by its negative, so that only equal sets dominate:
# a subset would need the triangle inequality, which duals and branching break.
TIME, LOAD, WORDS = range(3)
# The orders of two requests (pickups 0 and 2, deliveries 1 and 3) in which the first opens first.
ORDERS = ((0, 1, 2, 3), (0, 2, 1, 3), (0, 2, 3, 1))


class _OnBoard(NamedTuple):
    """The requests in one direction of travel: backwards, a delivery is what opens one."""

    request: Ints  # of each vertex, or -1
    opens_request: NDArray[np.bool_]
    change: Floats  # of the first kind of load at each vertex
    capacity: float
    legs: Floats
    earliest: Floats
    latest: Floats
    deadline: Floats  # (V, R): the latest time at a vertex at which a request can still be closed


class Requests:
    """The requests of one fleet. `opens` and `closes` are its windows, tightened.

    All is worked out for places, and then holds for each of their vertices.
    """

    def __init__(self, draft: Draft) -> None:
        self._draft, requests, places = draft, draft.problem.requests, draft.vertices.places
        self._place = place = draft.vertices.place
        self._pickups = np.array([request.pickup for request in requests])
        self._deliveries = np.array([request.delivery for request in requests])
        self._loads, self._capacity = draft.goods(0)[2][self._pickups], draft.capacities[0]
        self._legs, self._slack = np.zeros_like(draft.cost), 0.0
        self._least = np.zeros((places, places))
        self.opens = self.closes = np.zeros(draft.size)
        self._opens = self._closes = np.zeros(places)
        if draft.problem.has_clock:
            schedule = draft.schedule
            self._legs, self._slack = schedule.legs, schedule.slack
            self._least = least_times(self._legs[:places, :places])
            self._opens, self._closes = self._tight_windows()
            self.opens = np.maximum(schedule.opens, self._opens[place])
            self.closes = np.minimum(schedule.closes, self._closes[place])

    def forbid_arcs(self) -> None:
        """Forbid the arcs that no order of one or two requests can use."""
        pickups, deliveries = self._pickups, self._deliveries
        ends = (pickups[:, None], deliveries[:, None], pickups[None, :], deliveries[None, :])
        fit_together = self._loads[:, None] + self._loads <= self._capacity
        usable = np.ones(self._least.shape, dtype=bool)
        both = np.concatenate([pickups, deliveries])
        usable[np.ix_(both, both)] = usable[0, deliveries] = usable[pickups, 0] = False
        usable[pickups, deliveries] = True
        for order in ORDERS:
            path = [ends[end] for end in order]
            possible = fit_together | (order[1] == 1)
            time = self._opens[path[0]]
            for tail, head in pairwise(path):
                time = np.maximum(time + self._least[tail, head], self._opens[head])
                possible = possible & (time <= self._closes[head] + self._slack)
            np.fill_diagonal(possible, False)
            for tail, head in pairwise(path):
                tails, heads = np.broadcast_arrays(tail, head, possible)[:2]
                usable[tails[possible], heads[possible]] = True
        heavy = both[np.tile(self._loads > self._capacity, 2)]
        usable[heavy] = usable[:, heavy] = False
        self._draft.cost[~usable[np.ix_(self._place, self._place)]] = np.inf

    def resource(self) -> CustomResource:
        """Return the requests on board, with their load and the time left to deliver them."""
        forward = self._direction(False)
        initial = np.zeros(WORDS + 2 * -(-len(self._pickups) // BITS))
        initial[TIME] = self.opens[0]
        reverse = CustomResource(_extend, np.zeros_like(initial), self._direction(True))
        return CustomResource(_extend, initial, forward, reverse=reverse, join=_join)

    def _tight_windows(self) -> tuple[Floats, Floats]:
        schedule, places = self._draft.schedule, len(self._least)
        opens, closes = np.full(places, np.inf), np.full(places, -np.inf)
        np.minimum.at(opens, self._place, schedule.opens)
        np.maximum.at(closes, self._place, schedule.closes)
        opens = np.maximum(opens, opens[0] + self._least[0])
        closes = np.minimum(closes, closes[0] - self._least[:, 0])
        ride = self._least[self._pickups, self._deliveries]
        opens[self._deliveries] = np.maximum(opens[self._deliveries], opens[self._pickups] + ride)
        closes[self._pickups] = np.minimum(closes[self._pickups], closes[self._deliveries] - ride)
        return opens, closes

    def _direction(self, backward: bool) -> _OnBoard:
        first, second, legs, least = self._pickups, self._deliveries, self._legs, self._least
        opens, closes, last, place = self.opens, self.closes, self._closes, self._place
        if backward:
            end, first, second, legs, least = closes[0], second, first, legs.T, least.T
            opens, closes, last = end - closes, end - opens, end - self._opens
        request, change = np.full(len(least), -1), np.zeros(len(least))
        request[first] = request[second] = np.arange(len(first))
        change[first], change[second] = self._loads, -self._loads
        deadline = np.ascontiguousarray((last[second] - least[:, second] + self._slack)[place])
        opening, legs = np.isin(place, first), np.ascontiguousarray(legs)
        load = change[place], self._capacity
        return _OnBoard(request[place], opening, *load, legs, opens, closes + self._slack, deadline)


def _extend(state: Floats, tail: int, head: int, data: _OnBoard) -> float:
    request = data.request[head]
    if request >= 0:
        slot, bit = WORDS + 2 * (request // BITS), 1 << (request % BITS)
        word = np.int64(state[slot])
        if (word & bit != 0) == data.opens_request[head]:
            return np.inf
        state[slot] = word ^ bit
        state[slot + 1] = -state[slot]
    state[LOAD] += data.change[head]
    if state[LOAD] > data.capacity:
        return np.inf
    time = max(state[TIME] + data.legs[tail, head], data.earliest[head])
    if time > data.latest[head]:
        return np.inf
    state[TIME] = time
    for slot in range(WORDS, len(state), 2):
        word, request = np.int64(state[slot]), (slot - WORDS) // 2 * BITS
        while word:
            if word & 0xFF == 0:
                word, request = word >> 8, request + 8
                continue
            if word & 1 and (head == 0 or time > data.deadline[head, request]):
                return np.inf
            word, request = word >> 1, request + 1
    return 0.0


def _join(forward: Floats, backward: Floats, vertex: int, data: _OnBoard) -> float:
    """Both halves have visited the vertex, so they must differ in its request and in no other."""
    if forward[TIME] + backward[TIME] > data.latest[0]:
        return np.inf
    request = data.request[vertex]
    for slot in range(WORDS, len(forward), 2):
        here = request >= 0 and slot == WORDS + 2 * (request // BITS)
        own = 1 << (request % BITS) if here else 0
        if np.int64(forward[slot]) ^ np.int64(backward[slot]) != own:
            return np.inf
    return 0.0
