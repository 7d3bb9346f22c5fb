"""Small random two-echelon problems, and their optima by trying everything."""

import math
from functools import cache
from itertools import pairwise, permutations, product

import numpy as np

import bpc


def draw(seed):
    """Return the keywords of a problem whose goods are whole numbers."""
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    customers, satellites = pick(1, 3, 4, 5, 5, 6, 6), pick(1, 2, 2, 3, 3, 4)
    nodes = 1 + customers + satellites
    points = random.integers(0, pick(3, 30, 30), (nodes, 2))
    straight = np.hypot(*(points[:, None] - points).T)
    arbitrary = random.integers(0, 8, (nodes, nodes)) ** 2
    distance = pick(straight, straight.round(1), arbitrary, np.minimum(arbitrary, arbitrary.T))
    demand = np.pad(random.integers(pick(0, 1), 4, customers), (1, satellites))
    total, capacity, truck = int(demand.sum()), pick(None, 3, 4, 5, 6), pick(None, 2, 3, 4, 5, 6)

    def count(size):
        return pick(None, *(max(math.ceil(total / (size or 99)), 1) + more for more in (0, 1)))

    def each(*options):
        return pick(options[0], [pick(*options) for _ in range(satellites)])

    return {
        "distance": distance,
        "satellites": satellites,
        "demand": demand,
        "capacity": capacity,
        "max_vehicles": count(capacity),
        "fixed_cost": pick(0, 0, 7),
        "distance_cost": pick(1, 1, 2.5),
        "truck_capacity": truck,
        "max_trucks": count(truck),
        "truck_fixed_cost": pick(0, 0, 11),
        "truck_distance_cost": pick(1, 1, 1, 0.25, 0),
        "satellite_capacity": each(None, 0, total // 2, total // 2 + 1, total),
        "satellite_vehicles": each(None, 0, 1, 1, 2, 3),
        "handling_cost": each(0, 0.5, 3),
    }


def problem_of(case, unit=1):
    """Return the case with its goods counted in another unit, which changes no cost."""

    def scaled(value, factor):
        if isinstance(value, list):
            return [scaled(entry, factor) for entry in value]
        return None if value is None else value * factor

    goods = ("demand", "capacity", "truck_capacity", "satellite_capacity")
    factors = dict.fromkeys(goods, unit) | {"handling_cost": 1 / unit}
    return bpc.TwoEchelonProblem(**case | {k: scaled(case[k], f) for k, f in factors.items()})


def optimum(case):
    """Return the least cost, or infinity, over all assignments, routes and whole deliveries."""
    count, demand, distance = case["satellites"], case["demand"].tolist(), case["distance"].tolist()
    customers = range(1, len(demand) - count)
    sites = range(len(demand) - count, len(demand))

    def limit(key, site=None):
        value = case[key][sites.index(site)] if isinstance(case[key], list) else case[key]
        return math.inf if value is None else value

    def length(home, stops):
        orders = permutations(stops)
        return min(sum(distance[i][j] for i, j in pairwise([home, *o, home])) for o in orders)

    def subsets(items):
        for chosen in product((False, True), repeat=len(items)):
            yield tuple(item for item, taken in zip(items, chosen, strict=True) if taken)

    @cache
    def route(site, visits):
        if sum(demand[c] for c in visits) > limit("capacity"):
            return math.inf
        return case["fixed_cost"] + case["distance_cost"] * length(site, visits)

    @cache
    def routes(site, left, vehicles):
        if not left or not vehicles:
            return math.inf if left or vehicles else 0
        return min(
            route(site, (left[0], *others))
            + routes(site, tuple(c for c in left[1:] if c not in others), vehicles - 1)
            for others in subsets(left[1:])
        )

    @cache
    def truck(supplied):
        needed = {site for site, gets in zip(sites, supplied, strict=True) if gets}
        shortest = min(length(0, stops) for stops in subsets(sites) if needed <= set(stops))
        if shortest == math.inf:
            return math.inf
        return case["truck_fixed_cost"] + case["truck_distance_cost"] * shortest

    @cache
    def trucks(loads, left):
        if not any(loads) or not left:
            return math.inf if any(loads) else 0
        first = next(k for k, load in enumerate(loads) if load)
        return min(
            truck(tuple(map(bool, amounts)))
            + trucks(tuple(a - b for a, b in zip(loads, amounts, strict=True)), left - 1)
            for amounts in product(*(range(load + 1) for load in loads))
            if amounts[first] and sum(amounts) <= limit("truck_capacity")
        )

    best = math.inf
    for homes in product(sites, repeat=len(customers)):
        groups = {s: tuple(c for c in customers if homes[c - 1] == s) for s in sites}
        loads = {site: sum(demand[c] for c in group) for site, group in groups.items()}
        if any(loads[site] > limit("satellite_capacity", site) for site in sites):
            continue
        rest = sum(loads[site] * limit("handling_cost", site) for site in sites)
        rest += trucks(tuple(loads.values()), limit("max_trucks"))
        most = [min(len(groups[site]), limit("satellite_vehicles", site)) for site in sites]
        for vehicles in product(*(range(bool(m), m + 1) for m in most)):
            if sum(vehicles) <= limit("max_vehicles"):
                best = min(best, rest + sum(map(routes, sites, groups.values(), vehicles)))
    return best
