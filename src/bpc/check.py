"""Price and validate routes from the problem's own definition.

Every solution that the solver returns passes through here, so this is plain Python and shares no
code with the pricer.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Any

from bpc.problems import Job, Machine, Problem, RoutingProblem, TampingProblem
from bpc.result import Route, ScheduledJob

TOLERANCE = 1e-9


@dataclass(frozen=True)
class Verdict:
    """What `check` found.

    Attributes
    ----------
    cost
        The total cost. Unknown customers, jobs and machines add nothing to it.
    violations
        One sentence for each rule that is broken.
    routes
        The routes with their costs and, for tamping, their schedules. Empty ones are left out.
    """

    cost: float
    violations: tuple[str, ...]
    routes: tuple[Route, ...]

    @property
    def valid(self) -> bool:
        """Whether the routes break no rule."""
        return not self.violations


def check(problem: Problem, routes: Sequence[Route]) -> Verdict:
    """Recompute the cost of a solution, and name each rule that it breaks.

    Limits hold exactly for integer data, and to a relative 1e-9 otherwise. A route with no visits
    counts as no route.

    Parameters
    ----------
    problem
        The problem that the routes should solve.
    routes
        Only their `vehicle` and `visits` are read.
    """
    numbered = {number: route for number, route in enumerate(routes, 1) if route.visits}
    violations: list[str] = []
    if isinstance(problem, TampingProblem):
        priced = _check_tamping(problem, numbered, violations)
    else:
        priced = _check_routing(problem, numbered, violations)
    return Verdict(_total(route.cost or 0 for route in priced), tuple(violations), tuple(priced))


def exceeds(value: float, limit: float) -> bool:
    """Whether a value breaks a limit, by more than the error of real arithmetic."""
    if float(value).is_integer() and float(limit).is_integer():
        return value > limit
    return value > limit + TOLERANCE * abs(limit)


def _total(values: Iterable[float]) -> float:
    # Adding the numbers as they are written makes tenths sum to 827.3, not 827.3000000000001.
    return float(sum(Decimal(repr(float(value))) for value in values))


def _check_cover(noun: str, wanted: Iterable[Any], routes: Iterable[Route]) -> list[str]:
    counts = Counter(visit for route in routes for visit in route.visits)
    violations = []
    for name in wanted:
        count = counts.pop(name, 0)
        if count == 0:
            violations.append(f"{noun} {name!r} is not visited")
        elif count > 1:
            violations.append(f"{noun} {name!r} is visited {count} times")
    return violations + [f"there is no {noun} {name!r}" for name in counts]


def _check_routing(
    problem: RoutingProblem, routes: dict[int, Route], violations: list[str]
) -> list[Route]:
    customers = range(1, problem.customers + 1)
    violations += _check_cover("customer", customers, routes.values())
    used = len(routes)
    if problem.vehicles is not None and used != problem.vehicles:
        violations.append(f"the number of routes is {used}, but must be exactly {problem.vehicles}")
    if problem.max_vehicles is not None and used > problem.max_vehicles:
        violations.append(
            f"the number of routes is {used}, but the limit is {problem.max_vehicles}"
        )
    priced = []
    for number, route in routes.items():
        if route.vehicle != "default":
            violations.append(f"route {number}: there is no vehicle {route.vehicle!r}")
        path = [0, *(int(visit) for visit in route.visits if visit in customers), 0]
        load = _total(problem.demand[node] for node in path)
        if problem.capacity is not None and exceeds(load, problem.capacity):
            violations.append(
                f"route {number}: load {load:.15g} exceeds the capacity {problem.capacity:.15g}"
            )
        violations += (f"route {number}: {late}" for late in _late_arrivals(problem, path))
        cost = _total(problem.distance[arc] for arc in pairwise(path))
        priced.append(Route(route.vehicle, route.visits, cost))
    return priced


def _late_arrivals(problem: RoutingProblem, path: list[int]) -> Iterable[str]:
    if problem.time_windows is None:
        return
    time = problem.time_windows[0, 0]
    for tail, head in pairwise(path):
        opens, closes = problem.time_windows[head]
        time = max(opens, time + problem.service_time[tail] + problem.travel_time[tail, head])
        if exceeds(time, closes):
            place = f"customer {head}" if head else "the depot"
            yield f"reaches {place} at {time:.12g}, after its time window closes at {closes:.12g}"


def _check_tamping(
    problem: TampingProblem, routes: dict[int, Route], violations: list[str]
) -> list[Route]:
    jobs = {job.name: job for job in problem.jobs}
    machines = {machine.name: machine for machine in problem.machines}
    violations += _check_cover("job", jobs, routes.values())
    counts = Counter(route.vehicle for route in routes.values())
    for name in machines:
        if counts[name] > 1:
            violations.append(f"machine {name!r} has {counts[name]} routes")
        elif counts[name] == 0 and not problem.allow_idle:
            violations.append(f"machine {name!r} does no job, but every machine must be used")
    priced = []
    for number, route in routes.items():
        if route.vehicle in machines:
            work = [jobs[visit] for visit in route.visits if visit in jobs]
            priced.append(_price_schedule(problem, machines[route.vehicle], work))
        else:
            violations.append(f"route {number}: there is no machine {route.vehicle!r}")
    return priced


def _price_schedule(problem: TampingProblem, machine: Machine, jobs: list[Job]) -> Route:
    schedule = []
    day, minute, location = 0, problem.shift_length, machine.start
    for job in jobs:
        arrival = _total([minute, problem.travel_time[location, job.location]])
        days, minute = divmod(arrival, problem.day_length)
        day += int(days)
        if exceeds(minute + job.duration, problem.shift_length):
            day, minute = day + 1, 0.0
        cost = float(day * Decimal(repr(job.cost_per_day)))
        schedule.append(ScheduledJob(job.name, day, minute, cost))
        minute, location = _total([minute, job.duration]), job.location
    path = [machine.start, *(job.location for job in jobs), machine.end]
    travel = _total(problem.travel_cost[arc] for arc in pairwise(path))
    waiting = _total(entry.customer_cost for entry in schedule)
    visits = [job.name for job in jobs]
    return Route(machine.name, visits, _total([travel, waiting]), travel, waiting, tuple(schedule))
