"""What ties the two levels together: satellites send out no more than trucks can bring them.

Deliveries are no variables. They exist exactly if, for each set of satellites, the trucks that
visit the set can carry its load (the max-flow min-cut theorem). Sets are numbered as tours are.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from bpc.framework import Candidate, SumRow, branch_on
from bpc.framework.numbers import Floats
from bpc.problems.two_echelon.trucks import Trucks, vehicles_for

if TYPE_CHECKING:
    from bpc.framework import State

OVERLOAD = 1e-6  # in truckloads; the LP's own tolerance would undo a row that is broken by less
MIN_VIOLATION = 0.01
CUTS = 40  # of each kind in one round
BRANCHING_SETS = 8


class Supply:
    """The rows, cuts and branching decisions on the number of trucks that visit a set."""

    early = True  # one truck costs more than all the cuts of a node gain

    def __init__(self, trucks: Trucks, demand: Floats, capacity: float) -> None:
        self._trucks, self._sets = trucks, trucks.members
        self._share = demand / trucks.capacity
        self._vehicle = capacity / trucks.capacity
        self._routes = (np.arange(len(demand)) == 0).astype(np.float64)

    def rows(self) -> Iterator[SumRow]:
        """Yield the rows that the master starts with. Those of other sets come when needed."""
        total, everywhere = float(self._share.sum()), len(self._sets) - 1
        yield replace(self._trucks_at(everywhere), lower=vehicles_for(total, 1))
        if self._trucks.most < np.inf:
            yield replace(self._trucks_at(everywhere), upper=self._trucks.most)
        yield SumRow(visits=self._routes, lower=vehicles_for(total, self._vehicle))
        for single in np.flatnonzero(self._sets.sum(axis=1) == 1).tolist():
            yield self._row(single, self._share, 1, 0)

    def separate(self, state: "State") -> Iterator[SumRow]:
        """Yield violated rows of loads, and the cuts that follow from trucks being whole."""
        trucks, served = self._measure(state)
        overload = (served * self._share).sum(axis=1) - trucks
        for where in _worst(overload, OVERLOAD):
            yield self._row(where, self._share, 1, 0)
        if overload.max() <= OVERLOAD:
            yield from self.cover_cuts(state)
        yield from self._visit_cuts(trucks, served)
        yield from self._residual_cuts(trucks, served)
        yield from self._vehicle_cuts(trucks, served[:, 0])

    def cover_cuts(self, state: "State") -> Iterator[SumRow]:
        """A set that serves all of some customers needs their trucks, however slight the excess."""
        trucks, served = self._measure(state)
        whole = (served > 1 - OVERLOAD) & (self._share > 0)
        needed = np.array([vehicles_for(self._share[own].sum(), 1) for own in whole])
        for where in _worst(needed - trucks, 0.5):
            yield self._row(where, whole[where], 1 / needed[where], whole[where].sum() - 1)

    def candidates(self, state: "State") -> Iterator[Candidate]:
        """Offer the numbers of trucks and of small vehicles at sets of satellites."""
        trucks, served = self._measure(state)
        sizes, distance = self._sets.sum(axis=1), np.abs(trucks - np.rint(trucks))
        overload = (served * self._share).sum(axis=1) - trucks
        plain = np.flatnonzero((sizes == 1) | (sizes == sizes.max())).tolist()
        sums = {
            ("trucks", where): self._trucks_at(where)
            for where in [*plain, *_worst(distance / sizes, 0)[:BRANCHING_SETS]]
        }
        # Where the trucks are nearly full, it may be a fraction of a small vehicle that fits.
        full = (overload > -self._vehicle / 2) & (trucks > 0.5) & (sizes < sizes.max())
        for where in _worst(full / sizes, 0)[:BRANCHING_SETS]:
            sums["vehicles", where] = SumRow(visits=np.outer(self._sets[where], self._routes))
        for key, row in sums.items():
            yield from branch_on(key, row, state)
        yield from branch_on("vehicles", SumRow(visits=self._routes), state)

    def _visit_cuts(self, trucks: Floats, served: Floats) -> Iterator[SumRow]:
        """A customer with a demand is served from a set only as far as trucks visit the set."""
        violation = (served - trucks[:, None]) * (self._share > 0)
        # One set for each customer: of those that are equally violated, the first and smallest.
        sets = violation.round(6).argmax(axis=0)
        for customer in _worst(violation.max(axis=0), MIN_VIOLATION):
            yield self._row(sets[customer], np.arange(len(sets)) == customer, 1, 0)

    def _residual_cuts(self, trucks: Floats, served: Floats) -> Iterator[SumRow]:
        """If some customers fill k trucks and a rest, the truck after the k-th brings only that.

        The most violated choice is the customers that are served more than this truck is used.
        """
        shares = self._share * (served > trucks[:, None] % 1 + OVERLOAD)
        full, rest = np.divmod(shares.sum(axis=1), 1)
        excess = (shares * served).sum(axis=1) - rest * trucks - full * (1 - rest)
        for where in _worst(excess * (full > 0), MIN_VIOLATION / 2)[: CUTS // 4]:
            yield self._row(where, shares[where], rest[where], full[where] * (1 - rest[where]))

    def _vehicle_cuts(self, trucks: Floats, routes: Floats) -> Iterator[SumRow]:
        """What the trucks at a set cannot carry takes whole vehicles at the other satellites."""
        total = float(self._share.sum())
        counts = range(vehicles_for(total, 1) + 1)
        needed = [vehicles_for(total - count, self._vehicle) for count in counts[:-1]] + [0]
        corners, heights = _lower_hull(needed)
        violation = np.interp(trucks, corners, heights) - (routes[-1] - routes)
        for where in _worst(violation, MIN_VIOLATION)[: CUTS // 4]:
            left = int(np.searchsorted(corners[1:-1], trucks[where], side="right"))
            slope = (heights[left] - heights[left + 1]) / (corners[left + 1] - corners[left])
            yield SumRow(
                visits=np.outer(~self._sets[where], self._routes),
                variables=dict.fromkeys(self._trucks.meeting(where), slope),
                lower=heights[left] + slope * corners[left],
            )

    def _measure(self, state: "State") -> tuple[Floats, Floats]:
        """Return for each set its trucks, and how much it visits each vertex."""
        used = np.flatnonzero(state.values)
        meets = (self._sets[:, None] & self._sets[used]).any(axis=2)
        served = np.einsum("sk,kv->sv", self._sets, state.flows.sum(axis=1))
        return (meets * state.values[used]).sum(axis=1), served

    def _trucks_at(self, where: int) -> SumRow:
        return SumRow(variables=dict.fromkeys(self._trucks.meeting(where), 1))

    def _row(self, where: int, weights: np.ndarray, per_truck: float, free: float) -> SumRow:
        """Limit the weight of a set's visits to `free`, and `per_truck` for each of its trucks."""
        return SumRow(
            visits=np.outer(self._sets[where], weights),
            variables=dict.fromkeys(self._trucks.meeting(where), -per_truck),
            upper=free,
        )


def _worst(violations: Floats, least: float) -> list[int]:
    order = np.argsort(-violations.round(9), kind="stable")[:CUTS]
    return order[violations[order] > least].tolist()


def _lower_hull(heights: list[int]) -> tuple[list[int], list[int]]:
    """Return the corners of the greatest convex function below heights at 0, 1, 2, ..."""
    corners: list[int] = []
    for x, y in enumerate(heights):
        while len(corners) > 1:
            a, b = corners[-2:]
            if (heights[b] - heights[a]) * (x - a) < (y - heights[a]) * (b - a):
                break
            corners.pop()
        corners.append(x)
    return corners, [heights[x] for x in corners]
