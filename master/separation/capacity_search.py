"""Kernels that look for sets of items whose rounded capacity cut is violated."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from master.columns import Floats
from master.jit import helper, kernel

Ints = NDArray[np.int64]
Sets = NDArray[np.bool_]

ROUNDING = 1e-9
TIGHT = 1e-6
PROMISING = 1.0  # a walk lingers at a vehicle's capacity if a cut there is slack by less
LINGER, TENURE = 12, 3


class Support(NamedTuple):
    """The edges in use between groups of items. Group 0 is the depot, which no set holds."""

    starts: Ints  # (V + 1,): where a group's edges are in the next two
    ends: Ints
    weights: Floats
    degree: Floats  # (V,)
    share: Floats  # (V,): demand, in vehicles


class Walker(NamedTuple):
    """The current set, in scratch arrays of shape (V,)."""

    inside: Sets
    linked: Floats  # the weight of a group's edges into the set
    moved_at: Ints  # the step of its last move; negative until it is among the `touched`
    touched: Ints  # the groups that have moved, and their neighbours


@kernel
def merge_tight(edges: Floats, group: Ints) -> None:
    """Join two groups while an edge of weight 1 links them: it never hurts a set to hold both.

    group[i] becomes the group that i has joined, whose number is less.
    """
    merged = True
    while merged:
        merged = False
        for i in range(1, len(group)):
            for j in range(i + 1, len(group) if group[i] == i else 0):
                # Beyond 1 the two are a violated set, which joining a third would hide.
                if edges[i, j] >= 1 - TIGHT and _sum(edges[i]) > 2 - TIGHT:
                    for other in range(len(group)):
                        edges[i, other] += edges[j, other]
                        edges[j, other] = edges[other, j] = 0
                        edges[other, i] = edges[i, other]
                    edges[i, i], group[j], merged = 0, i, True


@helper
def _sum(values: Floats) -> float:
    total = 0.0
    for index in range(len(values)):
        total += values[index]
    return total


@kernel
def walk(
    support: Support, walker: Walker, way: int, lean: Floats, sets: Sets, violations: Floats
) -> int:
    """Grow (`way` is 1), shrink (-1) or only vary (0) the walker's set; return the work.

    Each move adds or drops the group that is best for the border, plus its `lean`. Where the load
    passes a whole number of vehicles, the walk lingers: it adds below and drops above, and does not
    undo recent moves. Every set on the way, with any one group changed, is a candidate. The most
    violated for each number of vehicles is written to `sets`, if it beats `violations`.
    """
    inside, linked, moved_at, touched = walker
    border, load, members, count = _begin(support, walker)
    level, lingered, work = int(load - ROUNDING) + (way > 0), 0, 4 * len(inside)
    for step in range(TENURE + 1, (2 + LINGER) * len(inside)):
        if lingered or (load > level + ROUNDING) == (way >= 0):
            lingered += 1
            if way == 0 and lingered > 4 * LINGER:
                break
            if way and (lingered > LINGER or border > 2 * (level + 1) + PROMISING):
                level, lingered = max(level, int(load)) + 1 if way > 0 else level - 1, 0
        adding = load <= level + ROUNDING
        mover, pull, best, violation = 0, -np.inf, 0, _violation(border, load, members)
        for place in range(count):
            group = touched[place]
            sign = -1 if inside[group] else 1
            change = sign * (support.degree[group] - 2 * linked[group])
            own = _violation(border + change, load + sign * support.share[group], members + sign)
            if own > violation + TIGHT:
                best, violation = group, own
            free = (inside[group] != adding) & (moved_at[group] < step - TENURE * (lingered > 0))
            own = lean[group] - change if free else -np.inf
            if own > pull:
                mover, pull = group, own
        work += count + 8
        row = min(max(int((violation + border) / 2 + 0.5), 0), len(violations) - 1)
        if violation > violations[row] + TIGHT:
            violations[row] = violation
            for group in range(1, len(inside)):
                sets[row, group] = inside[group] != (group == best)
        if mover == 0 or level < 0:
            break

        sign = -1 if inside[mover] else 1
        border += sign * (support.degree[mover] - 2 * linked[mover])
        load, members = load + sign * support.share[mover], members + sign
        inside[mover], moved_at[mover] = sign > 0, step
        for edge in range(support.starts[mover], support.starts[mover + 1]):
            other = support.ends[edge]
            linked[other] += sign * support.weights[edge]
            if moved_at[other] < 0:
                touched[count], moved_at[other] = other, 0
                count += 1
    return work


@helper
def _begin(support: Support, walker: Walker) -> tuple[float, float, int, int]:
    """Return the set's border, load and size, and how many groups touch the border."""
    inside, border, load, members, count = walker.inside, 0.0, 0.0, 0, 0
    for group in range(1, len(inside)):
        linked, at_border = 0.0, False
        for edge in range(support.starts[group], support.starts[group + 1]):
            linked += support.weights[edge] * inside[support.ends[edge]]
            at_border |= inside[support.ends[edge]] != inside[group]
        walker.linked[group], walker.moved_at[group] = linked, at_border - 1
        walker.touched[count] = group
        count += at_border
        border += (support.degree[group] - linked) * inside[group]
        load += support.share[group] * inside[group]
        members += inside[group]
    return border, load, members, count


@helper
def _violation(border: float, load: float, members: int) -> float:
    """A set without demand needs a vehicle too, unless it is empty."""
    return 2 * max(np.ceil(load - ROUNDING), min(members, 1.0)) - border


@kernel
def choose_unlike(sets: Sets, most_similar: float, chosen: Ints) -> int:
    """List sets in order, without those too like an earlier one; return how many."""
    count = 0
    for index in range(len(sets)):
        own, fresh = sets[index], True
        for earlier in range(count - 1, -1, -1):
            other, both, either = sets[chosen[earlier]], np.int32(0), np.int32(0)
            for item in range(len(own)):
                both += own[item] & other[item]
                either += own[item] | other[item]
            if both > most_similar * either:
                fresh = False
                break
        if fresh:
            chosen[count] = index
            count += 1
            if count == len(chosen):
                break
    return count
