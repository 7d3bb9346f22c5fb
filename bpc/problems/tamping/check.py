"""The rules and costs of tamping."""

import math
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from itertools import pairwise

from bpc.framework import Route, ScheduledJob, Verdict
from bpc.framework.checks import check_cover, exceeds, missing_arcs, total, written
from bpc.problems.tamping.problem import Job, Machine, TampingProblem


def check_tamping(problem: TampingProblem, routes: Mapping[int, Route]) -> Verdict:
    """Validate numbered routes, and work out their schedules."""
    jobs = {job.name: job for job in problem.jobs}
    machines = {machine.name: machine for machine in problem.machines}
    violations = check_cover("job", jobs, routes.values())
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
        else:
            priced.append(_price_schedule(problem, machine, work))
    return Verdict.of(priced, violations)


def _path(machine: Machine, jobs: list[Job]) -> list[int]:
    return [machine.start, *(job.location for job in jobs), machine.end]


def _price_schedule(problem: TampingProblem, machine: Machine, jobs: list[Job]) -> Route:
    schedule, day_length = [], written(problem.day_length)
    day, minute, location = 0, written(problem.shift_length), machine.start
    for job in jobs:
        arrival = minute + written(problem.travel_time[location, job.location])
        days, minute = divmod(arrival, day_length)
        day += int(days)
        too_late = exceeds(minute + written(job.duration), problem.shift_length)
        # Midnight belongs to the next day, also for a job that takes no time.
        if too_late or not exceeds(day_length, minute):
            day, minute = day + 1, Decimal(0)
        cost = float(day * written(job.cost_per_day))
        schedule.append(ScheduledJob(job.name, day, float(minute), cost))
        minute, location = minute + written(job.duration), job.location
    travel = total(problem.travel_cost[arc] for arc in pairwise(_path(machine, jobs)))
    waiting = total(entry.customer_cost for entry in schedule)
    visits = [job.name for job in jobs]
    return Route(machine.name, visits, total([travel, waiting]), travel, waiting, tuple(schedule))
