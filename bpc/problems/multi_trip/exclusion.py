"""Keeps trips that do not fit the vehicles out of the LP, by cuts."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from bpc.framework import SumRow
from bpc.framework.numbers import FRACTIONAL
from bpc.problems.multi_trip.packing import UndecidedError
from bpc.problems.multi_trip.roster import PlanOf, Roster, Trip

if TYPE_CHECKING:
    from bpc.framework import State

MIN_VIOLATION = 0.1
SHORT = 8  # customers; the fastest order of so few is quickly found


class Exclusion:
    """A separator, which counts its `cuts`."""

    def __init__(self, roster: Roster, plan_of: PlanOf) -> None:
        self._roster, self._plan_of = roster, plan_of
        self.cuts = 0

    def separate(self, state: "State") -> Iterator[SumRow]:
        """Yield a cut if the LP's most used trips do not fit, and offer them if they do."""
        trips, whole = self._most_used(state)
        try:
            drivers = self._roster.assign(trips, state.poll if whole else None)
        except UndecidedError:
            return
        size = state.formulation.size
        if drivers is None:
            cut = self._cut(trips, size)
            if state.value(cut) > cut.upper + MIN_VIOLATION:
                self.cuts += 1
                yield cut
        elif sum(map(len, trips)) == size - 1:
            state.offer(self._plan_of(trips, drivers))

    def _cut(self, trips: list[Trip], size: int) -> SumRow:
        """Exclude trips that do not fit; the short ones in any order, if no order would help."""
        roster = self._roster
        fastest = [roster.fastest(trip) if len(trip) <= SHORT else trip for trip in trips]
        with contextlib.suppress(UndecidedError):
            if roster.assign(fastest) is None:
                return not_all_of(roster.conflict(fastest), size, roster.symmetric, SHORT)
        return not_all_of(roster.conflict(trips), size, roster.symmetric)

    def _most_used(self, state: "State") -> tuple[list[Trip], bool]:
        """Return disjoint trips, and whether they are the LP's whole solution."""
        amounts: defaultdict[Trip, float] = defaultdict(float)
        for (_, visits), amount in zip(state.tours, state.amounts, strict=True):
            amounts[visits] += amount
        trips, served = [], set[int]()
        for trip in sorted(amounts, key=lambda trip: -amounts[trip]):
            if served.isdisjoint(trip) and len(set(trip)) == len(trip):
                trips.append(trip)
                served.update(trip)
        covered = len(served) == state.formulation.size - 1
        return trips, covered and all(amounts[trip] > 1 - FRACTIONAL for trip in trips)


def not_all_of(trips: Sequence[Trip], size: int, either_way: bool, any_order: int = 0) -> SumRow:
    """Return a row that a solution breaks just if it has all the trips.

    If `either_way`, a trip's reverse counts as the trip; up to the length `any_order`, any order.
    """
    weights, total = np.zeros((size, size), np.int8), 0
    for trip in trips:
        arcs = (0, *trip), (*trip, 0)
        if len(trip) <= any_order:
            # Splitting the trip trades an inner arc for two at the depot, and must lose.
            weights[np.ix_(trip, trip)] = 3
            weights[0, trip] = weights[trip, 0] = 1
        else:
            weights[arcs] = 1
            if either_way and len(trip) > 1:
                # The same for an end that is served alone, and so uses its edge to the depot twice.
                weights[trip[0], trip[1]] += 1
                weights[trip[-2], trip[-1]] += 1
        total += int(weights[arcs].sum())
    np.fill_diagonal(weights, 0)
    return SumRow(arcs=np.maximum(weights, weights.T) if either_way else weights, upper=total - 1)
