"""The rules and costs of periodic routing."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from bpc.framework import Route, Verdict
from bpc.framework.checks import dated, exceeds, missing_arcs, total
from bpc.framework.words import some
from bpc.problems.periodic.problem import PeriodicProblem


def check_periodic(problem: PeriodicProblem, routes: Mapping[int, Route]) -> Verdict:
    """Price and validate numbered routes."""
    violations: list[str] = []
    days: dict[int, list[int]] = {customer: [] for customer in range(1, problem.customers + 1)}
    priced = []
    for number, route in dated(routes, problem.max_vehicles, violations).items():
        assert route.day is not None
        path = [0, *(int(visit) for visit in route.visits if visit in days), 0]
        faults = [f"there is no customer {visit!r}" for visit in route.visits if visit not in days]
        faults += _route_faults(problem, route.day, path)
        violations += (f"route {number}: {fault}" for fault in faults)
        for customer in path[1:-1]:
            days[customer].append(route.day)
        cost = total(problem.distance[arc] for arc in pairwise(path))
        priced.append(replace(route, cost=cost, deliveries=None))
    for customer, own in days.items():
        if not own:
            violations.append(f"customer {customer} is not visited")
        elif tuple(sorted(own)) not in problem.patterns[customer]:
            on = f"day{'s' * (len(own) > 1)} {some(map(str, sorted(own)))}"
            violations.append(
                f"customer {customer} is visited on {on}, which is none of its patterns"
            )
    return Verdict.of(priced, violations)


def _route_faults(problem: PeriodicProblem, day: int, path: list[int]) -> Iterator[str]:
    yield from missing_arcs(problem.distance, path, "node")
    load, capacity = total(problem.demand[path]), problem.capacity[day - 1]
    if capacity is not None and exceeds(load, capacity):
        yield f"load {load:.15g} exceeds the capacity {capacity:.15g}"
    travel = (problem.travel_time[arc] for arc in pairwise(path) if arc != (0, 0))
    duration, longest = total([*travel, *problem.service_time[path]]), problem.max_duration[day - 1]
    if longest is not None and duration < math.inf and exceeds(duration, longest):
        yield f"duration {duration:.15g} exceeds the limit {longest:.15g}"
