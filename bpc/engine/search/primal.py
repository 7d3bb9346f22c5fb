"""Schedules the primal heuristics beside the search for bounds."""

import logging
import math
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from bpc.engine.plugins import Annealer
from bpc.engine.search.annealing_runs import AnnealingRuns
from bpc.engine.search.clock import Stop
from bpc.engine.search.context import Context
from bpc.engine.search.diving import Diver
from bpc.engine.search.node import Node
from bpc.engine.search.own_runs import OwnRuns
from bpc.engine.search.restricted_master import RestrictedMaster, Shortlist
from bpc.engine.search.rounds import Relaxation
from bpc.engine.search.routes import Routes
from bpc.engine.search.state import State
from master.master import Solution

log = logging.getLogger("bpc.search")


class Allowance(NamedTuple):
    """How the heuristics' work is dealt out."""

    # For annealing from crossovers and from the LP's routes, and for two heuristics on the LP.
    shares: dict[str, float]
    advance: float = 0.0  # work before any bound, from `ADVANCE_ITEMS` on; far less below
    wide_gap: float = math.inf  # they do not weary at such a gap


USUAL = Allowance({"bred": 0.1, "guided": 0.25, "dive": 0.1, "master": 0.55})
# Under shifts plans fall into many families, of which short runs find the best only by chance.
UNDER_SHIFTS = Allowance({"bred": 0.7, "guided": 0.15, "dive": 0.1, "master": 0.05}, 4.5e9, 0.01)
ADVANCE_ITEMS = 80
# Their share of all work is scaled by the first of these just after a better solution, and falls
# towards the second while they find none. The first doubles as the work grows to that of a hard
# problem.
EAGER, WEARY, HARD_WORK = 1.5, 0.3, 6e9
BESIDE = 3  # and by this on a thread of their own
MIN_TURN, TURN_BESIDE, MASTER_TURN = 1_000_000, 1e8, 3e8
SMALL_POOL = 20_000  # the tree over so few routes finds solutions sooner than a heuristic
EASY_WORK = 1.5e9  # a problem that takes less is solved sooner than a restricted master is
# After so much work without a converged LP the heuristics run all the same; sooner if the bound is
# so near that a better solution may end the search.
LONG_WAIT, SHORT_WAIT, NEAR = 1e10, 1e9, 0.02


class Primal:
    """Gives the heuristics a share of the work, so that harder problems get more.

    They take turns, on another thread if there is one.
    """

    def __init__(self, context: Context, routes: Routes, own: Annealer | None = None) -> None:
        self._context, self._share = context, context.parameters.heuristic_share
        self.annealing = AnnealingRuns(context, routes) if own is None else OwnRuns(context, own)
        self.restricted_master: RestrictedMaster | None = None
        self.diver: Diver | None = None
        self._allowance = UNDER_SHIFTS if context.outline.has_shifts else USUAL
        self._spent = dict.fromkeys(self._allowance.shares, 0)
        self._called_at, self._credit = 0, 0.0
        self._best, self._best_at = math.inf, 0  # the incumbent's cost, and the work when it came
        self._dived = False
        self._latest: tuple[Node, Relaxation] | None = None
        self._shortlist: Shortlist | None = None  # of the latest
        self._running: tuple[str, Future[int]] | None = None

    def improve(self, state: State) -> None:
        """Find a first solution, or run until the heuristics have had their share."""
        if len(state.columns):
            self._catch_up(state.node, state.relaxation)
        elif self._share:
            done = self.annealing.begin()
            self._credit = self.annealing.work * (1 / done - 1 - 1 / 16)
            size = min(self._context.items.count / ADVANCE_ITEMS, 1)
            self._credit += self._allowance.advance * size**5

    def pause(self, bound: float, like_root: bool) -> None:
        """Give the heuristics their share while the work on a bound takes long."""
        context = self._context
        near = context.incumbent.cutoff - bound < NEAR * abs(bound)
        wait = SHORT_WAIT if near and like_root else LONG_WAIT
        if context.executor is not None or context.work > self._called_at + wait:
            self._earn()
            while self._behind() and bound < context.incumbent.cutoff:
                self._take_turn()

    def close(self) -> None:
        """Wait for a turn on another thread, once the search has stopped; keep what it found."""
        if self._running is not None:
            with suppress(Stop, TimeoutError):
                self._running[1].result()
        self.annealing.collect(complete=False)

    def _catch_up(self, node: Node, relaxation: Relaxation) -> None:
        context = self._context
        self._earn()
        self._latest, self._shortlist = (replace(node, master=node.master.copy()), relaxation), None
        if node.pool_size < SMALL_POOL and node.depth < 3 and context.incumbent.best:
            return
        if self.diver and self._share and node.depth and not self._dived:
            self._dived = True
            self._charge("dive", partial(self.diver.run, node, relaxation.solution, 0))
        while self._behind() and not context.closes(node):
            self._take_turn(node)

    def _earn(self) -> None:
        """Add the share of the work since the last call."""
        context = self._context
        if context.incumbent.cost < self._best or context.incumbent.best is None:
            self._best, self._best_at = context.incumbent.cost, context.work
        fresh = (self._best_at + EASY_WORK / 2) / (context.work + EASY_WORK / 2)
        if self._latest and (value := self._latest[1].solution.value):
            gap = abs(context.gap_above(value) / value)
            fresh = max(fresh, min(gap / self._allowance.wide_gap, 1) ** 2)
        eager = EAGER * (1 + min(context.work / HARD_WORK, 1))
        share = self._share * max(eager * math.sqrt(fresh), WEARY)
        earned = share * (context.work - self._called_at)
        self._called_at = context.work
        if context.executor is None:  # other threads' work counts too
            self._credit += earned * context.parameters.threads
        else:  # what an idle core could not use is not made up for later
            self._credit = min(self._credit + earned * BESIDE, max(self._credit, 2 * MASTER_TURN))

    def _behind(self) -> bool:
        """Whether a turn is due. None is while one is going on."""
        if self._running is not None and self._running[1].done():
            (name, future), self._running = self._running, None
            self._account(name, future.result())
            self.annealing.collect()
        return self._credit > 0 and self._running is None

    def _take_turn(self, at_rest: Node | None = None) -> None:
        context = self._context
        with context.clock.charge("heuristics", whole=True):
            name, turn = self._most_behind(at_rest)
        if context.executor is None or name == "dive":
            self._charge(name, turn)
        else:
            self._running = name, context.executor.submit(self._repeat, name, turn)

    def _most_behind(self, at_rest: Node | None) -> tuple[str, Callable[[], None]]:
        """Return the next turn. A dive needs a node that is not being priced."""
        master = self.restricted_master if self._context.work > EASY_WORK else None
        shares = self._allowance.shares
        for name in sorted(shares, key=lambda name: self._spent[name] / shares[name]):
            if name == "bred" or self._latest is None:
                break
            node, relaxation = self._latest
            if name == "guided":
                return name, partial(self._guide, relaxation.solution)
            if name == "dive" and self.diver and self._dived and at_rest:
                return name, partial(self.diver.run, at_rest, relaxation.solution, self._credit)
            if name == "master" and master:
                elite = self.annealing.elite_tours
                self._shortlist = self._shortlist or master.shortlist(node, relaxation, elite())
                return name, partial(master.run, self._shortlist, MASTER_TURN)
        return "bred", self.annealing.breed

    def _guide(self, solution: Solution) -> None:
        """Anneal from the routes of this solution or, now and then, of a dive's latest."""
        if self.diver and self.diver.solution and self._context.random.random() < 0.4:
            solution = self.diver.solution
        self.annealing.guide(solution)

    def _repeat(self, name: str, turn: Callable[[], None]) -> int:
        """Keep another thread busy for a while; return the work."""
        work = self._measured(name, turn)
        while 0 < work < TURN_BESIDE and name != "master":
            work += self._measured(name, turn)
        return work

    def _charge(self, name: str, turn: Callable[[], None]) -> None:
        context, before = self._context, self._context.work
        with context.clock.charge("heuristics", whole=True):
            work = self._measured(name, turn)
        self._called_at += context.work - before
        self._account(name, work and work + context.work - before)

    def _measured(self, name: str, turn: Callable[[], None]) -> int:
        """Return a turn's work. One that succeeds is free, so the next comes at once."""
        incumbent = self._context.incumbent
        cost, before = incumbent.cost, self._own_work()
        turn()
        if incumbent.cost < cost:
            log.debug("heuristic %s finds %.2f", name, incumbent.cost)
            return 0
        # The annealer may be unable to build a roster, and would then never use up its share.
        return max(self._own_work() - before, MIN_TURN)

    def _own_work(self) -> int:
        """Return the work that the search's account leaves out."""
        master = self.restricted_master
        return self.annealing.work + (master.work if master else 0)

    def _account(self, name: str, work: int) -> None:
        self._spent[name] += work
        self._credit -= work
