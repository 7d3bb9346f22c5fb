"""Describe a two-echelon problem and its solutions in words."""

from collections.abc import Iterator, Sequence

from bpc.cli.terminal import amount
from bpc.problems.routing.report import counted
from bpc.problems.two_echelon.problem import TRUCK, TwoEchelonProblem
from bpc.result import Route


def facts(problem: TwoEchelonProblem) -> list[str]:
    """Give the sizes and the capacities of vehicles."""
    limits = {"truck capacity": problem.truck_capacity, "vehicle capacity": problem.capacity}
    return [
        counted(problem.customers, "customer"),
        counted(problem.satellites, "satellite"),
        *(f"{noun} {amount(value)}" for noun, value in limits.items() if value is not None),
    ]


def route_lines(problem: TwoEchelonProblem, routes: Sequence[Route]) -> Iterator[str]:
    """List priced routes, with what each truck leaves where."""
    for number, route in enumerate(routes, 1):
        if route.vehicle == TRUCK:
            stops = zip(route.visits, route.deliveries or (), strict=True)
            visits = ", ".join(f"{amount(goods)} to {satellite}" for satellite, goods in stops)
        else:
            visits = " ".join(map(str, route.visits))
        cost, load = amount(route.cost), amount(_load(problem, route))
        yield f"Route {number} ({route.vehicle}, cost {cost}, load {load}): {visits}"
    if routes:
        yield ""


def cost_parts(problem: TwoEchelonProblem, routes: Sequence[Route]) -> str:
    """Say what each level costs."""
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
