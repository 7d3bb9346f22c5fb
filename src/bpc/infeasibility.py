"""Plain reasons why a problem has no solution. The solver takes each one as a proof."""

from collections.abc import Iterator

import numpy as np

from bpc.check import exceeds
from bpc.problems import Problem, RoutingProblem, TampingProblem
from bpc.problems.validation import Array


def plain_reasons(problem: Problem) -> list[str]:
    """Return reasons that each rule out every solution. An infeasible problem may have none."""
    if isinstance(problem, TampingProblem):
        jobs, machines = len(problem.jobs), len(problem.machines)
        if machines > jobs and not problem.allow_idle:
            return [
                f"every machine must do a job, but machines outnumber jobs ({machines} to {jobs})"
            ]
        return []
    return [*_fleet_reasons(problem), *_load_reasons(problem), *_time_reasons(problem)]


def _fleet_reasons(problem: RoutingProblem) -> Iterator[str]:
    if problem.vehicles is not None and problem.vehicles > problem.customers:
        yield (
            "every route must serve a customer, but routes outnumber customers "
            f"({problem.vehicles} to {problem.customers})"
        )


def _load_reasons(problem: RoutingProblem) -> Iterator[str]:
    capacity, fleet = problem.capacity, problem.vehicles or problem.max_vehicles
    if capacity is None:
        return
    for customer, demand in enumerate(problem.demand):
        if exceeds(demand, capacity):
            yield f"customer {customer} has demand {demand:.12g}, over the capacity {capacity:.12g}"
    total = float(problem.demand.sum())
    if fleet is not None and exceeds(total, fleet * capacity):
        yield f"the total demand is {total:.12g}, but the fleet carries {fleet} x {capacity:.12g}"


def _time_reasons(problem: RoutingProblem) -> Iterator[str]:
    if problem.time_windows is None:
        return
    opens, closes = problem.time_windows.T
    legs = problem.service_time[:, None] + problem.travel_time
    # A detour can be faster than the direct trip, so both ways need shortest paths.
    earliest = _earliest_times(legs, opens)
    way_back = _earliest_times(legs.T, np.zeros(len(legs)))
    for customer in range(1, len(legs)):
        start, back = earliest[customer], earliest[customer] + way_back[customer]
        if exceeds(start, closes[customer]):
            yield (
                f"customer {customer} cannot be reached before {start:.12g}, "
                f"and its window closes at {closes[customer]:.12g}"
            )
        elif exceeds(back, closes[0]):
            yield (
                f"a vehicle that serves customer {customer} is not back before {back:.12g}, "
                f"and the depot closes at {closes[0]:.12g}"
            )


def _earliest_times(legs: Array, opens: Array) -> Array:
    """Dijkstra's algorithm from node 0, with waiting until each node opens."""
    times = np.full(len(legs), np.inf)
    times[0] = opens[0]
    settled = np.zeros(len(legs), dtype=bool)
    for _ in range(len(legs)):
        node = np.where(settled, np.inf, times).argmin()
        settled[node] = True
        times = np.minimum(times, np.maximum(opens, times[node] + legs[node]))
    return times
