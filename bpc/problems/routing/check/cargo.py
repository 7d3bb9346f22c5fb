"""What a vehicle has on board, and the order in which it may take it on and hand it over."""

import math
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from bpc.framework.checks import exceeds, written
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.vehicles import VehicleType


def loads_on_board(problem: RoutingProblem, path: list[int], kind: int) -> list[Decimal]:
    """Return one kind of load after each stop of a path. The last is what it ends with."""
    delivered, sent, requested = (part[:, kind] for part in problem.goods)
    loads, carried = [], Decimal(0)
    for trip in trips(problem, path):
        load = carried + sum(written(delivered[node]) for node in trip)
        loads.append(load)
        for node in trip:
            carried += written(requested[node])
            load += written(sent[node]) + written(requested[node]) - written(delivered[node])
            loads.append(load)
    return [*loads, loads[-1]]


def trips(problem: RoutingProblem, path: list[int]) -> list[list[int]]:
    """Return the customers between each depot of a path and the next."""
    depots = [stop for stop, node in enumerate(path) if not 0 < node <= problem.customers]
    return [path[first + 1 : last] for first, last in pairwise(depots)]


def load_name(problem: RoutingProblem, kind: int) -> str:
    """Return what a kind of load is called; nothing if there is only one."""
    names = problem.conventions.load_names
    if problem.kinds_of_load == 1:
        return ""
    return names[kind] if len(names) == problem.kinds_of_load else f"kind {kind + 1}"


def load_faults(problem: RoutingProblem, vehicle: VehicleType, path: list[int]) -> Iterator[str]:
    """Name, for each kind of load, the first leg on which it does not fit."""
    for kind, capacity in enumerate(problem.capacity_of(vehicle)):
        loads = loads_on_board(problem, path, kind) if capacity < math.inf else ()
        for stop, load in enumerate(loads):
            if exceeds(load, capacity):
                noun = "depot" if path[stop] in problem.depot_nodes else "customer"
                place = f" after {noun} {problem.called(path[stop])!r}" if stop else ""
                name = f" ({name})" if (name := load_name(problem, kind)) else ""
                yield f"load {float(load):.15g}{name}{place} exceeds the capacity {capacity:.15g}"
                break


def order_faults(problem: RoutingProblem, vehicle: VehicleType, path: list[int]) -> Iterator[str]:
    """Name the visits that a vehicle may not make, or not in this order."""

    def customer(node: int) -> str:
        return f"customer {problem.called(node)!r}"

    visits, parts = path[1:-1], trips(problem, path)
    for node in visits:
        if 0 < node <= problem.customers:
            if not vehicle.serves(node):
                yield f"vehicle type {vehicle.name!r} may not serve {customer(node)}"
        elif node not in vehicle.reload_at:
            yield f"vehicle type {vehicle.name!r} may not reload at {problem.called(node)!r}"
    if visits and not all(parts):
        yield "a reload must stand between two customers"
    for trip in parts:
        if trip and problem.backhauls.issuperset(trip):
            yield f"{'a trip' if len(parts) > 1 else 'it'} serves backhaul customers only"
        for tail, head in pairwise(trip):
            if tail in problem.backhauls and head not in problem.backhauls:
                yield f"it delivers to {customer(head)} after the backhaul from {customer(tail)}"
    position = {visit: index for index, visit in enumerate(visits)}
    for request in problem.requests:
        pickup, delivery = request.pickup, request.delivery
        if pickup in position and delivery not in position:
            yield f"it picks up at {customer(pickup)}, but does not deliver to {customer(delivery)}"
        elif delivery in position and position.get(pickup, len(visits)) > position[delivery]:
            yield (
                f"it delivers to {customer(delivery)} with no earlier pickup at {customer(pickup)}"
            )
