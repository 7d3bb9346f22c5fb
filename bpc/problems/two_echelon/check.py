"""The rules and costs of two-echelon routing."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from bpc.framework import Route, Verdict
from bpc.framework.checks import exceeds, missing_arcs, written
from bpc.problems.routing.check.verdict import check_routing
from bpc.problems.two_echelon.problem import TRUCK, TwoEchelonProblem


def check_two_echelon(problem: TwoEchelonProblem, routes: Mapping[int, Route]) -> Verdict:
    """Price and validate numbered routes."""
    violations: list[str] = []
    trucks = {number: route for number, route in routes.items() if route.vehicle == TRUCK}
    if problem.max_trucks is not None and len(trucks) > problem.max_trucks:
        limit = problem.max_trucks
        violations.append(f"the number of trucks is {len(trucks)}, but the limit is {limit}")
    received = dict.fromkeys(problem.satellite_nodes, Decimal(0))
    priced = {}
    for number, route in trucks.items():
        violations += (f"route {number}: {fault}" for fault in _truck_faults(problem, route))
        priced[number] = replace(route, cost=_truck_cost(problem, route))
        for visit, amount in zip(route.visits, route.deliveries or (), strict=False):
            if visit in received and 0 <= amount < math.inf:
                received[visit] += written(amount)

    # A vehicle that does not exist has no satellite to be priced from.
    known = {number: route for number, route in routes.items() if route.vehicle in received}
    for number, route in routes.items():
        if number in known and route.deliveries is not None:
            violations.append(f"route {number}: only a truck has deliveries")
        elif number not in known and number not in trucks:
            violations.append(f"route {number}: there is no vehicle {route.vehicle!r}")
    sent = dict.fromkeys(received, Decimal(0))
    handling = dict(zip(received, problem.handling_cost, strict=True))
    customers = range(1, problem.customers + 1)
    driven = check_routing(problem.second_level, known, violations)
    for number, route in zip(known, driven, strict=True):
        load = sum(written(problem.demand[int(v)]) for v in route.visits if v in customers)
        sent[route.vehicle] += load
        cost = written(route.cost or 0) + load * written(handling[route.vehicle])
        priced[number] = replace(route, cost=float(cost))

    for name, capacity in zip(sent, problem.satellite_capacity, strict=True):
        sends = f"{name} sends out {float(sent[name]):.15g}"
        if exceeds(sent[name], received[name]) or exceeds(received[name], sent[name]):
            violations.append(f"{sends}, but receives {float(received[name]):.15g}")
        if capacity is not None and exceeds(sent[name], capacity):
            violations.append(f"{sends}, which exceeds its capacity {capacity:.15g}")
    return Verdict.of((priced[number] for number in sorted(priced)), violations)


def _truck_faults(problem: TwoEchelonProblem, route: Route) -> Iterator[str]:
    for visit, count in Counter(route.visits).items():
        if visit not in problem.satellite_nodes:
            yield f"a truck visits satellites only, and none is called {visit!r}"
        elif count > 1:
            yield f"it visits {visit} {count} times"
    yield from missing_arcs(problem.distance, _truck_path(problem, route), "node")
    amounts, capacity = route.deliveries or (), problem.truck_capacity
    if len(amounts) != len(route.visits):
        yield f"it needs a delivery for each visit, but has {len(amounts)} for {len(route.visits)}"
    if wrong := [amount for amount in amounts if not 0 <= amount < math.inf]:
        yield f"a delivery must be finite and not negative, but is {wrong[0]:.15g}"
    elif capacity is not None and exceeds(load := sum(map(written, amounts)), capacity):
        yield f"load {float(load):.15g} exceeds the capacity {capacity:.15g}"


def _truck_path(problem: TwoEchelonProblem, route: Route) -> list[int]:
    nodes = problem.satellite_nodes
    return [0, *(nodes[visit] for visit in route.visits if visit in nodes), 0]


def _truck_cost(problem: TwoEchelonProblem, route: Route) -> float:
    distance = sum(written(problem.distance[arc]) for arc in pairwise(_truck_path(problem, route)))
    if math.isinf(distance):
        return math.inf
    travel = written(problem.truck_distance_cost) * distance
    return float(written(problem.truck_fixed_cost) + travel)
