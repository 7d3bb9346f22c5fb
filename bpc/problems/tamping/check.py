"""The rules and costs of tamping."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from bpc.framework import Route, ScheduledJob, Verdict
from bpc.framework.checks import check_cover, exceeds, missing_arcs, total, written
from bpc.framework.words import amount
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.work import Job, Machine


def check_tamping(problem: TampingProblem, routes: Mapping[int, Route]) -> Verdict:
    """Validate numbered routes, and work out their schedules."""
    jobs = {job.name: job for job in problem.jobs}
    machines = {machine.name: machine for machine in problem.machines}
    routes = {k: rest for k, route in routes.items() if (rest := ahead(problem, route)).visits}
    optional = {job.name for job in problem.jobs if job.penalty is not None}
    violations = check_cover("job", jobs, routes.values(), optional)
    counts = Counter(route.vehicle for route in routes.values())
    for name in machines:
        if counts[name] > 1:
            violations.append(f"machine {name!r} has {counts[name]} routes")
        elif counts[name] == 0 and not problem.allow_idle:
            violations.append(f"machine {name!r} does no job, but every machine must be used")
    priced = []
    for number, route in routes.items():
        if route.vehicle not in machines:
            violations.append(f"route {number}: there is no machine {route.vehicle!r}")
            continue
        machine = machines[route.vehicle]
        work = [jobs[visit] for visit in route.visits if visit in jobs]
        if missing := missing_arcs(problem.travel_cost, _path(machine, work), "location"):
            violations += (f"route {number}: {fault}" for fault in missing)
            priced.append(Route(machine.name, [job.name for job in work], math.inf))
            continue
        priced.append(_price_schedule(problem, machine, work))
        for job, entry in zip(work, priced[-1].schedule or (), strict=True):
            violations += _broken_rules(problem, machine, job, entry.day)
    penalties = (job.penalty or 0 for job in left_undone(problem, routes.values()))
    return Verdict.of(priced, violations, penalties)


def ahead(problem: TampingProblem, route: Route) -> Route:
    """Return a route without the jobs that are done already."""
    if not problem.done:
        return route
    done = set(problem.done)
    return replace(route, visits=[name for name in route.visits if name not in done])


def left_undone(problem: TampingProblem, routes: Iterable[Route]) -> list[Job]:
    """Return the jobs that are on no route."""
    planned = {name for route in routes for name in route.visits}
    return [job for job in problem.jobs if job.name not in planned]


def working_time(machine: Machine, job: Job) -> Decimal:
    """Return the minutes that a job takes a machine."""
    return written(job.duration) / written(machine.pace)


def fits_a_shift(problem: TampingProblem, machine: Machine, job: Job) -> bool:
    """Whether a machine can finish a job within one shift."""
    return not exceeds(working_time(machine, job), problem.shift_length)


def days_late(problem: TampingProblem, job: Job, day: int) -> int:
    """Return by how many days a job misses its deadline."""
    return 0 if job.deadline is None else max(day - problem.days.number(job.deadline), 0)


def first_open_day(problem: TampingProblem, machine: Machine, job: Job | None, day: int) -> int:
    """Return the first day, from this one on, on which a machine works and the job may start."""
    calendar = problem.days
    closed = {*map(calendar.number, (*calendar.days_off, *machine.days_off))}
    if job is not None:
        closed.update(map(calendar.number, job.closed))
        day = day if job.earliest is None else max(day, calendar.number(job.earliest))
    while day in closed or calendar.weekday(day) not in calendar.weekdays:
        day += 1
    return day


def _path(machine: Machine, jobs: list[Job]) -> list[int]:
    return [machine.start, *(job.location for job in jobs), machine.end]


def _price_schedule(problem: TampingProblem, machine: Machine, jobs: list[Job]) -> Route:
    schedule, day_length = [], written(problem.day_length)
    day, minute, location = 0, written(problem.shift_length), machine.start
    for job in jobs:
        arrival = minute + written(problem.travel_time[location, job.location])
        days, minute = divmod(arrival, day_length)
        day, duration = day + int(days), working_time(machine, job)
        too_late = exceeds(minute + duration, problem.shift_length)
        # Midnight belongs to the next day, also for a job that takes no time.
        if too_late or not exceeds(day_length, minute):
            day, minute = day + 1, Decimal(0)
        if (later := first_open_day(problem, machine, job, day)) > day:
            day, minute = later, Decimal(0)
        cost = day * written(job.cost_per_day)
        cost += days_late(problem, job, day) * written(job.late_cost_per_day or 0)
        start, end = (problem.days.moment(day, float(at)) for at in (minute, minute + duration))
        schedule.append(ScheduledJob(job.name, day, float(minute), float(cost), start, end))
        minute, location = minute + duration, job.location
    travel = total(problem.travel_cost[arc] for arc in pairwise(_path(machine, jobs)))
    waiting = total(entry.customer_cost for entry in schedule)
    visits = [job.name for job in jobs]
    return Route(machine.name, visits, total([travel, waiting]), travel, waiting, tuple(schedule))


def _broken_rules(problem: TampingProblem, machine: Machine, job: Job, day: int) -> Iterator[str]:
    calendar, what, who = problem.days, f"job {job.name!r}", f"machine {machine.name!r}"
    if job.machines is not None and machine.name not in job.machines:
        yield f"{what} may not be done by {who}"
    if not fits_a_shift(problem, machine, job):
        minutes = amount(round(float(working_time(machine, job)), 2))
        yield f"{what} takes {who} {minutes} minutes, which is longer than a shift"
    limits = ("its deadline", job.last_day), (f"the last day of {who}", machine.last_day)
    for name, last in limits:
        if last is not None and day > calendar.number(last):
            yield f"{what} is done on {calendar.spoken(day)}, after {name}, {calendar.spoken(last)}"
