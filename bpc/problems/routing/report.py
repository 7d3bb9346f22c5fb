"""A routing problem and its solutions in words."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bpc.framework import Description, Report, Route
from bpc.framework.words import amount, counted, plain
from bpc.problems.routing.check.verdict import left_out, nodes_of
from bpc.problems.routing.plans.listings import terminal_lines
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.vehicles import VehicleType

# The sets whose published optima use exactly the number of vehicles in the name.
_FIXED_FLEET_NAME = re.compile(r"[ABEFMP]-n(\d{1,9})-k(\d{1,9})(\.vrp)?", re.IGNORECASE)


def describe(problem: RoutingProblem) -> Description:
    """Give the features, the fleet rule and, where they differ, the types of vehicle."""
    facts = {kind.name: _vehicle_facts(kind) for kind in problem.fleet}
    vehicles = [f"{name}: {facts[name]}" for name in facts] if len({*facts.values()}) > 1 else []
    return Description(_features(problem), _fleet_rule(problem), vehicles, problem.rounding)


def report(problem: RoutingProblem, routes: Sequence[Route]) -> Report:
    """List the routes and the customers that are left out, and say what each part costs."""
    in_full = problem.conventions.from_tables and not problem.multi_trip
    plan = list((terminal_lines if in_full else _route_lines)(problem, routes))
    parts = counted(len(routes), "route")
    fixed_costs = {kind.name: kind.fixed_cost for kind in problem.fleet}
    if fixed := sum(fixed_costs.get(route.vehicle, 0) for route in routes):
        parts += f", with fixed costs of {amount(fixed)}"
    penalties = sum(problem.penalty[customer] for customer in left_out(problem, routes))
    skipped = [problem.called(customer) for customer in left_out(problem, routes)]
    if skipped:
        plan.append(f"Left out: {_listed(problem, skipped)}")
        parts += f"; {counted(len(skipped), 'customer')} left out for {amount(penalties)}"
    data = {"left_out": skipped} if problem.penalty else {}
    return Report(plan, parts, fixed + penalties, data, _notes(problem, routes) if routes else ())


def _route_lines(problem: RoutingProblem, routes: Sequence[Route]) -> Iterator[str]:
    for number, route in enumerate(routes, 1):
        facts = [route.vehicle] if len(problem.fleet) > 1 or problem.multi_trip else []
        facts += [f"cost {amount(route.cost)}", *_loads(problem, route)]
        for stop in route.details.get("stops", ()):
            if stop["activity"] == "break":
                facts.append(f"break at {stop['stop']} from {amount(stop['start'])}")
        yield f"Route {number} ({', '.join(facts)}): {_listed(problem, route.visits)}"


def _listed(problem: RoutingProblem, visits: Sequence[object]) -> str:
    return (", " if isinstance(problem.called(0), str) else " ").join(map(str, visits))


def _loads(problem: RoutingProblem, route: Route) -> list[str]:
    if all(kind.capacity is None for kind in problem.fleet):
        return []
    nodes = nodes_of(problem, route)
    trips = 1 + sum(node in problem.depot_nodes for node in nodes)
    facts = [counted(trips, "trip")] * (trips > 1)
    if problem.requests:
        return [*facts, counted(sum(r.pickup in nodes for r in problem.requests), "request")]
    delivered, collected = (_amounts(part[nodes].sum(axis=0)) for part in problem.goods[:2])
    if not problem.backhauls and problem.pickup is None:
        return [*facts, f"load {delivered}"]
    return [*facts, f"delivers {delivered}", f"collects {collected}"]


def _amounts(values: ArrayLike) -> str:
    return " / ".join(map(amount, np.ravel(values)))


def _notes(problem: RoutingProblem, routes: Sequence[Route]) -> list[str]:
    if re.fullmatch(r"CMT\d+", problem.name, re.IGNORECASE) and problem.rounding != "none":
        return [f"the published values of {problem.name} need --rounding none"]
    match = _FIXED_FLEET_NAME.fullmatch(problem.name)
    as_published = not any(
        (problem.vehicles, problem.open_routes, problem.penalty, problem.multi_trip, problem.groups)
    )
    whole = match is not None and int(match[1]) == problem.customers + 1
    if match and whole and as_published and int(match[2]) != len(routes):
        return [
            f"this solution has {counted(len(routes), 'route')}, but the published "
            f"optimum of {problem.name} uses exactly {match[2]}; "
            f"to compare, pass --vehicles {match[2]}"
        ]
    return []


def _features(problem: RoutingProblem) -> list[str]:
    limits = {", ".join(_limits(kind)) for kind in problem.fleet}
    weighted = "weighted " if problem.weight is not None else ""
    features = {
        counted(problem.customers, "customer"): True,
        counted(len(problem.backhauls), "backhaul") + " among them": problem.backhauls,
        counted(len(problem.requests), "request"): problem.requests,
        f"one from each of {counted(len(problem.groups), 'group')}": problem.groups,
        f"{len(problem.penalty)} optional": problem.penalty,
        min(limits): len(limits) == 1 and min(limits),
        "time windows": problem.time_windows is not None,
        "pickups": problem.pickup is not None,
        "release times": problem.release is not None,
        counted(len(problem.locked), "locked route"): problem.locked,
        f"load cost {amount(problem.load_cost)}": problem.load_cost,
        "open routes": problem.open_routes,
        f"{weighted}cumulative objective": problem.objective == "cumulative",
    }
    return [fact for fact, holds in features.items() if holds]


def _limits(kind: VehicleType) -> list[str]:
    limits: dict[str, Any] = {"capacity": kind.capacity, "duration at most": kind.max_duration}
    limits |= {"distance at most": kind.max_distance, "break of": kind.rest and kind.rest.length}
    facts = [f"{noun} {_amounts(value)}" for noun, value in limits.items() if value is not None]
    return facts + ["reloads"] * bool(kind.reload_at)


def _vehicle_facts(kind: VehicleType) -> str:
    facts = [_vehicle_count(kind), *_limits(kind)]
    if kind.fixed_cost:
        facts.append(f"fixed cost {amount(kind.fixed_cost)}")
    if kind.distance_cost != 1:
        facts.append(f"cost per distance {amount(kind.distance_cost)}")
    if kind.time_cost:
        facts.append(f"cost per time {amount(kind.time_cost)}")
    if kind.customers is not None:
        facts.append(f"for {counted(len([*kind.customers]), 'customer')}")
    return ", ".join(facts)


def _vehicle_count(kind: VehicleType) -> str:
    """Say how many vehicles of a type may drive."""
    least, most = kind.min_count, kind.max_count
    if most is None:
        return f"at least {least}" if least else "any number"
    if least == most:
        return f"exactly {most}"
    return f"{least} to {most}" if least else f"at most {most}"


def _fleet_rule(problem: RoutingProblem) -> str:
    parts, fleet = [], problem.fleet
    if problem.vehicles is not None:
        parts.append(f"exactly {counted(problem.vehicles, 'vehicle')}")
    elif problem.max_vehicles is not None:
        parts.append(f"at most {counted(problem.max_vehicles, 'vehicle')}")
    counts = {_vehicle_count(kind) for kind in fleet}
    by_depot = len(fleet) == len({kind.ends for kind in fleet})
    groups = counted(len(fleet), "depot" if by_depot else "type")
    if len(counts) > 1:
        parts.append(f"each of {groups} has its own count")
    elif len(fleet) > 1:
        parts.append(f"{counts.pop()} {'at' if by_depot else 'of'} each of {groups}")
    elif counts != {"any number"}:
        parts.append(f"{counts.pop()} of one type")
    parts = parts or ["any number of vehicles"]
    if problem.multi_trip:
        parts.append("each with any number of trips")
    if problem.fewest_vehicles:
        parts.append("as few as possible")
    if len(costs := {kind.fixed_cost for kind in fleet}) == 1 and (cost := costs.pop()):
        parts.append(f"each at a cost of {plain(cost)}")
    return ", ".join(parts)
