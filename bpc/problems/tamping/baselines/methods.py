"""Run one of the three exact methods."""

import math
import time
from collections.abc import Callable, Sequence
from importlib import import_module

from bpc.framework import InputError, Progress, Route, check
from bpc.problems.tamping.baselines import BASELINES
from bpc.problems.tamping.baselines.branch_and_bound import branch_and_bound, compile_search
from bpc.problems.tamping.baselines.greedy import greedy_plans
from bpc.problems.tamping.baselines.instance import Plan, flatten, is_feasible
from bpc.problems.tamping.baselines.tracker import Outcome, Tracker
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.work import Job, Machine


def compile_kernels(method: str) -> None:
    """Compile or load what a method needs, so that a timed `run` does not have to.

    Parameters
    ----------
    method
        "append", "include" or "milp".
    """
    _require_method(method)
    if method == "milp":
        import_module("bpc.problems.tamping.baselines.milp")
    else:
        problem = TampingProblem([Job("job", 0, 1, 1)], [Machine("machine", 0, 0)], [[0]], [[0]])
        compile_search(flatten(problem))


def run(
    problem: TampingProblem,
    method: str,
    *,
    time_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    gap: float = 0.0,
    upper_bound: float | None = None,
    initial: Sequence[Route] | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Outcome:
    """Solve a tamping problem with a baseline. Ctrl-C ends the run and keeps its result.

    Parameters
    ----------
    problem
        The problem to solve.
    method
        "append" or "include" for branch-and-bound, "milp" for the two-index model.
    time_limit
        Seconds of wall time. One greedy plan is built however short it is.
    threads
        Number of threads that search.
    seed
        Seed of "milp". The other two methods draw no random numbers.
    gap
        Stop when (cost - lower bound) / cost is at most this.
    upper_bound
        Only plans that cost strictly less count.
    initial
        A plan to start from, beside the greedy ones.
    progress
        Called in the calling thread, for each better plan and about once a second.

    Raises
    ------
    InputError
        If an option is out of range, or `initial` breaks a rule.
    """
    started = time.perf_counter()
    _require_method(method)
    _check_options(time_limit, threads, gap, upper_bound)
    deadline = math.inf if time_limit is None else started + time_limit
    tracker = None
    try:
        # Leave at least half of the time to the plans and the search.
        instance = flatten(problem, (started + deadline) / 2)
        given = None if initial is None else _as_plan(problem, initial)
        if not is_feasible(instance):
            return Outcome(None, math.inf, math.inf, 0, None)
        limit = math.inf if upper_bound is None else float(upper_bound)
        tracker = Tracker(problem, instance, started, deadline, gap, limit, progress)
        if given is not None:
            tracker.offer(given)
        for plan in greedy_plans(instance):
            tracker.offer(plan)
            if tracker.should_stop() and not tracker.out_of_scale:
                break
        tracker.report()
        _search(tracker, method, threads, seed)
        tracker.report(force=True)
    except KeyboardInterrupt:
        if tracker is None:
            return Outcome(None, 0.0, None, 0, "interrupt")
        tracker.interrupted = True
    return tracker.outcome()


def _search(tracker: Tracker, method: str, threads: int, seed: int) -> None:
    while True:
        if tracker.out_of_scale:
            tracker.rescale()
        if tracker.should_stop():
            return
        if method == "milp":
            from bpc.problems.tamping.baselines.milp import solve_milp  # CP-SAT is slow to import

            solve_milp(tracker, threads, seed)
        else:
            branch_and_bound(tracker, method == "append", threads)
        if not tracker.out_of_scale:
            return


def _require_method(method: str) -> None:
    if method not in BASELINES:
        raise InputError(f"method must be one of {', '.join(BASELINES)}, not {method!r}")


def _check_options(
    time_limit: float | None, threads: int, gap: float, upper_bound: float | None
) -> None:
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"time_limit must be at least 0, not {time_limit}")
    if threads < 1:
        raise InputError(f"threads must be at least 1, not {threads}")
    if not gap >= 0:
        raise InputError(f"gap must be at least 0, not {gap}")
    if upper_bound is not None and math.isnan(upper_bound):
        raise InputError("upper_bound must be a number, not nan")


def _as_plan(problem: TampingProblem, routes: Sequence[Route]) -> Plan:
    verdict = check(problem, routes)
    if not verdict.valid:
        raise InputError(f"initial: {'; '.join(verdict.violations)}")
    index = {job.name: number for number, job in enumerate(problem.jobs)}
    visits = {route.vehicle: route.visits for route in verdict.routes}
    return [[index[job] for job in visits.get(machine.name, ())] for machine in problem.machines]
