"""The model: a network for each day, an item for each visit, and variables for the patterns."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations

import numpy as np

from bpc.framework import (
    Fleet,
    Formulation,
    Load,
    Plan,
    Route,
    SumRow,
    Tour,
    Variable,
    Verdict,
    check,
)
from bpc.framework.days import RotaAnnealer
from bpc.framework.numbers import Floats, Units, common_step
from bpc.framework.words import day_name
from bpc.problems.periodic.heuristic import anneal, pattern_table
from bpc.problems.periodic.problem import Pattern, PeriodicProblem
from bpc.problems.periodic.symmetry import Symmetry, moved
from pricing import Network, Resource


class PeriodicModel:
    """A periodic problem as the search sees it. Fleet d is day d + 1, and a vertex is a node."""

    def __init__(self, problem: PeriodicProblem) -> None:
        self.name, self._problem = problem.name, problem
        count = problem.customers
        self._vehicles = [
            count if most is None else min(most, count) for most in problem.max_vehicles
        ]
        units = Units(problem.demand, [limit or 0 for limit in problem.capacity])
        self._demand = units(problem.demand)
        self._capacity = [units.limit(limit) for limit in problem.capacity]
        units = Units(
            problem.travel_time, problem.service_time, [t or 0 for t in problem.max_duration]
        )
        self._travel, self._service = units(problem.travel_time), units(problem.service_time)
        self._longest = [units.limit(limit) for limit in problem.max_duration]
        self._symmetry = Symmetry(problem)
        self._patterns = self._symmetry.patterns
        # Where visits are single, or their days are fixed, the items say it all.
        self._choices = [
            (customer, pattern)
            for customer, own in enumerate(self._patterns)
            if len(own) > 1 and max(map(len, own)) > 1
            for pattern in own
        ]

    @property
    def plugins(self) -> list[RotaAnnealer]:
        """A new annealer for each search."""
        kernel = partial(anneal, pattern_table(self._problem), self._demand)
        arcs = self._problem.distance, self._travel + self._service
        limits = self._capacity, self._longest
        return [RotaAnnealer(self, kernel, *arcs, self._vehicles, *limits, self._demand)]

    def formulate(self) -> Formulation:
        """Return the fleets of the days, and the rows that tie their visits to the patterns."""
        problem = self._problem
        items, customers, optional = np.zeros((problem.days, problem.customers + 1), int), [0], []
        for customer, patterns in enumerate(self._patterns):
            items[:, customer] = len(customers) * bool(patterns)  # also on days that have no arcs
            for days in _turns(patterns):
                items[np.array(days) - 1, customer] = len(customers)
                if any(set(days).isdisjoint(pattern) for pattern in patterns):
                    optional.append(len(customers))
                customers.append(customer)
        fleets = [
            Fleet(self._network(day, own), 0, self._vehicles[day]) for day, own in enumerate(items)
        ]
        most = min(max(self._capacity), self._demand.sum())
        load = Load(self._demand[customers], most or 1)
        variables = [Variable(0, 1, integer=True)] * len(self._choices)
        return Formulation(
            *(fleets, common_step(problem.distance), [load], variables, list(self._rows())),
            penalties=dict.fromkeys(optional, 0),
            items=len(customers) - 1,
        )

    def check(self, plan: Plan) -> Verdict:
        """Price and validate a plan by the problem's own rules."""
        return check(self._problem, self.routes_of(plan))

    def routes_of(self, plan: Plan) -> list[Route]:
        """Return the routes of a plan, day by day."""
        return [Route(day_name(day + 1), visits, day=day + 1) for day, visits in sorted(plan.tours)]

    def plan_of(self, routes: Sequence[Route]) -> Plan:
        """Return the plan of valid routes, perhaps on other days that are as good."""
        dated = check(self._problem, routes).routes
        trips = sorted((route.day or 0, tuple(map(int, route.visits))) for route in dated)
        days: list[Pattern] = [() for _ in self._patterns]
        for day, visits in trips:
            for customer in visits:
                days[customer] += (day,)
        move = self._symmetry.move_for(days)
        values = [float(moved(days[customer], move) == own) for customer, own in self._choices]
        return Plan([Tour(move[day] - 1, visits) for day, visits in trips], values)

    def _network(self, day: int, items: np.ndarray) -> Network:
        problem, capacity, longest = self._problem, self._capacity[day], self._longest[day]
        cost, size = problem.distance.copy(), len(items)
        absent = self._demand > capacity
        for customer, patterns in enumerate(self._patterns[1:], 1):
            absent[customer] |= all(day + 1 not in pattern for pattern in patterns)
        cost[absent] = cost[:, absent] = np.inf
        resources = []
        if capacity < self._demand[~absent].sum():
            resources.append(Resource.load(self._demand * ~absent, capacity))
        # Service is split by halves, so that a symmetric network stays so.
        time = self._travel + (self._service[:, None] + self._service) / 2
        cost[time > longest] = np.inf
        time = np.where(np.isfinite(cost), time, 0)
        if longest < time.max(axis=1).sum():
            duration = Resource(time, np.zeros(size), np.full(size, longest))
            is_tighter = _trips(time, longest) > self._demand.sum() / (capacity or 1)
            resources.insert(0 if is_tighter else len(resources), duration)
        return Network(cost, resources, items=items)

    def _rows(self) -> Iterator[SumRow]:
        """Yield: one pattern is chosen, and a customer is visited on a day if that has the day."""
        problem, index = self._problem, {choice: k for k, choice in enumerate(self._choices)}
        for customer in dict.fromkeys(customer for customer, _ in self._choices):
            patterns = {index[customer, own]: own for own in self._patterns[customer]}
            yield SumRow(variables=dict.fromkeys(patterns, 1), lower=1, upper=1)
            for day in sorted({day for own in patterns.values() for day in own}):
                visits = np.zeros((problem.days, problem.customers + 1))
                visits[day - 1, customer] = 1
                chosen = {k: -1 for k, own in patterns.items() if day in own}
                yield SumRow(visits=visits, variables=chosen, lower=0, upper=0)


def _turns(patterns: Sequence[Pattern]) -> list[list[int]]:
    """Sort a customer's days into few sets, of which no pattern has two days. Each is an item."""
    import networkx as nx

    together = nx.Graph(pair for pattern in patterns for pair in combinations(pattern, 2))
    together.add_nodes_from(day for pattern in patterns for day in pattern)
    colours = nx.greedy_color(together, "saturation_largest_first")
    return [[day for day in colours if colours[day] == own] for own in sorted({*colours.values()})]


def _trips(time: Floats, longest: float) -> float:
    """Return a guess at how many routes the limit on duration calls for."""
    nearest = np.where(time > 0, time, longest)[1:].min(axis=1)
    return float(nearest.sum() / max(longest - (time[0] + time[:, 0]).mean(), 1e-9))
