"""Completes routes of small vehicles to a solution: a satellite for each, and the trucks."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from bpc.framework import Formulation, Plan, Tour
from bpc.framework.numbers import Floats
from bpc.problems.two_echelon.trucks import ROUNDING, Trucks

if TYPE_CHECKING:
    from bpc.framework import State

Homes = tuple[int, ...]  # the satellite of each route
Score = tuple[float, float, float]  # the vehicles too many, the goods too many, and the cost

JUDGED, NEAR = 24, 4  # moves of each kind in a step, and satellites that a route may move to
QUICK_WORK, TRUCK_WORK = 25_000, 10_000  # the second for each pair of satellites in use


class Placement:
    """Local search over the satellites of routes, which keep their customers and cyclic order."""

    def __init__(
        self, formulation: Formulation, trucks: Trucks, demand: Floats, room: Floats
    ) -> None:
        self._trucks, self._demand = trucks, demand
        self._supply = lru_cache(10_000)(trucks.supply)
        arcs = np.array([fleet.network.cost for fleet in formulation.fleets])
        # Detours are differences, so a missing arc needs a cost; the check has the last word.
        dearest = arcs.max(initial=1, where=np.isfinite(arcs))
        self._arcs = np.nan_to_num(arcs, posinf=4 * formulation.size * dearest)
        self._most = np.array([fleet.maximum for fleet in formulation.fleets])
        self._room = room * (1 + ROUNDING / 2)
        self.work = 0

    def complete(self, tours: Sequence[Tour], state: "State") -> tuple[float, Plan]:
        """Return the best plan found and its cost, which is infinite if it breaks a limit."""
        count, routes = len(self._most), np.arange(len(tours))
        options = [self._from_each_satellite(tour.visits) for tour in tours]
        costs = np.array([cost for cost, _ in options]).reshape(len(tours), count)
        loads = np.array([self._demand[list(tour.visits)].sum() for tour in tours])

        def loads_at(homes: Homes) -> tuple[float, ...]:
            return tuple(np.bincount(np.array(homes, np.int64), loads, count).tolist())

        def without_trucks(homes: Homes) -> Score:
            self.work += QUICK_WORK
            crowd = np.bincount(np.array(homes, np.int64), minlength=count) - self._most
            surplus = loads_at(homes) - self._room
            return crowd.clip(0).sum(), surplus.clip(0).sum(), costs[routes, list(homes)].sum()

        def with_trucks(partial: Score, homes: Homes) -> tuple[Score, Homes]:
            self.work += TRUCK_WORK * len(set(homes)) ** 2
            return (*partial[:2], partial[2] + self._supply(loads_at(homes))[0]), homes

        homes = tuple(tour.fleet for tour in tours)
        score, homes = with_trucks(without_trucks(homes), homes)
        while True:
            state.poll()
            # Trucks are slow to plan, so only the moves that look best without them are judged.
            shortlist = (
                move
                for kind in (_closings, _moves)
                for move in sorted((without_trucks(h), h) for h in set(kind(homes, costs)))[:JUDGED]
            )
            trial = min((with_trucks(*move) for move in shortlist), default=(score, homes))
            if trial[0] >= score:
                break
            score, homes = trial
        placed = [
            Tour(home, orders[home]) for home, (_, orders) in zip(homes, options, strict=True)
        ]
        plan = Plan(placed, self._trucks.counts(self._supply(loads_at(homes))[1]))
        return math.inf if any(score[:2]) else score[2], plan

    def _from_each_satellite(self, visits: tuple[int, ...]) -> tuple[Floats, list[tuple[int, ...]]]:
        """Open the cycle of visits where each satellite joins it most cheaply."""
        heads = np.array(visits)
        tails = np.roll(heads, 1)
        inner = self._arcs[:, tails, heads] if len(visits) > 1 else np.zeros((len(self._arcs), 1))
        detours = self._arcs[:, tails, 0] + self._arcs[:, 0, heads] - inner
        orders = [visits[first:] + visits[:first] for first in detours.argmin(axis=1)]
        return inner.sum(axis=1) + detours.min(axis=1), orders


def _moves(homes: Homes, costs: Floats) -> Iterator[Homes]:
    """Move one route, or swap two."""
    for route, home in enumerate(homes):
        for other in np.argsort(costs[route], kind="stable")[:NEAR].tolist():
            if other != home:
                yield (*homes[:route], other, *homes[route + 1 :])
                # The route that gains most by going the other way.
                there = [index for index, place in enumerate(homes) if place == other]
                if there:
                    partner = there[(costs[there, home] - costs[there, other]).argmin()]
                    swapped = {route: other, partner: home}
                    yield tuple(swapped.get(index, place) for index, place in enumerate(homes))


def _closings(homes: Homes, costs: Floats) -> Iterator[Homes]:
    """Empty a satellite: into one other, or each route into the nearest that is in use."""
    used = sorted(set(homes))
    for closed in used:
        for other in range(costs.shape[1]):
            if other != closed:
                yield tuple(other if home == closed else home for home in homes)
        if rest := [satellite for satellite in used if satellite != closed]:
            nearest = [rest[index] for index in costs[:, rest].argmin(axis=1)]
            pairs = zip(homes, nearest, strict=True)
            yield tuple(other if home == closed else home for home, other in pairs)
