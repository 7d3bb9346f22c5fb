"""The rules and costs of dial-a-ride."""

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import pairwise

from bpc.framework import Route, Verdict
from bpc.framework.checks import check_cover, exceeds, missing_arcs, total, written
from bpc.framework.words import counted, plain
from bpc.problems.dial_a_ride.problem import DialARideProblem
from bpc.problems.dial_a_ride.timing import schedule


def check_dial_a_ride(problem: DialARideProblem, routes: Mapping[int, Route]) -> Verdict:
    """Price and validate numbered routes."""
    violations, priced = check_cover("stop", problem.stops, routes.values()), []
    if (most := problem.max_vehicles) is not None and len(routes) > most:
        violations.append(f"there are {counted(len(routes), 'route')}, but the limit is {most}")
    for number, route in routes.items():
        path = [0, *(int(visit) for visit in route.visits if visit in problem.stops), problem.end]
        cost, details = total(problem.distance[arc] for arc in pairwise(path)), {}
        faults = [*_seating(problem, path[1:-1]), *missing_arcs(problem.distance, path, "node")]
        if route.vehicle != "default":
            faults.append(f"there is no vehicle {route.vehicle!r}")
        if cost < math.inf:
            starts, late = schedule(problem, path)
            departure, *visits, end = (plain(float(start)) for start in starts)
            faults, details = faults + late, {"departure": departure, "starts": visits, "end": end}
        violations += (f"route {number}: {fault}" for fault in faults)
        priced.append(Route(route.vehicle, route.visits, cost, details=details))
    return Verdict.of(priced, violations)


def _seating(problem: DialARideProblem, stops: list[int]) -> Iterator[str]:
    on_board: dict[int, Decimal] = {}
    for stop in stops:
        if stop <= problem.requests:
            on_board[stop] = written(problem.load[stop - 1])
            load, most = sum(on_board.values()), problem.capacity
            if most is not None and exceeds(load, most):
                yield f"load {float(load):.15g} after stop {stop} exceeds the capacity {most:.15g}"
        elif on_board.pop(request := stop - problem.requests, None) is None:
            yield f"stop {stop} delivers request {request}, which it has not picked up"
    for request in on_board:
        yield f"it picks up request {request}, but does not then deliver it"
