"""Tiny dial-a-ride problems, and their optima by trying every route."""

import math
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
from exhaustive import cheapest_plans
from routing_cases import matrix, scaled, single

import bpc


def ride_case(random, size, real, units):
    """Return a problem in the given units, and its least cost and routes, or None."""
    case = draw_rides(random, min(size * 3 // 4, 4), real)
    problem = ride_problem(case, units, random.choice([0, 0, 1_766_214_000]) * (units[1] == 1))
    stops = 2 * case.requests
    plans = cheapest_plans([("default", 0, case.vehicles, list(_routes(case)))], stops)
    whole = [plan for (served, _), plan in plans.items() if served == 2 ** (stops + 1) - 2]
    if not whole:
        return problem, None
    least, routes = min(whole)
    return problem, (least, [bpc.Route(*route) for route in routes])


def ride_problem(case, units, origin=0):
    cost, time, load = units
    return bpc.DialARideProblem(
        scaled(case.distance, cost),
        load=scaled(case.load, load),
        max_ride=scaled(case.ride, time),
        capacity=single(case.capacity, load),
        max_vehicles=case.vehicles,
        max_duration=single(case.duration, time),
        time_windows=scaled(case.windows, time) + origin,
        service_time=scaled(case.service, time),
        travel_time=scaled(case.travel, time),
    )


def draw_rides(random, requests, real):
    def pick(*options):
        return options[random.integers(len(options))]

    size = 2 * requests + pick(1, 2)
    travel = matrix(random, size) // pick(1, 2, 3)
    distance = travel if random.random() < 0.6 else matrix(random, size)
    distance = distance * (1 + random.random((size, size)) / 8 if real else 1.0)
    distance[random.random((size, size)) < pick(0, 0, 0.1)] = math.inf
    windows = np.tile([0.0, pick(150, 400, math.inf)], (size, 1))
    windows[0] = pick(0, 0, 10), pick(30, 150, math.inf)
    if size % 2 == 0:
        windows[-1] = pick(0, 0, 70), pick(120, 150, math.inf)
    for request in range(1, requests + 1):
        opens = random.integers(10, 70)
        for stop in pick([request], [request + requests], [request, request + requests], []):
            windows[stop] = opens, opens + pick(0, 5, 15, 15, 40)
            opens += random.integers(5, 30)
    service = np.zeros(size, int)
    service[1 : 2 * requests + 1] = random.choice(pick([0], [0, 2, 5]), 2 * requests)
    return SimpleNamespace(
        requests=requests,
        end=(2 * requests + 1) % size,
        distance=distance,
        travel=travel,
        windows=windows,
        service=service,
        load=random.integers(0, 4, requests),
        capacity=pick(3, 4, 6, math.inf),
        ride=random.choice([12, 20, 25, 30, 45, math.inf], requests),
        duration=pick(45, 60, 90, math.inf),
        vehicles=pick(1, 2, 2, 3, None),
    )


def has_schedule(case, visits, complete=True):
    """Whether the differences that the rules allow between times have no negative cycle."""
    path = [0, *visits, *[case.end] * complete]
    zero = len(path)
    most = np.where(np.eye(zero + 1), 0, np.inf)  # [i, j]: time j less time i
    most[zero, :zero], most[:zero, zero] = case.windows[path, 1], -case.windows[path, 0]
    for position, (tail, head) in enumerate(pairwise(path)):
        most[position + 1, position] = -case.service[tail] - case.travel[tail, head]
    for position, stop in enumerate(visits, 1):
        if stop > case.requests:
            pickup = stop - case.requests
            most[path.index(pickup), position] = case.service[pickup] + case.ride[pickup - 1]
    most[0, zero - 1] = min(case.duration, most[0, zero - 1])
    for between in range(zero + 1):
        most = np.minimum(most, most[:, [between]] + most[between])
    return bool((most.diagonal() >= 0).all())


def _routes(case, visits=(), on_board=frozenset()):
    if visits and not on_board and has_schedule(case, visits):
        cost = sum(case.distance[arc] for arc in pairwise([0, *visits, case.end]))
        if cost < math.inf:
            yield float(cost), visits
    for request in range(1, case.requests + 1):
        stop, after = request + case.requests * (request in on_board), on_board ^ {request}
        fits = sum(case.load[own - 1] for own in after) <= case.capacity
        if stop not in visits and fits and has_schedule(case, (*visits, stop), complete=False):
            yield from _routes(case, (*visits, stop), after)
