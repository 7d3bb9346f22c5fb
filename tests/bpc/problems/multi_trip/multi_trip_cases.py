"""Tiny multi-trip problems, and their optima by a dynamic programme over sets of customers."""

import itertools
import math
from dataclasses import replace
from functools import cache

import numpy as np

import bpc


def subsets_with_first(members):
    """Yield each part that holds the first member, and the rest."""
    first, *others = members
    for count in range(len(others) + 1):
        for chosen in itertools.combinations(others, count):
            yield (first, *chosen), tuple(other for other in others if other not in chosen)


def front(options):
    """Keep the (time, cost, ...) that no other beats in both."""
    kept = []
    for option in sorted(options):
        if not kept or option[1] < kept[-1][1]:
            kept.append(option)
    return kept


def solutions(problem):
    """Return (the longest working time, cost, each vehicle's trips) for all efficient solutions."""
    times, costs = problem.travel_time.tolist(), problem.distance.tolist()

    @cache
    def one_trip(members):
        if problem.capacity is not None and problem.demand[list(members)].sum() > problem.capacity:
            return []
        service, options = problem.service_time[list(members)].sum(), []
        for order in itertools.permutations(members):
            arcs = list(itertools.pairwise((0, *order, 0)))
            time, cost = (sum(matrix[i][j] for i, j in arcs) for matrix in (times, costs))
            options.append((time + service, cost, order))
        return front(options)

    @cache
    def one_vehicle(members):
        if not members:
            return [(0, 0, ())]
        return front(
            (time + later, cost + more, (trip, *trips))
            for part, rest in subsets_with_first(members)
            for time, cost, trip in one_trip(part)
            for later, more, trips in one_vehicle(rest)
        )

    @cache
    def fleet(members, vehicles):
        if not (members and vehicles):
            return [] if members else [(0, 0, ())]
        return front(
            (max(time, other), cost + more, (trips, *days))
            for part, rest in subsets_with_first(members)
            for time, cost, trips in one_vehicle(part)
            for other, more, days in fleet(rest, vehicles - 1)
        )

    return fleet(tuple(range(1, problem.customers + 1)), problem.max_vehicles)


def draw(seed):
    """Return a problem whose horizon is met exactly or just missed, its optimum and its routes."""
    random = np.random.default_rng(seed)
    size = 1 + random.choice([0, 1, 2, 4, 5, 6, 6, 7, 7, 7, 7, 7])

    def matrix():
        kind = random.integers(4)
        if kind < 2:
            points = random.integers(0, 20, (size, 2))
            lengths = np.hypot(*(points[:, None] - points).T)
            return lengths if kind else np.rint(lengths)
        values = random.integers(0, 15, (size, size))
        return values if kind == 2 else values + values.T

    customer = np.arange(size) > 0
    problem = bpc.RoutingProblem(
        matrix() * random.choice([1, 1, 0.5, 1e6]),
        travel_time=matrix() if random.random() < 0.3 else None,
        service_time=random.integers(0, 4, size) * customer * (random.random() < 0.4),
        demand=random.integers(0, 5, size) * customer,
        capacity=int(random.choice([4, 5, 6, 8, 30])),
        max_vehicles=int(random.choice([1, 2, 2, 3, 3, 4, 5])),
        max_duration=1,
        multi_trip=True,
    )
    options = solutions(problem)
    horizon = options[random.integers(len(options))][0] * random.choice([1, 1, 0.999]) or 1
    fitting = [option for option in options if option[0] <= horizon * (1 + 1e-12)]
    problem = replace(problem, max_duration=horizon)
    if not fitting:
        return problem, math.inf, None
    _, cost, days = fitting[-1]
    routes = [bpc.Route(f"vehicle {k}", trip) for k, trips in enumerate(days, 1) for trip in trips]
    return problem, cost, routes
