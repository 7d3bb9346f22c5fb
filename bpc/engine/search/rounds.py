"""The steps that every kind of column generation takes, and what it ends with."""

import math
from typing import NamedTuple

import numpy as np

from bpc.engine.search.context import Context
from bpc.engine.search.node import Node
from bpc.engine.search.routes import Priced
from master.columns import Floats
from master.duals import lagrangian_bound
from master.engines.program import DUAL_TOLERANCE, reduced_costs
from master.master import ZERO, Master, Solution

COLUMNS_PER_CALL = 240
FEW_COLUMNS = 10  # a stage that finds no more is running dry
INFEASIBLE = ZERO / 10  # a phase-one bound above this proves it
# Routes that nearly improve the LP now are the ones that will at the next duals. So pricing also
# returns those within a margin: a share of the gap, and at most so many of the master's units.
MARGIN, MAX_MARGIN = 0.12, 2.5
MIN_WIDTH = 1e-3  # of a box around the duals, in those units


class Relaxation(NamedTuple):
    """The LP's solution, and the duals that proved most.

    A solution costs at least `floor` plus the reduced cost, under `duals`, of any of its routes.
    Unless it has `converged`, pricing may still lower the solution's value a little, and the
    solution may have artificial columns.
    """

    solution: Solution
    duals: Floats
    floor: float
    converged: bool = True


def margin_at(context: Context, node: Node) -> float:
    """Return the reduced cost up to which a route is worth keeping."""
    return min(MARGIN * context.gap_above(node.bound), MAX_MARGIN * node.master.unit)


def raise_bound(
    context: Context, node: Node, duals: Floats, priced: Priced, phase_one: bool = False
) -> float:
    """Give the node the bound that exact pricing has proven, and return that."""
    bound = lagrangian_bound(node.master, duals, priced.least, phase_one)
    if not phase_one:
        node.bound = max(node.bound, bound)
    elif bound > INFEASIBLE:
        node.bound = math.inf
    context.verify(node, "the Lagrangian bound")
    return bound


def add_new(master: Master, priced: Priced, duals: Floats, phase_one: bool = False) -> int:
    """Add the routes that the master lacks; return how many of them improve the LP."""
    columns = priced.columns[master.lacks(priced.columns) & np.isfinite(priced.columns.costs)]
    matrix = master.coefficients(columns)
    master.add_columns(columns, matrix)
    reduced = reduced_costs(columns.costs * (not phase_one), matrix, duals)
    return int((reduced < -DUAL_TOLERANCE * (1 if phase_one else master.unit)).sum())


def purge(node: Node, size: int, value: float, purged_at: float) -> float:
    """Shrink a master that has grown large; return the LP's value when that was last done."""
    master = node.master
    # Purging while the value stands still would only bring the same columns back.
    stands_still = abs(value - purged_at) <= ZERO * master.unit
    if stands_still or len(master.columns) <= 1.5 * size or node.pool is not None:
        return purged_at
    master.keep_cheapest(size)
    return value
