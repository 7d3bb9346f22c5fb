"""The rules that hold for all routes together."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from bpc.framework import Route, Verdict
from bpc.framework.checks import check_cover, exceeds
from bpc.problems.routing.check.route import details, drive
from bpc.problems.routing.problem import RoutingProblem


def routing_verdict(problem: RoutingProblem, routes: Mapping[int, Route]) -> Verdict:
    """Price and validate numbered routes."""
    violations: list[str] = []
    priced = check_routing(problem, routes, violations)
    penalties = (problem.penalty[customer] for customer in left_out(problem, routes.values()))
    return Verdict.of(priced, violations, penalties)


def nodes_of(problem: RoutingProblem, route: Route) -> list[int]:
    """Return the nodes of a route's visits that exist. A depot counts where vehicles reload."""
    nodes = (problem.nodes.get(visit, -1) for visit in route.visits)
    reloads = problem.depot_nodes if any(kind.reload_at for kind in problem.fleet) else ()
    return [node for node in nodes if 0 < node <= problem.customers or node in reloads]


def left_out(problem: RoutingProblem, routes: Iterable[Route]) -> list[int]:
    """Return the optional customers that are on no route."""
    visited = {problem.nodes.get(visit) for route in routes for visit in route.visits}
    return sorted(problem.penalty.keys() - visited)


def check_routing(
    problem: RoutingProblem, routes: Mapping[int, Route], violations: list[str]
) -> list[Route]:
    """Return the numbered routes with their costs, and add to the violations."""
    violations += _cover_faults(problem, list(routes.values()))
    kinds = {kind.name: kind for kind in problem.fleet}
    if problem.multi_trip:
        # The limit on duration holds for a vehicle's trips together.
        trip = replace(problem.fleet[0], max_duration=None)
        kinds = {r.vehicle: trip for r in routes.values() if _is_vehicle(problem, r.vehicle)}
    else:
        violations += _fleet_faults(problem, routes)
        violations += _lock_faults(problem, routes)
    working: defaultdict[str, Decimal] = defaultdict(Decimal)
    priced, detailed = [], _needs_details(problem)
    for number, route in routes.items():
        if route.vehicle not in kinds:
            violations.append(f"route {number}: there is no vehicle {route.vehicle!r}")
            if len(problem.fleet) > 1:
                continue
        kind = kinds.get(route.vehicle, problem.fleet[0])
        driven = drive(problem, kind, nodes_of(problem, route))
        if driven.timetable is not None:
            working[route.vehicle] += driven.timetable.duration
        violations += (f"route {number}: {fault}" for fault in driven.faults)
        more = details(problem, kind, driven) if detailed else {}
        priced.append(Route(route.vehicle, route.visits, driven.cost, details=more))
    if problem.multi_trip and (limit := problem.max_duration) is not None:
        violations += (
            f"{name}: its trips take {float(time):.15g}, which exceeds the limit {limit:.15g}"
            for name, time in working.items()
            if name in kinds and exceeds(time, limit)
        )
    return priced


def _needs_details(problem: RoutingProblem) -> bool:
    """Whether a route's times are more than its visits tell, or its reader will want them."""
    chosen = any(kind.rest or kind.reload_at or kind.time_cost for kind in problem.fleet)
    return chosen or (problem.conventions.from_tables and not problem.multi_trip)


def _cover_faults(problem: RoutingProblem, routes: list[Route]) -> Iterator[str]:
    if any(kind.reload_at for kind in problem.fleet):
        depots = set(map(problem.called, problem.depot_nodes))
        routes = [Route(r.vehicle, [v for v in r.visits if v not in depots]) for r in routes]
    groups = [list(map(problem.called, group)) for group in problem.groups]
    optional = {*map(problem.called, problem.penalty), *(name for own in groups for name in own)}
    customers = map(problem.called, range(1, problem.customers + 1))
    yield from check_cover("customer", customers, routes, optional)
    visited = {visit for route in routes for visit in route.visits}
    for group in groups:
        if (count := len(visited.intersection(group))) != 1:
            yield f"{count} of the customers {group} are visited, and not one"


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


def _lock_faults(problem: RoutingProblem, routes: Mapping[int, Route]) -> Iterator[str]:
    for lock in problem.locked:
        length = None if lock.complete else len(lock.visits)
        own = (route.visits[:length] for route in routes.values() if route.vehicle == lock.vehicle)
        if lock.visits not in own:
            verb = "is" if lock.complete else "begins with"
            yield f"no route of vehicle type {lock.vehicle!r} {verb} the locked {list(lock.visits)}"
