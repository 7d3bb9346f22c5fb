"""An arc routing problem and its solutions in words."""

import math
from collections.abc import Iterator, Sequence

from bpc.framework import Description, Report, Route
from bpc.framework.checks import exceeds
from bpc.framework.words import amount, counted
from bpc.problems.arc_routing.problem import ArcRoutingProblem
from bpc.problems.arc_routing.vehicles import VehicleClass
from bpc.problems.arc_routing.ways import Step


def describe(problem: ArcRoutingProblem) -> Description:
    """Give the size of the network, and the limits of the vehicles."""
    facts = [counted(len(problem.streets), "street"), f"{problem.required.sum()} required"]
    if problem.one_way.any():
        facts.append(f"{problem.one_way.sum()} one-way")
    if problem.disposal_sites:
        facts.append(counted(len(problem.disposal_sites), "disposal site"))
    if problem.vehicle_classes:
        lines = [f"{k.name}: {', '.join([_count(k), *_limits(k)])}" for k in problem.fleet]
        return Description(facts, "each class has its own count", lines)
    return Description([*facts, *_limits(problem.fleet[0])], _count(problem.fleet[0]))


def report(problem: ArcRoutingProblem, routes: Sequence[Route]) -> Report:
    """List each route junction by junction, and give the cost of service and of deadheading."""
    plan = [_route_line(problem, number, route) for number, route in enumerate(routes, 1)]
    key = "= is a street that is served, - one that is only travelled"
    plan += [f"({key})"] * bool(routes)
    steps = [step for route in routes for step in route.details["path"]]
    travel = math.fsum(problem.cost[s["street"]] for s in steps if s["action"] == "travel")
    service = math.fsum(problem.service_cost[problem.required])
    prices = {kind.name: kind.fixed_cost for kind in problem.fleet}
    fixed = sum(prices[route.vehicle] for route in routes)
    parts = f"{counted(len(routes), 'route')}; service {amount(service)} + deadheading "
    parts += amount(travel) + (f" + fixed {amount(fixed)}" if fixed else "")
    return Report(plan, parts, fixed)


def reasons(problem: ArcRoutingProblem) -> Iterator[str]:
    """Name each street that no class can serve."""
    directions: dict[int, list[Step]] = {}
    for step in problem.services.values():
        directions.setdefault(step[2], []).append(step)
    fleet = [kind for kind in problem.fleet if kind.max_count != 0]
    for street, steps in directions.items():
        name, demand = f"street {street} {list(problem.streets[street])}", problem.demand[street]
        if not (able := [kind for kind in fleet if kind.may_serve(street)]):
            yield f"no vehicle may serve {name}"
        elif all(kind.capacity is not None and exceeds(demand, kind.capacity) for kind in able):
            yield f"{name} has demand {amount(demand)}, which exceeds the capacity"
        elif not any(_is_on_a_round(problem, kind, step) for kind in able for step in steps):
            yield f"no vehicle that may serve {name} can get there from the depot, and back"


def _is_on_a_round(problem: ArcRoutingProblem, kind: VehicleClass, step: Step) -> bool:
    ways, depot = problem.ways[kind.name], problem.depot
    return ways.length(depot, step[0])[0] + ways.length(step[1], depot)[0] < math.inf


def _route_line(problem: ArcRoutingProblem, number: int, route: Route) -> str:
    facts = [route.vehicle] * bool(problem.vehicle_classes) + [f"cost {amount(route.cost)}"]
    facts.append(f"load {' + '.join(map(amount, route.details['loads']))}")
    if any(kind.max_duration is not None for kind in problem.fleet):
        facts.append(f"duration {amount(route.details['duration'])}")
    signs = {"serve": " = {}", "travel": " - {}", "unload": " (unloads)"}
    path = "".join(signs[step["action"]].format(step["to"]) for step in route.details["path"])
    return f"Route {number} ({', '.join(facts)}): {problem.depot}{path}"


def _count(kind: VehicleClass) -> str:
    least, most = kind.min_count, kind.max_count
    if most is None:
        return f"at least {counted(least, 'vehicle')}" if least else "any number of vehicles"
    bound = "exactly" if least == most else f"{least} to" if least else "at most"
    return f"{bound} {counted(most, 'vehicle')}"


def _limits(kind: VehicleClass) -> list[str]:
    limits = {"capacity": kind.capacity, "duration at most": kind.max_duration}
    limits["fixed cost"] = kind.fixed_cost or None
    return [f"{noun} {amount(value)}" for noun, value in limits.items() if value is not None]
