"""What all parts of one search share."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from bpc.engine.formulation import Formulation, Outline, Plan, Tour
from bpc.engine.search.clock import Clock
from bpc.engine.search.incumbent import Incumbent
from bpc.engine.search.node import Node
from bpc.parameters import Parameters
from master.columns import Columns, Floats, padded
from master.items import Items
from master.master import Solution
from master.sifting import Sifter
from pricing.budget import Budget

# The gap that steers the search is at most this share of the bound, also with no incumbent.
WIDEST_GAP = 0.1
LONG_ROUTE = 11  # items; with shorter routes the LP finds good duals sooner


def unverified(node: Node, step: str) -> None:
    """The `verify` of a search without a debug solution."""


def no_pause(bound: float, like_root: bool) -> None:
    """The `pause` of a search that runs no heuristics."""


@dataclass
class Context:
    """The formulation, settings, incumbent and accounts of a search.

    Attributes
    ----------
    budget, sifter
        They count the work of pricing and of the LP. Work, never the clock, steers the search.
    executor
        Runs kernels beside the search's own thread, if there is more than one.
    verify
        Called after each step that may exclude solutions, with the step's name.
    pause
        Called before each round of pricing, so that heuristics need not wait for a slow LP. It
        gets the node's bound, and whether the node is like a root.
    """

    formulation: Formulation
    outline: Outline
    parameters: Parameters
    incumbent: Incumbent
    clock: Clock
    budget: Budget
    sifter: Sifter
    random: np.random.Generator
    executor: Executor | None = None
    verify: Callable[[Node, str], None] = unverified
    pause: Callable[[float, bool], None] = no_pause
    heuristics_only: bool = False
    _last_offer: Plan | None = None

    @property
    def items(self) -> Items:
        """What the routes cover."""
        return self.outline.items

    @property
    def work(self) -> int:
        """The work spent on bounds so far, in about nanoseconds."""
        return self.budget.work + self.sifter.work

    @property
    def has_long_routes(self) -> bool:
        """Whether those of the incumbent are so long that the master is very degenerate."""
        tours = self.incumbent.tours
        return self.items.served(columns_of(tours)).sum() >= LONG_ROUTE * len(tours) > 0

    def aside(self) -> "Context":
        """Return a context for another thread: with accounts of its own, and no heuristics."""
        return replace(
            self,
            budget=replace(self.budget, work_limit=math.inf),
            sifter=replace(self.sifter),
            random=self.random.spawn(1)[0],
            executor=None,
            pause=no_pause,
        )

    def closes(self, node: Node) -> bool:
        """Whether the node's bound leaves no room for a better solution."""
        return node.bound >= self.incumbent.cutoff

    def is_thorough_at(self, node: Node) -> bool:
        """Whether the node's bound matters more than the time to a proof."""
        return self.parameters.thorough_root and node.like_root

    def gap_above(self, bound: float) -> float:
        """Return how far a bound has to rise."""
        return min(self.incumbent.cutoff - bound, WIDEST_GAP * abs(bound) + 1e-9)

    def solve_lp(self, node: Node, phase_one: bool = False) -> Solution:
        """Solve the node's master, and offer its solution if that is integral."""
        self.budget.poll()
        with self.clock.charge("lp"):
            solution = node.master.solve(phase_one)
        if solution.integral:
            plan = self.plan_of(solution.whole_routes, solution.values)
            # A degenerate LP rests on one solution for many rounds, and the check is slow.
            if plan != self._last_offer:
                self._last_offer = plan
                self.incumbent.offer(plan)
        return solution

    def plan_of(self, columns: Columns, values: Floats) -> Plan:
        """Return a solution of the master as a plan, without the engine's rounding errors."""
        clean = [
            float(np.clip(round(value, 0 if variable.integer else 9), 0, variable.upper))
            for variable, value in zip(self.formulation.variables, values, strict=True)
        ]
        return Plan(tours_of(columns), clean)


def tours_of(columns: Columns) -> list[Tour]:
    """Return columns as tours."""
    return [Tour(int(columns.fleets[k]), columns.visits(k)) for k in range(len(columns))]


def columns_of(tours: Sequence[Tour]) -> Columns:
    """Return tours as columns, not yet costed."""
    fleets = np.array([tour.fleet for tour in tours], np.int64)
    return Columns(padded([tour.visits for tour in tours]), fleets, np.zeros(len(tours)))
