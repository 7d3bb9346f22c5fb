"""The causes of infeasibility that need no search."""

from collections.abc import Iterator

from bpc.framework.checks import exceeds
from bpc.framework.words import amount, some
from bpc.problems.tamping.check import first_open_day, fits_a_shift, working_time
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.work import Job, Machine

ALLOW_IDLE = "give --allow-idle, or the setting 'allow idle'"


def plain_reasons(problem: TampingProblem) -> Iterator[str]:
    """Yield sentences that each rule out every plan."""
    jobs, machines = len(problem.jobs), len(problem.machines)
    if machines > jobs and not problem.allow_idle:
        yield f"every machine must do a job, but machines outnumber jobs ({machines} to {jobs})"
    if not problem.rules:
        return
    for job in problem.jobs:
        if job.penalty is None and all(_obstacle(problem, m, job) for m in problem.machines):
            yield f"no machine can do job {job.name!r}: {_obstacles(problem, job)}"
    for machine in problem.machines if jobs and not problem.allow_idle else ():
        if all(_obstacle(problem, machine, job) for job in problem.jobs):
            yield f"every machine must do a job, but {machine.name!r} can do none; {ALLOW_IDLE}"


def _obstacles(problem: TampingProblem, job: Job) -> str:
    by_cause: dict[str | None, list[str]] = {}
    for machine in problem.machines:
        if job.machines is None or machine.name in job.machines:
            by_cause.setdefault(_obstacle(problem, machine, job), []).append(repr(machine.name))
    causes = (f"for {some(names)}, {cause}" for cause, names in by_cause.items())
    return "; ".join(causes) or "its list of machines is empty"


def _obstacle(problem: TampingProblem, machine: Machine, job: Job) -> str | None:
    """Return why a machine cannot do a job, even if it were there and had nothing else to do."""
    calendar, minutes = problem.days, working_time(machine, job)
    if job.machines is not None and machine.name not in job.machines:
        return "it is not allowed"
    if not fits_a_shift(problem, machine, job):
        shift = amount(problem.shift_length)
        return f"it takes {amount(round(float(minutes), 2))} minutes, and a shift has {shift}"
    # A job that takes no time may be done as the shift of day 0 ends.
    soonest = int(exceeds(problem.shift_length + float(minutes) / 2, problem.shift_length))
    first = first_open_day(problem, machine, job, soonest)
    for name, last in (("its deadline", job.last_day), ("the machine's last", machine.last_day)):
        if last is not None and first > calendar.number(last):
            days = calendar.spoken(first), calendar.spoken(last)
            return f"its first possible day is {days[0]}, but {name} is {days[1]}"
    return None
