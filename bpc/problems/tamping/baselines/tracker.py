"""What all methods keep: the best plan, the proven bound, and the reasons to stop."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bpc.framework import Progress, Route, check
from bpc.framework.numbers import noise
from bpc.problems.tamping.baselines.instance import Instance, Plan, is_whole, plan_cost
from bpc.problems.tamping.problem import TampingProblem

COST_TOLERANCE = 5e-8  # relative, for real-valued costs
DEAR = 1e4  # times the best plan's cost; with real costs, larger numbers would blur the bounds
POLL_SECONDS = 0.02
REPORT_SECONDS = 1.0


@dataclass(frozen=True)
class Outcome:
    """The end of a baseline's run.

    Attributes
    ----------
    routes
        The best plan, without idle machines. None if there is none below the upper bound.
    lower_bound
        Proven. It equals the plan's cost if that is optimal, and is infinite if no plan exists.
    root_bound
        The bound before any branching. None if it is not known.
    nodes
        Partial solutions that were bounded or, for "milp", the solver's branches.
    stopped_by
        None if the search was completed, else "time_limit", "gap" or "interrupt".
    """

    routes: list[Route] | None
    lower_bound: float
    root_bound: float | None
    nodes: int
    stopped_by: str | None


class Tracker:
    """The state of a run. Any thread may `offer`; the rest is the calling thread's to change."""

    def __init__(
        self,
        problem: TampingProblem,
        instance: Instance,
        started: float,
        deadline: float,
        gap: float,
        upper_bound: float,
        progress: Callable[[Progress], object] | None,
    ) -> None:
        self.instance, self._problem = instance, problem
        self.deadline = deadline
        self.integral = is_whole(instance.cost, instance.rate)
        self._dearest = float(instance.cost.max(initial=0, where=np.isfinite(instance.cost)))
        self.plan: Plan | None = None
        # The plan's cost or, until there is a plan, the cost that one must stay below.
        self.cost = float(np.ceil(upper_bound)) if self.integral else upper_bound
        self.bound = 0.0  # on the cost of every plan that is below the cutoff
        self.root_bound: float | None = None
        self.nodes = 0
        self.open_nodes = 0
        self.interrupted = False
        self._started = started
        # A little less, so that rounding cannot report more than was asked for.
        self._gap = min(gap, 1.0) * (1 - 1e-9)
        self._progress = progress
        self._reported = (-math.inf, math.inf)  # when, and with which cost
        self._lock = threading.Lock()

    def offer(self, plan: Plan) -> None:
        """Keep a plan if it is the best so far."""
        cost = plan_cost(self.instance, plan)
        with self._lock:
            # Half the tolerance, so that whatever a search finds below the cutoff is kept.
            if cost < self.cost * (1 - self._tolerance / 2):
                self.cost, self.plan = cost, plan

    @property
    def _tolerance(self) -> float:
        if self.integral:
            return 0.0
        # A plan that differs from the user's upper bound by rounding alone is not below it.
        return 2 * noise(self.instance.jobs) if self.plan is None else COST_TOLERANCE

    @property
    def out_of_scale(self) -> bool:
        """Whether some arc dwarfs the best plan, so that the search should begin again."""
        return not self.integral and self._dearest > DEAR * self.cost > 0

    def rescale(self) -> None:
        """Make the arcs that no better plan can use just too dear, and forget the bounds."""
        cost, self._dearest = self.instance.cost, 2 * self.cost
        capped = np.where(np.isfinite(cost), np.minimum(cost, self._dearest), cost)
        self.instance = self.instance._replace(cost=capped)
        self.bound, self.root_bound = 0.0, None

    @property
    def cutoff(self) -> float:
        """The cost from which on plans are of no interest. It never rises."""
        with self._lock:
            return self._cutoff(0.0 if self.plan is None else self._gap)

    def _cutoff(self, gap: float) -> float:
        if self.integral:
            return float(np.ceil(self.cost * (1 - gap)))
        return self.cost * (1 - max(gap, self._tolerance))

    @property
    def lower_bound(self) -> float:
        """The proven bound on the cost of all plans."""
        bound = 0.0 if self.out_of_scale else min(self.bound, self.cutoff)
        return self.cost if bound >= self._cutoff(0.0) else bound

    def should_stop(self) -> bool:
        """Whether the bound has reached the cutoff, or the run must end without that."""
        ended = self.interrupted or time.perf_counter() >= self.deadline
        return ended or self.out_of_scale or self.bound >= self.cutoff

    def report(self, *, force: bool = False) -> None:
        """Tell the caller of a better plan at once, and of the rest every so often."""
        now, (then, reported) = time.perf_counter(), self._reported
        with self._lock:
            cost, plan = self.cost, self.plan
        if self._progress and (force or cost < reported or now - then >= REPORT_SECONDS):
            self._reported = (now, cost)
            bounds = None if plan is None else cost, min(self.lower_bound, cost)
            state = Progress(now - self._started, *bounds, self.nodes, self.open_nodes, "search")
            if plan is not None and cost < reported:
                routes = check(self._problem, self._routes(plan)).routes
                state = replace(state, event="solution", routes=routes)
            self.interrupted |= self._progress(state) is True

    def outcome(self) -> Outcome:
        """Return the result of the run so far."""
        bound = self.lower_bound
        if bound >= self.cost:
            stopped_by = None
        elif bound >= self.cutoff:
            stopped_by = "gap"
        else:
            stopped_by = "interrupt" if self.interrupted else "time_limit"
        routes = None if self.plan is None else self._routes(self.plan)
        root_bound = None if self.root_bound is None else min(self.root_bound, bound)
        return Outcome(routes, bound, root_bound, self.nodes, stopped_by)

    def _routes(self, plan: Plan) -> list[Route]:
        problem = self._problem
        return [
            Route(machine.name, [problem.jobs[job].name for job in jobs])
            for machine, jobs in zip(problem.machines, plan, strict=True)
            if jobs
        ]
