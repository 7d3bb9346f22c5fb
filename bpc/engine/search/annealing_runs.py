"""The annealer as a search uses it: from what it starts, and where its solutions go."""

import itertools
import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from bpc.engine.formulation import Plan, Tour
from bpc.engine.heuristic import RuinRecreate
from bpc.engine.heuristic.search import LONGEST_RUN
from bpc.engine.search.clock import Stop
from bpc.engine.search.context import Context, columns_of, tours_of
from bpc.engine.search.finishing import solve_as_mip
from bpc.engine.search.root import new_master
from bpc.engine.search.routes import Routes
from master.master import Solution

FIRST_EFFORT, BRED_EFFORT, GUIDED_EFFORT = 400, 150, 40  # iterations for each item
# The LP's routes fit each other so well that more heat would only spoil them.
GUIDED_HEAT, BRED_HEAT = (0.004, 0.05), (0.01, 0.25)
ALONE_EFFORT, ALONE_RUNS = 600, 3  # doublings of the effort, when the heuristic runs alone
# In turn, the share of an LP route's items that must be unserved for it to be taken.
MIN_FRESH = 0.7, 1.0, 1.0
FIRST_PART, FIRST_WORK = 15_000, 5e8
# With so many items, one slow cooling does better than many short runs, though it shows little
# until it ends. Its length follows from the speed of a trial run.
MANY_ITEMS, SLOW_HEAT, TRIAL_EFFORT = 300, 0.5, 10


class AnnealingRuns:
    """Any one thread at a time may make a run."""

    def __init__(self, context: Context, routes: Routes) -> None:
        self._context, self._routes = context, routes
        self.search = RuinRecreate(context.formulation, context.parameters.seed)
        self._items, self._fresh = context.formulation.items, itertools.cycle(MIN_FRESH)
        self._offered = self._completed = math.inf  # the annealer's best cost at the last of each

    @property
    def work(self) -> int:
        """That of all runs so far."""
        return self.search.work

    def elite_tours(self) -> list[Tour]:
        """Return the routes of good solutions."""
        return self.search.elite_tours()

    def begin(self) -> float:
        """Look for a first solution; return what share of the usual effort that took."""
        # Small problems are solved well with less than their share.
        effort = FIRST_EFFORT * min(self._items, self._items**2 // 50 + 1)
        parts, done = max(-(-effort // FIRST_PART), 1), 0
        # On large ones a first bound is more urgent than the rest of it.
        while done < parts and not (self.search.work > FIRST_WORK and self.search.best):
            self._run(partial(self.search.improve, effort // parts))
            done += 1
        return done / parts

    def mend(self, draft: Sequence[Tour]) -> None:
        """Make a solution of routes that may miss items or break limits, and change little."""
        self._run(partial(self.search.anneal, GUIDED_EFFORT * self._items, draft, 0.0))

    def run_alone(self) -> None:
        """Improve until the time limit or, if there is none, for a fixed effort."""
        effort = ALONE_EFFORT * min(self._items, 100)
        if self._items >= MANY_ITEMS and self._context.parameters.time_limit is not None:
            self._cool_slowly()
        for run in itertools.count():
            self._run(partial(self.search.improve, effort << min(run, ALONE_RUNS)))
            if run == ALONE_RUNS and self._context.parameters.time_limit is None:
                break

    def breed(self) -> None:
        """Anneal from a crossover of earlier solutions."""
        self._run(partial(self.search.improve, BRED_EFFORT * self._items, heat=BRED_HEAT))

    def guide(self, solution: Solution) -> None:
        """Anneal from the routes of an LP's solution."""
        heat = math.exp(self._context.random.uniform(*np.log(GUIDED_HEAT)))
        start = self._rounded(solution, next(self._fresh))
        self._run(partial(self.search.anneal, GUIDED_EFFORT * self._items, start, heat))

    def collect(self, complete: bool = True) -> None:
        """Offer the annealer's best. It knows no side rows, so a MIP has to `complete` it."""
        context, tours, cost = self._context, self.search.best, self.search.best_cost
        if tours is None:
            return
        variables, rows = context.formulation.variables, context.formulation.rows
        if not variables and cost < self._offered:
            self._offered = cost
            context.incumbent.offer(Plan(tours))
        # That takes the pricers, which are the search's own.
        complete = complete and context.clock.on_own_thread
        if (rows or variables) and complete and cost < self._completed:
            self._completed = cost
            columns = self._routes.in_any_fleet(columns_of(tours))
            if len(columns):
                solve_as_mip(context, new_master(context), columns)

    def _cool_slowly(self) -> None:
        """Make one run that takes about as long as the time limit allows."""
        clock, trial = self._context.clock, TRIAL_EFFORT * self._items
        start = clock.seconds
        self._run(partial(self.search.anneal, trial, self.search.best, SLOW_HEAT))
        iterations = min(
            trial * clock.seconds_left() / (clock.seconds - start), LONGEST_RUN * self._items
        )
        self._run(partial(self.search.anneal, int(iterations), self.search.best, SLOW_HEAT))

    def _run(self, annealing: Callable[..., None]) -> None:
        context = self._context
        if tours := context.incumbent.tours:
            self.search.offer(tours)
        try:
            with context.clock.charge("heuristics"):
                annealing(should_stop=self._should_stop)
        except (Stop, KeyboardInterrupt):
            self.collect(complete=False)
            raise
        self.collect()

    def _should_stop(self) -> bool:
        self.collect(complete=self._context.incumbent.best is None)
        self._context.budget.poll()
        return False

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
