"""Tiny random street networks, and their optima by brute force. No code is the solver's."""

import math
from functools import cache
from itertools import product

import numpy as np

from bpc import ArcRoutingProblem, VehicleClass

NO_WAY = math.inf, math.inf


def random_problem(seed, classes, disposal):
    """Return a connected network with loops, parallel and one-way streets, and some free ones."""
    random = np.random.default_rng(seed)
    size = int(random.integers(3, 7))
    streets = [(int(random.integers(k)), k) for k in range(1, size)]
    streets += random.integers(size, size=(random.integers(1, 6), 2)).tolist()
    count = len(streets)

    def some(share):
        return np.flatnonzero(random.random(count) < share).tolist()

    unit, required = random.choice([1, 1, 0.25]), np.zeros(count, bool)
    required[random.permutation(count)[: random.integers(2, 7)]] = True
    options = {
        "required": required,
        "demand": random.integers(0, 5, count) * required,
        "one_way": random.random(count) < random.choice([0, 0, 0.25]),
        "capacity": int(random.integers(4, 9)),
    }
    if random.random() < 0.5:
        options["service_cost"] = random.integers(0, 12, count) * unit
    if random.random() < 0.5:
        options["time"], options["service_time"] = random.integers(0, 5, (2, count))
        options["max_duration"] = int(random.integers(10, 30))
    if disposal:
        options["disposal_sites"] = random.integers(size, size=random.integers(1, 3)).tolist()
        options["disposal_time"] = int(random.integers(3))
    if classes:
        options["vehicle_classes"] = [
            VehicleClass(
                f"class {k}",
                capacity=random.choice([None, 4, 10]),
                fixed_cost=random.choice([0, 3, 7]) * unit,
                min_count=int(random.random() < 0.2),
                max_count=random.choice([None, 1, 2]),
                serves=some(0.7) if random.random() < 0.6 else None,
                travels=some(0.7) if random.random() < 0.5 else None,
            )
            for k in range(random.integers(2, 4))
        ]
    elif random.random() < 0.5:
        options[random.choice(["vehicles", "max_vehicles"])] = int(random.integers(1, 4))
    return ArcRoutingProblem(streets, random.integers(0, 10, count) * unit, depot=0, **options)


def optimum(problem):
    """Return the least cost, which is infinite if there is no solution."""
    tasks = np.flatnonzero(problem.required).tolist()
    plain = VehicleClass(
        "any", min_count=problem.vehicles or 0, max_count=problem.vehicles or problem.max_vehicles
    )
    covers = {frozenset(): 0.0}
    for kind in problem.vehicle_classes or [plain]:
        routes, layer, covers = cheapest_routes(problem, kind, tasks), covers, {}
        for count in range(1 + (len(tasks) if kind.max_count is None else kind.max_count)):
            longer = {}
            for served, cost in layer.items():
                if count >= kind.min_count:
                    covers[served] = min(covers.get(served, math.inf), cost)
                for more, price in routes.items():
                    if not served & more:
                        key = served | more
                        longer[key] = min(longer.get(key, math.inf), cost + price)
            layer = longer
    return covers.get(frozenset(tasks), math.inf)


def cheapest_routes(problem, kind, tasks):
    """Return the least cost at which one vehicle serves each set of streets."""
    everything = set(range(len(problem.streets)))
    travels = everything if kind.travels is None else {*kind.travels, *(kind.serves or ())}
    serves = travels if kind.serves is None else kind.serves
    ways, best = shortest_ways(problem, travels), {}
    capacity, day = kind.capacity or problem.capacity, problem.max_duration or math.inf

    @cache
    def drive(here, served, load, cost, time):
        """`load` is None while the trip has served no street."""
        if cost == math.inf or time > day:
            return
        price, span = ways[here, problem.depot]
        if served and time + span <= day and (load is None or not problem.disposal_sites):
            best[served] = min(best.get(served, math.inf), cost + price)
        for site in problem.disposal_sites if load is not None else ():
            price, span = ways[here, site]
            drive(site, served, None, cost + price, time + span + problem.disposal_time)
        for street in (s for s in tasks if s in serves and s not in served):
            if (fuller := (load or 0) + problem.demand[street]) <= capacity:
                for start, end in directions(problem, street):
                    price, span = ways[here, start]
                    price += problem.service_cost[street]
                    span += problem.service_time[street]
                    drive(end, served | {street}, fuller, cost + price, time + span)

    drive(problem.depot, frozenset(), None, kind.fixed_cost, 0)
    return best


def directions(problem, street):
    start, end = problem.streets[street]
    return {(start, end)} if problem.one_way[street] else {(start, end), (end, start)}


def shortest_ways(problem, streets):
    """Return the least (cost, time) between each two junctions, by Floyd and Warshall."""
    junctions = {end for street in problem.streets for end in street}
    ways = {(a, b): (0, 0) if a == b else NO_WAY for a, b in product(junctions, repeat=2)}
    for street in streets:
        for ends in directions(problem, street):
            ways[ends] = min(ways[ends], (problem.cost[street], problem.time[street]))
    for via, a, b in product(junctions, repeat=3):
        (cost, time), (more, longer) = ways[a, via], ways[via, b]
        ways[a, b] = min(ways[a, b], (cost + more, time + longer))
    return ways
