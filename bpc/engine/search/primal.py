"""Schedules the primal heuristics beside the search for bounds."""

import itertools
import logging
import math
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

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

FIRST_EFFORT, BRED_EFFORT, GUIDED_EFFORT = 400, 150, 40  # iterations for each item
# The LP's routes fit each other so well that more heat would only spoil them.
GUIDED_HEAT, BRED_HEAT = (0.004, 0.05), (0.01, 0.25)
# Of the heuristics' work: annealing from the LP's routes and from crossovers, and two on the LP.
SHARES = {"guided": 0.25, "bred": 0.1, "dive": 0.1, "master": 0.55}
# Their share of all work is scaled by the first of these just after a better solution, and falls
# towards the second while they find none.
EAGER, WEARY = 3.0, 0.3
ALONE_EFFORT, ALONE_RUNS = 600, 3  # doublings of the effort, when the heuristic runs alone
# In turn, the share of an LP route's items that must be unserved for it to be taken.
MIN_FRESH = 0.7, 1.0, 1.0
FIRST_PART, FIRST_WORK = 15_000, 5e8
MIN_TURN = 1_000_000
SMALL_POOL = 20_000  # the tree over so few routes finds solutions sooner than a heuristic
EASY_WORK = 5e8  # a problem that takes less is solved sooner than a restricted master is
MASTER_TURN = 3e8
# After so much work without a converged LP the annealer runs all the same; sooner if the bound is
# so near that a better solution may end the search.
LONG_WAIT, SHORT_WAIT, NEAR = 1e10, 1e9, 0.02


class Primal:
    """Gives the heuristics a share of the work, so that harder problems get more."""

    def __init__(self, context: Context, routes: Routes) -> None:
        self._context, self._routes = context, routes
        self._share = context.parameters.heuristic_share
        self._search = RuinRecreate(context.formulation, context.parameters.seed)
        self._items = context.formulation.items
        self.restricted_master: RestrictedMaster | None = None
        self.diver: Diver | None = None
        self._spent = dict.fromkeys(SHARES, 0)
        self._turn, self._called_at, self._annealed, self._credit = 0, 0, 0, 0.0
        self._best, self._best_at = math.inf, 0  # the incumbent's cost, and the work when it came
        self._dived = False
        self._running: Future[None] | None = None
        self._finished = False
        self._offered = self._completed = math.inf  # the annealer's best cost at the last of each

    def improve(self, state: State) -> None:
        """Find a first solution, or run until the heuristics have had their share."""
        if len(state.columns):
            self._catch_up(state.node, state.relaxation)
        elif self._share:
            self._begin()

    def _begin(self) -> None:
        # Small problems are solved well with less than their share.
        effort = FIRST_EFFORT * min(self._items, self._items**2 // 50 + 1)
        parts, done = max(-(-effort // FIRST_PART), 1), 0
        # On large ones a first bound is more urgent than the rest of it.
        while done < parts and not (self._search.work > FIRST_WORK and self._search.best):
            self._run(partial(self._search.improve, effort // parts))
            done += 1
        self._annealed = self._search.work
        self._credit = self._annealed * (parts / done - 1 - 1 / 16)

    def pause(self, bound: float, like_root: bool) -> None:
        """Give the annealer its share while the work on a bound takes long."""
        context = self._context
        near = context.incumbent.cutoff - bound < NEAR * abs(bound)
        if context.work > self._called_at + (SHORT_WAIT if near and like_root else LONG_WAIT):
            self._earn()
            while self._behind() and bound < context.incumbent.cutoff:
                self._charge("bred", self._breed)

    def run_alone(self) -> None:
        """Improve until the time limit or, if there is none, for a fixed effort."""
        effort = ALONE_EFFORT * min(self._items, 100)
        for run in itertools.count():
            self._run(partial(self._search.improve, effort << min(run, ALONE_RUNS)))
            if run == ALONE_RUNS and self._context.parameters.time_limit is None:
                break

    def close(self) -> None:
        """End a run that is going on in the background, and keep what it found."""
        self._finished = True
        if self._running is not None:
            self._running.result()
        self._collect(complete=False)

    def _catch_up(self, node: Node, relaxation: Relaxation) -> None:
        context = self._context
        self._earn()
        if node.pool_size < SMALL_POOL and node.depth < 3 and context.incumbent.best:
            return
        if self.diver and self._share and node.depth and not self._dived:
            self._dived = True
            self._charge("dive", partial(self.diver.run, node, relaxation.solution, 0))
        while self._behind() and not context.closes(node):
            self._take_turn(node, relaxation)

    def _earn(self) -> None:
        """Add the share of the work since the last call."""
        context = self._context
        if context.incumbent.cost < self._best or context.incumbent.best is None:
            self._best, self._best_at = context.incumbent.cost, context.work
        fresh = (self._best_at + EASY_WORK) / (context.work + EASY_WORK)
        share = self._share * max(EAGER * math.sqrt(fresh), WEARY)
        # A heuristic on a core of its own delays nothing, and other threads' work counts too.
        share *= context.parameters.threads if context.executor is None else 4
        self._credit += share * (context.work - self._called_at)
        self._called_at = context.work

    def _behind(self) -> bool:
        """Whether a turn is due. None is while one is going on in the background."""
        if self._running is not None and self._running.done():
            self._running.result()
            self._running = None
            self._collect()
        return self._credit > 0 and self._running is None

    def _take_turn(self, node: Node, relaxation: Relaxation) -> None:
        context, solution = self._context, relaxation.solution
        self._turn += 1
        turns: dict[str, Callable[[], None]] = {"guided": partial(self._guide, solution)}
        turns["bred"] = self._breed
        if self.diver and self._dived:
            turns["dive"] = partial(self.diver.run, node, solution, self._credit)
        if self.restricted_master and context.work > EASY_WORK:
            turns["master"] = partial(self._restrict, self.restricted_master, node, relaxation)
        name = min(turns, key=lambda name: self._spent[name] / SHARES[name])
        self._charge(name, turns[name])

    def _charge(self, name: str, turn: Callable[[], None]) -> None:
        context = self._context
        cost, before = context.incumbent.cost, context.work
        with context.clock.charge("heuristics", whole=True):
            turn()
        # The annealer may be unable to build a roster, and would then never use up its share.
        work = max(context.work - before + self._search.work - self._annealed, MIN_TURN)
        self._called_at += context.work - before
        self._annealed = self._search.work
        if context.incumbent.cost < cost:  # the turn is free, so the next comes at once
            log.debug("heuristic %s finds %.2f", name, context.incumbent.cost)
        else:
            self._spent[name] += work
            self._credit -= work

    def _breed(self) -> None:
        run = partial(self._search.improve, BRED_EFFORT * self._items, heat=BRED_HEAT)
        self._run(run, beside=True)

    def _guide(self, solution: Solution) -> None:
        """Anneal from the routes of this solution or, now and then, of a dive's latest."""
        random = self._context.random
        if self.diver and self.diver.solution and random.random() < 0.4:
            solution = self.diver.solution
        heat = math.exp(random.uniform(*np.log(GUIDED_HEAT)))
        start = self._rounded(solution, MIN_FRESH[self._turn % len(MIN_FRESH)])
        run = partial(self._search.anneal, GUIDED_EFFORT * self._items, start, heat)
        self._run(run, beside=True)

    def _restrict(self, heuristic: RestrictedMaster, node: Node, relaxation: Relaxation) -> None:
        heuristic.run(node, relaxation, self._search.elite_tours(), MASTER_TURN)

    def _run(self, annealing: Callable[..., None], beside: bool = False) -> None:
        context = self._context
        if context.incumbent.tours:
            self._search.offer(context.incumbent.tours)
        if beside and context.executor is not None:
            self._running = context.executor.submit(annealing, should_stop=self._should_stop)
            return
        with context.clock.charge("heuristics"):
            annealing(should_stop=self._should_stop)
        self._collect()

    def _should_stop(self) -> bool:
        context = self._context
        if not context.clock.on_own_thread:
            return self._finished
        self._collect(complete=context.incumbent.best is None)
        context.budget.poll()
        return False

    def _collect(self, complete: bool = True) -> None:
        """Offer the annealer's best. It knows no side rows, so a MIP has to `complete` it."""
        context, tours, cost = self._context, self._search.best, self._search.best_cost
        if tours is None:
            return
        variables, rows = context.formulation.variables, context.formulation.rows
        if not variables and cost < self._offered:
            self._offered = cost
            context.incumbent.offer(Plan(tours))
        if (rows or variables) and complete and cost < self._completed:
            self._completed = cost
            columns = self._routes.in_any_fleet(columns_of(tours))
            if len(columns):
                solve_as_mip(context, new_master(context), columns)

    def _rounded(self, solution: Solution, min_fresh: float) -> list[Tour]:
        """Take routes of the LP's solution, the most used first, that have few items twice."""
        order = np.argsort(
            -solution.amounts * self._context.random.uniform(0.5, 1, len(solution.amounts))
        )
        room = [fleet.maximum for fleet in self._context.formulation.fleets]
        tours, served = [], {0}
        for fleet, visits in tours_of(solution.routes[order]):
            items = self._context.formulation.fleets[fleet].network.items[list(visits)]
            fresh = set(items.tolist()) - served
            if room[fleet] and len(fresh) >= min_fresh * np.count_nonzero(items):
                tours.append(Tour(fleet, visits))  # the annealer drops a second visit to an item
                served |= fresh
                room[fleet] -= 1
        return tours
