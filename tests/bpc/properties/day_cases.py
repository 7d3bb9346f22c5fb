"""Tiny periodic and inventory problems, and their optima by trying everything."""

import math
from itertools import pairwise, permutations, product

import numpy as np
from exhaustive import cheapest_plans
from routing_cases import matrix, scaled, single

import bpc


def periodic_case(random, size, real, units):
    """Return a problem in the given units, and its least cost and routes, or None."""
    days, distance = int(random.integers(1, 5)), _distances(random, size, real)
    travel, customer = matrix(random, size + 1), np.arange(size + 1) > 0
    demand, service = random.choice([0, 2, 3, 5], (2, size + 1)) * customer
    capacity, longest, vehicles = (
        np.resize(random.choice(options, random.choice([1, days])), days)
        for options in ([5, 7, 9, math.inf], [45, 70, math.inf, math.inf], [0, 1, 1, 2, 2, 2, 3, 9])
    )
    patterns = [[]]
    for _ in range(size):
        count, mixed = random.integers(1, days + 1), random.random() < 0.2
        sizes = [
            random.integers(1, days + 1) if mixed else count for _ in range(random.integers(1, 4))
        ]
        patterns.append([sorted(1 + random.permutation(days)[:own]) for own in sizes])
    problem = bpc.PeriodicProblem(
        scaled(distance, units[0]),
        days=days,
        patterns=patterns,
        demand=scaled(demand, units[2]),
        service_time=scaled(service, units[1]),
        capacity=scaled(capacity, units[2]),
        max_vehicles=vehicles,
        max_duration=scaled(longest, units[1]),
        travel_time=scaled(travel, units[1]),
    )

    def best_sets(day):
        routes = [
            (cost, visits)
            for cost, visits in _tours(distance)
            if demand[list(visits)].sum() <= capacity[day]
            and sum(travel[arc] + service[arc[1]] for arc in pairwise([0, *visits, 0]))
            <= longest[day]
        ]
        return _by_set(cheapest_plans([(f"day {day + 1}", 0, vehicles[day], routes)], size))

    tables, plans = [best_sets(day) for day in range(days)], []
    for chosen in product(*patterns[1:]):
        sets = [
            sum(2**c for c, own in enumerate(chosen, 1) if day + 1 in own) for day in range(days)
        ]
        if all(served in table for served, table in zip(sets, tables, strict=True)):
            costs, routes = zip(*map(dict.get, tables, sets), strict=True)
            plans.append((sum(costs), [route for own in routes for route in own]))
    if not plans:
        return problem, None
    least, routes = min(plans)
    return problem, (least, [bpc.Route(*route) for route in routes])


def inventory_case(random, size, real, units):
    """As `periodic_case`. With whole data, some optimum has whole deliveries."""
    size, days = min(size * 3 // 4, 4), int(random.integers(1, 6))
    distance, customer = _distances(random, size, real), np.arange(size + 1) > 0
    tank = random.integers(1, (9, 9, 8, 6, 4)[size], size + 1) * customer
    reserve = (random.random(size + 1) < 0.15) * (tank > 1)
    use = random.integers(0, tank - reserve + 1, (days if random.random() < 0.4 else 1, size + 1))
    use = np.broadcast_to(np.minimum(use, random.choice([2, 3, 9])), (days, size + 1))
    stock = random.integers(0, tank + 1)
    stock[0] = random.choice([3, 8, 40])
    production = random.choice([0, 3, 6, 9], days)
    holding = random.choice([0, 1, 2, 5], size + 1)
    capacity, vehicles = random.choice([3, 4, 5, 7, math.inf]), int(random.choice([1, 2, 2, 3]))
    cost, _, load = units
    problem = bpc.InventoryProblem(
        scaled(distance, cost),
        days=days,
        stock=scaled(stock, load),
        use=scaled(use.T, load),
        max_stock=scaled(tank, load),
        min_stock=scaled(reserve, load),
        holding_cost=scaled(holding, cost / load),
        production=scaled(production, load),
        capacity=single(capacity, load),
        max_vehicles=vehicles,
    )

    fleets = _ways_to_deliver(distance, tank, capacity, vehicles)
    amounts = np.array([(0, *own) for own in fleets]).reshape(-1, size + 1)
    amounts[:, 0], ways = -amounts.sum(axis=1), list(fleets.items())
    states = {tuple(stock): (0, [])}
    for day in range(days):
        before, states = states, {}
        for held, (paid, routes) in before.items():
            filled = held + amounts + production[day] * ~customer
            left = filled - use[day]
            fits = (filled <= tank)[:, 1:].all(axis=1) & (left >= reserve).all(axis=1)
            for way in np.flatnonzero(fits):
                own, (travel, tours) = ways[way]
                total, key = paid + travel + left[way] @ holding, tuple(left[way])
                if total < states.get(key, (math.inf,))[0]:
                    states[key] = total, [*routes, *((day + 1, tour, own) for tour in tours)]
    if not states:
        return problem, None
    least, trips = min(states.values())
    routes = [
        bpc.Route("default", tour, deliveries=scaled([own[c - 1] for c in tour], load), day=day)
        for day, tour, own in trips
    ]
    return problem, (least, routes)


def _ways_to_deliver(distance, tank, capacity, vehicles):
    """Return the cheapest tours of one day, for all amounts. A visit may deliver nothing."""
    size, shortest = len(tank) - 1, {}
    for cost, visits in sorted(_tours(distance), reverse=True):
        shortest[frozenset(visits)] = cost, visits
    ways = {}
    for amounts in product(*(range(most + 1) for most in tank[1:])):
        fitting = [
            own for own in shortest.values() if sum(amounts[c - 1] for c in own[1]) <= capacity
        ]
        needed = sum(2**c for c, amount in enumerate(amounts, 1) if amount)
        plans = _by_set(cheapest_plans([("", 0, vehicles, fitting)], size))
        if options := [plan for served, plan in plans.items() if served & needed == needed]:
            cost, routes = min(options)
            ways[amounts] = cost, [visits for _, visits in routes]
    return ways


def _distances(random, customers, real):
    shape = (customers + 1,) * 2
    distance = matrix(random, customers + 1) * (1 + random.random(shape) / 8 if real else 1.0)
    distance[random.random(shape) < random.choice([0, 0, 0.15])] = random.choice([math.inf, 10**4])
    return distance


def _tours(distance):
    customers = range(1, len(distance))
    for visits in (own for count in customers for own in permutations(customers, count)):
        if (cost := sum(distance[arc] for arc in pairwise([0, *visits, 0]))) < math.inf:
            yield float(cost), visits


def _by_set(plans):
    best = {}
    for (served, _), plan in plans.items():
        best[served] = min(plan, best.get(served, plan))
    return best
