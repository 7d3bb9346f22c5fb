"""A random calendar for a problem, and rules under which it still has a plan."""

from dataclasses import replace
from datetime import date, time, timedelta
from random import Random

from bpc.framework import Route
from bpc.problems.tamping.calendar import WEEKDAYS, Calendar
from bpc.problems.tamping.check import check_tamping
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.work import Job

_FIRST_DAY = date(2027, 3, 1)  # a Monday
_PACES = 1.0, 0.8, 1.25
# The shares of the jobs that get each rule. Some of the deadlines may be missed at a cost.
_EARLIEST, _CLOSED, _ONE_MACHINE, _PENALTY, _DEADLINE, _SOFT = 0.1, 0.15, 0.1, 0.05, 0.25, 0.3


def below(random: Random, limit: int) -> int:
    """Return a whole number from 0 on."""
    # Of Python's methods, only random() is promised to give the same numbers in every version.
    return int(limit * random.random())


def with_a_calendar(problem: TampingProblem, random: Random) -> TampingProblem:
    """The deadlines are those of a plan that deals the jobs out in turn."""
    count, days = len(problem.machines), 2 + len(problem.jobs) // (2 * len(problem.machines))

    def some_day() -> date:
        return _FIRST_DAY + timedelta(below(random, days))

    def chance(share: float) -> bool:
        return random.random() < share

    machines = [
        replace(machine, pace=_PACES[k % len(_PACES)], days_off=(some_day(),))
        for k, machine in enumerate(problem.machines)
    ]
    jobs = [
        replace(
            job,
            earliest=some_day() if chance(_EARLIEST) else None,
            closed=tuple(sorted({some_day(), some_day()})) if chance(_CLOSED) else (),
            machines=(machines[j % count].name,) if chance(_ONE_MACHINE) else None,
            penalty=500 * (1 + below(random, 6)) if chance(_PENALTY) else None,
        )
        for j, job in enumerate(problem.jobs)
    ]
    calendar = Calendar(_FIRST_DAY, time(22), WEEKDAYS[:5], (_FIRST_DAY + timedelta(7),))
    problem = replace(problem, jobs=tuple(jobs), machines=tuple(machines), calendar=calendar)

    urgent = {job.name for job in jobs if chance(_DEADLINE)}

    def rank(job: Job) -> tuple[date, bool]:
        return job.earliest if isinstance(
            job.earliest, date
        ) else _FIRST_DAY, job.name not in urgent

    routes = {
        k: Route(machine.name, [job.name for job in sorted(jobs[k::count], key=rank)])
        for k, machine in enumerate(machines)
    }
    done_on = {
        e.job: e.day for r in check_tamping(problem, routes).routes for e in r.schedule or ()
    }
    for j, job in enumerate(jobs):
        if job.name in urgent:
            deadline = _FIRST_DAY + timedelta(done_on[job.name] - 1 + below(random, 3))
            late_cost = 100 * (1 + below(random, 5)) if chance(_SOFT) else None
            jobs[j] = replace(job, deadline=deadline, late_cost_per_day=late_cost)
    return replace(problem, jobs=tuple(jobs), name=f"{problem.name}-calendar")
