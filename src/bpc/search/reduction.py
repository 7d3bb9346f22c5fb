"""Removes what reduced costs rule out, and enumerates the rest once that is little."""

import logging
import math

import numpy as np
from numpy.typing import NDArray

from bpc.search.column_generation import Relaxation
from bpc.search.context import Context
from bpc.search.node import Node
from bpc.search.routes import Routes
from master.columns import Columns
from pricing.budget import OverBudgetError
from pricing.pricer import Completions

log = logging.getLogger(__name__)

REPEAT_AT = 0.85  # eliminate again when the gap has shrunk to this share
RETRY_AT = 0.75  # and likewise try enumeration again
ELIMINATION_WORK = 40  # times an exact pricing call, at most
MIN_WORK = 2e8
ENUMERATION_SHARE, LABEL_WORK = 0.15, 600
WHOLE_POOL = 8000  # a pool this small goes into the master whole
ROUNDING_ERROR = 1e-10  # relative to the cutoff; keeps a route that is exactly at the threshold


def tie_weights(size: int, symmetric: bool) -> NDArray[np.int64]:
    """Return the arc weights that rank routes of equal cost, the same in every node."""
    weights = np.random.default_rng(0).integers(1, 1 << 40, (size, size))
    return np.minimum(weights, weights.T) if symmetric else weights


class Reduction:
    """Arc and window elimination, enumeration, and the thinning of an enumerated pool."""

    def __init__(self, context: Context, routes: Routes, weights: NDArray[np.int64]) -> None:
        self._context, self._routes, self._weights = context, routes, weights

    def reduce(self, node: Node, relaxation: Relaxation) -> bool:
        """Narrow a node; return whether it has just been enumerated."""
        context, parameters = self._context, self._context.parameters
        cutoff = context.incumbent.cutoff
        if math.isinf(cutoff):
            return False
        gap = cutoff - relaxation.floor + ROUNDING_ERROR * abs(cutoff)
        if node.pool is not None:
            with context.clock.charge("enumeration"):
                self._thin(node, node.pool, relaxation, gap)
            return False
        if not parameters.elimination or gap > REPEAT_AT * node.fixed_at:
            return False

        node.fixed_at = gap
        with context.clock.charge("elimination"):
            completions = self._eliminate(node, relaxation, gap)
        if completions is None or not parameters.enumeration_limit:
            return False
        if gap > RETRY_AT * node.enumeration_tried_at:
            return False
        with context.clock.charge("enumeration"):
            return self._enumerate(node, completions, gap)

    def _eliminate(
        self, node: Node, relaxation: Relaxation, gap: float
    ) -> list[Completions] | None:
        routes, budget = self._routes, self._context.budget
        prices = routes.prices(node.master, relaxation.duals)
        thresholds = gap + relaxation.duals[node.master.fleet_rows]
        try:
            with budget.at_most(MIN_WORK + ELIMINATION_WORK * routes.exact_work):
                completions = routes.each_fleet(
                    lambda k: routes.pricers[k].eliminate(prices[k], thresholds[k], budget)
                )
        except OverBudgetError:
            completions = None
        node.domains = tuple(pricer.domain for pricer in routes.pricers)
        routes.purge(node)
        self._context.verify(node, "arc elimination")
        log.info("gap %.2f leaves %d arcs", gap, sum(domain.arcs.sum() for domain in node.domains))
        return completions

    def _enumerate(self, node: Node, completions: list[Completions], gap: float) -> bool:
        context, routes, budget = self._context, self._routes, self._context.budget
        # An attempt may fail, so it gets only a share of the work that the search has cost so far.
        work = MIN_WORK / 4 + ENUMERATION_SHARE * context.work
        labels = int(min(context.parameters.enumeration_limit, work / LABEL_WORK))
        pool = []
        try:
            with budget.at_most(4 * work):
                for fleet, pricer in enumerate(routes.pricers):
                    paths = pricer.enumerate(completions[fleet], self._weights, labels, budget)
                    pool.append(
                        routes.oriented(Columns.of_fleet(fleet, paths, pricer.costs(paths)))
                    )
        except OverBudgetError:
            node.enumeration_tried_at = gap
            log.info("enumeration fails with %d labels", labels)
            return False

        node.pool = tuple(columns[np.isfinite(columns.costs)] for columns in pool)
        keys = np.concatenate([columns.keys for columns in node.pool])
        node.master.ban(~np.isin(node.master.columns.keys, keys))
        context.verify(node, "enumeration")
        log.info("enumerated %d routes", node.pool_size)
        return True

    def _thin(
        self, node: Node, pool: tuple[Columns, ...], relaxation: Relaxation, gap: float
    ) -> None:
        master, routes = node.master, self._routes
        reduced = routes.inspect(pool, master, relaxation.duals)
        pool = tuple(part[costs <= gap] for part, costs in zip(pool, reduced, strict=True))
        node.pool = pool
        master.ban(master.reduced_costs(relaxation.duals) > gap)
        if node.pool_size <= WHOLE_POOL:
            columns = Columns.joined(pool)
            if (missing := master.lacks(columns)).any():
                master.add_columns(columns[missing])
        self._context.verify(node, "fixing in the pool")
