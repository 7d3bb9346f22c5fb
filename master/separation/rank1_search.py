"""Kernels that look for sets of items whose rank-1 cut is violated."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from master.columns import Floats
from master.jit import helper, kernel

Ints = NDArray[np.int64]
Whole = NDArray[np.int32]

UNIT = 2**14  # amounts become whole numbers, whose greatest is found in vectors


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


class Patterns(NamedTuple):
    """P ways to give multipliers to five places, scaled so that their merits compare.

    A *mask* says which of the first four places a route visits.
    """

    start: Whole  # (P,): minus the right-hand side
    by_mask: Whole  # (16, P): a route's coefficient
    with_fifth: Whole  # (16, P): how much that rises if the route visits the fifth place too


class Scratch(NamedTuple):
    """What `wander` works in. It begins as 0."""

    shared: Whole  # (V, 16): the amount of the routes of each mask that visit an item
    is_near: NDArray[np.bool_]  # (V,): whether there is any
    masks: NDArray[np.int8]  # (R,)
    base: Whole  # (P,)
    merits: Whole  # (P,)
    seen: NDArray[np.bool_]  # by a hash of four items


@kernel
def wander(
    support: Support, patterns: Patterns, scratch: Scratch, seeds: Ints, steps: int, found: Ints
) -> int:
    """From each seed of four items, add the best fifth, drop the oldest, and so on.

    No four are visited twice. Each step writes five items, their best pattern and its merit as a
    row of `found`, until that is full. Returns the number of rows.
    """
    count = 0
    for seed in range(len(seeds)):
        members = seeds[seed]
        for _ in range(steps):
            if count == len(found) or not _is_new(members, scratch.seen):
                break
            fifth, pattern, merit = _best_fifth(support, patterns, scratch, members)
            for place in range(4):
                found[count, place] = members[place]
                members[place] = members[place + 1] if place < 3 else fifth
            found[count, 4], found[count, 5], found[count, 6] = fifth, pattern, merit
            count += 1
    return count


@helper
def _is_new(members: Ints, seen: NDArray[np.bool_]) -> bool:
    key = 0
    for item in members:
        mixed = (item + 1) * 0x1E3779B97F4A7C15
        key += (mixed ^ mixed >> 29) * 0x2545F4914F6CDD1D
    place = (key >> 32) & (len(seen) - 1)
    is_new, seen[place] = not seen[place], True
    return is_new


@helper
def _best_fifth(
    support: Support, patterns: Patterns, scratch: Scratch, members: Ints
) -> tuple[int, int, int]:
    shared, is_near, masks, base, merits, _ = scratch
    for route in range(len(masks)):
        masks[route] = 0
    for place in range(4):
        counts, bit = support.counts[members[place]], np.int8(1 << place)
        for route in range(len(masks)):
            masks[route] |= bit * (counts[route] > 0)
    for route in range(len(masks)):
        mask = masks[route]
        if mask:
            amount = np.int32(support.amounts[route] * UNIT)
            shared[0, mask] += amount
            for entry in range(support.starts[route], support.starts[route + 1]):
                shared[support.items[entry], mask] += amount
                is_near[support.items[entry]] = True
    _add_by_mask(patterns.start, shared[0], patterns.by_mask, base)

    fifth, pattern, best = 0, 0, -(2**31)
    for item in range(1, len(is_near)):
        if not is_near[item]:
            continue
        is_near[item], merit = False, _add_by_mask(base, shared[item], patterns.with_fifth, merits)
        is_member = (item == members[0]) | (item == members[1]) | (item == members[2])
        if merit > best and not is_member and item != members[3]:
            fifth, pattern, best = item, 0, merit
            while merits[pattern] != merit:
                pattern += 1
    return fifth, pattern, best


@helper
def _add_by_mask(start: Whole, amounts: Whole, table: Whole, sums: Whole) -> int:
    """Write ``start + amounts @ table`` and return its greatest. The amounts become 0."""
    for pattern in range(len(sums)):
        sums[pattern] = start[pattern]
    for mask in range(1, 16):
        amount, amounts[mask] = amounts[mask], 0
        if amount:
            for pattern in range(len(sums)):
                sums[pattern] += amount * table[mask, pattern]
    greatest = sums[0]
    for pattern in range(len(sums)):
        greatest = max(greatest, sums[pattern])
    return int(greatest)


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
