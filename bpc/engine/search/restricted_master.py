"""A primal heuristic: branch-and-cut over the routes of least reduced cost."""

import contextlib
import logging
from collections.abc import Callable, Sequence

import numpy as np

from bpc.engine.formulation import Tour
from bpc.engine.search.column_generation import Relaxation
from bpc.engine.search.context import Context, columns_of
from bpc.engine.search.node import Node
from bpc.engine.search.reduction import Reduction
from bpc.engine.search.routes import Routes
from bpc.engine.search.tree import Tree, Unfinished
from master.columns import Columns
from master.sifting import least, reduced_costs

log = logging.getLogger("bpc.search")

POOL_ROUTES = 6000
NODES = 1000
TAILS = (0.05, 1), (1.0, 0)  # of cutting: its root has a few rounds, and other nodes none


class RestrictedMaster:
    """Pools enumerated routes with those that the master and the annealer have seen.

    `children_of` works on a node without calling heuristics in turn.
    """

    def __init__(
        self,
        context: Context,
        routes: Routes,
        reduction: Reduction,
        children_of: Callable[[Node], Sequence[Node]],
    ) -> None:
        self._context, self._routes = context, routes
        self._reduction, self._children_of = reduction, children_of

    def run(self, node: Node, relaxation: Relaxation, elite: Sequence[Tour], work: float) -> None:
        """Offer the incumbent what about `work` of search finds."""
        context = self._context
        work_limit = context.work + work
        trial = Node(node.master.copy(), node.domains, node.bound)
        trial.use_pool(self._pool(node, relaxation, elite))

        def children_of(part: Node) -> Sequence[Node]:
            if part.depth and context.work > work_limit:
                raise Unfinished("node_limit")
            return self._children_of(part)

        tree = Tree(context.incumbent, node.bound)
        with contextlib.suppress(Unfinished):
            tree.explore(trial, children_of, NODES)
        self._routes.enter(node)
        log.debug("restricted master: %d nodes, best %.2f", tree.nodes, context.incumbent.cost)

    def _pool(
        self, node: Node, relaxation: Relaxation, elite: Sequence[Tour]
    ) -> tuple[Columns, ...]:
        routes, master = self._routes, node.master
        gap = self._context.gap_above(max(relaxation.floor, node.bound))
        near = self._reduction.near_routes(node, relaxation, POOL_ROUTES)

        annealed = columns_of(elite)
        if self._context.formulation.rows:
            # The annealer chose their fleets without regard to the rows.
            annealed = routes.in_any_fleet(annealed)
        seen = [master.columns[master.items.elementary(master.columns)], routes.oriented(annealed)]
        columns = routes.costed(Columns.joined([*seen, near]).distinct())
        reduced = reduced_costs(columns.costs, master.coefficients(columns), relaxation.duals)
        columns = columns[np.sort(least(np.where(reduced <= gap, reduced, np.inf), POOL_ROUTES))]
        return tuple(columns[columns.fleets == fleet] for fleet in range(len(routes.pricers)))
