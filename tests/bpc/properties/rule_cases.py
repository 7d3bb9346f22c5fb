"""Tiny routing problems with the rules of vehicles, loads and locks, beside any other features."""

import math
from dataclasses import replace

import numpy as np
from routing_cases import compatible, draw_routing, matrix, routing_problem, scaled, single
from rule_optima import routes_of_vehicle

import bpc

RULES = (
    "loads",
    "pickup",
    "ends",
    "shift",
    "matrices",
    "max distance",
    "time cost",
    "break",
    "reload",
    "release",
    "locks",
    "load cost",
    "groups",
    "names",
)


def compatible_rules(features):
    features = set(features)
    if features & {"loads", "pickup", "reload"}:
        features.add("capacity")
    if "ends" in features:
        features.add("depots")
    if "release" in features:
        features -= {"soft windows", "cumulative"}
    features = compatible(features)
    if features & {"soft windows", "cumulative"} and features & {"windows", "break"}:
        features -= {"duration", "time cost"}
    return features


def draw_rules(random, features, n, real_costs):
    features = compatible_rules(features)
    n = min(
        n, 4 if "reload" in features and "depots" in features else 5 + ("reload" not in features)
    )
    case = draw_routing(random, features, n, real_costs)
    size, kinds = len(case.demand), int(random.integers(2, 4)) if "loads" in features else 1
    is_customer = (np.arange(size) > 0) & (np.arange(size) <= n)

    def goods(choices):
        return random.choice(choices, (size, kinds)) * is_customer[:, None]

    case.demands = np.column_stack([case.demand, goods([0, 1, 3, 6])[:, 1:]])
    case.pickups = goods([0, 0, 2, 4, 6]) if "pickup" in features else None
    case.loads = [[load, *random.integers(0, 6, kinds - 1)] for *_, load in case.requests]
    case.release = goods([0, 0, 10, 25, 40])[:, 0] if "release" in features else None
    case.load_cost = int(random.integers(1, 3)) if "load cost" in features else 0
    case.named, case.groups = "names" in features, []
    if "groups" in features:
        free = [c for c in range(2 * len(case.requests) + 1, n + 1) if c not in case.penalty]
        case.groups = [group for group in (free[:2], free[2:5]) if group and random.random() < 0.8]
    for vehicle in case.vehicles:
        _draw_vehicle(random, case, vehicle, features, kinds)
    if "reload" in features and random.random() < 0.7 and not case.exactly:
        case.at_most = int(random.integers(1, 3))
    case.locks = _draw_locks(random, case) if "locks" in features else []
    return case


def _draw_vehicle(random, case, vehicle, features, kinds):
    def has(rule):
        return rule in features and random.random() < (0.75 if len(case.vehicles) > 1 else 1)

    def pick(*options):
        return options[random.integers(len(options))]

    size = len(case.demand)
    depots = [0, *range(case.customers + 1, size)]
    vehicle.capacities = [vehicle.capacity or math.inf]
    vehicle.capacities += (pick(6, 9, 12, math.inf) for _ in range(kinds - 1))
    vehicle.end = pick(*depots) if has("ends") else vehicle.depot
    vehicle.shift = (pick(0, 5, 20), pick(60, 90, 130, math.inf)) if has("shift") else None
    vehicle.distance = matrix(random, size) if has("matrices") else None
    vehicle.travel = matrix(random, size) if has("matrices") else None
    vehicle.max_distance = pick(20, 35, 50, 70) if has("max distance") else None
    vehicle.time_cost = pick(1, 2, 5) if has("time cost") else 0
    earliest = int(random.integers(0, 50))
    rest = pick(0, 5, 12, 25), earliest, earliest + pick(0, 4, 10, 30)
    vehicle.rest = rest if has("break") else None
    vehicle.reload_at = sorted({pick(*depots), pick(vehicle.depot, *depots)}) * has("reload")


def _draw_locks(random, case):
    """Mostly parts of feasible routes, so that most cases have a solution."""
    locks, taken = [], set()
    for _ in range(random.integers(1, 3)):
        vehicle = case.vehicles[random.integers(len(case.vehicles))]
        routes = [visits for _, visits in routes_of_vehicle(case, vehicle)]
        if not routes or random.random() < 0.1:
            routes = [tuple((1 + random.permutation(case.customers))[:2].tolist())]
        route, complete = routes[random.integers(len(routes))], random.random() < 0.3
        visits = route if complete else route[: random.integers(1, 4)]
        customers = {c for c in visits if 0 < c <= case.customers}
        if visits and visits[-1] in customers and not customers & taken:
            locks.append((vehicle.name, visits, complete))
            taken |= customers
    return locks


def rules_problem(case, random, cost, time, load):
    """Return the case as a problem with shuffled customers, and the visit for each node."""
    problem, new = routing_problem(case, random, cost, time, load)
    old = np.argsort(new)
    arcs = np.ix_(old, old)

    def own(values, unit, order=old):
        return None if values is None else scaled(values, unit)[order]

    types = [
        replace(
            kind,
            end=v.end,
            capacity=scaled(v.capacities, load),
            shift=scaled(v.shift, time),
            distance=own(v.distance, cost, arcs),
            travel_time=own(v.travel, time, arcs),
            max_distance=single(v.max_distance, cost),
            time_cost=single(v.time_cost, cost / time),
            rest=v.rest and bpc.Break(*scaled(v.rest, time)),
            reload_at=v.reload_at,
        )
        for kind, v in zip(problem.vehicle_types, case.vehicles, strict=True)
    ]
    names = [f"stop {node}" for node in old] if case.named else None
    visit = [names[node] if names else node for node in new]
    loads = zip(problem.requests, case.loads, strict=True)
    problem = replace(
        problem,
        vehicle_types=types,
        demand=own(case.demands, load),
        pickup=own(case.pickups, load),
        requests=[replace(request, load=scaled(amounts, load)) for request, amounts in loads],
        release=own(case.release, time),
        load_cost=case.load_cost / load,
        groups=[[new[c] for c in group] for group in case.groups],
        names=names,
        locked=[bpc.Lock(name, [visit[c] for c in own], whole) for name, own, whole in case.locks],
    )
    return problem, visit
