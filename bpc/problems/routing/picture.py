"""The map of a routing problem."""

from collections.abc import Sequence

from bpc.framework import Route
from bpc.framework.drawing import MAX_LEGEND_ROUTES, RouteMap, Trail
from bpc.problems.routing.check.verdict import nodes_of
from bpc.problems.routing.problem import RoutingProblem


def route_map(problem: RoutingProblem, routes: Sequence[Route]) -> RouteMap:
    """Return what there is to draw."""
    kinds = {kind.name: (index, kind.ends) for index, kind in enumerate(problem.fleet)}
    if problem.multi_trip:
        vehicles = dict.fromkeys(route.vehicle for route in routes)
        kinds = {name: (index, (0, 0)) for index, name in enumerate(vehicles)}
    # A trip's colour tells its vehicle; where there are too many routes to name, its type.
    by_kind = problem.multi_trip or (len(kinds) > 1 and len(routes) > MAX_LEGEND_ROUTES)
    trails = []
    for number, route in enumerate(routes):
        index, (start, end) = kinds[route.vehicle]
        label = f"route {number + 1}" if len(kinds) == 1 else f"{number + 1}: {route.vehicle}"
        label, shade = (route.vehicle, index) if by_kind else (label, number)
        nodes = nodes_of(problem, route)
        trails.append(Trail(nodes, start, None if problem.open_routes else end, label, shade))
    names = {node: [str(problem.called(node))] for node in range(1, problem.customers + 1)}
    pickups = {request.pickup for request in problem.requests}
    marked = (pickups, "pickup") if pickups else (set(problem.backhauls), "backhaul")
    return RouteMap(trails, names, problem.depot_nodes, "depot", *marked)
