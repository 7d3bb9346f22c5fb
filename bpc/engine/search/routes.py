"""The source of columns: labelling in each fleet's network, or inspection of a node's pool."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from bpc.engine.search.context import Context
from bpc.engine.search.node import Node
from master.columns import Columns, Floats
from master.duals import arc_duals
from master.master import Master
from master.sifting import least
from pricing.domain import Domain
from pricing.labeller import EXACT, Labeller, Prices, Stage
from pricing.ng import Neighbourhoods, nearest_neighbourhoods
from pricing.parallel import side_by_side
from pricing.paths import inspect, lower_end_first
from pricing.penalties import Penalties, pack
from pricing.rounding import noise

T = TypeVar("T")

CALL_WORK = 600_000  # Python's share of a call to a pricer
INSPECTION_WORK = 6  # for each cell of a pool, and word of cut counters


class Priced(NamedTuple):
    """Promising routes. For each fleet, a least reduced cost that is proven only if `exact`."""

    columns: Columns
    least: Floats
    exact: bool
    work: int


class Routes:
    """One pricer for each fleet. They share their ng sets, across all nodes."""

    def __init__(self, context: Context) -> None:
        self._context = context
        fleets = context.formulation.fleets
        self.symmetric = all(fleet.network.symmetric for fleet in fleets) and all(
            row.arcs is None or np.array_equal(row.arcs, row.arcs.transpose(0, 2, 1))
            for row in context.formulation.rows
        )
        self.exact_work = 0  # of the latest exact labelling, for each fleet

    @cached_property
    def ng(self) -> Neighbourhoods:
        """The ng sets."""
        context = self._context
        return nearest_neighbourhoods(
            context.formulation.fleets[0].network, context.parameters.ng_size
        )

    @cached_property
    def pricers(self) -> list[Labeller]:
        """They are made when first needed, so that a large problem has a solution by then."""
        context, fleets, pricers = self._context, self._context.formulation.fleets, []
        # Threads go to the fleets if there are several, and else to the two directions.
        executor = context.executor if len(fleets) == 1 else None
        for fleet in fleets:
            context.budget.poll()
            pricers.append(
                Labeller(fleet.network, self.ng, context.parameters.bidirectional, executor)
            )
        return pricers

    @cached_property
    def _credit_error(self) -> float:
        """What negative arcs, which hide the size of a sum, can add to its rounding error."""
        formulation = self._context.formulation
        credit = -min(fleet.network.cost.min(initial=0) for fleet in formulation.fleets)
        return 2 * noise(formulation.size) * formulation.size * float(credit)

    @property
    def domains(self) -> tuple[Domain, ...]:
        """What the pricers are confined to."""
        return tuple(pricer.domain for pricer in self.pricers)

    def enter(self, node: Node) -> None:
        """Confine the pricers to a node's domains."""
        for pricer, domain in zip(self.pricers, node.domains, strict=True):
            if pricer.domain is not domain:
                pricer.restrict(domain)

    def purge(self, node: Node) -> None:
        """Enter a node, and ban the columns that its domains or the ng sets rule out or delay."""
        self.enter(node)
        node.master.ban(~self.admits(node.master.columns))

    def admits(self, columns: Columns) -> NDArray[np.bool_]:
        """Tell which routes are still possible, and at no higher cost, in the current domains."""
        # A route and its reverse add up the same real costs in another order.
        error = noise(columns.paths.shape[1]) * np.abs(columns.costs)
        return self.costed(columns).costs <= columns.costs + error + self._credit_error

    def costed(self, columns: Columns) -> Columns:
        """Return the routes with their costs in the current domains; infinite if not admitted."""
        costs = np.empty(len(columns))
        for fleet, pricer in enumerate(self.pricers):
            own = columns.fleets == fleet
            costs[own] = pricer.costs(columns.paths[own])
        return replace(columns, costs=costs)

    def in_any_fleet(self, columns: Columns) -> Columns:
        """Return the routes with their costs, once for each fleet that can drive them."""
        copies = Columns.joined(
            Columns.of_fleet(fleet, columns.paths, pricer.costs(columns.paths))
            for fleet, pricer in enumerate(self.pricers)
        )
        return copies[np.isfinite(copies.costs)]

    def timetable(self, columns: Columns) -> Floats:
        """Return the first resource at each visit, in the current domains."""
        times = np.empty(columns.paths.shape)
        for fleet, pricer in enumerate(self.pricers):
            own = columns.fleets == fleet
            times[own] = pricer.timetable(columns.paths[own])
        return times

    def oriented(self, columns: Columns) -> Columns:
        """Make a route and its reverse one column, where they are alike."""
        return replace(columns, paths=lower_end_first(columns.paths)) if self.symmetric else columns

    def price(
        self,
        node: Node,
        duals: Floats,
        stage: Stage,
        count: int,
        margin: float,
        phase_one: bool = False,
    ) -> Priced:
        """Return about `count` routes of least reduced cost, none above `margin`."""
        context, master = self._context, node.master
        before = context.budget.work
        share = -(-count // len(self.pricers))
        fleet_duals = duals[master.fleet_rows]
        with context.clock.charge("pricing"):
            if node.pool is None:
                prices = self.prices(master, duals, phase_one)
                parts = self.each_fleet(
                    lambda k: self._label(k, prices[k], fleet_duals[k], margin, stage, share)
                )
            else:
                parts = []
                everything = self.inspect(node.pool, master, duals, phase_one)
                for pool, reduced in zip(node.pool, everything, strict=True):
                    negative = np.flatnonzero(reduced < margin)
                    best = negative[least(reduced[negative], 2 * share)]
                    parts.append((pool[best], reduced.min(initial=0)))
        exact = node.pool is not None or stage == EXACT
        work = context.budget.work - before
        if node.pool is None and exact:
            self.exact_work = work // len(self.pricers)
        columns, cheapest = zip(*parts, strict=True)
        return Priced(Columns.joined(columns), np.array(cheapest), exact, work)

    def prices(self, master: Master, duals: Floats, phase_one: bool = False) -> list[Prices]:
        """Return each fleet's reduced costs of arcs and cuts, without the fleet's own dual."""
        counters = pack(_penalties(master, duals), master.size)
        prices = []
        for pricer, earned in zip(self.pricers, arc_duals(master, duals), strict=True):
            cost = pricer.network.cost
            if phase_one:
                cost = np.where(np.isfinite(cost), 0, cost)
            prices.append(Prices(cost - earned, counters, 0.0 if phase_one else 1.0))
        return prices

    def inspect(
        self, pool: tuple[Columns, ...], master: Master, duals: Floats, phase_one: bool = False
    ) -> list[Floats]:
        """Return the reduced cost of every route of a pool."""
        counters = pack(_penalties(master, duals), master.size)
        reduced = []
        for columns, earned, dual in zip(
            pool, arc_duals(master, duals), duals[master.fleet_rows], strict=True
        ):
            base = columns.costs * (not phase_one) - dual
            reduced.append(inspect(columns.paths, base, -earned, counters))
            cells = columns.paths.size * (1 + len(counters.guard))
            self._context.budget.spend(CALL_WORK + INSPECTION_WORK * cells // 4)
        return reduced

    def each_fleet(self, task: Callable[[int], T]) -> list[T]:
        """Run a task for every fleet, side by side if there are threads."""
        tasks = [partial(task, fleet) for fleet in range(len(self.pricers))]
        return side_by_side(self._context.executor, tasks)

    def _label(
        self, fleet: int, prices: Prices, dual: float, margin: float, stage: Stage, count: int
    ) -> tuple[Columns, float]:
        pricer, budget = self.pricers[fleet], self._context.budget
        budget.spend(CALL_WORK)
        found = pricer.price(prices, dual, count, stage, budget, margin)
        columns = Columns.of_fleet(fleet, found.paths, pricer.costs(found.paths))
        cheapest = found.bound if stage == EXACT else found.costs.min(initial=dual + margin)
        return columns, cheapest - dual


def _penalties(master: Master, duals: Floats) -> Penalties:
    table = master.table
    values = -duals[master.added_rows][table.rank1_index]
    return Penalties(values, table.numerators, table.denominators, table.memory)
