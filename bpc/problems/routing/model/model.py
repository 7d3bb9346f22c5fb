"""Formulation of routing: a fleet for each vehicle type, and for each lock."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bpc.framework import Fleet, Formulation, Load, Plan, Route, SumRow, Tour, Verdict, check
from bpc.framework.numbers import step_of_sums
from bpc.problems.routing.check.verdict import nodes_of
from bpc.problems.routing.model.fleet_mix import covering_counts
from bpc.problems.routing.model.fleets import crews, draft_of
from bpc.problems.routing.model.loads import binding_loads, visit_count
from bpc.problems.routing.model.networks import vehicle_networks
from bpc.problems.routing.model.scales import Scales, all_distances, all_times
from bpc.problems.routing.model.travel_costs import TravelCosts
from bpc.problems.routing.model.vertices import Vertices
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.vehicles import VehicleType


class RoutingModel:
    """A routing problem as the search sees it. Fleet k is vehicle type k; those of locks follow."""

    def __init__(self, problem: RoutingProblem) -> None:
        self.name, self._problem, self._crews = problem.name, problem, crews(problem)
        self.least_travel = TravelCosts(problem).least

    def formulate(self) -> Formulation:
        """Return the fleets, with the loads that capacity cuts may use."""
        problem, scales = self._problem, Scales(self._problem)
        drafts = [draft_of(problem, crew, scales) for crew in self._crews]
        items = _items(problem)
        count, loads = int(items.max()), [_by_item(load, items) for load in binding_loads(drafts)]
        optional = problem.penalty.keys() - set(problem.required)
        penalties = {items[customer]: problem.penalty[customer] for customer in optional}
        required = [item for item in range(1, count + 1) if item not in penalties]
        # A vehicle that reloads has room for any load.
        reloads = any(kind.reload_at for kind in problem.fleet)
        kinds = [crew.kind for crew in self._crews]
        counts = _route_counts(problem, kinds, [] if reloads else loads, required)
        # Every other route needs a customer of its own.
        others = max(sum(fewest for fewest, _ in counts), problem.vehicles or 1) - 1
        visits = visit_count(problem.customers + 1, max(count - others, 2))
        networks = vehicle_networks(drafts, visits.capacity, items)
        fleets = [Fleet(network, *count) for network, count in zip(networks, counts, strict=True)]
        rows = _total_count(problem, fleets)
        for kind in () if reloads else range(problem.kinds_of_load):
            mixes = covering_counts(drafts, kind, [most for _, most in counts])
            rows += [_count_row(fleets, weights, least) for weights, least in mixes]
        pairs = [(items[r.pickup], items[r.delivery]) for r in problem.requests]
        step = _cost_step(problem)
        loads = loads or [_by_item(visits, items)]
        return Formulation(fleets, step, loads, (), rows, pairs, penalties)

    def check(self, plan: Plan) -> Verdict:
        """Price and validate a plan by the problem's own rules."""
        return check(self._problem, self.routes_of(plan))

    def routes_of(self, plan: Plan) -> list[Route]:
        """Name the vehicles and the visits of a plan's tours."""
        problem = self._problem
        order = {kind.name: index for index, kind in enumerate(problem.fleet)}
        routes = sorted(
            (order[self._crews[fleet].kind.name], self._vertices[fleet].nodes[list(path)].tolist())
            for fleet, path in plan.tours
        )
        return [Route(problem.fleet[k].name, [*map(problem.called, nodes)]) for k, nodes in routes]

    def plan_of(self, routes: Sequence[Route]) -> Plan:
        """Return the plan of routes that passed the check."""
        fleet_of = {(crew.kind.name, crew.locked[:1]): k for k, crew in enumerate(self._crews)}
        tours = []
        for route in (route for route in routes if route.visits):
            nodes = nodes_of(self._problem, route)
            fleet = fleet_of.get((route.vehicle, (nodes[0],)), fleet_of[route.vehicle, ()])
            tours.append(Tour(fleet, self._vertices[fleet].path(nodes)))
        return Plan(tuple(tours))

    @cached_property
    def _vertices(self) -> list[Vertices]:
        return [Vertices(self._problem, *crew) for crew in self._crews]


def _items(problem: RoutingProblem) -> NDArray[np.int64]:
    """Return the item of each node. The customers of a group share one, and depots have none."""
    first = np.pad(np.arange(problem.customers + 1), (0, problem.depots - 1))
    for group in problem.groups:
        first[list(group)] = group[0]
    return np.unique(first, return_inverse=True)[1]


def _by_item(load: Load, items: NDArray[np.int64]) -> Load:
    demand = np.full(items.max() + 1, np.inf)
    np.minimum.at(demand, items[: len(load.demand)], load.demand)
    return Load(demand, load.capacity)


def _route_counts(
    problem: RoutingProblem, kinds: list[VehicleType], loads: list[Load], required: list[int]
) -> list[tuple[int, int]]:
    """Return the fewest and most routes of each type. The bound is the better, the closer."""
    starts = problem.customers - len(problem.backhauls) - len(problem.requests)
    most = min(problem.vehicles or problem.max_vehicles or starts, starts)
    needed = [math.ceil(load.demand[required].sum() / load.capacity - 1e-9) for load in loads]
    fewest = min(max([problem.vehicles or 0, min(len(required), 1), *needed]), most)

    spare = max(most - sum(kind.min_count for kind in kinds), 0)
    maxima = [
        min(kind.min_count + spare, most if kind.max_count is None else kind.max_count)
        for kind in kinds
    ]
    return [
        (min(max(kind.min_count, fewest - (sum(maxima) - maximum)), maximum), maximum)
        for kind, maximum in zip(kinds, maxima, strict=True)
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
    visits = np.zeros((len(fleets), max(fleet.network.size for fleet in fleets)))
    visits[:, 0] = weights
    return SumRow(visits=visits, lower=lower, upper=upper)


def _cost_step(problem: RoutingProblem) -> float:
    fleet, distances = problem.fleet, all_distances(problem)
    terms: list[Sequence[ArrayLike]] = [
        [[kind.fixed_cost for kind in fleet]],
        [list(problem.penalty.values())],
        [problem.load_cost, [part[:, 0] for part in problem.goods], distances],
    ]
    rates = [*problem.lateness_cost.values(), *(kind.time_cost for kind in fleet)]
    if problem.objective == "distance":
        terms.append([[kind.distance_cost for kind in fleet], distances])
    else:
        rates += [1] if problem.weight is None else problem.weight.tolist()
    return step_of_sums([*terms, [rates, all_times(problem)]] if any(rates) else terms)
