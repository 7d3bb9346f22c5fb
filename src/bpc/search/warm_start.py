"""Good first duals without an LP: the volume algorithm on the Lagrangian bound.

With long routes the master is so degenerate that its duals say little for hundreds of solves.
"""

import logging

import numpy as np

from bpc.search.column_generation import QUICK
from bpc.search.context import Context, columns_of
from bpc.search.node import Node
from bpc.search.routes import Routes
from master.columns import Columns, Floats
from pricing.pricer import Prices

log = logging.getLogger(__name__)

STEPS_PER_CUSTOMER, MAX_STEPS = 3, 300
COLUMNS_PER_STEP = 8
LONG_ROUTE = 11
FIRST_STRIDE, LAST_STRIDE, MIX = 0.05, 0.003, 0.3
BOX_WIDTH = 0.05  # of a typical dual


def warm_start(context: Context, routes: Routes, node: Node) -> None:
    """Fill the root's master with columns near the dual optimum, and return a box around it."""
    if not context.incumbent.tours:
        return
    master, target = node.master, context.incumbent.cost
    incumbent = routes.costed(columns_of(context.incumbent.tours))
    counts = np.bincount(incumbent.fleets, minlength=len(routes.pricers))
    centre = _shares(routes, incumbent, master.size)
    long_routes = master.size > LONG_ROUTE * len(incumbent) and context.parameters.dual_warm_start
    steps = min(STEPS_PER_CUSTOMER * master.size, MAX_STEPS) * long_routes
    found: list[Columns] = []

    def evaluate(duals: Floats) -> tuple[float, Floats]:
        """Return the (heuristic) Lagrangian value and its slope."""
        value, slope = duals.sum(), np.ones(master.size)
        earned = (duals[:, None] + duals) / 2
        for fleet, pricer in enumerate(routes.pricers):
            prices = Prices.plain(pricer.network.cost - earned)
            best = pricer.price(prices, np.inf, COLUMNS_PER_STEP, QUICK, context.budget)
            if len(best.paths):
                found.append(Columns.of_fleet(fleet, best.paths, best.costs))
                # The mean of the best few routes is a steadier direction than the best alone.
                visits = np.bincount(best.paths.ravel(), minlength=master.size) / len(best.paths)
                value += counts[fleet] * best.costs[0]
                slope -= counts[fleet] * visits
        slope[0] = 0
        return value, slope

    with context.clock.charge("pricing"):
        best_value, direction = evaluate(centre)
        duals, direction = centre, direction / max(np.linalg.norm(direction), 1e-9)
        for step in range(steps):
            length = np.linalg.norm(direction)
            if length < 1e-9:
                break
            stride = (
                FIRST_STRIDE
                * np.linalg.norm(centre)
                * (LAST_STRIDE / FIRST_STRIDE) ** (step / steps)
            )
            duals = duals + stride / length * direction
            best_value, slope = evaluate(duals)
            log.debug("volume %.2f length %.2f", best_value, length)
            direction = (1 - MIX) * direction + MIX * slope / max(np.linalg.norm(slope), 1e-9)
        centre = duals

    log.info("volume algorithm: %.2f after %d calls", best_value, len(found))
    columns = routes.costed(Columns.joined(found[len(found) // 2 :]))
    _, first = np.unique(columns.keys, return_index=True)
    columns = columns[np.sort(first)]
    master.add_columns(columns[master.lacks(columns) & np.isfinite(columns.costs)])
    centre = centre[1:]
    master.duals = np.concatenate([centre, np.zeros(len(counts))])
    reduced = master.reduced_costs(master.duals)
    cheapest = [reduced[master.columns.fleets == k].min(initial=np.inf) for k in range(len(counts))]
    master.duals[master.fleet_rows] = np.where(np.isfinite(cheapest), cheapest, 0)
    master.centre = master.duals


def _shares(routes: Routes, incumbent: Columns, size: int) -> Floats:
    """Split the incumbent's cost among the customers: arcs by halves, and each its own days."""
    shares = np.zeros(size)
    times = routes.timetable(incumbent)
    for row, fleet in enumerate(incumbent.fleets):
        network, visits = routes.pricers[fleet].network, np.array(incumbent.visits(row))
        arcs = network.cost[np.append(0, visits), np.append(visits, 0)]
        shares[visits] = (arcs[:-1] + arcs[1:]) / 2 + (arcs[0] + arcs[-1]) / (2 * len(visits))
        if network.shifts is not None:
            days = times[row, : len(visits)] // network.shifts.day_length
            shares[visits] += network.shifts.cost_per_day[visits] * days
    return shares
