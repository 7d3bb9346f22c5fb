"""Guesses the master's duals from the costs of a solution."""

from typing import NamedTuple

import numpy as np

from bpc.engine.nights.relaxation import steps_of
from bpc.engine.search.context import Context
from bpc.engine.search.routes import Routes
from master.columns import Columns, Floats
from pricing.network import Network, Resource

NEAREST = 3
WAITING_ERROR = 0.3  # the share by which the part of a dual that is for days may well be off


class FirstDuals(NamedTuple):
    """Those of the items, after a 0; how much each may well be off; and those of the fleets."""

    items: Floats
    scales: Floats
    fleets: Floats


def first_duals(context: Context, routes: Routes, incumbent: Columns) -> FirstDuals:
    """Charge an item for its part of the way out and back, and for how far its neighbours are."""
    outline, size = context.outline, context.items.count + 1
    shares = _shares(context, routes, incumbent)
    proximity = np.minimum(outline.proximity, outline.proximity.T)[1:size, :size]
    near = _finite(np.abs(np.sort(proximity, axis=1)[:, :NEAREST])).mean(axis=1)
    near = np.append(0, near + (near.mean() or 1))
    round_trips = _finite(outline.cost[0, :size] + outline.cost[:size, 0])
    radial = round_trips * _portions(context, incumbent)
    local = near * max(abs(shares.sum() - radial.sum()), 0.02 * np.abs(shares).sum()) / near.sum()

    # A solution's own arcs are a noisy guide, but only they tell what waiting or an omission costs.
    plain = all(fleet.network.arc_costs_only for fleet in context.formulation.fleets)
    if plain and not context.formulation.penalties and shares.sum() > radial.sum():
        shares = radial + local
    elif context.outline.has_shifts:
        waiting = _waiting(context, routes, incumbent)
        local = local + np.abs(shares) + WAITING_ERROR * waiting
        shares = np.minimum(shares + waiting, outline.penalties)
    surplus = incumbent.costs - np.einsum("ri,i->r", context.items.served(incumbent), shares[1:])
    return FirstDuals(shares, local, np.full(len(routes.pricers), min(surplus.mean(), 0)))


def fills(network: Network, routes: Columns) -> Floats:
    """Return how many vehicles these routes fill by each resource; 0 if that is hard to tell."""
    used = np.zeros(len(network.resources))
    for index, own in enumerate(network.resources):
        if isinstance(own, Resource) and not own.resets:
            values, tails = np.zeros(len(routes)), np.zeros(len(routes), np.int64)
            for heads in routes.paths.T:
                reached = np.maximum(values + own.consumption[tails, heads], own.lower[heads])
                values, tails = np.where(tails + heads > 0, reached, values), heads
            used[index] = values.sum() / (own.upper.max() or 1)
    return used


def _portions(context: Context, incumbent: Columns) -> Floats:
    """Return the part of a vehicle that each item takes: by a load, unless more else is used."""
    fleets, count = enumerate(context.formulation.fleets), context.items.count
    filled = sum(fills(own.network, incumbent[incumbent.fleets == k]).max() for k, own in fleets)
    even = np.append(0, np.full(count, 0.99 * min(filled, len(incumbent)) / count))
    return max([*(d / (most or 1) for d, most in context.formulation.loads), even], key=np.sum)


def costs_of_waiting(
    rates: Floats, lengths: Floats, days: Floats, nights: int, machines: int
) -> Floats:
    """Charge a job for its best day, and for its part of a night that later jobs wait for."""
    calendar, lengths = np.unique(days), _finite(lengths)
    # One more night of work on a day holds up all that one machine does later.
    later = (days[:, None] > calendar) + (days[:, None] == calendar) / 2
    held_up = np.einsum("v,vd->d", rates, later) / machines
    portions = lengths * nights / (lengths.sum() or 1)
    return (np.outer(rates, calendar) + np.outer(portions, held_up)).min(axis=1)


def _waiting(context: Context, routes: Routes, incumbent: Columns) -> Floats:
    times, visits = routes.timetable(incumbent), []
    for row, fleet in enumerate(incumbent.fleets):
        network, path = routes.pricers[fleet].network, np.array(incumbent.visits(row))
        if (shifts := network.shifts) is not None:
            lengths = steps_of(network)[path, 1:].min(axis=1, initial=np.inf)
            days = times[row, : len(path)] // shifts.day_length
            nights = row + len(incumbent) * days
            visits.append([network.items[path], shifts.cost_per_day[path], lengths, days, nights])
    waiting = np.zeros(context.items.count + 1)
    if visits:
        items, rates, lengths, days, nights = np.concatenate(visits, axis=1)
        counts = len(np.unique(nights)), len(incumbent)
        waiting[items.astype(np.int64)] = costs_of_waiting(rates, lengths, days, *counts)
        waiting[0] = 0
    return waiting


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, 0)


def _shares(context: Context, routes: Routes, incumbent: Columns) -> Floats:
    """Split the incumbent's cost among the items: arcs by halves, and none for days."""
    by_item = context.outline.penalties.copy()
    for row, fleet in enumerate(incumbent.fleets):
        network, visits = routes.pricers[fleet].network, np.array(incumbent.visits(row))
        arcs = network.cost[np.append(0, visits), np.append(visits, 0)]
        shares = (arcs[:-1] + arcs[1:]) / 2 + (arcs[0] + arcs[-1]) / (2 * len(visits))
        if network.latency is not None:
            # An item waits, and its detour delays all who come after it.
            weights, path = network.latency.weight[visits], np.concatenate([[0], visits, [0]])
            time = network.latency.time
            legs = time[path[:-1], path[1:]]
            detours = np.maximum(legs[:-1] + legs[1:] - time[path[:-2], path[2:]], 0)
            shares += weights * legs[:-1].cumsum() + detours * (weights.sum() - weights.cumsum())
        items = network.items[visits]
        shares = shares[items > 0] + shares[items == 0].sum() / max(np.count_nonzero(items), 1)
        by_item[items[items > 0]] = shares
    return np.minimum(by_item, context.outline.penalties)
