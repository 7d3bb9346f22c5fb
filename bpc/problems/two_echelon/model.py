"""The model: a fleet for each satellite, and an integer variable for each truck tour."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from bpc.framework import Formulation, Plan, Route, SumRow, Variable, Verdict, check
from bpc.framework.numbers import step_of_sums
from bpc.problems.routing.model.model import RoutingModel
from bpc.problems.routing.model.travel_costs import TravelCosts
from bpc.problems.two_echelon.heuristic import VehicleShifting
from bpc.problems.two_echelon.problem import TRUCK, TwoEchelonProblem
from bpc.problems.two_echelon.supply import Supply
from bpc.problems.two_echelon.trucks import Trucks, tour_of, usable_room, vehicles_for


class TwoEchelonModel:
    """A two-echelon problem as the search sees it. The search needs its `plugins` to be exact."""

    def __init__(self, problem: TwoEchelonProblem) -> None:
        self.name, self._problem = problem.name, problem
        self._vehicles, self._trucks = RoutingModel(problem.second_level), Trucks(problem)
        self._demand = problem.demand[: problem.customers + 1]
        total = float(self._demand.sum())
        vehicle = min(usable_room(problem, problem.capacity), total)
        self._supply = Supply(self._trucks, self._demand, vehicle or 1.0)
        # So many trucks on one tour carry everything. One more allows for rounding.
        self._most_on_tour = min(vehicles_for(total, self._trucks.capacity) + 1, self._trucks.most)
        fixed = problem.truck_fixed_cost * self._most_on_tour * len(self._trucks.costs)
        legs = problem.truck_distance_cost * problem.distance[np.isfinite(problem.distance)]
        fixed += total * max(problem.handling_cost)
        self.least_travel = TravelCosts(problem.second_level, fixed, legs).least

    @property
    def plugins(self) -> tuple[Supply, VehicleShifting]:
        """New ones for each search."""
        return self._supply, VehicleShifting(self._problem, self._trucks)

    def formulate(self) -> Formulation:
        """Return the second level's formulation, with handling costs and the trucks added."""
        problem, demand = self._problem, self._demand
        vehicles = self._vehicles.formulate()
        # By halves, so that a symmetric network stays so.
        goods = (demand[:, None] + demand) / 2
        fleets = [
            replace(fleet, network=replace(fleet.network, cost=fleet.network.cost + price * goods))
            for fleet, price in zip(vehicles.fleets, problem.handling_cost, strict=True)
        ]
        # A tour with a missing arc keeps its place among the variables, but is never driven.
        costs = self._trucks.costs
        dearest = costs.max(initial=0, where=np.isfinite(costs))
        tours = [
            Variable(min(cost, dearest), self._most_on_tour if cost < np.inf else 0, integer=True)
            for cost in costs
        ]
        rows = [*vehicles.rows, *self._supply.rows()]
        for own, room in zip(np.eye(len(fleets)), problem.satellite_capacity, strict=True):
            if (room := usable_room(problem, room)) < demand.sum():
                unit = room or demand[demand > 0].min()
                rows.append(SumRow(visits=np.outer(own, demand / unit), upper=room / unit))
        step = vehicles.cost_step and step_of_sums(
            [
                [vehicles.cost_step],
                [problem.handling_cost, demand],
                [problem.truck_fixed_cost],
                [problem.truck_distance_cost, problem.distance],
            ]
        )
        return Formulation(fleets, step, vehicles.loads, tours, rows)

    def check(self, plan: Plan) -> Verdict:
        """Price and validate a plan by the problem's own rules."""
        return check(self._problem, self.routes_of(plan))

    def routes_of(self, plan: Plan) -> list[Route]:
        """Return the routes of the small vehicles, and then the trucks with their deliveries."""
        trucks, names = self._trucks, list(self._problem.satellite_nodes)
        loads, demand = [Fraction(0)] * len(names), self._demand.tolist()
        for satellite, visits in plan.tours:
            loads[satellite] += sum(Fraction(repr(demand[visit])) for visit in visits)
        first_level = [
            Route(
                TRUCK,
                [names[stop] for stop in trucks.orders[tour]],
                deliveries=[float(amount) for amount in amounts],
            )
            for tour, amounts in trucks.deliveries(plan.values, loads)
            if any(amounts) or trucks.costs[tour]  # the LP may keep an idle truck that is free
        ]
        return self._vehicles.routes_of(plan) + first_level

    def plan_of(self, routes: Sequence[Route]) -> Plan:
        """Return the plan of routes that passed the check, with each truck in its best order."""
        index = {name: k for k, name in enumerate(self._problem.satellite_nodes)}
        counts = self._trucks.counts(
            tour_of(index[visit] for visit in route.visits)
            for route in routes
            if route.vehicle == TRUCK and route.visits
        )
        tours = self._vehicles.plan_of([r for r in routes if r.vehicle != TRUCK]).tours
        return Plan(tours, [min(count, self._most_on_tour) for count in counts])
