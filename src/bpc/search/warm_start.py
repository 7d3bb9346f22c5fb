"""Good first duals without an LP: the volume algorithm on the Lagrangian bound.

With long routes the master is so degenerate that its duals say little for hundreds of solves.
"""

import numpy as np

from bpc.search.column_generation import QUICK
from bpc.search.context import Context, columns_of
from bpc.search.node import Node
from bpc.search.routes import Routes
from master.columns import Columns, Floats
from master.stabilisation import Box
from pricing.pricer import Prices

STEPS_PER_CUSTOMER, MAX_STEPS = 3, 300
COLUMNS_PER_STEP = 8
BOX_WIDTH = 0.05  # of a typical dual


def warm_start(context: Context, routes: Routes, node: Node) -> Box | None:
    """Fill the root's master with columns near the dual optimum, and return a box around it."""
    if not context.incumbent.tours:
        return None
    master, target = node.master, context.incumbent.cost
    incumbent = routes.costed(columns_of(context.incumbent.tours))
    counts = np.bincount(incumbent.fleets, minlength=len(routes.pricers))
    centre = _shares(routes, incumbent, master.size)
    steps = min(STEPS_PER_CUSTOMER * master.size, MAX_STEPS)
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
        rate, failures = 0.05, 0
        for _ in range(steps):
            length = direction @ direction
            if length < 1e-9 or best_value >= target:
                break
            duals = centre + rate * (target - best_value) / length * direction
            value, slope = evaluate(duals)
            direction = 0.9 * direction + 0.1 * slope
            if value > best_value:
                centre, best_value, failures = duals, value, 0
                rate = min(rate * (1.1 if direction @ slope > 0 else 1), 2)
            else:
                failures += 1
                if failures % 5 == 0:
                    rate *= 0.66

    columns = routes.costed(Columns.joined(found[len(found) // 2 :]))
    _, first = np.unique(columns.keys, return_index=True)
    columns = columns[np.sort(first)]
    master.add_columns(columns[master.lacks(columns) & np.isfinite(columns.costs)])
    centre = centre[1:]
    master.duals = np.concatenate([centre, np.zeros(len(counts))])
    reduced = master.reduced_costs(master.duals)
    cheapest = [reduced[master.columns.fleets == k].min(initial=np.inf) for k in range(len(counts))]
    master.duals[master.fleet_rows] = np.where(np.isfinite(cheapest), cheapest, 0)
    typical = max(float(np.median(np.abs(centre))), master.unit)
    return Box(centre, np.full(len(centre), BOX_WIDTH * typical))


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
