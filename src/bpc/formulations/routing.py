"""Formulation of routing with capacities and time windows."""

import numpy as np

from bpc.formulations.decimals import common_step, in_whole_units
from bpc.formulations.formulation import Fleet, Formulation
from bpc.problems import RoutingProblem
from pricing.network import Floats, Network, Resource


def formulate_routing(problem: RoutingProblem) -> Formulation:
    """One fleet, whose resources are time and load, or a count of visits if neither limits it."""
    customers = problem.customers
    cost = np.array(problem.distance)
    resources = []

    if problem.time_windows is not None:
        travel, service, windows = in_whole_units(
            problem.travel_time, problem.service_time, problem.time_windows
        )
        time = Resource(service[:, None] + travel, windows[:, 0], windows[:, 1])
        cost[time.lower[:, None] + time.consumption > time.upper + time.tolerance] = np.inf
        resources.append(time)

    if problem.capacity is not None and problem.demand.sum() > problem.capacity:
        demand, limit = in_whole_units(problem.demand, problem.capacity)
        capacity = float(limit)
        resources.append(load_resource(demand, capacity))
    else:
        demand, capacity = np.minimum(np.arange(customers + 1.0), 1), float(customers)
        if not resources:
            resources.append(load_resource(demand, capacity))

    maximum = problem.vehicles if problem.vehicles is not None else problem.max_vehicles
    maximum = customers if maximum is None else min(maximum, customers)
    needed = int(np.ceil(demand.sum() / capacity - 1e-9)) if capacity > 0 else 1
    minimum = max(problem.vehicles or 0, min(needed, maximum))
    fleet = Fleet(Network(cost, tuple(resources)), minimum, maximum)
    return Formulation((fleet,), common_step(problem.distance), demand, capacity)


def load_resource(demand: Floats, capacity: float) -> Resource:
    """Put half of each demand on the arc in and half on the arc out, so that it is symmetric."""
    half = demand / 2
    return Resource(half[:, None] + half, half, np.maximum(capacity - half, 0))
