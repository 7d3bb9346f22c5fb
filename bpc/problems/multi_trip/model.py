"""Formulation of multi-trip routing."""

import itertools
import math
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from bpc.framework import Formulation, Plan, Route, SumRow, Tour, Variable, Verdict, check
from bpc.problems.multi_trip.exclusion import Exclusion
from bpc.problems.multi_trip.heuristic import TripAnnealer
from bpc.problems.multi_trip.roster import Roster, Trip
from bpc.problems.routing.check.verdict import nodes_of
from bpc.problems.routing.model.draft import Draft
from bpc.problems.routing.model.model import RoutingModel
from bpc.problems.routing.model.scales import Scales
from bpc.problems.routing.model.travel_costs import TravelCosts
from bpc.problems.routing.problem import RoutingProblem

# The groups: a vehicle with the most trips, the others with many, and those with few. If there is
# only one other, it counts as busy.
FIRST, BUSY, LIGHT = range(3)


class MultiTripModel:
    """A multi-trip problem as the search sees it. A plan's tours are trips.

    A fleet for each vehicle would multiply pricing, and fill the tree with copies of one solution.
    So a fleet stands for a group of vehicles, and a row limits their time together. That is a
    relaxation: the check finds out who drives by bin packing, and `exclusion` cuts off the rest.

    Parameters
    ----------
    problem
        What to solve.
    detailed
        If not, all vehicles are one group. If so, pricing also limits each trip's duration, and
        vehicles are grouped by their numbers of trips.
    """

    def __init__(self, problem: RoutingProblem, detailed: bool = True) -> None:
        assert problem.max_vehicles is not None
        self.name, self._problem, self._detailed = problem.name, problem, detailed
        self._trips = replace(problem, multi_trip=False, max_vehicles=None)
        draft = Draft(self._trips, self._trips.fleet[0], Scales(self._trips))
        self.roster = roster = Roster(draft, problem.max_vehicles)
        self.least_travel = TravelCosts(self._trips).least
        self._groups = min(roster.vehicles, 3) if detailed else 1
        self.exclusion = Exclusion(roster, self._plan_of_trips)
        self.plugins = (self.exclusion, TripAnnealer(draft, roster, self._plan_of_trips))

    def formulate(self) -> Formulation:
        """Return the trips' formulation, once for each group, with rows on the groups' time."""
        plain, vehicles = self._plain, self.roster.vehicles
        if self._groups == 1:
            return replace(plain, rows=[self._time(FIRST, vehicles)])

        (fleet,), many, others = plain.fleets, self._many, vehicles - 1
        first = replace(fleet, minimum=math.ceil(fleet.minimum / vehicles))
        rest = replace(fleet, minimum=0)
        rows = [
            self._time(FIRST, 1),
            self._count([1, 1, 1], lower=fleet.minimum),
            self._count([others, -1, -1], lower=0),
        ]
        if self._groups == 2:
            return replace(plain, fleets=[first, rest], rows=[*rows, self._time(BUSY, 1)])

        # The variable counts the busy vehicles; the others are light.
        most = (many - 1) * others
        light = replace(rest, maximum=min(most, fleet.maximum))
        rows += [
            self._time(BUSY, 0, {0: -1}),
            self._time(LIGHT, others, {0: 1}),
            self._count([0, 1, 0], variables={0: -many}, lower=0),
            self._count([0, 0, 1], variables={0: many - 1}, upper=most),
        ]
        variables = [Variable(0.0, others, integer=True)]
        return replace(plain, fleets=[first, rest, light], variables=variables, rows=rows)

    def check(self, plan: Plan) -> Verdict:
        """Price and validate a plan by the problem's own rules."""
        verdict = check(self._problem, self.routes_of(plan))
        if not verdict.valid and verdict.cost < self.roster.misfit_cost:
            trips = [tuple(nodes_of(self._problem, route)) for route in verdict.routes]
            if sorted(itertools.chain(*trips)) == [*range(1, self._problem.customers + 1)]:
                self.roster.misfit, self.roster.misfit_cost = trips, verdict.cost
        return verdict

    def routes_of(self, plan: Plan) -> list[Route]:
        """Give each trip a vehicle."""
        trips = sorted(tuple(tour.visits) for tour in plan.tours if tour.visits)
        driven = sorted(zip(self.roster.best_effort(trips), trips, strict=True))
        called = self._problem.called
        return [Route(f"vehicle {driver + 1}", [*map(called, trip)]) for driver, trip in driven]

    def plan_of(self, routes: Sequence[Route]) -> Plan:
        """Return the plan of routes that passed the check."""
        driven = [route for route in routes if route.visits]
        drivers = [int(route.vehicle.removeprefix("vehicle ")) - 1 for route in driven]
        return self._plan_of_trips([tuple(nodes_of(self._problem, r)) for r in driven], drivers)

    def _plan_of_trips(self, trips: Sequence[Trip], drivers: Sequence[int]) -> Plan:
        """Return the plan of trips that fit the given vehicles, which are numbered from 0."""
        self.roster.remember(trips, drivers)
        if self._groups == 1:
            return Plan([Tour(FIRST, trip) for trip in trips])
        group_of = {
            driver: BUSY if count >= self._many or self._groups == 2 else LIGHT
            for driver, count in Counter(drivers).items()
        }
        group_of[statistics.mode(drivers)] = FIRST
        tours = [Tour(group_of[driver], trip) for driver, trip in zip(drivers, trips, strict=True)]
        return Plan(tours, [] if self._groups == 2 else [[*group_of.values()].count(BUSY)])

    @cached_property
    def _plain(self) -> Formulation:
        trips = self._trips if self._detailed else replace(self._trips, max_duration=None)
        return RoutingModel(trips).formulate()

    @cached_property
    def _many(self) -> int:
        """The number of trips that makes a vehicle busy: the average, rounded up, or 2."""
        return max(math.ceil(self._plain.fleets[0].minimum / self.roster.vehicles), 2)

    def _count(self, weights: list[int], **limits: Any) -> SumRow:
        """Return a row on the numbers of trips, given a weight for each group."""
        visits = np.outer(weights[: self._groups], np.eye(1, self._plain.size))
        return SumRow(visits=visits, **limits)

    def _time(self, group: int, vehicles: int, variables: dict[int, float] | None = None) -> SumRow:
        """Return the limit on a group's time, which is counted in horizons."""
        roster = self.roster
        share = (np.arange(self._groups) == group)[:, None] / (roster.limit or 1)
        # With service on the visits, the arcs' weights are a multiple of their costs wherever
        # travel time is distance. Enumeration then needs only the cheapest order of a trip.
        arcs, visits = share[:, None] * roster.travel, share * roster.service
        return SumRow(arcs=arcs, visits=visits, variables=variables or {}, upper=vehicles)
