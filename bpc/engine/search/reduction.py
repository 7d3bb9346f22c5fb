"""Removes what reduced costs rule out, and enumerates the rest once that is little."""

import logging
import math

import numpy as np

from bpc.engine.formulation import Formulation
from bpc.engine.search.column_generation import Relaxation
from bpc.engine.search.context import Context
from bpc.engine.search.node import Node
from bpc.engine.search.precision import CLEAR
from bpc.engine.search.routes import Routes
from master.columns import Columns
from master.sums import SumRow
from pricing.budget import OverBudgetError
from pricing.labeller import Completions
from pricing.network import Ints, Network, mirrored

log = logging.getLogger("bpc.search")

# Eliminate again when the gap has shrunk to one of these shares: the first suffices if the search
# has meanwhile done twice as much other work as the last elimination took.
REPEAT_AT, REPEAT_ANYWAY_AT = 0.85, 0.5
# Enumeration needs several labels for each ng label, and after a failure many more than it had.
MIN_RATIO, RETRY_RATIO = 15, 2.5
ELIMINATION_WORK = 40  # times an exact pricing call, at most
MIN_WORK = 2e8
ENUMERATION_SHARE, LABEL_WORK = 0.3, 900
WHOLE_POOL = 8000  # a pool this small goes into the master whole


def tie_weights(formulation: Formulation, mirrors: list[Ints]) -> list[Ints]:
    """Return each fleet's arc weights that rank routes of equal cost, the same in every node."""
    size = formulation.size
    drawn = np.random.default_rng(0).integers(1, 1 << 40, (size, size))
    weights = [drawn[: fleet.network.size, : fleet.network.size] for fleet in formulation.fleets]
    if not mirrors:
        return [own.copy() for own in weights]
    return [np.minimum(own, mirrored(own, m).T) for own, m in zip(weights, mirrors, strict=True)]


def cheapest_order_suffices(formulation: Formulation) -> bool:
    """Whether a solution stays feasible when a route serves its items in a cheaper way."""
    return all(
        _is_indifferent(row, index, fleet.network)
        for row in formulation.rows
        for index, fleet in enumerate(formulation.fleets)
    )


def _is_indifferent(row: SumRow, fleet: int, network: Network) -> bool:
    """Visits must count by their items, and arcs only as a multiple of the cost, from above."""
    size = network.size
    if row.visits is not None:
        visits = row.visits[fleet % len(row.visits), 1:size]
        by_item = np.zeros(network.items.max() + 1)
        by_item[network.items[1:]] = visits
        if by_item[0] or (by_item[network.items[1:]] != visits).any():
            return False
    if row.arcs is None:
        return True
    arcs = np.isfinite(network.cost)
    weights, cost = row.arcs[fleet % len(row.arcs), :size, :size][arcs], network.cost[arcs]
    factor = np.abs(weights).max(initial=0) / (np.abs(cost).max(initial=0) or 1)
    alike = np.allclose(weights, factor * cost, rtol=1e-14, atol=0)
    return not weights.any() or (alike and network.arc_costs_only and row.lower == -np.inf)


class Reduction:
    """Arc and window elimination, enumeration, and the thinning of an enumerated pool."""

    def __init__(self, context: Context, routes: Routes, weights: list[Ints]) -> None:
        self._context, self._routes = context, routes
        self._weights = weights if cheapest_order_suffices(context.formulation) else None
        self._due_at = 0

    def reduce(self, node: Node, relaxation: Relaxation) -> bool:
        """Narrow a node; return whether it has just been enumerated."""
        context, parameters = self._context, self._context.parameters
        cutoff = context.incumbent.cutoff
        if math.isinf(cutoff):
            return False
        gap = cutoff - relaxation.floor + context.incumbent.precision.noise(cutoff)
        if node.pool is not None:
            with context.clock.charge("enumeration"):
                self._thin(node.pool, node, relaxation, gap)
            return False
        repeat_at = REPEAT_AT if context.work >= self._due_at else REPEAT_ANYWAY_AT
        if not parameters.elimination or gap > repeat_at * node.fixed_at:
            return False

        node.fixed_at, before = gap, context.work
        with context.clock.charge("elimination"):
            completions = self._eliminate(node, relaxation, gap)
            node.domains = self._routes.domains
            self._routes.purge(node)
        self._due_at = context.work + 2 * (context.work - before)
        context.verify(node, "arc elimination")
        if completions is None:
            return False

        # An attempt may fail, so it gets only a share of the work that the search has cost so far.
        labels = (MIN_WORK / 4 + ENUMERATION_SHARE * context.work) / LABEL_WORK
        labels = int(min(parameters.enumeration_limit, labels))
        ratio = labels / sum(part.opposite.labels for part in completions)
        log.debug(
            "gap %.2f leaves %d arcs, ratio %.1f",
            gap,
            sum(d.arcs.sum() for d in node.domains),
            ratio,
        )
        if ratio < max(MIN_RATIO, RETRY_RATIO * node.failed_ratio):
            return False
        with context.clock.charge("enumeration"):
            pool = self._enumerate(completions, labels)
        if pool is None:
            node.failed_ratio = ratio
            return False
        node.use_pool(pool)
        context.verify(node, "enumeration")
        return True

    def routes_within(
        self, node: Node, relaxation: Relaxation, gap: float, labels: int
    ) -> tuple[Columns, ...] | None:
        """Return the routes of reduced cost up to `gap`, if few enough; the node stays as it is."""
        if node.pool is not None:
            return self._pool_within(node.pool, node, relaxation, gap)
        completions = self._eliminate(node, relaxation, gap)
        pool = None if completions is None else self._enumerate(completions, labels)
        self._routes.enter(node)
        return pool

    def _eliminate(
        self, node: Node, relaxation: Relaxation, gap: float
    ) -> list[Completions] | None:
        routes, budget = self._routes, self._context.budget
        prices = routes.prices(node.master, relaxation.duals)
        thresholds = gap + relaxation.duals[node.master.fleet_rows]
        try:
            with budget.at_most(MIN_WORK + ELIMINATION_WORK * routes.exact_work * len(prices)):
                completions = routes.each_fleet(
                    lambda k: routes.pricers[k].eliminate(prices[k], thresholds[k], budget)
                )
        except OverBudgetError:
            return None
        return completions

    def _enumerate(self, completions: list[Completions], labels: int) -> tuple[Columns, ...] | None:
        routes, budget = self._routes, self._context.budget
        pool, tie = [], self._context.incumbent.resolution / CLEAR
        try:
            with budget.at_most(MIN_WORK + 4 * LABEL_WORK * labels):
                for fleet, pricer in enumerate(routes.pricers):
                    weights = None if self._weights is None else self._weights[fleet]
                    paths = pricer.enumerate(completions[fleet], weights, labels, budget, tie)
                    columns = Columns.of_fleet(fleet, paths, pricer.costs(paths))
                    pool.append(routes.oriented(columns[np.isfinite(columns.costs)]))
        except OverBudgetError:
            log.debug("enumeration fails with %d labels", labels)
            return None
        log.debug("enumerated %d routes", sum(map(len, pool)))
        return tuple(pool)

    def _pool_within(
        self, pool: tuple[Columns, ...], node: Node, relaxation: Relaxation, gap: float
    ) -> tuple[Columns, ...]:
        reduced = self._routes.inspect(pool, node.master, relaxation.duals)
        return tuple(part[costs <= gap] for part, costs in zip(pool, reduced, strict=True))

    def _thin(
        self, pool: tuple[Columns, ...], node: Node, relaxation: Relaxation, gap: float
    ) -> None:
        master = node.master
        node.pool = self._pool_within(pool, node, relaxation, gap)
        master.ban(master.reduced_costs(relaxation.duals) > gap)
        if node.pool_size <= WHOLE_POOL:
            columns = Columns.joined(node.pool)
            if (missing := master.lacks(columns)).any():
                master.add_columns(columns[missing])
        self._context.verify(node, "fixing in the pool")
