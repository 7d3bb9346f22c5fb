"""A primal heuristic: branch-and-bound over the routes of least reduced cost.

Items that follow each other both in the incumbent and in the LP's solution stay together, as in the
neighbourhoods of Danna, Rothberg and Le Pape (2005).
"""

import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.engine.formulation import Plan, Tour
from bpc.engine.search.context import Context, columns_of, tours_of
from bpc.engine.search.finishing import solve_as_mip
from bpc.engine.search.node import Node
from bpc.engine.search.reduction import Reduction
from bpc.engine.search.root import new_master
from bpc.engine.search.rounds import Relaxation
from bpc.engine.search.routes import Routes
from master.columns import Columns
from master.engines.program import NumericalError, least
from master.master import Master, Solution
from master.pool_tree import PoolTree
from master.rows import Rank1Row

log = logging.getLogger("bpc.search")

LISTED_ROUTES, TREE_ROUTES = 30_000, 3000
CUTS = 20  # more would raise the bound, but each node would take many more pivots
NODES = 60  # since the last better solution
# A pair stays together if its flow, give or take the noise, exceeds a threshold. That rises by a
# step after a tree that ended, and falls after one that did not.
FIRST_THRESHOLD, NOISE, STEP = 0.5, 0.2, 0.1
MOST_TREES = 8  # in one run


class Shortlist(NamedTuple):
    """Routes to search, the most promising first, and the LP that ranked them."""

    columns: Columns
    served: NDArray[np.bool_]  # (items, routes)
    master: Master
    solution: Solution


class RestrictedMaster:
    """Pools enumerated routes with those that the master and the annealer have seen.

    It has accounts of its own, so that `run` may go on beside the search.
    """

    def __init__(self, context: Context, routes: Routes, reduction: Reduction) -> None:
        self._context, self._routes, self._reduction = context.aside(), routes, reduction
        self._threshold = FIRST_THRESHOLD

    @property
    def work(self) -> int:
        """That of all runs so far."""
        return self._context.work

    def run(self, shortlist: Shortlist, work: float) -> None:
        """Offer the incumbent what about `work` of search finds."""
        work_limit, served = self.work + work, shortlist.served
        for _ in range(MOST_TREES):
            first, second = self._kept_pairs(shortlist.solution)
            fitting = np.flatnonzero((served[first] == served[second]).all(axis=0))
            with suppress(NumericalError):
                ended = self._search(self._master(shortlist, fitting[:TREE_ROUTES]))
                log.debug("%d routes at %.1f: %s", len(fitting), self._threshold, ended)
                step = STEP if ended else -STEP
                self._threshold = np.clip(self._threshold + step, NOISE, 1 + NOISE)
            if self.work > work_limit or not len(first):
                break

    def shortlist(self, node: Node, relaxation: Relaxation, elite: Sequence[Tour]) -> Shortlist:
        """Return the routes that may improve the incumbent. The node must not change any more."""
        context, routes, master = self._context, self._routes, node.master
        annealed = columns_of([*context.incumbent.tours, *elite])
        if context.formulation.rows:
            # The annealer chose their fleets without regard to the rows.
            annealed = routes.in_any_fleet(annealed)
        near = self._reduction.near_routes(node, relaxation, LISTED_ROUTES)
        columns = Columns.joined([master.columns, routes.oriented(annealed), near]).distinct()
        columns = routes.costed(columns[context.items.elementary(columns)])
        parts = tuple(columns[columns.fleets == fleet] for fleet in range(len(routes.pricers)))
        reduced = np.concatenate(routes.inspect(parts, master, relaxation.duals))
        columns = Columns.joined(parts)
        reduced[reduced > context.incumbent.cutoff - max(relaxation.floor, node.bound)] = np.inf
        used = np.append(relaxation.solution.routes.keys, self._incumbent_keys())
        reduced[columns.among(used) & np.isfinite(columns.costs)] = -master.penalty
        best = least(reduced, LISTED_ROUTES)
        columns = columns[best[np.argsort(reduced[best], kind="stable")]]
        served = np.zeros((context.items.size, len(columns)), np.bool_)
        served[context.items.on_nodes(columns).paths, np.arange(len(columns))[:, None]] = True
        return Shortlist(columns, served[1:], master, relaxation.solution)

    def _incumbent_keys(self) -> NDArray[np.int64]:
        return self._routes.oriented(columns_of(self._context.incumbent.tours)).keys

    def _kept_pairs(self, solution: Solution) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        context, items = self._context, self._context.items

        def edges(routes: Columns, amounts: np.ndarray) -> np.ndarray:
            flows = items.on_nodes(routes).flows(amounts, len(items.nodes), items.size).sum(axis=0)
            return np.triu(flows + flows.T, 1)[1 : items.count + 1, 1 : items.count + 1]

        best = columns_of(context.incumbent.tours)
        first, second = np.nonzero(edges(best, np.ones(len(best))))
        flow = edges(solution.routes, solution.amounts)[first, second].clip(max=1)
        kept = flow + context.random.uniform(-NOISE, NOISE, len(flow)) > self._threshold
        return first[kept], second[kept]

    def _master(self, shortlist: Shortlist, chosen: NDArray[np.int64]) -> Master:
        """Return a master over these routes and the incumbent's, with the weightiest cuts."""
        context, given = self._context, shortlist.master
        taken = shortlist.columns.among(self._incumbent_keys())
        taken[chosen] = True
        master = new_master(context)
        master.add_columns(shortlist.columns[taken])
        shared = slice(master.added_rows.start)
        master.duals = np.append(given.duals[shared], master.duals[master.added_rows])
        weights = np.abs(given.duals[given.added_rows]) * [row.removable for row in given.rows]
        cuts = [given.rows[k] for k in least(np.where(weights > 0, -weights, np.inf), CUTS)]
        everything = np.ones((context.items.size,) * 2, np.bool_)
        master.add_rows(
            [replace(cut, memory=everything) if isinstance(cut, Rank1Row) else cut for cut in cuts]
        )
        return master

    def _search(self, master: Master) -> bool:
        """Return whether the tree ended."""
        context, incumbent, nodes = self._context, self._context.incumbent, 0
        value = master.solve().value
        if value >= incumbent.cutoff:
            return True
        for routes in PoolTree(master, value, lambda: incumbent.cutoff, context.random).nodes():
            cost = incumbent.cost
            if routes is not None and context.formulation.variables:
                solve_as_mip(context, new_master(context), routes.distinct())
            elif routes is not None:
                incumbent.offer(Plan(tours_of(routes)))
            nodes = 0 if incumbent.cost < cost else nodes + 1
            if nodes > NODES:
                return False
        return True
