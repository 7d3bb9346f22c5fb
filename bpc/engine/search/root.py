"""What is known before any LP: a first bound, and the scale of the master."""

import math

import numpy as np

from bpc.engine.formulation import Formulation, Outline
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
    for fleet in fleets:
        way_back = fleet.network.cost[:, 0].min()
        if routes := fleet.minimum if way_back > 0 else fleet.maximum:
            terms.append(routes * way_back)
    total = math.fsum(terms)
    if math.isinf(total):
        return total
    if cheapest[-1] < 0:  # it pays to enter a vertex that a route may pass any number of times
        return -math.inf
    total -= 1e-14 * math.fsum(map(abs, terms))
    total += _queueing(formulation, outline)
    return max(total, _radial_bound(formulation, outline)) + formulation.base_cost


def _queueing(formulation: Formulation, outline: Outline) -> float:
    """Return what items must pay for days beyond their earliest, as a night holds only so much.

    At best they are done in order of cost for their length, and may be split between two days.
    """
    networks = [fleet.network for fleet in formulation.fleets]
    shifts = [network.shifts for network in networks if network.shifts is not None]
    alike = len(shifts) == len(networks) and len({own.day_length for own in shifts}) == 1
    if not (alike and outline.items.is_plain) or formulation.penalties or formulation.items < 2:
        return 0.0
    rates = np.min([own.cost_per_day[1:] for own in shifts], axis=0)
    latest = np.max([own.latest_start[1:] for own in shifts], axis=0)
    steps = np.min([_steps(network)[1:, 1:].min(axis=1) for network in networks], axis=0)
    # A visit takes its step to the next, or if it is a night's last, what is left after its start.
    night = max(latest.max(), (latest + steps).min())
    lengths = np.minimum(steps, night - latest)
    tolerance = (formulation.items + 1) * max(network.tolerance for network in networks)
    room = sum(fleet.maximum for fleet in formulation.fleets) * (night + tolerance) * (1 + 1e-9)
    if not (0 < room < np.inf and (rates * lengths).any()):
        return 0.0

    # `first_bound` has charged each item up to its own earliest day, and at most these rates.
    days = np.array([_earliest_days(network)[1:] for network in networks])
    charged = np.max([own.cost_per_day[1:] for own in shifts], axis=0) * days.max(axis=0)
    long = np.flatnonzero(lengths > 0)
    order = long[np.argsort(-rates[long] / lengths[long], kind="stable")]
    done, left = (
        np.append(0, lengths[order].cumsum()),
        np.append(rates[order][::-1].cumsum()[::-1], 0),
    )
    waiting = np.interp(np.arange(room, done[-1], room), done, left).sum()
    return max(float((waiting + rates.sum() * days.min()) * (1 - 1e-9) - charged.sum()), 0.0)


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
    return costs if shifts is None else costs + shifts.cost_per_day * _earliest_days(network)


def _steps(network: Network) -> Floats:
    return np.where(np.isfinite(network.cost), network.main.consumption, np.inf)


def _earliest_days(network: Network) -> Floats:
    clock, shifts = network.main, network.shifts
    assert shifts is not None
    steps = np.where(np.isfinite(network.cost), clock.consumption, clock.upper).min(axis=0)
    days = np.ceil((clock.lower[0] + steps - shifts.latest_start) / shifts.day_length - 1e-9)
    return np.maximum(days, 0)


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
