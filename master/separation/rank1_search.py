"""Kernels that look for sets of items whose rank-1 cut is violated."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from master.columns import Floats
from master.jit import helper, kernel


class Support(NamedTuple):
    """The fractional routes of a solution."""

    amounts: Floats  # (R,)
    counts: NDArray[np.int8]  # (V, R): visits of each route to each item
    starts: NDArray[np.int64]  # (R + 1,): where a route's items are in `items`
    items: NDArray[np.int64]


@kernel
def score_triples(
    support: Support, together: Floats, least: float, triples: NDArray[np.int64], scores: Floats
) -> int:
    """List the triples whose left-hand side, with multipliers of a half, exceeds `least`.

    together[i, j] is the amount of the routes that visit both. Returns how many were written.
    """
    found, size = 0, len(together)
    for i in range(1, size):
        for j in range(i + 1, size):
            # Where one of a pair determines the other, the cut cannot be violated.
            if together[i, j] <= 0 or together[i, j] > 0.999:
                continue
            for k in range(j + 1, size):
                if together[i, j] + together[i, k] + together[j, k] <= least:
                    continue
                if together[i, k] > 0.999 or together[j, k] > 0.999:
                    continue
                total = 0.0
                for route in range(len(support.amounts)):
                    visits = support.counts[i, route] + support.counts[j, route]
                    total += support.amounts[route] * ((visits + support.counts[k, route]) >> 1)
                if total > least:
                    triples[found, 0], triples[found, 1], triples[found, 2] = i, j, k
                    scores[found] = total
                    found += 1
                    if found == len(scores):
                        return found
    return found


@kernel
def improve_sets(
    support: Support,
    numerators: NDArray[np.int64],
    denominator: int,
    members: NDArray[np.int64],
    scores: Floats,
    sums: NDArray[np.int64],
    gains: Floats,
) -> None:
    """Improve each row of `members` by exchanges, and write its left-hand side.

    A member 0 is a place still to fill. `sums` (R,) and `gains` (V,) are scratch.
    """
    places = len(numerators)
    for row in range(len(members)):
        for route in range(len(sums)):
            sums[route] = 0
        for place in range(places):
            _shift(support, sums, members[row, place], numerators[place])

        order, settled = 0, 0
        while settled < places and order < 6 * places:
            place = order % places
            order += 1
            if order <= places and members[row, place] != 0:
                continue
            current, numerator = members[row, place], numerators[place]
            _shift(support, sums, current, -numerator)
            for vertex in range(len(gains)):
                gains[vertex] = 0.0
            for route in range(len(sums)):
                if sums[route] == 0:
                    continue
                # Routes that merely come closer to a wrap count a little, to break ties.
                wraps = sums[route] % denominator + numerator >= denominator
                gain = support.amounts[route] * (1.0 if wraps else 0.001)
                for entry in range(support.starts[route], support.starts[route + 1]):
                    gains[support.items[entry]] += gain
            for other in range(places):
                if other != place:
                    gains[members[row, other]] = -1.0
            gains[0] = -1.0
            best = current
            for vertex in range(1, len(gains)):
                if gains[vertex] > gains[best] + 1e-6:
                    best = vertex
            settled = settled + 1 if best == current else 1
            members[row, place] = best
            _shift(support, sums, best, numerator)

        total = 0.0
        for route in range(len(sums)):
            total += support.amounts[route] * (sums[route] // denominator)
        scores[row] = total


@helper
def _shift(support: Support, sums: NDArray[np.int64], vertex: int, numerator: int) -> None:
    for route in range(len(sums)):
        sums[route] += numerator * support.counts[vertex, route]


@kernel
def mark_memory(
    paths: NDArray[np.int16],
    numerators: NDArray[np.int8],
    denominator: int,
    by_vertex: bool,
    memory: NDArray[np.bool_],
) -> None:
    """Add few arcs to `memory`, such that each route keeps its full coefficient.

    With `by_vertex`, row 0 of the memory is taken to mark the vertices that are remembered already.
    """
    for route in range(len(paths)):
        total, length = 0, 0
        while paths[route, length] != 0:
            total += numerators[paths[route, length]]
            length += 1
        needed = total - total % denominator
        if needed == 0:
            continue

        # Of the stretches that collect enough, take the one that needs the fewest new arcs.
        best_first, best_last, fewest = 0, 0, length + 1
        for first in range(length):
            if numerators[paths[route, first]] == 0:
                continue
            collected, new, last = np.int64(numerators[paths[route, first]]), 0, first
            while collected < needed and last + 1 < length:
                last += 1
                collected += numerators[paths[route, last]]
                new += not memory[0 if by_vertex else paths[route, last - 1], paths[route, last]]
            if collected >= needed and new < fewest:
                best_first, best_last, fewest = first, last, new

        state = 0
        for position in range(best_first, best_last):
            tail, head = paths[route, position], paths[route, position + 1]
            state = (state + numerators[tail]) % denominator
            if state > 0:
                memory[tail, head] = memory[head, tail] = True
                memory[0, head] = by_vertex
