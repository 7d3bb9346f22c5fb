"""The distribution of the time that a path has left, as a resource.

A distribution may have thousands of values, and a label only a few numbers. So a label holds its
visits, from which the distribution is worked out whenever a failure is possible.

More time is not always better: it may put a failure off until a customer who is further from the
depot. But two paths at one vertex have the same future wherever they have the same time left. So
let a path have a share d of its probability where another has not. Each of the m visits that may
follow costs at most the dearest trip R. Then no way to finish costs it more than d * m * R beyond
what it costs the other. That is its handicap, which is 0 if it can no longer fail.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.framework.kernels import inlined, kernel
from bpc.framework.numbers import Floats

Ints = NDArray[np.int64]

# The state: the number of visits; a bit for each neighbour of the vertex that may not come next;
# the least and the most time left, or bounds on them; and then the visits, four in a number.
COUNT, MEMORY, LOWEST, HIGHEST, VISITS = range(5)
BITS, PER_WORD = 13, 4
TIME, CHANCE = range(2)  # The rows of a distribution, whose times rise.


class Times(NamedTuple):
    """The values of the service at vertex j are from ``first[j]`` up to ``first[j + 1]``."""

    working: float
    travel: Floats
    first: Ints
    service: Floats  # rising
    chance: Floats
    trip: Floats  # by vertex, the cost of a failure
    forgiven: float  # a service that is no further over still fits
    blur: float  # times that are no further apart differ by rounding alone
    room: int  # for the values of a distribution; further ones are dropped, and cost nothing
    fewest_visits: int
    most_visits: int
    slowest_visit: float
    dearest_trip: float
    bit: Ints  # (V, V), that of the head among the neighbours of the tail, or 0
    neighbours: Ints  # (V, bits)


@inlined
def visit_at(state: Floats, index: int) -> int:
    """Return one of a state's visits."""
    return int(
        np.int64(state[VISITS + index // PER_WORD]) >> BITS * (index % PER_WORD) & 2**BITS - 1
    )


@inlined
def carried(times: Times, memory: int, tail: int, head: int) -> int:
    """Return what the head remembers of the tail, and of what that remembered."""
    kept = times.bit[head, tail]
    for index in range(times.neighbours.shape[1]):
        kept |= (memory >> index & 1) * times.bit[head, times.neighbours[tail, index]]
    return int(kept)


def extend(state: Floats, tail: int, head: int, times: Times) -> float:
    """Serve the head, and return the expected cost of a failure there."""
    count, memory = int(state[COUNT]), int(state[MEMORY])
    if head == 0:
        return 0.0 if count >= times.fewest_visits else np.inf
    if count == times.most_visits or memory & times.bit[tail, head]:
        return np.inf
    state[COUNT], state[MEMORY] = count + 1, _carried(times, memory, tail, head)
    state[VISITS + count // PER_WORD] += head << BITS * (count % PER_WORD)
    leg = times.travel[tail, head]
    lowest = state[LOWEST] - leg - times.service[times.first[head + 1] - 1]
    if lowest < 0:
        return times.trip[head] * _last_failure(state, times)
    state[LOWEST] = lowest
    state[HIGHEST] -= leg + times.service[times.first[head]]
    return 0.0


def handicap(state: Floats, other: Floats, times: Times) -> float:
    """Return the most that a way to finish can cost more from one state than from another."""
    is_short = state[COUNT] < min(other[COUNT], times.fewest_visits)
    if is_short or state[COUNT] > other[COUNT] or int(state[MEMORY]) & ~int(other[MEMORY]):
        return np.inf
    visits = times.most_visits - other[COUNT]
    if state[LOWEST] >= visits * times.slowest_visit:
        return 0.0
    # Where the extremes differ, the share is seldom far from 1, and not worth working out.
    is_alike = state[LOWEST] == other[LOWEST] > 0 and state[HIGHEST] == other[HIGHEST]
    return visits * times.dearest_trip * (_share_apart(state, other, times) if is_alike else 1.0)


@kernel
def _carried(times: Times, memory: int, tail: int, head: int) -> int:
    return carried(times, memory, tail, head)


@kernel
def _last_failure(state: Floats, times: Times) -> float:
    """Return the probability that the last visit fails, and bring the extremes up to date."""
    work = np.empty((3, 2, times.room))
    size, failure = follow(state, times, work)
    state[LOWEST], state[HIGHEST] = work[0, TIME, 0], work[0, TIME, size - 1]
    return failure


@kernel
def _share_apart(state: Floats, other: Floats, times: Times) -> float:
    """Return the probability that a state has at times left where another has none, or less."""
    ours, theirs = np.empty((3, 2, times.room)), np.empty((3, 2, times.room))
    size, others, match, share = (
        follow(state, times, ours)[0],
        follow(other, times, theirs)[0],
        0,
        0.0,
    )
    for index in range(size):
        while match < others - 1 and theirs[0, TIME, match] < ours[0, TIME, index]:
            match += 1
        common = theirs[0, CHANCE, match] * (theirs[0, TIME, match] == ours[0, TIME, index])
        share += max(ours[0, CHANCE, index] - common, 0.0)
    return share


@inlined
def follow(state: Floats, times: Times, work: Floats) -> tuple[int, float]:
    """Put a state's distribution in ``work[0]``, of shape (3, 2, room).

    Return its number of values, and the probability that the last visit fails.
    """
    left, size, tail, failure = work[0], 1, 0, 0.0
    left[TIME, 0], left[CHANCE, 0] = times.working, 1.0
    for index in range(int(state[COUNT])):
        head = visit_at(state, index)
        leg, fresh = times.travel[tail, head], times.working - times.travel[0, head]
        failure, failing, first_fit, count, newest = 0.0, 0.0, 0, 0, 1
        for value in range(times.first[head], times.first[head + 1]):
            service, chance = times.service[value], times.chance[value]
            while (
                first_fit < size
                and max(left[TIME, first_fit] - leg, 0.0) + times.forgiven < service
            ):
                failing, first_fit = failing + left[CHANCE, first_fit], first_fit + 1
            failure += chance * failing
            fitting, after_failure = left[:, first_fit:size], (max(fresh - service, 0.0), failing)
            source, target = work[newest, :, :count], work[3 - newest]
            count = _merge(
                source, fitting, leg + service, after_failure, chance, times.blur, target
            )
            newest = 3 - newest
        size, tail = count, head
        for entry in range(size):
            left[TIME, entry], left[CHANCE, entry] = (
                work[newest, TIME, entry],
                work[newest, CHANCE, entry],
            )
    return size, failure


@inlined
def _merge(
    known: Floats,
    fitting: Floats,
    taken: float,
    after_failure: tuple[float, float],
    chance: float,
    blur: float,
    out: Floats,
) -> int:
    """Add to the `known` values those for one more time of service, and return how many result."""
    i, j, count = 0, 0, 0
    restart = after_failure[TIME] if after_failure[CHANCE] > 0 else np.inf
    while True:
        old = known[TIME, i] if i < known.shape[1] else np.inf
        new = max(fitting[TIME, j] - taken, 0.0) if j < fitting.shape[1] else np.inf
        time = min(old, new, restart)
        if time == np.inf:
            return count
        if time == old:
            weight, i = known[CHANCE, i], i + 1
        elif time == new:
            weight, j = chance * fitting[CHANCE, j], j + 1
        else:
            weight, restart = chance * after_failure[CHANCE], np.inf
        if count and time <= out[TIME, count - 1] + blur:
            out[CHANCE, count - 1] += weight
        elif count < out.shape[1]:
            out[TIME, count], out[CHANCE, count], count = time, weight, count + 1
