"""Schedules the primal heuristics beside the search for bounds."""

import itertools
import logging
import math
from collections.abc import Callable
from concurrent.futures import Future

import numpy as np

from bpc.engine.formulation import Plan, Tour
from bpc.engine.heuristic import RuinRecreate
from bpc.engine.search.column_generation import Relaxation
from bpc.engine.search.context import Context, columns_of, tours_of
from bpc.engine.search.diving import Diver
from bpc.engine.search.finishing import solve_as_mip
from bpc.engine.search.node import Node
from bpc.engine.search.restricted_master import RestrictedMaster
from bpc.engine.search.root import new_master
from bpc.engine.search.routes import Routes
from bpc.engine.search.state import State
from master.master import Solution

log = logging.getLogger("bpc.search")

FIRST_EFFORT = 600  # iterations for each item
GUIDED_EFFORT, GUIDED_HEAT = 100, 0.12
ALONE_RUNS = 3  # doublings of the effort, when the heuristic runs alone
MIN_FRESH = 0.7  # share of an LP route's items that must be unserved for it to be taken
SMALL_POOL = 20_000  # the tree over so few routes finds solutions sooner than a heuristic
MASTER_SPACING = 1.6  # the search's work grows by this factor between two restricted masters
MIN_MASTER_WORK = 2e9  # an easier problem is solved sooner than a restricted master is
# After so much work without a converged LP the annealer runs all the same; sooner if the bound is
# so near that a better solution may end the search.
LONG_WAIT, SHORT_WAIT, NEAR = 1e10, 1e9, 0.02


class Primal:
    """Gives the heuristics a fixed share of the work, so that harder problems get more."""

    def __init__(self, context: Context, routes: Routes) -> None:
        self._context, self._routes = context, routes
        self._share = context.parameters.heuristic_share
        self._search = RuinRecreate(context.formulation, context.parameters.seed)
        self._items = context.formulation.items
        self.restricted_master: RestrictedMaster | None = None
        self.diver: Diver | None = None
        self._lp_work, self._first_work, self._turn, self._called_at = 0, 0, 0, 0
        self._dived = False
        self._master_due_at = MIN_MASTER_WORK
        self._running: Future[None] | None = None
        self._finished = False
        self._offered = self._completed = math.inf  # the annealer's best cost at the last of each

    def improve(self, state: State) -> None:
        """Find a first solution, or run until the heuristics have had their share."""
        if len(state.columns):
            self._catch_up(state.node, state.relaxation)
        elif self._share:
            # Small problems are solved well with less than their share.
            self._run(None, FIRST_EFFORT * min(self._items, self._items**2 // 50 + 1))
            self._first_work = self._search.work

    def pause(self, node: Node) -> None:
        """Give the annealer its share while column generation takes long."""
        context = self._context
        near = context.incumbent.cutoff - node.bound < NEAR * abs(node.bound)
        if context.work > self._called_at + (SHORT_WAIT if near and node.like_root else LONG_WAIT):
            self._catch_up(node, None)

    def run_alone(self) -> None:
        """Improve until the time limit or, if there is none, for a fixed effort."""
        effort = FIRST_EFFORT * min(self._items, 100)
        for run in itertools.count():
            self._run(None, effort << min(run, ALONE_RUNS))
            if run == ALONE_RUNS and self._context.parameters.time_limit is None:
                break

    def close(self) -> None:
        """End a run that is going on in the background, and keep what it found."""
        self._finished = True
        if self._running is not None:
            self._running.result()
        self._collect(complete=False)

    def _catch_up(self, node: Node, relaxation: Relaxation | None) -> None:
        context = self._context
        self._called_at = context.work
        if self._running is not None:
            if not self._running.done():
                return
            self._running.result()
            self._running = None
            self._collect()
        if node.pool_size < SMALL_POOL and node.depth < 3 and context.incumbent.best:
            return
        if self.diver and relaxation and self._share and node.depth and not self._dived:
            self._dived = True
            self._on_lp(self.diver.run, node, relaxation.solution, 0)
        while self._behind() and not context.closes(node) and self._running is None:
            done = self._search.work + self._lp_work
            self._take_turn(node, relaxation)
            if self._search.work + self._lp_work == done and self._running is None:
                return  # the annealer can build no roster, and would never use up its share

    def _take_turn(self, node: Node, relaxation: Relaxation | None) -> None:
        context = self._context
        self._turn += 1
        if relaxation and self.restricted_master and context.work > self._master_due_at:
            elite, work = self._search.elite_tours(), self._share * context.work / 2
            self._on_lp(self.restricted_master.run, node, relaxation, elite, work)
            self._master_due_at = MASTER_SPACING * context.work
        elif relaxation is None or self._turn % 2 == 0:
            self._run(None, 2 * GUIDED_EFFORT * self._items, beside=True)
        elif self.diver and self._dived and self._turn % 4 == 3:
            self._on_lp(self.diver.run, node, relaxation.solution, self._search.work / self._turn)
        else:
            self._run(self._rounded(relaxation.solution), GUIDED_EFFORT * self._items, beside=True)

    def _on_lp(self, heuristic: Callable[..., None], *arguments: object) -> None:
        """Run a heuristic whose work the search counts as its own."""
        before = self._context.work
        with self._context.clock.charge("heuristics", whole=True):
            heuristic(*arguments)
        self._lp_work += self._context.work - before

    def _behind(self) -> bool:
        work = self._search.work + self._lp_work - self._first_work
        # A heuristic on a core of its own delays nothing.
        share = self._share * (1 if self._context.executor is None else 4)
        return work < share * self._context.work - self._first_work / 8

    def _run(self, start: list[Tour] | None, effort: int, beside: bool = False) -> None:
        context = self._context
        if context.incumbent.tours:
            self._search.offer(context.incumbent.tours)

        def run() -> None:
            if start is None:
                self._search.improve(effort, self._should_stop)
            else:
                self._search.anneal(effort, start, GUIDED_HEAT, self._should_stop)

        if beside and context.executor is not None:
            self._running = context.executor.submit(run)
            return
        with context.clock.charge("heuristics"):
            run()
        if self._collect():
            log.debug(
                "heuristic %s finds %.2f",
                "plain" if start is None else "guided",
                context.incumbent.cost,
            )

    def _should_stop(self) -> bool:
        context = self._context
        if not context.clock.on_own_thread:
            return self._finished
        self._collect(complete=context.incumbent.best is None)
        context.budget.poll()
        return False

    def _collect(self, complete: bool = True) -> bool:
        """Offer the annealer's best. It knows no side rows, so a MIP has to `complete` it."""
        context, tours, cost = self._context, self._search.best, self._search.best_cost
        before = context.incumbent.cost
        if tours is None:
            return False
        variables, rows = context.formulation.variables, context.formulation.rows
        if not variables and cost < self._offered:
            self._offered = cost
            context.incumbent.offer(Plan(tours))
        if (rows or variables) and complete and cost < self._completed:
            self._completed = cost
            columns = self._routes.in_any_fleet(columns_of(tours))
            if len(columns):
                solve_as_mip(context, new_master(context), columns)
        return context.incumbent.cost < before

    def _rounded(self, solution: Solution) -> list[Tour]:
        """Take routes of the LP's solution, the most used first, that have few items twice."""
        order = np.argsort(
            -solution.amounts * self._context.random.uniform(0.5, 1, len(solution.amounts))
        )
        room = [fleet.maximum for fleet in self._context.formulation.fleets]
        tours, served = [], {0}
        for fleet, visits in tours_of(solution.routes[order]):
            items = self._context.formulation.fleets[fleet].network.items[list(visits)]
            fresh = set(items.tolist()) - served
            if room[fleet] and len(fresh) >= MIN_FRESH * np.count_nonzero(items):
                tours.append(Tour(fleet, visits))  # the annealer drops a second visit to an item
                served |= fresh
                room[fleet] -= 1
        return tours
