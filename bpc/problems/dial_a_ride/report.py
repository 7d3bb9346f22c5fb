"""A dial-a-ride problem and its solutions in words, and as rows of a table."""

from collections.abc import Iterator, Sequence
from typing import Any

from bpc.framework import Description, Report, Route
from bpc.framework.checks import exceeds, total
from bpc.framework.words import amount, counted, vehicle_limit
from bpc.problems.dial_a_ride.problem import DialARideProblem


def describe(problem: DialARideProblem) -> Description:
    """Give the size and the limits."""
    rides = set(problem.max_ride)
    limits = {
        "capacity": problem.capacity,
        "rides of at most": rides.pop() if len(rides) == 1 else None,
        "duration at most": problem.max_duration,
    }
    facts = [f"{noun} {amount(value)}" for noun, value in limits.items() if value is not None]
    facts += ["each with its own longest ride"] * (len(rides) > 1)
    fleet = vehicle_limit(problem.max_vehicles)
    return Description([counted(problem.requests, "request"), *facts], fleet, (), problem.rounding)


def report(routes: Sequence[Route]) -> Report:
    """List the routes with their hours."""
    lines = []
    for number, route in enumerate(routes, 1):
        leaves, ends = (amount(round(route.details[key], 2)) for key in ("departure", "end"))
        facts = f"cost {amount(route.cost)}, from {leaves} to {ends}"
        lines.append(f"Route {number} ({facts}): {' '.join(map(str, route.visits))}")
    return Report(lines)


def rows(problem: DialARideProblem, routes: Sequence[Route]) -> Iterator[dict[str, Any]]:
    """Yield a row for each stop. That of a delivery has the length of its ride."""
    for number, route in enumerate(routes, 1):
        starts = dict(zip(map(int, route.visits), route.details["starts"], strict=True))
        for stop, start in starts.items():
            request = (stop - 1) % problem.requests + 1
            ride = total([start, -starts[request], -problem.service_time[request]])
            activity, length = ("pickup", None) if stop == request else ("delivery", ride)
            own = {"request": request, "activity": activity, "start": start, "ride": length}
            yield {"route": number, "vehicle": route.vehicle, "visit": stop, **own}


def reasons(problem: DialARideProblem) -> Iterator[str]:
    """Yield what rules a request out, whichever way the vehicles go."""
    windows = problem.time_windows
    for request, (load, ride) in enumerate(zip(problem.load, problem.max_ride, strict=True), 1):
        if (most := problem.capacity) is not None and exceeds(load, most):
            yield f"request {request} has load {amount(load)}, but the capacity is {amount(most)}"
        pickup, delivery = windows[request], windows[request + problem.requests]
        service = problem.service_time[request]
        # Twice what the check forgives at most, so that these are proofs.
        if total([pickup[0], service, -delivery[1]]) > 2e-6:
            yield f"the delivery of request {request} closes before its pickup can be over"
        if ride is not None and total([delivery[0], -pickup[1], -service, -ride]) > 4e-6:
            yield f"the windows of request {request} are further apart than its longest ride"
