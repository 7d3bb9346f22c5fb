"""What a dual vector means for a pricer, and the bound that it proves."""

import numpy as np
from numpy.typing import NDArray

from master.columns import Floats
from master.engines.program import Program
from master.jit import kernel
from master.layers import Layers
from master.master import Master
from master.rows import ANY_FLEET

EPSILON = 2.0**-52


def arc_duals(master: Master, duals: Floats) -> list[Floats]:
    """Return for each fleet what a route earns on each arc, apart from its fleet's own dual."""
    table, items = master.table, master.items
    half = np.zeros(items.size)
    half[1 : items.count + 1] = duals[master.cover_rows] / 2
    row_duals = duals[master.added_rows][table.arc_index]

    def with_rows(earned: Floats, fleet: int) -> Floats:
        rows = np.flatnonzero((table.fleets == fleet) & (row_duals != 0))
        if len(rows):
            earned = earned.copy()
            _add_rows(table.weights, rows, row_duals, np.empty((2, items.size)), earned)
        return earned

    shared = with_rows(half[:, None] + half, ANY_FLEET)
    by_nodes = (with_rows(shared, fleet) for fleet in range(len(master.fleet_bounds)))
    fleets = [items.on_vertices(earned, fleet) for fleet, earned in enumerate(by_nodes)]
    if not len(table.sum_index):
        return fleets
    sums = table.sums.earned(duals[master.added_rows][table.sum_index])
    return [own + sums[k % len(sums), : len(own), : len(own)] for k, own in enumerate(fleets)]


def lagrangian_bound(
    master: Master, duals: Floats, least_reduced_costs: Floats, phase_one: bool = False
) -> float:
    """Return a bound on every solution, from a bound on each fleet's reduced costs.

    The fleet rows stay in the subproblem, so each fleet takes as few or as many copies of its
    cheapest route as is best.
    """
    terms, fleet_duals = row_terms(master, duals), duals[master.fleet_rows]
    fewest, most = master.fleet_bounds.T
    counts = np.where(least_reduced_costs + fleet_duals > 0, fewest, most)
    terms[master.fleet_rows] = counts * fleet_duals
    routes, variables = counts * least_reduced_costs, master.variable_terms(duals, phase_one)
    return _safe_sum(master, duals, phase_one, terms, routes, variables)


def least_in_pool(master: Master, duals: Floats) -> Floats:
    """Return the least reduced cost among each fleet's columns; infinite if it has none."""
    cheapest = np.full(len(master.fleet_bounds), np.inf)
    np.minimum.at(cheapest, master.columns.fleets, master.reduced_costs(duals))
    return cheapest


def pool_value(master: Master, duals: Floats) -> float:
    """Return what duals would prove if the master held all routes."""
    cheapest = least_in_pool(master, duals)
    return lagrangian_bound(master, duals, np.where(np.isfinite(cheapest), cheapest, 0))


def feasible_duals(master: Master, duals: Floats, least_reduced_costs: Floats) -> Floats:
    """Return the duals with those of the fleets moved so far that no reduced cost is negative.

    A solution then costs at least the Lagrangian bound plus the reduced cost of any of its routes.
    """
    moved = duals.copy()
    moved[master.fleet_rows] += least_reduced_costs
    return moved


def dual_value(master: Master, duals: Floats) -> float:
    """Return what the duals would prove if no route had a negative reduced cost."""
    return _safe_sum(master, duals, False, row_terms(master, duals), master.variable_terms(duals))


def row_terms(rows: Master | Program, duals: Floats) -> Floats:
    """Return what each row adds to a Lagrangian bound."""
    return duals * np.where(duals > 0, rows.lower, np.where(duals < 0, rows.upper, 0))


def _safe_sum(master: Master, duals: Floats, phase_one: bool, *parts: Floats) -> float:
    """Add terms, less the error that the duals can cause in the reduced costs of one solution.

    A reduced cost is a sum over visits and rows. Over a solution its parts add up to the terms
    here, or to more only where a slack row gains more than the error. The error that is relative
    to the solution's own cost is the caller's to allow for.
    """
    terms, added = np.concatenate(parts), duals[master.added_rows]
    size = np.abs(terms).sum() + np.abs(added) @ master.table.cancelling(master.variable_limits)
    error = (master.items.visits + np.count_nonzero(added) + 8) * EPSILON * size
    return float(terms.sum() - error) + master.base_cost * (not phase_one)


@kernel
def _add_rows(
    weights: Layers, rows: NDArray[np.int64], duals: Floats, sides: Floats, earned: Floats
) -> None:
    """`sides`, of shape (2, N), is scratch."""
    members, slots, values = weights
    size = len(earned)
    for row in rows:
        for j in range(size):
            sides[0, j], sides[1, j] = (
                duals[row] * members[j, row],
                duals[row] * (not members[j, row]),
            )
        for i in range(size):
            line, crossing = earned[i], sides[np.int64(members[i, row])]
            for j in range(size):
                line[j] += crossing[j]
    for i in range(size):
        for j in range(size):
            for place in range(len(rows) if slots[i, j] else 0):
                earned[i, j] += values[slots[i, j], rows[place]] * duals[rows[place]]
