"""A routing problem and its solutions in words."""

import re
from collections.abc import Iterator, Sequence

from bpc.framework import Description, Report, Route
from bpc.framework.words import amount, counted, plain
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
    plan = list(_route_lines(problem, routes))
    parts = counted(len(routes), "route")
    fixed_costs = {kind.name: kind.fixed_cost for kind in problem.fleet}
    if fixed := sum(fixed_costs.get(route.vehicle, 0) for route in routes):
        parts += f", with fixed costs of {amount(fixed)}"
    skipped = sorted(problem.penalty.keys() - {visit for route in routes for visit in route.visits})
    penalties = sum(problem.penalty[customer] for customer in skipped)
    if skipped:
        plan.append(f"Left out: {' '.join(map(str, skipped))}")
        parts += f"; {counted(len(skipped), 'customer')} left out for {amount(penalties)}"
    data = {"left_out": skipped} if problem.penalty else {}
    return Report(plan, parts, fixed + penalties, data, _notes(problem, routes) if routes else ())


def _route_lines(problem: RoutingProblem, routes: Sequence[Route]) -> Iterator[str]:
    for number, route in enumerate(routes, 1):
        facts = [route.vehicle] if len(problem.fleet) > 1 or problem.multi_trip else []
        facts += [f"cost {amount(route.cost)}", *_loads(problem, route)]
        yield f"Route {number} ({', '.join(facts)}): {' '.join(map(str, route.visits))}"


def _loads(problem: RoutingProblem, route: Route) -> list[str]:
    if all(kind.capacity is None for kind in problem.fleet):
        return []
    visits = set(route.visits)
    if problem.requests:
        return [counted(sum(r.pickup in visits for r in problem.requests), "request")]
    delivered = amount(problem.demand[sorted(visits - problem.backhauls)].sum())
    if not problem.backhauls:
        return [f"load {delivered}"]
    collected = amount(problem.demand[sorted(visits & problem.backhauls)].sum())
    return [f"delivers {delivered}", f"collects {collected}"]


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
        "open routes": problem.open_routes,
        f"{weighted}cumulative objective": problem.objective == "cumulative",
    }
    return [fact for fact, holds in features.items() if holds]


def _limits(kind: VehicleType) -> list[str]:
    limits = {"capacity": kind.capacity, "duration at most": kind.max_duration}
    return [f"{noun} {amount(value)}" for noun, value in limits.items() if value is not None]


def _vehicle_facts(kind: VehicleType) -> str:
    facts = [_vehicle_count(kind), *_limits(kind)]
    if kind.fixed_cost:
        facts.append(f"fixed cost {amount(kind.fixed_cost)}")
    if kind.distance_cost != 1:
        facts.append(f"cost per distance {amount(kind.distance_cost)}")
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
    by_depot = len(fleet) == len({kind.depot for kind in fleet})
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
