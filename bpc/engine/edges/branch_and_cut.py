"""Searches the two-index LP for as long as that promises to beat the search over routes."""

import heapq
import logging
import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from bpc.engine.edges.relaxation import EdgeProgram
from bpc.engine.formulation import Plan, Tour
from bpc.engine.plugins import FRACTIONAL
from bpc.engine.search.context import Context
from bpc.engine.search.cutting import TailingOff
from bpc.engine.search.root import new_master
from master.columns import Floats
from master.engines.program import NumericalError
from master.master import Master
from master.separation.capacity import capacity_row, vehicles_for, violated_sets
from master.separation.capacity_search import Sets
from master.separation.fractional_sets import fractional_sets

log = logging.getLogger("bpc.search")

LONG_ROUTE, MOST_ITEMS = 12, 250  # items
CUTS, ROUND_WORK = 100, 6_000_000
ROOT_TAIL, NODE_TAIL = (0.003, 4), (0.02, 2)
CANDIDATES, SEMIFINALISTS, FEW_PIVOTS, MANY_PIVOTS = 60, 6, 20, 100
# The search over routes is expected to take this much work, times the cube of a route's items.
ROUTE_WORK = 2e6
FIRST_NODES, TRIAL = 3, 0.01  # the tree's size is guessed after so many nodes, and this share of it


class BranchAndCut:
    """Knows costs, loads and the number of routes. Other rules only make the check refuse plans.

    Attributes
    ----------
    root
        The LP after the root's cuts, once `bounds` has got so far.
    """

    def __init__(self, context: Context) -> None:
        self._context = context
        self._shares = [demand / most for demand, most in context.formulation.loads if most > 0]
        self._length = context.items.count / max(len(context.incumbent.tours), 1)
        self.root: EdgeProgram | None = None

    @property
    def applies(self) -> bool:
        """Whether the formulation suits, and the best solution has long routes."""
        context, formulation = self._context, self._context.formulation
        network = formulation.fleets[0].network
        return (
            len(formulation.fleets) == 1
            and bool(self._shares and context.incumbent.tours)
            and LONG_ROUTE <= self._length <= context.items.count <= MOST_ITEMS
            and not (formulation.variables or formulation.rows or formulation.penalties)
            and not formulation.base_cost
            and np.array_equal(network.items, np.arange(formulation.items + 1))
            and network.arc_costs_only
            and network.symmetric
        )

    def bounds(self) -> Iterator[float]:
        """Yield bounds on any solution better than the incumbent, and offer those it finds."""
        with suppress(NumericalError):  # the search over routes may have better luck
            yield from self._search()

    def seed(self, master: Master) -> None:
        """Give a master the cuts that bind in the root's LP."""
        if self.root is not None:
            sets = self.root.binding_sets
            vehicles = np.max([vehicles_for(sets, share) for share in self._shares], axis=0)
            master.add_rows(list(map(capacity_row, sets, vehicles)))

    def _search(self) -> Iterator[float]:
        context, fleet = self._context, self._context.formulation.fleets[0]
        master, routes = new_master(context), (fleet.minimum, min(fleet.maximum, MOST_ITEMS))
        root = EdgeProgram(
            fleet.network.cost, routes, master.unit, 100 * master.penalty, context.sifter
        )
        yield from self._tighten(root, TailingOff(*ROOT_TAIL))
        self.root, start = root, context.work
        waiting, nodes = [(root.bound, 0, root)], 0
        while waiting and waiting[0][0] < context.incumbent.cutoff:
            bound, _, node = heapq.heappop(waiting)
            yield bound
            context.pause(bound, True)
            closed = (bound - root.bound) / (context.incumbent.cutoff - root.bound)
            if nodes >= FIRST_NODES and not self._is_promising(nodes, closed, context.work - start):
                log.debug("branch-and-cut gives up after %d nodes, at %.2f", nodes, bound)
                return
            if not (children := self._children(node)):
                return
            for child in children:
                nodes += 1
                max(self._tighten(child, TailingOff(*NODE_TAIL)))
                heapq.heappush(waiting, (child.bound, nodes, child))
        log.debug("branch-and-cut ends after %d nodes", nodes)
        yield waiting[0][0]

    def _is_promising(self, nodes: int, closed: float, work: int) -> bool:
        """Each doubling of the tree closes about the same share of the root's gap."""
        allowed = ROUTE_WORK * self._length**3
        if work < TRIAL * allowed:
            return True
        return (1 - closed) * math.log(nodes) < closed * math.log(allowed / work)

    def _tighten(self, node: EdgeProgram, tail: TailingOff) -> Iterator[float]:
        """Add cuts while they pay, and yield the bound after each round."""
        context, edges = self._context, np.zeros(())
        while True:
            before = node.bound
            context.budget.spend(ROUND_WORK)
            node.solve(context.incumbent.cutoff)
            yield node.bound
            if node.bound >= context.incumbent.cutoff:
                return
            tail.record(node.bound - before, context.incumbent.cutoff - node.bound)
            edges, last = node.edges, edges
            whole = bool((np.abs(edges - edges.round()) < FRACTIONAL).all())
            if (tail.reached and not whole) or np.allclose(edges, last):
                return
            known, count = node.sets, len(node.sets)
            if node.bound > before + 1e-9 * abs(node.bound):  # else the same cuts might come back
                node.drop_slack_cuts()
                count = len(node.sets)
            for share in self._shares:
                sets = violated_sets(edges, share, known, CUTS, context.random)
                node.add(sets, 2 * vehicles_for(sets, share), np.full(len(sets), np.inf), True)
            if len(node.sets) == count:
                if whole:
                    context.incumbent.offer(Plan(_tours(edges.round().astype(np.int64))))
                return

    def _children(self, node: EdgeProgram) -> list[EdgeProgram]:
        """Split on the border of a set; return nothing if none is fractional."""
        sets, borders = self._candidates(node.edges)
        if not len(sets):
            return []
        node = node.copy()
        node.drop_slack_cuts()
        probe, gap = node.probe(), self._context.incumbent.cutoff - node.bound
        for pivots, kept in (FEW_PIVOTS, SEMIFINALISTS), (MANY_PIVOTS, 1):
            gains = node.gains(probe, *_branches(sets, borders), gap, pivots).reshape(2, -1)
            best = np.argsort(-gains.clip(1e-3 * gap).prod(axis=0), kind="stable")[:kept]
            sets, borders = sets[best], borders[best]
        children, (_, lower, upper) = [node.copy(), node.copy()], _branches(sets, borders)
        for side, child in enumerate(children):
            child.add(sets, lower[[side]], upper[[side]], is_cut=False)
        return children

    def _candidates(self, edges: Floats) -> tuple[Sets, Floats]:
        """Return the most fractional of grown sets, of edges as pairs, and of the set of all."""
        grown, _ = fractional_sets(edges, self._context.random)
        single = np.eye(len(edges), dtype=np.bool_)
        tails, heads = np.nonzero(np.triu(edges[1:, 1:] % 1 > 0))
        sets = np.vstack([~single[0], grown, single[tails + 1] | single[heads + 1]])
        borders = (np.einsum("si,ij->sj", sets, edges) * ~sets).sum(axis=1)
        distance = np.abs(borders / 2 % 1 - 0.5)
        chosen = np.argsort(distance, kind="stable")[:CANDIDATES]
        chosen = chosen[distance[chosen] < 0.5 - FRACTIONAL]
        return sets[chosen], borders[chosen]


def _branches(sets: Sets, borders: Floats) -> tuple[Sets, Floats, Floats]:
    """Return the sets and limits of all branches down, and then of all up."""
    even, unlimited = borders // 2 * 2, np.full(len(sets), np.inf)
    return np.vstack([sets, sets]), np.append(-unlimited, even + 2), np.append(even, unlimited)


def _tours(edges: np.ndarray) -> list[Tour]:
    """Return the routes of whole edges, and use the edges up."""
    tours = []
    while edges[0].any():
        path = [0]
        while (len(path) == 1 or path[-1]) and edges[path[-1]].any():
            path.append(int(edges[path[-1]].argmax()))
            edges[path[-2], path[-1]] -= 1
            edges[path[-1], path[-2]] -= 1
        tours.append(Tour(0, tuple(vertex for vertex in path if vertex)))
    return tours
