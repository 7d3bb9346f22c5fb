"""How much each customer must and may have received by each day, and the best deliveries."""

import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from bpc.framework.checks import allowance, written
from bpc.framework.numbers import Floats
from bpc.problems.inventory.problem import InventoryProblem

Ints = NDArray[np.int64]
Trip = tuple[int, Sequence[int]]  # a day, from 0, and the customers of one route

MOST_DECIMALS = 5  # with more, a unit would be less than what the check forgives
REAL_UNIT = 1e-13  # of the total; real amounts are counted at least so finely
COST_RANGE = 2**38  # the flow's whole costs, which must leave room for a factor of its size


class Quantities:
    """The limits on deliveries, in whole units. Arrays are by day and node.

    Real data get half of the check's allowance, and are rounded outwards, so that a limit that is
    just met stays so.

    Attributes
    ----------
    given, factor
        All amounts that the problem states, and the units in one of its own.
    least, most
        What must and may have been delivered by the end of a day.
    supply, capacity
        What the depot can have sent by each day, and a route can carry.
    daily_rate, rates
        What a unit that is delivered adds to the cost of stock: each day, and until the end.
    base_cost
        The cost of stock if nothing were delivered.
    """

    def __init__(self, problem: InventoryProblem) -> None:
        first, tank, reserve, prices = (
            np.array(list(map(written, values)))
            for values in (
                problem.stock,
                problem.max_stock,
                problem.min_stock,
                problem.holding_cost,
            )
        )
        used = np.array([[0, *accumulate(map(written, row))] for row in problem.use]).T
        made = first[0] + np.array(list(accumulate(map(written, problem.production))))
        self.base_cost = float(
            prices[0] * made.sum() + (first - used[1:])[:, 1:].dot(prices[1:]).sum()
        )
        first[0] = 0
        everything = min(made[-1], (tank + used[-2] - first).sum())
        stocks = problem.stock, problem.use.ravel(), problem.max_stock, problem.min_stock
        self.given = np.concatenate([*stocks, problem.production, [problem.capacity or 0]])
        decimals = max(-int(written(own).normalize().as_tuple().exponent) for own in {*self.given})
        largest = float(max(everything, (used[-1] + reserve - first).max())) or 1
        finest = min(largest * REAL_UNIT, allowance(largest) / 4)
        self._is_real = decimals > MOST_DECIMALS or largest * 10**decimals > 2**56
        self.factor = Decimal(10) ** (
            -math.floor(math.log10(finest)) if self._is_real else max(decimals, 0)
        )

        def at_most(limit: Decimal, less: Decimal = Decimal(0)) -> int:
            return math.ceil(min(limit + self._slack(limit) - less, everything) * self.factor)

        def at_least(limit: Decimal, less: Decimal) -> int:
            return max(math.floor((limit - self._slack(limit) - less) * self.factor), 0)

        self.supply = np.array([at_most(amount) for amount in made])
        most = np.vectorize(at_most, [np.int64])(tank + used[:-1], first)
        self.most = np.minimum(most, self.supply[:, None])
        self.least = np.vectorize(at_least, [np.int64])(reserve + used[1:], first)
        self.capacity = at_most(
            everything if problem.capacity is None else written(problem.capacity)
        )
        self.daily_rate: Floats = (prices - prices[0]).astype(float) / float(self.factor)
        self.rates = np.arange(problem.days, 0.0, -1)[:, None] * self.daily_rate

    @property
    def needs(self) -> Ints:
        """What `least` grows by on each day."""
        return np.diff(self.least, axis=0, prepend=0)

    @property
    def largest(self) -> Ints:
        """The greatest delivery on each day."""
        return np.clip(self.most - self.least + self.needs, 0, self.capacity)

    def cheapest(
        self, trips: Sequence[Trip], vehicles: int = 1, surcharge: Floats | float = 0.0
    ) -> Ints | None:
        """Return the deliveries of least cost on some trips; None if they cannot keep the limits.

        This is a flow from the depot's days, through the trips, along the customers' days. Each
        trip has the capacity of so many `vehicles`, and each unit pays its node's `surcharge`.
        """
        days, size = self.least.shape
        if (self.least > self.most).any() or self.least[-1].sum() > self.supply[-1]:
            return None
        # A node for each day and node, with the depot's in column 0; then the sink and the trips.
        stores, sink = np.arange(days * size).reshape(days, size), days * size
        kept = self.most - self.least
        kept[:, 0] = self.supply
        supplies = -self.needs
        supplies[:, 0] = np.diff(self.supply, prepend=0)
        prices = self.rates + surcharge
        prices = np.rint(prices * (COST_RANGE / (np.abs(prices).max() or 1))).astype(np.int64)

        flow, load = SimpleMinCostFlow(), min(vehicles * self.capacity, int(self.supply[-1]))
        add_arcs = flow.add_arcs_with_capacity_and_unit_cost
        add_arcs(stores.ravel(), np.minimum(stores + size, sink).ravel(), kept.ravel(), 0)
        flow.set_nodes_supplies(np.arange(sink + 1), np.append(supplies, -supplies.sum()))
        arcs = []
        for node, (day, visits) in enumerate(trips, sink + 1):
            add_arcs(stores[day, 0], node, load, 0)
            own = day, list(visits)
            arcs.append((own, add_arcs(node, stores[own], self.largest[own], prices[own])))
        if (status := flow.solve()) == flow.INFEASIBLE:
            return None
        if status != flow.OPTIMAL:
            raise RuntimeError(f"the flow of the deliveries ends with {status}")
        deliveries = np.zeros_like(self.least)
        for own, numbers in arcs:
            deliveries[own] += flow.flows(numbers)
        return deliveries

    def stated(self, units: int) -> float:
        """Return an amount in the problem's units."""
        return float(int(units) / self.factor)

    def _slack(self, limit: Decimal) -> Decimal:
        return written(allowance(float(limit)) / 2) if self._is_real else Decimal(0)
