"""Tiny problems with stochastic service times, and their optima by driving every scenario."""

import math
from itertools import product

import numpy as np
from exhaustive import cheapest_plans
from routing_cases import matrix, scaled, single

import bpc


def stochastic_case(random, size, real, units):
    """Return a problem in the given units, and its least cost and routes, or None."""
    travel = matrix(random, size + 1) // random.choice([1, 2, 4, 50])
    cost = travel if random.random() < 0.5 else matrix(random, size + 1)
    cost = cost * (1 + random.random(cost.shape) / 8 if real else 1.0)
    cost[1:, 1:][random.random((size, size)) < random.choice([0, 0, 0.2])] = math.inf
    services = []
    for count in random.choice([1, 2, 2, 3], size):
        chances = (random.multinomial(20 - count, np.ones(count) / count) + 1) / 20
        services.append(list(zip(random.choice(15, count, replace=False), chances, strict=True)))
    working, vehicles = (
        random.choice([0, 10, 18, 25, 35, 50, 200]),
        int(random.choice([1, 2, 2, 3])),
    )
    problem = bpc.StochasticProblem(
        scaled(cost, units[0]),
        vehicles=vehicles,
        working_time=single(working, units[1]),
        service_times=[[(single(t, units[1]), chance) for t, chance in own] for own in services],
        travel_time=scaled(travel, units[1]),
    )

    scenarios = (
        np.array(list(product(*services))).reshape(-1, size, 2) if size else np.ones((1, 0, 2))
    )
    times, weights = scenarios[:, :, 0], scenarios[:, :, 1].prod(axis=1)

    def routes(visits, left, paid):
        tail = visits[-1] if visits else 0
        if visits:
            yield float(paid + cost[tail, 0]), visits
        for head in range(1, size + 1):
            if head not in visits and cost[tail, head] < math.inf:
                arrival, service = np.maximum(left - travel[tail, head], 0), times[:, head - 1]
                fails = service > arrival
                after = np.where(fails, working - travel[0, head], arrival) - service
                price = cost[tail, head] + weights @ fails * (cost[head, 0] + cost[0, head])
                yield from routes((*visits, head), np.maximum(after, 0), paid + price)

    fleet = "default", vehicles, vehicles, list(routes((), np.full(len(times), working), 0))
    best = cheapest_plans([fleet], size).get((2 ** (size + 1) - 2, vehicles))
    return problem, best and (best[0], [bpc.Route(*route) for route in best[1]])
