"""Capacity cuts over several days, rounded up to whole routes.

Give each of some customers a span of days, and let X count the routes that enter, on each day, the
set whose spans hold that day. X loads cover what these customers get within their spans. That is
what they need then, less the surplus before a span, and more by the surplus after it. Write each
surplus as one of its limits and a distance from that, and drop the distances that only raise the
loads. This gives X + C >= R, where C is the sum of the other distances. As X is whole,
X + C / f >= ceil(R), where f is the fraction of R.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from bpc.framework import SumRow
from bpc.framework.kernels import below, inlined, kernel, uniform
from bpc.framework.numbers import Floats
from bpc.problems.inventory.sums import Sums

Ints = NDArray[np.int64]

# A customer's part in a cut: its first day and the day after its last; whether the surplus before
# is taken from its least, and whether the one after is taken from its most.
FIRST, STOP, LOW_BEFORE, HIGH_AFTER = range(4)
MOST_CUTS, STEPS = 25, 100  # the steps are for each customer
HEAT = 0.15
LEAST_VIOLATION, LEAST_FRACTION = 0.02, 1e-4


def rounded_cuts(
    sums: Sums, edges: Floats, surplus: Floats, walks: int, random: np.random.Generator
) -> Iterator[SumRow]:
    """Yield the most violated cuts that so many random walks find."""
    least, spare, held = (
        np.pad(own, ((1, 0), (0, 0))) for own in (sums.least, sums.spare, surplus)
    )
    found, violations = _walks(
        edges, least, spare, held, walks, random.integers(1, 2**63, 1, np.uint64)
    )
    violations, distinct = np.unique(-violations.round(7), return_index=True)
    days, nodes = np.arange(len(edges))[:, None], np.arange(edges.shape[1])
    for spans in found[distinct[violations < -LEAST_VIOLATION][:MOST_CUTS]]:
        first, stop, low_before, high_after = spans.T * (spans[:, FIRST] < spans[:, STOP])
        needed = least[stop, nodes] - least[first, nodes]
        needed += high_after * spare[stop, nodes] - (1 - low_before) * spare[first, nodes]
        routes = np.ceil(needed.sum() - LEAST_FRACTION)
        fraction = min(needed.sum() - routes + 1, 1)
        weights = (low_before * (days + 1 == first) - high_after * (days + 1 == stop)) / fraction
        lower = routes - (high_after * spare[stop, nodes]).sum() / fraction
        yield sums.row(lower, surplus=weights, entries=(first <= days) & (days < stop))


@kernel
def _walks(
    edges: Floats,
    least: Floats,
    spare: Floats,
    surplus: Floats,
    walks: int,
    random: NDArray[np.uint64],
) -> tuple[Ints, Floats]:
    """Return each walk's best spans, and their violations. Row 0 of a stock is before day 1."""
    days, size = edges.shape[:2]
    found, violations = np.zeros((walks, size, 4), np.int64), np.zeros(walks)
    for walk in range(walks if size > 1 else 0):
        spans, trial = np.zeros((size, 4), np.int64), np.zeros(4, np.int64)
        joining = edges.sum(axis=2)  # what X gains if a node joins the set of a day
        usual = below(random, days), below(random, days)
        entries = needed = distance = 0.0
        present = -np.inf
        for step in range(STEPS * size):
            customer = 1 + below(random, size - 1)
            old = spans[customer]
            _vary(old, trial, min(usual), max(usual) + 1, days, random)
            more = 0.0
            for day in range(days):
                more += (_holds(trial, day) - _holds(old, day)) * joining[day, customer]
            new_need, new_distance = _terms(trial, customer, least, spare, surplus)
            old_need, old_distance = _terms(old, customer, least, spare, surplus)
            need, away = needed + new_need - old_need, distance + new_distance - old_distance
            routes = np.ceil(need - LEAST_FRACTION)
            violation = routes - entries - more - away / min(need - routes + 1, 1.0)
            violation -= routes < 1  # or else the empty set would hold most walks
            heat = HEAT * (1 - step / (STEPS * size))
            if violation < present + heat * np.log(1 - uniform(random)):
                continue
            for day in range(days):
                sign = _holds(trial, day) - _holds(old, day)
                if sign:
                    for other in range(size):
                        joining[day, other] -= 2 * sign * edges[day, customer, other]
            old[:], entries, needed, distance, present = (
                trial,
                entries + more,
                need,
                away,
                violation,
            )
            if violation > violations[walk] + 1e-9:
                found[walk], violations[walk] = spans, violation
    return found, violations


@inlined
def _vary(
    old: Ints, new: Ints, first: int, stop: int, days: int, random: NDArray[np.uint64]
) -> None:
    """Draw a customer's part: none, the walk's usual span, the old one, or one a little off."""
    draw = uniform(random)
    if draw > 0.6 and old[FIRST] < old[STOP]:
        first, stop = old[FIRST], old[STOP]
    if draw < 0.25:
        stop = 0
    elif 0.45 < draw < 0.85:
        first = min(max(first + below(random, 3) - 1, 0), days)
        stop = min(max(stop + below(random, 3) - 1, 0), days)
    new[FIRST], new[STOP] = first, stop
    new[LOW_BEFORE], new[HIGH_AFTER] = below(random, 2), uniform(random) < 0.25


@inlined
def _holds(span: Ints, day: int) -> int:
    return int(span[FIRST] <= day < span[STOP])


@inlined
def _terms(
    span: Ints, customer: int, least: Floats, spare: Floats, surplus: Floats
) -> tuple[float, float]:
    """Return what a customer adds to R and to C."""
    first, stop = span[FIRST], span[STOP]
    if first >= stop:
        return 0.0, 0.0
    need, distance = least[stop, customer] - least[first, customer], 0.0
    if span[LOW_BEFORE]:
        distance += surplus[first, customer]
    else:
        need -= spare[first, customer]
    if span[HIGH_AFTER]:
        need += spare[stop, customer]
        distance += spare[stop, customer] - surplus[stop, customer]
    return need, distance
