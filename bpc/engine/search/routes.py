"""The source of columns: labelling in each fleet's network, or inspection of a node's pool."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from bpc.engine.search.context import Context, columns_of
from bpc.engine.search.ng_sets import NgSets
from bpc.engine.search.node import Node
from master.columns import Columns, Floats
from master.duals import arc_duals
from master.engines.program import least
from master.master import Master
from master.sums import SumRow
from pricing.domain import Domain
from pricing.labeller import EXACT, Labeller, Prices, Stage
from pricing.network import Ints, is_mirrored
from pricing.parallel import side_by_side
from pricing.paths import inspect, lower_end_first
from pricing.penalties import Counters, Penalties, pack
from pricing.rounding import noise

T = TypeVar("T")

CALL_WORK = 600_000  # Python's share of a call to a pricer
# A shortened stage ends at this multiple of the incumbent's last visit, and so many days more.
REACH, SPARE_DAYS = 1.5, 2
# From so many on, ng sets begin near their most: growth would ban nearly all of such long routes.
MANY_JOBS = 120
INSPECTION_WORK = 6  # for each cell of a pool, and word of cut counters


class Priced(NamedTuple):
    """Promising routes. For each fleet, a least reduced cost that is proven only if `exact`."""

    columns: Columns
    least: Floats
    exact: bool
    work: int


class Routes:
    """One pricer for each fleet.

    Attributes
    ----------
    reversible
        Whether every route is as feasible and as costly as its reverse.
    mirrors
        Those of the networks, if a route and its reverse are one column; otherwise empty.
    """

    def __init__(self, context: Context) -> None:
        self._context, formulation = context, context.formulation
        mirrors = [m for fleet in formulation.fleets if (m := fleet.network.mirror) is not None]
        self.reversible = len(mirrors) == len(formulation.fleets)
        # Branching on routes that meet at a vertex without an item tells the directions apart.
        alike = self.reversible and not context.items.has_free
        alike = alike and all(_is_mirrored(row, mirrors) for row in formulation.rows)
        self.mirrors = mirrors if alike else []
        self.exact_work = 0  # of the latest exact labelling, for each fleet

    @cached_property
    def ng(self) -> NgSets:
        """The ng sets."""
        context, size = self._context, self._context.parameters.ng_size
        if context.outline.has_shifts and context.items.count >= MANY_JOBS:
            size += max(context.parameters.max_ng_size - size, 0) * 2 // 3
        return NgSets(context.formulation, context.items, size)

    @cached_property
    def pricers(self) -> list[Labeller]:
        """They are made when first needed, so that a large problem has a solution by then."""
        context, fleets, pricers = self._context, self._context.formulation.fleets, []
        # Threads go to the fleets if there are several, and else to the two directions.
        executor = context.executor if len(fleets) == 1 else None
        for fleet, ng in zip(fleets, self.ng.of_fleet, strict=True):
            context.budget.poll()
            pricers.append(Labeller(fleet.network, ng, context.parameters.bidirectional, executor))
        return pricers

    @cached_property
    def _credit_error(self) -> float:
        """What negative arcs, which hide the size of a sum, can add to its rounding error."""
        credit, visits = -self._context.outline.cost.min(initial=0), self._context.items.visits
        return 2 * noise(visits) * visits * float(credit)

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

    def confine(self, node: Node) -> None:
        """Purge a node whose domains are new, and its pool as well."""
        self.purge(node)
        if node.pool is not None:
            node.pool = tuple(part[self.admits(part)] for part in node.pool)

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
        """Return the routes with their costs, once for each like fleet that can drive them."""
        like = np.array(self._context.items.like)
        paths = (columns.paths[like[columns.fleets] == first] for first in like)
        copies = Columns.joined(
            Columns.of_fleet(fleet, own, pricer.costs(own))
            for fleet, (pricer, own) in enumerate(zip(self.pricers, paths, strict=True))
        )
        return copies[np.isfinite(copies.costs)]

    def timetable(self, columns: Columns) -> Floats:
        """Return the first resource at each visit, in the current domains."""
        times = np.empty(columns.paths.shape)
        for fleet, pricer in enumerate(self.pricers):
            own = columns.fleets == fleet
            times[own] = pricer.timetable(columns.paths[own])
        return times

    def shortened(self, stage: Stage) -> Stage:
        """Return a stage under shifts that ends well after the incumbent, not long after.

        Later on it would find little but routes that repeat a cycle of jobs without a cost.
        """
        tours, shifts = self._context.incumbent.tours, [p.network.shifts for p in self.pricers]
        if not tours or not all(shifts):
            return stage
        day = max(own.day_length for own in shifts if own)
        latest = float(self.timetable(columns_of(tours)).max())
        return replace(stage, reach=REACH * latest + SPARE_DAYS * day)

    def oriented(self, columns: Columns) -> Columns:
        """Make a route and its reverse one column, where they are alike."""
        paths = columns.paths.copy()
        for fleet, mirror in enumerate(self.mirrors):
            own = columns.fleets == fleet
            paths[own] = lower_end_first(paths[own], mirror)
        return replace(columns, paths=paths)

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
        prices, parts = [], (arc_duals(master, duals), _counters(master, duals))
        for pricer, earned, counters in zip(self.pricers, *parts, strict=True):
            cost = pricer.network.cost
            if phase_one:
                cost = np.where(np.isfinite(cost), 0, cost)
            prices.append(Prices(cost - earned, counters, 0.0 if phase_one else 1.0))
        return prices

    def inspect(
        self, pool: tuple[Columns, ...], master: Master, duals: Floats, phase_one: bool = False
    ) -> list[Floats]:
        """Return the reduced cost of every route of a pool."""
        reduced = []
        parts = arc_duals(master, duals), _counters(master, duals), duals[master.fleet_rows]
        for columns, earned, counters, dual in zip(pool, *parts, strict=True):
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


def _counters(master: Master, duals: Floats) -> list[Counters]:
    """Return the penalties of the rank-1 cuts, on the vertices of each fleet."""
    table, items = master.table, master.items
    values = -duals[master.added_rows][table.rank1_index]
    shared = pack(
        Penalties(values, table.numerators, table.denominators, *table.memory), items.size
    )
    own = {
        k: shared._replace(keep=items.on_vertices(shared.keep, k), add=shared.add[items.nodes[k]])
        for k in set(items.like)
    }
    return [own[first] for first in items.like]


def _is_mirrored(row: SumRow, mirrors: list[Ints]) -> bool:
    """Whether a row counts every route as it does the route's reverse."""
    weights = row.arc_weights(max(map(len, mirrors)))
    return all(
        is_mirrored(weights[fleet % len(weights), : len(mirror), : len(mirror)], mirror)
        for fleet, mirror in enumerate(mirrors)
    )
