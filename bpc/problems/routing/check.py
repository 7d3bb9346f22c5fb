"""The rules and costs of routing."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from bpc.framework import Route, Verdict
from bpc.framework.checks import check_cover, exceeds, missing_arcs, written
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.vehicles import VehicleType


class _Stop(NamedTuple):
    node: int
    waiting: Decimal
    start: Decimal


def routing_verdict(problem: RoutingProblem, routes: Mapping[int, Route]) -> Verdict:
    """Price and validate numbered routes."""
    violations: list[str] = []
    priced = check_routing(problem, routes, violations)
    visited = {visit for route in routes.values() for visit in route.visits}
    penalties = (cost for customer, cost in problem.penalty.items() if customer not in visited)
    return Verdict.of(priced, violations, penalties)


def check_routing(
    problem: RoutingProblem, routes: Mapping[int, Route], violations: list[str]
) -> list[Route]:
    """Return the numbered routes with their costs, and add to the violations."""
    customers = range(1, problem.customers + 1)
    optional = {*problem.penalty, *(member for group in problem.groups for member in group)}
    violations += check_cover("customer", customers, routes.values(), optional)
    visited = {visit for route in routes.values() for visit in route.visits}
    for group in problem.groups:
        if (count := len(visited.intersection(group))) != 1:
            violations.append(f"{count} of the customers {list(group)} are visited, and not one")
    kinds = {kind.name: kind for kind in problem.fleet}
    if problem.multi_trip:
        # The limit on duration holds for a vehicle's trips together.
        trip = replace(problem.fleet[0], max_duration=None)
        kinds = {r.vehicle: trip for r in routes.values() if _is_vehicle(problem, r.vehicle)}
    else:
        violations += _fleet_faults(problem, routes)
    working: defaultdict[str, Decimal] = defaultdict(Decimal)
    priced = []
    for number, route in routes.items():
        if route.vehicle not in kinds:
            violations.append(f"route {number}: there is no vehicle {route.vehicle!r}")
            if len(problem.fleet) > 1:
                continue
        kind = kinds.get(route.vehicle, problem.fleet[0])
        visits = [int(visit) for visit in route.visits if visit in customers]
        faults = [*_order_faults(problem, kind, visits), *_load_faults(problem, kind, visits)]
        cost = math.inf
        if missing := missing_arcs(problem.distance, _path(problem, kind, visits), "node"):
            faults += missing
        else:
            stops = _timetable(problem, kind, visits)
            faults += _time_faults(problem, kind, stops)
            cost = _cost(problem, kind, stops)
            working[route.vehicle] += stops[-1].start - stops[0].start
        violations += (f"route {number}: {fault}" for fault in faults)
        priced.append(Route(route.vehicle, route.visits, cost))
    if problem.multi_trip and (limit := problem.max_duration) is not None:
        violations += (
            f"{name}: its trips take {float(time):.15g}, which exceeds the limit {limit:.15g}"
            for name, time in working.items()
            if name in kinds and exceeds(time, limit)
        )
    return priced


def last_opening(problem: RoutingProblem) -> float:
    """Return the origin for limits on duration, which are only as precise as the windows."""
    return 0.0 if problem.time_windows is None else float(problem.time_windows[:, 0].max())


def _is_vehicle(problem: RoutingProblem, name: str) -> bool:
    match = re.fullmatch(r"vehicle ([1-9][0-9]{0,12})", str(name))
    return match is not None and int(match[1]) <= (problem.max_vehicles or 0)


def _fleet_faults(problem: RoutingProblem, routes: Mapping[int, Route]) -> Iterator[str]:
    used = len(routes)
    if problem.vehicles is not None and used != problem.vehicles:
        yield f"the number of routes is {used}, but must be exactly {problem.vehicles}"
    if problem.max_vehicles is not None and used > problem.max_vehicles:
        yield f"the number of routes is {used}, but the limit is {problem.max_vehicles}"
    counts = Counter(route.vehicle for route in routes.values())
    for kind in problem.fleet:
        has = f"the number of routes of vehicle type {kind.name!r} is {counts[kind.name]}"
        if counts[kind.name] < kind.min_count:
            yield f"{has}, but must be at least {kind.min_count}"
        if kind.max_count is not None and counts[kind.name] > kind.max_count:
            yield f"{has}, but the limit is {kind.max_count}"


def _order_faults(problem: RoutingProblem, kind: VehicleType, visits: list[int]) -> Iterator[str]:
    for visit in visits:
        if not kind.serves(visit):
            yield f"vehicle type {kind.name!r} may not serve customer {visit}"
    if visits and problem.backhauls.issuperset(visits):
        yield "it serves backhaul customers only"
    for tail, head in pairwise(visits):
        if tail in problem.backhauls and head not in problem.backhauls:
            yield f"it delivers to customer {head} after the backhaul from customer {tail}"
    position = {visit: index for index, visit in enumerate(visits)}
    for request in problem.requests:
        pickup, delivery = request.pickup, request.delivery
        if pickup in position and delivery not in position:
            yield f"it picks up at customer {pickup}, but does not deliver to customer {delivery}"
        elif delivery in position and position.get(pickup, len(visits)) > position[delivery]:
            yield f"it delivers to customer {delivery} with no earlier pickup at customer {pickup}"


def _load_faults(problem: RoutingProblem, kind: VehicleType, visits: list[int]) -> Iterator[str]:
    if kind.capacity is None:
        return
    limit = f"exceeds the capacity {kind.capacity:.15g}"
    on_board = sum(written(problem.demand[v]) for v in visits if v not in problem.backhauls)
    if exceeds(on_board, kind.capacity):
        yield f"load {float(on_board):.15g} {limit}"
        return
    change = {
        visit: written(problem.demand[visit]) * (1 if visit in problem.backhauls else -1)
        for visit in visits
    }
    for request in problem.requests:
        for end, load in ((request.pickup, request.load), (request.delivery, -request.load)):
            if end in change:
                change[end] += written(load)
    for visit in visits:
        on_board += change[visit]
        if exceeds(on_board, kind.capacity):
            yield f"load {float(on_board):.15g} after customer {visit} {limit}"
            return


def _path(problem: RoutingProblem, kind: VehicleType, visits: list[int]) -> list[int]:
    return [kind.depot, *visits, *([] if problem.open_routes else [kind.depot])]


def _timetable(problem: RoutingProblem, kind: VehicleType, visits: list[int]) -> list[_Stop]:
    """Leave the depot when it opens, and serve each customer as early as its windows allow."""
    time = written(_windows(problem, kind.depot)[0][0])
    stops = [_Stop(kind.depot, Decimal(0), time)]
    for tail, head in pairwise([kind.depot, *visits, kind.depot]):
        arrival = time + written(problem.service_time[tail])
        if head != kind.depot or not problem.open_routes:
            arrival += written(problem.travel_time[tail, head])
        still_open = (a for a, b in _windows(problem, head) if not _late(arrival, b, stops[0]))
        time = max(arrival, written(next(still_open, 0)))
        stops.append(_Stop(head, time - arrival, time))
    return stops


def _late(time: Decimal, closes: float, departure: _Stop) -> bool:
    """Times count from the depot's opening, so that it does not matter where the clock began."""
    origin = departure.start
    return exceeds(time - origin, written(closes) - origin, float(origin))


def _windows(problem: RoutingProblem, node: int) -> tuple[tuple[float, float], ...]:
    if problem.time_windows is None:
        return ((0.0, float("inf")),)
    opens, closes = problem.time_windows[node]
    return problem.several_windows.get(node, ((opens, closes),))


def _time_faults(problem: RoutingProblem, kind: VehicleType, stops: list[_Stop]) -> Iterator[str]:
    waited, delay = Decimal(0), Decimal("inf")
    for node, waiting, start in stops:
        closes = _windows(problem, node)[-1][1]
        if _late(start, closes, stops[0]) and node not in problem.lateness_cost:
            event = f"reaches customer {node}"
            if node == kind.depot:
                event = "ends" if problem.open_routes else "reaches the depot"
            yield f"{event} at {float(start):.16g}, after its time window closes at {closes:.16g}"
        # A later departure first eats up the waiting so far, and then the room in this window.
        waited += waiting
        delay = min(delay, waited + max(written(closes) - start, Decimal(0)))
    duration = stops[-1].start - stops[0].start - min(delay, waited)
    if (limit := kind.max_duration) is not None and exceeds(duration, limit, last_opening(problem)):
        yield f"duration {float(duration):.15g} exceeds the limit {limit:.15g}"


def _cost(problem: RoutingProblem, kind: VehicleType, stops: list[_Stop]) -> float:
    cost = written(kind.fixed_cost)
    for node, _, start in stops[1:-1]:
        if problem.objective == "cumulative":
            cost += start * written(1 if problem.weight is None else problem.weight[node])
        due = _windows(problem, node)[-1][1]
        if node in problem.lateness_cost and _late(start, due, stops[0]):
            cost += (start - written(due)) * written(problem.lateness_cost[node])
    if problem.objective == "distance":
        path = _path(problem, kind, [stop.node for stop in stops[1:-1]])
        distance = sum(written(problem.distance[arc]) for arc in pairwise(path))
        cost += written(kind.distance_cost) * distance
    return float(cost)
