"""Removes what reduced costs rule out, and enumerates the rest once that is little."""

import logging
import math

import numpy as np

from bpc.engine.formulation import Formulation
from bpc.engine.search.context import Context
from bpc.engine.search.node import Node, Pool
from bpc.engine.search.precision import CLEAR
from bpc.engine.search.rounds import Relaxation
from bpc.engine.search.routes import Routes
from master.columns import Columns
from master.engines.program import least
from master.sums import SumRow
from pricing.budget import OverBudgetError
from pricing.labeller import Completions
from pricing.network import Ints, Network, mirrored

log = logging.getLogger("bpc.search")

# Eliminate again when the gap has shrunk to one of these shares: the first suffices if the search
# has meanwhile done `REST` times as much other work as the last elimination took.
REPEAT_AT, REPEAT_ANYWAY_AT, REST = 0.85, 0.5, 6
# The logarithm of an enumeration's work grows about as this power of the gap. Samples at small gaps
# show by what factor. They begin at a share of the gap, and end at a share of the work allowed.
GROWTH, FIRST_SAMPLE, LAST_SAMPLE = 0.6, 1 / 16, 1 / 50
KEPT_SAMPLES = 50_000  # routes of each fleet, for heuristics
OVERRUN = 3  # an enumeration that has begun may take this many times the work allowed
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
        self._samples: Pool = ()  # the newest come first

    def _is_due(self, node: Node, gap: float) -> bool:
        """Whether elimination is worth its work, in a node without a pool that has this gap."""
        context = self._context
        share = REPEAT_AT if context.work >= self._due_at else REPEAT_ANYWAY_AT
        return context.parameters.elimination and gap <= max(share * node.fixed_at, node.pool_at)

    def reduce(self, node: Node, relaxation: Relaxation) -> bool:
        """Narrow a node; return whether it has just been enumerated."""
        context = self._context
        cutoff = context.incumbent.cutoff
        if math.isinf(cutoff):
            return False
        gap = cutoff - relaxation.floor + context.incumbent.precision.noise(cutoff)
        if node.pool is not None:
            with context.clock.charge("enumeration"):
                self._thin(node.pool, node, relaxation, gap)
            return False
        if not self._is_due(node, gap):
            return False

        node.fixed_at, node.pool_at, before = gap, 0.0, context.work
        with context.clock.charge("elimination"):
            completions = self._eliminate(node, relaxation, gap)
            node.domains = self._routes.domains
            self._routes.purge(node)
        self._due_at = context.work + REST * (context.work - before)
        context.verify(node, "arc elimination")
        if completions is None:
            return False

        with context.clock.charge("enumeration"):
            pool = self._try_enumeration(node, completions, gap)
        if pool is None:
            return False
        node.use_pool(pool)
        context.verify(node, "enumeration")
        return True

    def near_routes(self, node: Node, relaxation: Relaxation, count: int) -> Columns:
        """Return about `count` routes of small reduced cost, from the pool or from samples."""
        pool = node.pool or self._samples
        reduced = self._routes.inspect(pool, node.master, relaxation.duals) if pool else []
        return Columns.joined(
            part[least(costs, count)] for part, costs in zip(pool, reduced, strict=True)
        )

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

    def _try_enumeration(
        self, node: Node, completions: list[Completions], gap: float
    ) -> Pool | None:
        """Enumerate if samples say that it is affordable; else note at what gap it would be."""
        context = self._context
        most = LABEL_WORK * context.parameters.enumeration_limit
        allowed = min(MIN_WORK / 4 + ENUMERATION_SHARE * context.work, most)
        share, reach, last = FIRST_SAMPLE, 0.0, 0
        while share < 1 and reach < 2 and (last < LAST_SAMPLE * allowed or not reach):
            before = context.work
            sample = self._enumerate(completions, (1 - share) * gap, allowed / 4)
            if sample is None:
                reach = share
                break
            work, largest = context.work - before + 1, sample
            if last:
                slope = math.log(max(work / last, 1.01)) / (1 - 0.5**GROWTH)
                reach = share * (1 + max(math.log(allowed / work), 0) / slope) ** (1 / GROWTH)
            share, last = 2 * share, work
        if last:
            older = zip(largest, self._samples or largest, strict=True)
            self._samples = tuple(Columns.joined(own).distinct()[:KEPT_SAMPLES] for own in older)
        pool = self._enumerate(completions, 0, OVERRUN * allowed) if reach >= 1 else None
        log.debug("gap %.2f: %.2f of it can be enumerated", gap, reach)
        node.pool_at = min(reach, REPEAT_AT) * gap
        return pool

    def _enumerate(self, completions: list[Completions], less: float, work: float) -> Pool | None:
        """Return the routes within a gap that is `less` than that of the completions."""
        context, routes, budget = self._context, self._routes, self._context.budget
        pool, tie = [], context.incumbent.resolution / CLEAR
        labels = int(min(context.parameters.enumeration_limit, 4 * work / LABEL_WORK))
        try:
            with budget.at_most(work):
                for fleet, (pricer, own) in enumerate(
                    zip(routes.pricers, completions, strict=True)
                ):
                    weights = None if self._weights is None else self._weights[fleet]
                    within = own._replace(threshold=own.threshold - less)
                    paths = pricer.enumerate(within, weights, labels, budget, tie)
                    columns = Columns.of_fleet(fleet, paths, pricer.costs(paths))
                    pool.append(routes.oriented(columns[np.isfinite(columns.costs)]))
        except OverBudgetError:
            log.debug("enumeration fails")
            return None
        return tuple(pool)

    def _thin(self, pool: Pool, node: Node, relaxation: Relaxation, gap: float) -> None:
        master = node.master
        reduced = self._routes.inspect(pool, master, relaxation.duals)
        node.pool = tuple(part[costs <= gap] for part, costs in zip(pool, reduced, strict=True))
        master.ban(master.reduced_costs(relaxation.duals) > gap)
        if node.pool_size <= WHOLE_POOL:
            columns = Columns.joined(node.pool)
            if (missing := master.lacks(columns)).any():
                master.add_columns(columns[missing])
        self._context.verify(node, "fixing in the pool")
