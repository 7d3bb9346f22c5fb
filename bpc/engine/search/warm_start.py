"""Good first duals without an LP.

With long routes the master is so degenerate that its duals say little for hundreds of solves. So
duals start from the incumbent's costs, and climb the Lagrangian function along a running mean of
its subgradients, as in the volume algorithm. Pricing is heuristic here, so its values are too
noisy to accept or refuse a step by; the steps shrink on a fixed schedule instead.
"""

import numpy as np

from bpc.engine.search.context import Context, columns_of
from bpc.engine.search.node import Node
from bpc.engine.search.routes import Routes
from bpc.engine.search.stages import QUICK
from master.columns import Columns, Floats
from pricing.labeller import Prices

LONG_ROUTE = 11  # items; with shorter routes the LP finds good duals sooner
STEPS_PER_ITEM, MAX_STEPS = 3, 300
FIRST_STRIDE, LAST_STRIDE = 0.05, 0.003  # of the length of the first dual vector
NEW_SLOPE = 0.3  # its weight in the running mean
COLUMNS_PER_STEP = 8


def warm_start(context: Context, routes: Routes, node: Node) -> None:
    """Give the root's master a centre for its duals, and the routes that are cheap near it."""
    # The costs of routes say nothing of the duals that side rows pass on to the items.
    if not context.incumbent.tours or context.formulation.variables:
        return
    master = node.master
    incumbent = routes.costed(columns_of(context.incumbent.tours))
    counts = np.bincount(incumbent.fleets, minlength=len(routes.pricers))
    duals = _shares(context, routes, incumbent)

    served = master.items.served(incumbent).sum()
    if served >= LONG_ROUTE * len(incumbent) and context.parameters.dual_warm_start:
        with context.clock.charge("pricing"):
            duals, columns = _climb(context, routes, duals, counts)
        master.add_columns(columns[master.lacks(columns) & np.isfinite(columns.costs)])

    centre = np.zeros(len(master.lower))
    centre[master.cover_rows] = duals[1:]
    reduced = master.reduced_costs(centre)
    cheapest = [reduced[master.columns.fleets == k].min(initial=np.inf) for k in range(len(counts))]
    centre[master.fleet_rows] = np.where(np.isfinite(cheapest), cheapest, 0)
    master.centre = master.duals = centre


def _climb(
    context: Context, routes: Routes, duals: Floats, counts: np.ndarray
) -> tuple[Floats, Columns]:
    """Return better duals, and the routes found in the second half of the way."""
    size, items, penalties = len(duals), context.items, context.outline.penalties
    steps = min(STEPS_PER_ITEM * size, MAX_STEPS)
    strides = np.linalg.norm(duals) * np.geomspace(FIRST_STRIDE, LAST_STRIDE, steps)
    direction = np.zeros(size)
    kept: list[Columns] = []

    def price(fleet: int) -> Columns:
        pricer = routes.pricers[fleet]
        half = duals[pricer.network.items] / 2
        prices = Prices.plain(pricer.network.cost - (half[:, None] + half))
        found = pricer.price(prices, np.inf, COLUMNS_PER_STEP, QUICK, context.budget)
        return Columns.of_fleet(fleet, found.paths, found.costs)

    for step, stride in enumerate(strides):
        parts = routes.each_fleet(price)
        slope = np.ones(size)
        for count, part in zip(counts, parts, strict=True):
            # The mean of the best few routes is a steadier direction than the best alone.
            slope[1:] -= count * items.served(part).sum(axis=0) / max(len(part), 1)
        slope[(duals >= penalties) & (slope > 0)] = 0
        direction += (NEW_SLOPE if step else 1) * (_unit(slope) - direction)
        duals = np.minimum(duals + stride * _unit(direction), penalties)
        if 2 * step >= steps:
            kept += parts
    return duals, routes.costed(Columns.joined(kept).distinct())


def _unit(vector: Floats) -> Floats:
    return vector / max(float(np.linalg.norm(vector)), 1e-9)


def _shares(context: Context, routes: Routes, incumbent: Columns) -> Floats:
    """Split the incumbent's cost among the items: arcs by halves, and each its own days."""
    by_item, times = context.outline.penalties.copy(), routes.timetable(incumbent)
    for row, fleet in enumerate(incumbent.fleets):
        network, visits = routes.pricers[fleet].network, np.array(incumbent.visits(row))
        arcs = network.cost[np.append(0, visits), np.append(visits, 0)]
        shares = (arcs[:-1] + arcs[1:]) / 2 + (arcs[0] + arcs[-1]) / (2 * len(visits))
        if context.formulation.loads and network.latency is None:
            shares = _by_load(context, network.items[visits], arcs, shares)
        if network.latency is not None:
            # An item waits, and its detour delays all who come after it.
            weights, path = network.latency.weight[visits], np.concatenate([[0], visits, [0]])
            time = network.latency.time
            legs = time[path[:-1], path[1:]]
            detours = np.maximum(legs[:-1] + legs[1:] - time[path[:-2], path[2:]], 0)
            shares += weights * legs[:-1].cumsum() + detours * (weights.sum() - weights.cumsum())
        if network.shifts is not None:
            days = times[row, : len(visits)] // network.shifts.day_length
            shares += network.shifts.cost_per_day[visits] * days
        items = network.items[visits]
        shares = shares[items > 0] + shares[items == 0].sum() / max(np.count_nonzero(items), 1)
        by_item[items[items > 0]] = shares
    return np.minimum(by_item, context.outline.penalties)


def _by_load(context: Context, items: np.ndarray, arcs: Floats, shares: Floats) -> Floats:
    """Charge the way out and back by demand: a small item takes little from a vehicle's room."""
    if not items.all() or len(items) < 2:
        return shares
    cost = context.outline.cost
    room = np.max([demand[items] / (most or 1) for demand, most in context.formulation.loads], 0)
    radial = np.nan_to_num(cost[0, items] + cost[items, 0], posinf=0) * room
    local = np.append(arcs[1], arcs[1:-1]) + np.append(arcs[1:-1], arcs[-2])
    rest = arcs.sum() - radial.sum()
    return radial + rest * local / local.sum() if min(rest, local.min(), local.sum() - 1e-9) >= 0 else shares
