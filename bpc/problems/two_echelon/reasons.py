"""Plain reasons why a two-echelon problem has no solution."""

import math
from collections.abc import Iterator

from bpc.framework.checks import exceeds
from bpc.problems.two_echelon.problem import TwoEchelonProblem


def supply_reasons(problem: TwoEchelonProblem) -> Iterator[str]:
    """Yield those that the trucks and the satellites give."""
    total, largest = float(problem.demand.sum()), float(problem.demand.max())
    demand = f"the total demand is {total:.12g}"
    count, capacity = problem.max_trucks, problem.truck_capacity
    if total and 0 in (count, capacity):
        yield f"{demand}, but no truck can carry anything"
    elif count and capacity and exceeds(total, count * capacity):
        yield f"{demand}, but the trucks carry {count} x {capacity:.12g}"

    rooms = [
        min(math.inf if room is None else room, (most or math.inf) * (problem.capacity or math.inf))
        for room, most in zip(problem.satellite_capacity, problem.satellite_vehicles, strict=True)
        if most != 0
    ]
    if not rooms or set(problem.satellite_capacity) == {None}:
        return  # the second level alone has given these reasons
    if exceeds(total, sum(rooms)):
        yield f"{demand}, but the satellites can pass on only {sum(rooms):.12g}"
    elif exceeds(largest, max(rooms)):
        yield (
            f"customer {problem.demand.argmax()} has demand {largest:.12g}, "
            f"but no satellite can pass on more than {max(rooms):.12g}"
        )
