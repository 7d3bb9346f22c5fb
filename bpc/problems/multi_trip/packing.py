"""Bin packing: which vehicle drives which trip."""

import heapq
import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

QUICK_STEPS = 3000


class UndecidedError(Exception):
    """A quick search found neither a packing nor a proof that there is none."""


def pack(
    sizes: Sequence[float], bins: int, limit: float, poll: Callable[[], None] | None = None
) -> list[int] | None:
    """Return a bin for each item such that none holds more than `limit`, or None if impossible.

    Without `poll` the search is quick, and may raise `UndecidedError`. With it, there is no limit.
    """
    if max(sizes, default=0) > limit:
        return None
    chosen, fullest = spread(sizes, bins)
    return chosen if fullest <= limit else _fill_in_turn(sizes, bins, limit, poll)


def spread(sizes: Sequence[float], bins: int) -> tuple[list[int], float]:
    """Put the largest item into the emptiest bin, and so on; also return the greatest load."""
    chosen, loads = [0] * len(sizes), [(0.0, index) for index in range(min(bins, len(sizes)))]
    for item in _largest_first(sizes):
        load, chosen[item] = loads[0]
        heapq.heapreplace(loads, (load + sizes[item], chosen[item]))
    return chosen, max((load for load, _ in loads), default=0.0)


def conflict(sizes: Sequence[float], bins: int, limit: float) -> list[int]:
    """Of items that cannot be packed, return a few that still cannot."""
    kept = _largest_first(sizes)
    for item in kept[::-1]:
        others = [other for other in kept if other != item]
        try:
            if pack([sizes[other] for other in others], bins, limit) is None:
                kept = others
        except UndecidedError:
            break
    return kept


class _Step(NamedTuple):
    left: tuple[int, ...]  # the items still to pack, largest first
    passed: int  # so many of them are not to go into the open bin
    room: float  # in the open bin
    opened: int
    item: int  # the last one put into it
    before: "_Step | None"  # the step that placed the item before


def _fill_in_turn(
    sizes: Sequence[float], bins: int, limit: float, poll: Callable[[], None] | None
) -> list[int] | None:
    """Search depth first. Each bin gets the largest item left, and is filled before the next."""
    first, *others = _largest_first(sizes)
    stack = [_Step(tuple(others), 0, limit - sizes[first], 1, first, None)]
    seen: set[tuple[tuple[int, ...], int]] = set()
    for count in itertools.count(1):
        if not stack:
            break
        if count % QUICK_STEPS == 0:
            if poll is None:
                raise UndecidedError
            poll()
        step = stack.pop()
        left, passed, room, opened, item, _ = step
        if not left:
            return _bins_of(step, len(sizes))
        rest = [sizes[other] for other in left]
        if rest[-1] <= room:
            fitting = next((k for k in range(passed, len(left)) if rest[k] <= room), None)
            if fitting is not None and _may_fit(rest[:fitting], bins - opened, limit):
                stack.append(step._replace(passed=fitting + rest[fitting:].count(rest[fitting])))
                fewer = left[:fitting] + left[fitting + 1 :]
                stack.append(
                    _Step(fewer, fitting, room - rest[fitting], opened, left[fitting], step)
                )
            continue
        # A bin need not be tried if a larger item could take the place of its last.
        if any(sizes[item] < size <= sizes[item] + room for size in rest):
            continue
        if (left, opened) not in seen and _may_fit(rest, bins - opened, limit):
            seen.add((left, opened))
            stack.append(_Step(left[1:], 0, limit - rest[0], opened + 1, left[0], step))
    return None


def _may_fit(descending: list[float], bins: int, limit: float) -> bool:
    """Test the total, and that the bin with the most items can hold the smallest."""
    if not (descending and bins):
        return not descending
    crowd = -(-len(descending) // bins)
    return sum(descending) <= bins * limit and sum(descending[-crowd:]) <= limit


def _bins_of(step: _Step | None, items: int) -> list[int]:
    chosen = [0] * items
    while step is not None:
        chosen[step.item], step = step.opened - 1, step.before
    return chosen


def _largest_first(sizes: Sequence[float]) -> list[int]:
    return sorted(range(len(sizes)), key=lambda item: -sizes[item])
