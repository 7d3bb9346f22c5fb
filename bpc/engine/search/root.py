"""What is known before any LP: a first bound, and the scale of the master."""

import math

import numpy as np

from bpc.engine.formulation import Formulation
from bpc.engine.search.context import Context
from master.master import MAX_UNITS, Master
from pricing.distances import distances_from_start
from pricing.network import Floats, Network

ROUTE_IN_UNITS = 100
# The engine's tolerance is about 1e-7 units. These keep it well below the least saving that counts:
# a step or, for all routes together, the tolerance for real costs.
MAX_STEPS_IN_UNIT, MAX_TOLERANCES_IN_UNIT = 100, 3e5


def first_bound(formulation: Formulation) -> float:
    """Return a bound from each customer's cheapest arc in and earliest day; inf if infeasible."""
    fleets = formulation.fleets
    if any(fleet.minimum > fleet.maximum for fleet in fleets):
        return math.inf
    if sum(fleet.minimum for fleet in fleets) >= formulation.size:
        return math.inf
    cheapest = np.min([_least_visit_costs(fleet.network) for fleet in fleets], axis=0)
    terms = [*cheapest[1:], *(min(v.cost, 0) * v.upper for v in formulation.variables)]
    for fleet in fleets:
        way_back = fleet.network.cost[:, 0].min()
        if routes := fleet.minimum if way_back > 0 else fleet.maximum:
            terms.append(routes * way_back)
    total = math.fsum(terms)
    if math.isinf(total):
        return total
    return max(total - 1e-14 * math.fsum(map(abs, terms)), _radial_bound(formulation))


def _radial_bound(formulation: Formulation) -> float:
    """A route costs at least any of its customers' round trips, and so their mean by demand."""
    costs = np.min([fleet.network.cost for fleet in formulation.fleets], axis=0)
    if costs.min() < 0 or any(variable.cost < 0 for variable in formulation.variables):
        return -math.inf
    round_trips = (distances_from_start(costs) + distances_from_start(costs.T))[1:]
    if np.isinf(round_trips).any():
        return math.inf
    bounds = (demand[1:] @ round_trips / limit for demand, limit in formulation.loads if limit > 0)
    return float(max(bounds, default=0.0)) * (1 - 1e-11)


def _least_visit_costs(network: Network) -> Floats:
    costs, clock, shifts = network.cost.min(axis=0), network.main, network.shifts
    if network.latency is not None:
        return (network.cost + network.latency.time * network.latency.weight).min(axis=0)
    if shifts is None:
        return costs
    steps = np.where(np.isfinite(network.cost), clock.consumption, clock.upper).min(axis=0)
    days = np.ceil((clock.lower[0] + steps - shifts.latest_start) / shifts.day_length - 1e-9)
    return costs + shifts.cost_per_day * np.maximum(days, 0)


def new_master(context: Context) -> Master:
    """Return an empty master, scaled to the cost of a solution."""
    formulation, incumbent = context.formulation, context.incumbent
    if incumbent.best is not None:
        total, routes = incumbent.cost, max(len(incumbent.tours), 1)
    else:
        network = formulation.fleets[0].network
        arcs = network.proximity[np.isfinite(network.cost)]
        total = float(np.median(arcs)) * formulation.size if len(arcs) else 0.0
        if network.shifts is not None:
            total += float(network.shifts.cost_per_day.sum())
        routes = max(sum(fleet.minimum for fleet in formulation.fleets), 1)
        total += max((variable.cost for variable in formulation.variables), default=0)
    total = abs(total) or 1.0
    saving = incumbent.precision.resolution(total)
    saving *= MAX_STEPS_IN_UNIT if formulation.cost_step else MAX_TOLERANCES_IN_UNIT / routes
    unit = max(min(total / routes / ROUTE_IN_UNITS, saving), total / routes / MAX_UNITS)
    bounds = [(fleet.minimum, fleet.maximum) for fleet in formulation.fleets]
    master = Master(
        formulation.size, bounds, unit, 2 * total, context.sifter, formulation.variables
    )
    if formulation.rows:
        master.add_rows(formulation.rows)
    return master
