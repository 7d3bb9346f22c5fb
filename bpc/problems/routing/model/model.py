"""Formulation of routing: a fleet for each vehicle type."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bpc.framework import Fleet, Formulation, Load, Plan, Route, SumRow, Tour, Verdict, check
from bpc.framework.numbers import step_of_sums
from bpc.problems.routing.model.draft import Draft
from bpc.problems.routing.model.fleet_mix import covering_counts
from bpc.problems.routing.model.loads import binding_loads, visit_count
from bpc.problems.routing.model.networks import vehicle_networks
from bpc.problems.routing.model.scales import Scales
from bpc.problems.routing.model.travel_costs import TravelCosts
from bpc.problems.routing.problem import RoutingProblem


class RoutingModel:
    """A routing problem as the search sees it. Fleet k is vehicle type k."""

    def __init__(self, problem: RoutingProblem) -> None:
        self.name, self._problem = problem.name, problem
        self.least_travel = TravelCosts(problem).least

    def formulate(self) -> Formulation:
        """Return the fleets, with the loads that capacity cuts may use."""
        problem = self._problem
        scales = Scales(problem)
        drafts = [Draft(problem, kind, scales) for kind in problem.fleet]
        items = _items(problem)
        count, loads = int(items.max()), [_by_item(load, items) for load in binding_loads(drafts)]
        penalties = {items[customer]: price for customer, price in problem.penalty.items()}
        counts = _route_counts(
            problem, loads, [i + 1 for i in range(count) if i + 1 not in penalties]
        )
        # Every other route needs a customer of its own.
        others = max(sum(fewest for fewest, _ in counts), problem.vehicles or 1) - 1
        visits = visit_count(problem.customers + 1, max(count - others, 2))
        networks = vehicle_networks(drafts, visits, items)
        fleets = [Fleet(network, *count) for network, count in zip(networks, counts, strict=True)]
        rows = _total_count(problem, fleets)
        mixes = covering_counts(drafts, [most for _, most in counts])
        rows += [_count_row(fleets, weights, least) for weights, least in mixes]
        pairs = [(items[r.pickup], items[r.delivery]) for r in problem.requests]
        step = _cost_step(problem)
        loads = loads or [_by_item(visits, items)]
        return Formulation(fleets, step, loads, (), rows, pairs, penalties)

    def check(self, plan: Plan) -> Verdict:
        """Price and validate a plan by the problem's own rules."""
        return check(self._problem, self.routes_of(plan))

    def routes_of(self, plan: Plan) -> list[Route]:
        """Name the vehicles of a plan's tours."""
        kinds = self._problem.fleet
        return [Route(kinds[tour.fleet].name, tour.visits) for tour in sorted(plan.tours)]

    def plan_of(self, routes: Sequence[Route]) -> Plan:
        """Return the plan of routes that passed the check."""
        fleet_of = {kind.name: fleet for fleet, kind in enumerate(self._problem.fleet)}
        driven = (route for route in routes if route.visits)
        return Plan(tuple(Tour(fleet_of[r.vehicle], tuple(map(int, r.visits))) for r in driven))


def _items(problem: RoutingProblem) -> NDArray[np.int64]:
    """Return the item of each vertex. The customers of a group share one."""
    first = np.arange(problem.customers + 1)
    for group in problem.groups:
        first[list(group)] = group[0]
    return np.unique(first, return_inverse=True)[1]


def _by_item(load: Load, items: NDArray[np.int64]) -> Load:
    demand = np.full(items.max() + 1, np.inf)
    np.minimum.at(demand, items, load.demand)
    return Load(demand, load.capacity)


def _route_counts(
    problem: RoutingProblem, loads: list[Load], required: list[int]
) -> list[tuple[int, int]]:
    """Return the fewest and most routes of each type. The bound is the better, the closer."""
    starts = problem.customers - len(problem.backhauls) - len(problem.requests)
    most = min(problem.vehicles or problem.max_vehicles or starts, starts)
    needed = [math.ceil(load.demand[required].sum() / load.capacity - 1e-9) for load in loads]
    fewest = min(max([problem.vehicles or 0, min(len(required), 1), *needed]), most)

    spare = max(most - sum(kind.min_count for kind in problem.fleet), 0)
    maxima = [
        min(kind.min_count + spare, most if kind.max_count is None else kind.max_count)
        for kind in problem.fleet
    ]
    return [
        (min(max(kind.min_count, fewest - (sum(maxima) - maximum)), maximum), maximum)
        for kind, maximum in zip(problem.fleet, maxima, strict=True)
    ]


def _total_count(problem: RoutingProblem, fleets: list[Fleet]) -> list[SumRow]:
    """Return a row on the routes of all types together, unless their own limits imply it."""
    fewest, most = problem.vehicles or 0, problem.vehicles or problem.max_vehicles or math.inf
    if fewest <= sum(f.minimum for f in fleets) and sum(f.maximum for f in fleets) <= most:
        return []
    return [_count_row(fleets, [1] * len(fleets), fewest or -math.inf, most)]


def _count_row(
    fleets: list[Fleet], weights: Sequence[float], lower: float, upper: float = math.inf
) -> SumRow:
    """Return a row on the numbers of routes, with a weight for each vehicle type."""
    visits = np.zeros((len(fleets), fleets[0].network.size))
    visits[:, 0] = weights
    return SumRow(visits=visits, lower=lower, upper=upper)


def _cost_step(problem: RoutingProblem) -> float:
    terms: list[Sequence[ArrayLike]] = [
        [[kind.fixed_cost for kind in problem.fleet]],
        [list(problem.penalty.values())],
    ]
    if problem.objective == "distance":
        terms.append([[kind.distance_cost for kind in problem.fleet], problem.distance])
    if problem.objective == "cumulative" or problem.lateness_cost:
        parts: list[ArrayLike] = [problem.travel_time, problem.service_time]
        parts += problem.several_windows.values()
        parts += [] if problem.time_windows is None else [problem.time_windows]
        moments = np.concatenate([np.ravel(part) for part in parts])
        terms.append([list(problem.lateness_cost.values()), moments])
        if problem.objective == "cumulative":
            terms.append([1 if problem.weight is None else problem.weight, moments])
    return step_of_sums(terms)
