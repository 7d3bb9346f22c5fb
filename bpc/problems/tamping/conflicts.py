"""Finds a few jobs that cannot be done together, by searches in which nothing costs anything.

The other jobs are removed, but for those over which a detour is quicker than the direct trip, which
become optional. So a search that finds no plan proves that the whole problem has none.
"""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from bpc.framework import Progress, Result
from bpc.framework.runs import Run, following, run_search
from bpc.framework.words import some
from bpc.problems.tamping.model import TampingModel
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.reasons import ALLOW_IDLE
from bpc.problems.tamping.work import Job

# Each of these searches may take this share of the time that is left, and at most so many seconds.
SHARE, MOST_SECONDS = 0.15, 10.0
ALL_SECONDS = 60.0  # for making the set smaller
GROWTH, MOST_COMPARISONS = 3, 2e9


def solve_or_explain(problem: TampingProblem, run: Run) -> Result:
    """Do a run and, if there is no plan, give a reason.

    Deadlines are tried by themselves first, as the search for the cheapest plan is slow to refute.
    """
    if not problem.rules or run.method != "bpc" or run.initial is not None:
        return run_search(run)
    trials = _Trials(problem, run)
    required = [job for job in problem.jobs if job.penalty is None]
    if not (jobs := _most_urgent_without_a_plan(trials, required)):
        if trials.interrupted:
            return replace(trials.effort, stopped_by="interrupt")
        limit = None if run.parameters.time_limit is None else trials.seconds_left
        result = run_search(run._replace(parameters=replace(run.parameters, time_limit=limit)))
        trials.effort = result = following(trials.effort, result)
        if result.status != "infeasible":
            return result
        if not problem.allow_idle and (not required or trials.status(required) == "optimal"):
            return replace(result, reasons=(f"not every machine can be given a job; {ALLOW_IDLE}",))
        jobs = required
    reason = _reason(problem, _fewer(trials, jobs))
    return replace(trials.effort, status="infeasible", stopped_by=None, reasons=(reason,))


class _Trials:
    """Searches for any plan with certain jobs, within a run's limits. Machines may be idle."""

    def __init__(self, problem: TampingProblem, run: Run) -> None:
        self._run, self.interrupted = run, False
        free = np.where(np.isfinite(problem.travel_cost), 0.0, np.inf)
        self.problem = replace(problem, travel_cost=free, allow_idle=True)
        self.effort = Result(problem.name, "unknown", None, None, None, None, 0, 0.0, ())

    @property
    def seconds_left(self) -> float:
        limit = self._run.parameters.time_limit
        return math.inf if limit is None else max(limit - self.effort.seconds, 0)

    def refutes(self, jobs: Sequence[Job]) -> bool:
        return self.status(jobs) == "infeasible"

    def status(self, jobs: Sequence[Job]) -> str:
        if self.interrupted or not self.seconds_left:
            return "unknown"
        names = {job.name for job in jobs}
        free = [
            replace(
                job,
                cost_per_day=0,
                deadline=job.last_day,
                late_cost_per_day=None,
                penalty=None if job.name in names else 0,
            )
            for job in self.problem.jobs
            if job.name in names or job.name in self._shortcuts
        ]
        model, given = TampingModel(replace(self.problem, jobs=tuple(free))), self._run.parameters
        seconds = min(SHARE * self.seconds_left, MOST_SECONDS)
        parameters = replace(given, time_limit=seconds, gap=0.0, node_limit=None, threads=1)
        result = run_search(Run(model, parameters, progress=self._tick))
        self.interrupted = result.stopped_by == "interrupt"
        spent = {"feasibility": result.seconds}
        own = Result(
            result.instance, "unknown", None, None, None, None, 0, result.seconds, (), spent
        )
        self.effort = following(self.effort, own)
        return result.status

    @cached_property
    def _shortcuts(self) -> set[str]:
        times, fastest = self.problem.travel_time, max(m.pace for m in self.problem.machines)
        if len(self.problem.jobs) * times.size > MOST_COMPARISONS:
            return {job.name for job in self.problem.jobs}
        return {
            job.name
            for job in self.problem.jobs
            if (
                times[:, [job.location]] + times[job.location] + job.duration / fastest < times
            ).any()
        }

    def _tick(self, event: Progress) -> object:
        seconds, progress = self.effort.seconds + event.seconds, self._run.progress
        return progress and progress(Progress(seconds, None, None, 0, 0, "feasibility"))


def _most_urgent_without_a_plan(trials: _Trials, jobs: list[Job]) -> list[Job]:
    """Try ever more jobs in the order of their last days. Return none unless some have no plan."""
    last_day = partial(_last_day, trials.problem)
    jobs, count = sorted((job for job in jobs if last_day(job) < math.inf), key=last_day), 0
    while count < len(jobs):
        count = GROWTH * max(count, 2)
        if (status := trials.status(jobs[:count])) != "optimal":
            return jobs[:count] if status == "infeasible" else []
    return []


def _fewer(trials: _Trials, jobs: list[Job]) -> list[Job]:
    """Drop ever smaller groups of jobs, the least urgent first, while the rest has no plan."""
    jobs = sorted(jobs, key=lambda job: -_last_day(trials.problem, job))
    size, due = len(jobs), time.monotonic() + ALL_SECONDS
    while size > 1:
        size, first = (size + 1) // 2, 0
        while first < len(jobs) and time.monotonic() < due:
            rest = jobs[:first] + jobs[first + size :]
            if rest and trials.refutes(rest):
                jobs = rest
            else:
                first += size
    return jobs[::-1]


def _machines_last_day(problem: TampingProblem, job: Job) -> float:
    allowed = (m for m in problem.machines if job.machines is None or m.name in job.machines)
    days = (math.inf if m.last_day is None else problem.days.number(m.last_day) for m in allowed)
    return max(days, default=0)


def _last_day(problem: TampingProblem, job: Job) -> float:
    own = math.inf if job.last_day is None else problem.days.number(job.last_day)
    return min(own, _machines_last_day(problem, job))


def _reason(problem: TampingProblem, jobs: Sequence[Job]) -> str:
    def described(job: Job) -> str:
        last = _last_day(problem, job)
        if last == math.inf:
            return repr(job.name)
        limit = "due" if last < _machines_last_day(problem, job) else "its machines work until"
        return f"{job.name!r} ({limit} {problem.days.spoken(int(last))})"

    names = some(map(described, jobs))
    if all(_last_day(problem, job) == math.inf for job in jobs):
        return f"no routes lead to {'all of the jobs' if len(jobs) > 1 else 'job'} {names}"
    remedy = "allow more time, or give a late cost per day or a penalty"
    if len(jobs) == 1:
        return f"no machine can get to job {names} and do it in time; {remedy}"
    return f"the jobs {names} cannot all be done in time; {remedy}"
