"""The model: a fleet for each day, an optional item for each visit, and variables for the stock."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from bpc.framework import (
    Fleet,
    Formulation,
    Plan,
    Route,
    SumRow,
    Tour,
    Variable,
    Verdict,
    check,
)
from bpc.framework.days import RotaAnnealer
from bpc.framework.numbers import step_of_sums
from bpc.framework.words import day_name
from bpc.problems.inventory.cuts import StockCuts
from bpc.problems.inventory.first_phase import FirstPhase
from bpc.problems.inventory.heuristic import anneal, stocks_of
from bpc.problems.inventory.problem import InventoryProblem
from bpc.problems.inventory.quantities import Quantities
from bpc.problems.inventory.sums import Sums
from pricing import Network


class InventoryModel:
    """An inventory problem as the search sees it. The search needs its `plugins` to be exact.

    Fleet d is day d + 1, and a vertex is a node. A plan's deliveries follow from its tours.
    """

    def __init__(self, problem: InventoryProblem) -> None:
        self.name, self._problem = problem.name, problem
        self._vehicles = min(problem.max_vehicles or problem.customers, problem.customers)
        self._quantities = Quantities(problem)
        self._sums = Sums(self._quantities)
        self._first_phase = FirstPhase(problem.distance, self._quantities, self._vehicles)

    @property
    def plugins(self) -> list[object]:
        """New ones for each search."""
        problem, quantities = self._problem, self._quantities
        annealer = RotaAnnealer(
            self,
            partial(anneal, stocks_of(quantities)),
            cost=problem.distance,
            time=problem.distance,
            vehicles=[self._vehicles] * problem.days,
            capacity=[quantities.capacity] * problem.days,
            longest=[np.inf] * problem.days,
            demand=quantities.largest.mean(axis=0),
            rates=quantities.rates,
            first=lambda: self._first_phase.deliveries,
            per_delivery=float(quantities.factor),
        )
        return [StockCuts(self._sums), annealer, self._first_phase]

    def formulate(self) -> Formulation:
        """Return the days' fleets, and the rows that allow a delivery only with a visit."""
        problem, quantities, sums = self._problem, self._quantities, self._sums
        count, nodes = problem.customers, np.arange(problem.customers + 1)
        fleets = [
            Fleet(
                Network(problem.distance, items=nodes + day * count * (nodes > 0)),
                0,
                self._vehicles,
            )
            for day in range(problem.days)
        ]
        prices = np.tile(quantities.daily_rate[1:] * sums.unit, problem.days)
        variables = list(map(Variable, prices.tolist(), sums.spare[:, 1:].ravel().tolist()))
        return Formulation(
            fleets,
            step_of_sums([[problem.distance], [problem.holding_cost, quantities.given]]),
            variables=variables,
            rows=list(self._rows()),
            penalties=dict.fromkeys(range(1, problem.days * count + 1), 0),
            base_cost=quantities.base_cost + float((quantities.rates * quantities.needs).sum()),
        )

    def check(self, plan: Plan) -> Verdict:
        """Price and validate a plan by the problem's own rules."""
        return check(self._problem, self.routes_of(plan))

    def routes_of(self, plan: Plan) -> list[Route]:
        """Return the routes with the cheapest deliveries; with none if no deliveries will do."""
        quantities, routes = self._quantities, []
        amounts = quantities.cheapest(plan.tours)
        for day, visits in sorted(plan.tours):
            own = () if amounts is None else map(quantities.stated, amounts[day, list(visits)])
            routes.append(Route(day_name(day + 1), visits, deliveries=list(own), day=day + 1))
        return routes

    def plan_of(self, routes: Sequence[Route]) -> Plan:
        """Return the plan of routes, which should have passed the check."""
        dated = check(self._problem, routes).routes
        tours = [Tour((route.day or 0) - 1, tuple(map(int, route.visits))) for route in dated]
        amounts, sums = self._quantities.cheapest(tours), self._sums
        surplus = sums.spare if amounts is None else amounts.cumsum(axis=0) / sums.unit - sums.least
        return Plan(tours, np.clip(surplus, 0, sums.spare)[:, 1:].ravel().tolist())

    def _rows(self) -> Iterator[SumRow]:
        sums = self._sums
        for day, customer in np.ndindex(sums.least.shape):
            own = np.zeros(sums.least.shape)
            own[day, customer] = 1
            if customer:
                yield sums.row(0, deliveries=-own, visits=own * sums.largest)
                if day and sums.spare[day - 1, customer] > sums.needs[day, customer]:
                    yield sums.row(0, deliveries=own)
            elif sums.most[day].sum() > sums.supply[day]:
                own[day] = -1
                yield sums.row(sums.least[day].sum() - sums.supply[day], surplus=own)
