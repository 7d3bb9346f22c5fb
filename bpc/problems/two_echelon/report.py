"""Describe a two-echelon problem and its solutions in words."""

from collections.abc import Iterator, Sequence

from bpc.framework import Description, Report, Route
from bpc.framework.words import amount, counted
from bpc.problems.two_echelon.problem import TRUCK, TwoEchelonProblem


def describe(problem: TwoEchelonProblem) -> Description:
    """Give the sizes, and the capacities and numbers of vehicles."""
    limits = {"truck capacity": problem.truck_capacity, "vehicle capacity": problem.capacity}
    facts = [
        counted(problem.customers, "customer"),
        counted(problem.satellites, "satellite"),
        *(f"{noun} {amount(value)}" for noun, value in limits.items() if value is not None),
    ]
    return Description(facts, _fleet_rule(problem), rounding=problem.rounding)


def report(problem: TwoEchelonProblem, routes: Sequence[Route]) -> Report:
    """List the routes with what each truck leaves where, and say what each level costs."""
    trucks = sum(route.vehicle == TRUCK for route in routes)
    fixed = trucks * problem.truck_fixed_cost + (len(routes) - trucks) * problem.fixed_cost
    return Report(list(_route_lines(problem, routes)), _cost_parts(problem, routes), fixed)


def _fleet_rule(problem: TwoEchelonProblem) -> str:
    parts = [
        f"any number of {noun}s" if most is None else f"at most {counted(most, noun)}"
        for noun, most in (("truck", problem.max_trucks), ("vehicle", problem.max_vehicles))
    ]
    first, *others = set(problem.satellite_vehicles)
    if others:
        parts.append("each satellite with its own count")
    elif first is not None:
        parts.append(f"at most {first} at a satellite")
    return ", ".join(parts)


def _route_lines(problem: TwoEchelonProblem, routes: Sequence[Route]) -> Iterator[str]:
    for number, route in enumerate(routes, 1):
        if route.vehicle == TRUCK:
            stops = zip(route.visits, route.deliveries or (), strict=True)
            visits = ", ".join(f"{amount(goods)} to {satellite}" for satellite, goods in stops)
        else:
            visits = " ".join(map(str, route.visits))
        cost, load = amount(route.cost), amount(_load(problem, route))
        yield f"Route {number} ({route.vehicle}, cost {cost}, load {load}): {visits}"


def _cost_parts(problem: TwoEchelonProblem, routes: Sequence[Route]) -> str:
    trucks = [route.cost or 0 for route in routes if route.vehicle == TRUCK]
    small = [route for route in routes if route.vehicle != TRUCK]
    prices = dict(zip(problem.satellite_nodes, problem.handling_cost, strict=True))
    handling = sum(prices[route.vehicle] * _load(problem, route) for route in small)
    parts = (
        f"{counted(len(trucks), 'truck')} {amount(sum(trucks))} + "
        f"{counted(len(small), 'vehicle')} {amount(sum(route.cost or 0 for route in small))}"
    )
    return f"{parts}, with handling costs of {amount(handling)}" if handling else parts


def _load(problem: TwoEchelonProblem, route: Route) -> float:
    if route.vehicle == TRUCK:
        return sum(route.deliveries or ())
    customers = range(1, problem.customers + 1)
    return float(sum(problem.demand[visit] for visit in route.visits if visit in customers))
