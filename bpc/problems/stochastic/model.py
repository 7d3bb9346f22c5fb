"""The model: labels that pay for each failure that they expect, and a fleet for long routes.

An LP would mix short routes with a part of a very long one, which no solution can. Long routes are
also the slowest to price. So they have a fleet of their own, whose count is branched on first.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from bpc.framework import (
    Candidate,
    Fleet,
    Formulation,
    Load,
    Plan,
    Route,
    RuinRecreate,
    State,
    SumRow,
    Tour,
    Verdict,
    branch_on,
    check,
)
from bpc.framework.numbers import common_step
from bpc.problems.stochastic.problem import StochasticProblem
from bpc.problems.stochastic.resource import can_fail, time_left
from pricing import Network, Resource

EFFORT = 150  # iterations for each customer, in one turn of the annealer
LONGER = 2  # a route is long if it has more than so many visits above the mean


class StochasticModel:
    """A problem with stochastic service times as the search sees it. A vertex is a node."""

    def __init__(self, problem: StochasticProblem) -> None:
        self.name, self._problem = problem.name, problem
        customers, vehicles = problem.customers, problem.vehicles
        # Every other route needs a customer.
        self._most = max(customers - vehicles + 1, 1)
        self._can_fail = can_fail(problem, self._most)
        usual = math.ceil(customers / vehicles) + LONGER
        borders = [usual] * (usual < self._most and self._can_fail)
        self._borders = [
            0 if vehicles > 1 or not self._can_fail else self._most - 1,
            *borders,
            self._most,
        ]

    @property
    def plugins(self) -> list[object]:
        """New ones for each search; none if one fleet has routes of all lengths."""
        if self._borders == [0, self._most]:
            return []
        return [_LongRoutes(), _AnyLength(self._formulation([0, self._most]), self._plan)]

    def formulate(self) -> Formulation:
        """Return the fleets, from that of the shortest routes on."""
        return self._formulation(self._borders)

    def _formulation(self, borders: list[int]) -> Formulation:
        problem, fleets = self._problem, []
        size, vehicles = problem.customers + 1, problem.vehicles
        for below, most in pairwise(borders):
            own = [time_left(problem, below + 1, most)] if self._can_fail else []
            network = Network(problem.travel_cost, [Resource.load(np.ones(size), most), *own])
            count = min((problem.customers - vehicles) // below, vehicles) if below else vehicles
            fleets.append(Fleet(network, vehicles if len(borders) == 2 else 0, count))
        total = SumRow(visits=np.arange(size) == 0, lower=vehicles, upper=vehicles)
        return Formulation(
            fleets,
            0 if self._can_fail else common_step(problem.travel_cost),
            [Load(np.append(0.0, np.ones(size - 1)), self._most)],
            rows=[total] * (len(fleets) > 1),
        )

    def check(self, plan: Plan) -> Verdict:
        """Price and validate a plan by the problem's own rules."""
        return check(self._problem, self.routes_of(plan))

    def routes_of(self, plan: Plan) -> list[Route]:
        """Return the routes of a plan."""
        return [Route("default", visits) for visits in sorted(own.visits for own in plan.tours)]

    def plan_of(self, routes: Sequence[Route]) -> Plan:
        """Return the plan of routes that passed the check."""
        return self._plan([tuple(map(int, route.visits)) for route in routes if route.visits])

    def _plan(self, paths: Sequence[tuple[int, ...]]) -> Plan:
        return Plan([Tour(int(np.searchsorted(self._borders, len(own))) - 1, own) for own in paths])


class _AnyLength:
    """The usual annealer on one fleet, in which a route can grow and shrink past the borders."""

    def __init__(
        self, formulation: Formulation, plan_of: Callable[[Sequence[tuple[int, ...]]], Plan]
    ) -> None:
        self._formulation, self._plan_of = formulation, plan_of
        self._search: RuinRecreate | None = None

    def anneal(self, state: State) -> int:
        search = self._search = self._search or RuinRecreate(
            self._formulation, state.parameters.seed
        )
        before, offered = search.work, search.best_cost

        def should_stop() -> bool:
            nonlocal offered
            if search.best is not None and search.best_cost < offered:
                offered = search.best_cost
                state.offer(self._plan_of([tour.visits for tour in search.best]))
            state.poll()
            return False

        if state.best is not None:
            search.offer([Tour(0, tour.visits) for tour in state.best.tours])
        items = self._formulation.items
        search.improve(EFFORT * min(items, items**2 // 20 + 1), should_stop)
        return search.work - before


class _LongRoutes:
    """Branches on the number of routes in the second fleet, if there is one."""

    early = True

    def candidates(self, state: State) -> Iterator[Candidate]:
        fleets, size = len(state.formulation.fleets), state.formulation.size
        starts = np.outer(np.arange(fleets) == 1, np.arange(size) == 0)
        yield from branch_on("long routes", SumRow(visits=starts), state)
