"""The best solution so far, and what a bound must reach to prove it."""

import math
import threading
from collections.abc import Callable, Sequence

from bpc.engine.formulation import Plan, Tour
from bpc.engine.search.precision import Precision

# Returns the cost of a solution, or None if it is not valid.
Judge = Callable[[Plan], float | None]


class Incumbent:
    """Accepts solutions that the judge finds valid, cheaper, and below the user's upper bound.

    Attributes
    ----------
    cutoff
        A computed bound at or above this ends the search for better solutions.
    resolution
        The least saving that is looked for; infinite until there is a cost to save on.
    lock
        While one thread holds it, no other changes the solution or calls the judge.
    """

    def __init__(self, judge: Judge, precision: Precision, upper_bound: float | None) -> None:
        self.judge, self.precision = judge, precision
        self.best: tuple[float, Plan] | None = None
        self.on_better: Callable[[], None] = lambda: None
        self._upper_bound = self.cutoff = math.inf if upper_bound is None else upper_bound
        self.resolution, self.lock = math.inf, threading.RLock()
        self._unsearched = math.inf  # solutions from this cost on may have been overlooked
        self._set_cutoff()

    @property
    def plan(self) -> Plan | None:
        """The best solution."""
        return None if self.best is None else self.best[1]

    @property
    def tours(self) -> Sequence[Tour]:
        """Those of the best solution, or none."""
        return [] if self.best is None else self.best[1].tours

    @property
    def cost(self) -> float:
        """What a solution must cost less than."""
        return self._upper_bound if self.best is None else self.best[0]

    @property
    def provable(self) -> bool:
        """Whether a bound that reaches the cutoff proves that nothing is better."""
        return self._unsearched >= self.cost

    def offer(self, plan: Plan) -> bool:
        """Keep a solution if it is better; return whether it was."""
        with self.lock:
            cost = self.judge(plan)
            if cost is None or cost >= self.cost:
                return False
            self.best = cost, Plan(list(plan.tours), tuple(plan.values))
            self._set_cutoff()
        self.on_better()
        return True

    def rounded_up(self, bound: float) -> float:
        """Return the best bound on the optimum that a bound on better solutions implies."""
        with self.lock:
            proven = math.inf if bound >= self.cutoff else self.precision.rounded_up(bound)
            return min(proven, self.cost, self._unsearched)

    def _set_cutoff(self) -> None:
        cost, precision = self.cost, self.precision
        if math.isinf(cost):
            return
        self.resolution = precision.resolution(cost)
        if not precision.suffices(cost):
            self._unsearched = min(self._unsearched, cost - 2 * self.resolution)
            self.cutoff = cost - self.resolution
        elif precision.step:
            self.cutoff = precision.step_below(cost, on_a_step=self.best is not None)
        else:
            self.cutoff = cost if self.best is None else cost - self.resolution
