"""What is known before any LP: a first bound, and the scale of the master."""

import math

import numpy as np

from bpc.formulations import Formulation
from bpc.search.context import Context
from master.master import Master
from pricing.network import Floats, Network

ROUTE_IN_UNITS = 100
# The engine's tolerance is about 1e-7 units; this keeps it well below a cost step.
MAX_STEPS_IN_UNIT = 100


def first_bound(formulation: Formulation) -> float:
    """Return a bound from each customer's cheapest arc in and earliest day; inf if infeasible."""
    fleets = formulation.fleets
    if any(fleet.minimum > fleet.maximum for fleet in fleets):
        return math.inf
    if sum(fleet.minimum for fleet in fleets) >= formulation.size:
        return math.inf
    cheapest = np.min([_least_visit_costs(fleet.network) for fleet in fleets], axis=0)
    returns = [fleet.minimum * fleet.network.cost[:, 0].min() for fleet in fleets if fleet.minimum]
    return float(cheapest[1:].sum() + sum(returns)) * (1 - 1e-14)


def _least_visit_costs(network: Network) -> Floats:
    costs, clock, shifts = network.cost.min(axis=0), network.resources[0], network.shifts
    if shifts is None:
        return costs
    steps = np.where(np.isfinite(network.cost), clock.consumption, clock.upper).min(axis=0)
    days = np.ceil((clock.lower[0] + steps - shifts.latest_start) / shifts.day_length - 1e-9)
    return costs + shifts.cost_per_day * np.maximum(days, 0)


def new_master(context: Context) -> Master:
    """Return an empty master, scaled to the cost of a solution."""
    formulation, incumbent = context.formulation, context.incumbent
    if incumbent.best is not None:
        total, routes = incumbent.cost, len(incumbent.tours)
    else:
        network = formulation.fleets[0].network
        arcs = network.cost[np.isfinite(network.cost)]
        total = float(np.median(arcs)) * formulation.size if len(arcs) else 0.0
        if network.shifts is not None:
            total += float(network.shifts.cost_per_day.sum())
        routes = max(sum(fleet.minimum for fleet in formulation.fleets), 1)
    total = total or 1.0
    unit = total / routes / ROUTE_IN_UNITS
    if formulation.cost_step:
        unit = max(min(unit, MAX_STEPS_IN_UNIT * formulation.cost_step), unit * 1e-4)
    bounds = [(fleet.minimum, fleet.maximum) for fleet in formulation.fleets]
    return Master(formulation.size, bounds, unit, 2 * total, context.sifter)
