"""Seeded tiny problems, and their optima by full enumeration. Shares no code with the solver."""

import itertools
import math
from functools import cache

import numpy as np

import bpc

KINDS = ["cvrp", "asymmetric", "vrptw", "tamping"]


def matrix(random, size, symmetric):
    """Return distances in the plane, or arbitrary ones that break the triangle inequality."""
    if random.random() < 0.5:
        points = random.integers(0, 30, (size, 2))
        values = np.rint(np.linalg.norm(points[:, None] - points, axis=2))
        values += 0 if symmetric else random.integers(0, 6, (size, size))
    else:
        values = random.integers(0, random.choice([4, 40]), (size, size)).astype(float)
    np.fill_diagonal(values, 0)
    return np.maximum(values, values.T) if symmetric else values


def tiny_problem(kind, seed):
    random = np.random.default_rng([seed, KINDS.index(kind)])
    scale = random.choice([1, 1, 1, 1e-3, math.pi, 1e6])
    if kind == "tamping":
        return tiny_tamping(random, scale)
    size = int(random.choice([2, 4, 8, 9, 10, 10, 11, 11]))
    distance = matrix(random, size, kind == "cvrp" or (kind == "vrptw" and seed % 2 == 0))
    distance[0, 1:] += 15
    distance[1:, 0] += 15
    demand = np.append(0, random.integers(3, 8, size - 1) * (random.random(size - 1) < 0.93))
    capacity = int(random.integers(10, 17))
    count = max(math.ceil(demand.sum() / capacity) + int(random.integers(0, 2)), 1)
    options = [{}, {"vehicles": count}, {"max_vehicles": count}][random.integers(3)]
    if kind == "vrptw":
        opens = np.append(0, random.integers(30, 120, size - 1))
        closes = np.append(260, opens[1:] + random.choice([0, 30, 80, 80], size - 1))
        options |= {
            "time_windows": np.column_stack([opens, closes]),
            "service_time": np.append(0, random.choice([0, 10], size - 1)),
            "travel_time": distance,
        }
    return bpc.RoutingProblem(distance * scale, demand=demand, capacity=capacity, **options)


def tiny_tamping(random, scale):
    jobs, machines = int(random.choice([1, 2, 5, 6, 7, 7, 7])), int(random.integers(1, 4))
    places = jobs + 2
    durations = random.choice([0, 60, 150, 200, 240, 480], jobs)
    costs = random.integers(0, 15, jobs) * (random.random(jobs) < 0.6) * scale
    return bpc.TampingProblem(
        [bpc.Job(f"J{j}", j, int(durations[j]), float(costs[j])) for j in range(jobs)],
        [
            bpc.Machine(f"M{k}", *random.integers(jobs - 1, places, 2).tolist())
            for k in range(machines)
        ],
        matrix(random, places, random.random() < 0.5) * scale,
        matrix(random, places, False) * random.choice([3, 10, 100]),
        allow_idle=bool(random.random() < 0.25),
    )


def routing_routes(problem):
    """Yield (cost, visits) for every feasible route."""
    distance, travel, windows = problem.distance, problem.travel_time, problem.time_windows

    def go(visits, cost, load, time):
        last = visits[-1] if visits else 0
        for head in range(problem.customers + 1):
            arrival = time + problem.service_time[last] + travel[last, head]
            if head in visits or head == last or load + problem.demand[head] > problem.capacity:
                continue
            if windows is not None:
                if arrival > windows[head, 1]:
                    continue
                arrival = max(arrival, windows[head, 0])
            total = cost + distance[last, head]
            if head == 0:
                yield total, visits
            else:
                yield from go((*visits, head), total, load + problem.demand[head], arrival)

    return go((), 0.0, 0, 0)


def tamping_routes(problem, machine):
    def go(visits, cost, place, time):
        if visits:
            yield cost + problem.travel_cost[place, machine.end], visits
        for job in problem.jobs:
            if job.name not in visits:
                day, minute = divmod(time + problem.travel_time[place, job.location], 1440)
                if minute + job.duration > 480:
                    day, minute = day + 1, 0
                total = cost + problem.travel_cost[place, job.location] + day * job.cost_per_day
                done = day * 1440 + minute + job.duration
                yield from go((*visits, job.name), total, job.location, done)

    return go((), 0.0, machine.start, 480)


def cheapest_by_set(vehicle, routes):
    best = {}
    for cost, visits in routes:
        if cost < best.get(frozenset(visits), (math.inf,))[0]:
            best[frozenset(visits)] = cost, bpc.Route(vehicle, visits)
    return best


@cache
def solved(kind, seed):
    """Return a problem, its optimum (infinite if there is none) and an optimal solution."""
    problem = tiny_problem(kind, seed)
    if kind == "tamping":
        everyone = frozenset(job.name for job in problem.jobs)
        vehicles = [cheapest_by_set(m.name, tamping_routes(problem, m)) for m in problem.machines]
        optional = problem.allow_idle
    else:
        everyone = frozenset(range(1, problem.customers + 1))
        count = problem.vehicles or problem.max_vehicles or problem.customers
        vehicles = [cheapest_by_set("default", routing_routes(problem))] * count
        optional = problem.vehicles is None

    plans = {frozenset(): (0.0, ())}
    for routes in vehicles:
        longer = dict(plans) if optional else {}
        for (served, (cost, plan)), (added, (more, route)) in itertools.product(
            plans.items(), routes.items()
        ):
            if (
                served.isdisjoint(added)
                and cost + more < longer.get(served | added, (math.inf,))[0]
            ):
                longer[served | added] = cost + more, (*plan, route)
        plans = longer
    return problem, *plans.get(everyone, (math.inf, None))
