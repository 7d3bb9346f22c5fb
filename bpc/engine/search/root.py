"""What is known before any LP: a first bound, and the scale of the master."""

import math

import numpy as np

from bpc.engine.formulation import Formulation, Outline
from bpc.engine.nights.queueing import queueing_cost
from bpc.engine.nights.relaxation import earliest_days
from bpc.engine.search.context import Context
from master.master import MAX_UNITS, Master
from pricing.distances import distances_from_start
from pricing.network import Floats, Network

ROUTE_IN_UNITS = 100
# The engine's tolerance is about 1e-7 units. These keep it well below the least saving that counts:
# a step or, for all routes together, the tolerance for real costs.
MAX_STEPS_IN_UNIT, MAX_TOLERANCES_IN_UNIT = 100, 3e5


def first_bound(formulation: Formulation, outline: Outline) -> float:
    """Return a bound from each item's cheapest arc in and earliest day; inf if infeasible."""
    fleets, items = formulation.fleets, outline.items
    if any(fleet.minimum > fleet.maximum for fleet in fleets):
        return math.inf
    if sum(fleet.minimum for fleet in fleets) > items.count and not items.has_free:
        return math.inf
    cheapest = np.append(outline.penalties, 0)
    for fleet, nodes in zip(fleets, items.nodes, strict=True):
        np.minimum.at(cheapest, nodes, _least_visit_costs(fleet.network))
    terms = [*cheapest[1:-1], *(min(v.cost, 0) * v.upper for v in formulation.variables)]
    terms += least_returns(formulation)
    total = math.fsum(terms)
    if math.isinf(total):
        return total
    if cheapest[-1] < 0:  # it pays to enter a vertex that a route may pass any number of times
        return -math.inf
    total -= 1e-14 * math.fsum(map(abs, terms))
    total += queueing_cost(formulation, outline)
    return max(total, _radial_bound(formulation, outline)) + formulation.base_cost


def least_returns(formulation: Formulation) -> list[float]:
    """Return the least that each fleet's routes pay for their last arcs."""
    terms = []
    for fleet in formulation.fleets:
        way_back = fleet.network.cost[:, 0].min()
        if routes := fleet.minimum if way_back > 0 else fleet.maximum:
            terms.append(routes * way_back)
    return terms


def _radial_bound(formulation: Formulation, outline: Outline) -> float:
    """A route costs at least any of its items' round trips, and so their mean by demand."""
    costs, count = outline.cost, formulation.items
    prices = [*formulation.penalties.values(), *(v.cost for v in formulation.variables)]
    if min(costs.min(), *prices, 0) < 0:
        return -math.inf
    round_trips = distances_from_start(costs) + distances_from_start(costs.T)
    round_trips = np.minimum(round_trips[: count + 1], outline.penalties)[1:]
    if np.isinf(round_trips).any():
        return math.inf
    loads = () if outline.items.has_free else formulation.loads
    bounds = (demand[1:] @ round_trips / limit for demand, limit in loads if limit > 0)
    return float(max([round_trips.max(initial=0), *bounds])) * (1 - 1e-11)


def _least_visit_costs(network: Network) -> Floats:
    costs, shifts = network.cost.min(axis=0), network.shifts
    if network.latency is not None:
        return (network.cost + network.latency.time * network.latency.weight).min(axis=0)
    return costs if shifts is None else costs + shifts.cost_on(earliest_days(network))


def new_master(context: Context) -> Master:
    """Return an empty master, scaled to the cost of a solution."""
    formulation, incumbent = context.formulation, context.incumbent
    if incumbent.best is not None:
        total, routes = incumbent.cost - formulation.base_cost, max(len(incumbent.tours), 1)
    else:
        arcs = context.outline.proximity[np.isfinite(context.outline.proximity)]
        total = float(np.median(arcs)) * context.items.size if len(arcs) else 0.0
        shifts = [fleet.network.shifts for fleet in formulation.fleets]
        total += max((float(own.cost_per_day.sum()) for own in shifts if own), default=0)
        routes = max(sum(fleet.minimum for fleet in formulation.fleets), 1)
        total += max((variable.cost for variable in formulation.variables), default=0)
        total = total or sum(formulation.penalties.values())
    total = abs(total) or 1.0
    saving = incumbent.precision.resolution(total + abs(formulation.base_cost))
    saving *= MAX_STEPS_IN_UNIT if formulation.cost_step else MAX_TOLERANCES_IN_UNIT / routes
    unit = max(min(total / routes / ROUTE_IN_UNITS, saving), total / routes / MAX_UNITS)
    bounds = [(fleet.minimum, fleet.maximum) for fleet in formulation.fleets]
    paid = formulation.variables, formulation.penalties, formulation.base_cost
    master = Master(context.items, bounds, unit, 2 * total, context.sifter, *paid)
    if formulation.rows:
        master.add_rows(formulation.rows)
    return master
