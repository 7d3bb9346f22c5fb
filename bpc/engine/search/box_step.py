"""One step of the trust region: cheap rounds in the lattices, while the duals stay in a box."""

from typing import NamedTuple

import numpy as np

from bpc.engine.search.context import Context
from bpc.engine.search.lattices import Lattices
from bpc.engine.search.node import Node
from bpc.engine.search.rounds import FEW_COLUMNS, add_new, purge
from master.columns import Floats
from master.duals import pool_value
from master.master import ZERO, Solution
from pricing.recombining import NARROW

POOL_SIZE = 2500
EVEN = 0.5  # an item's width grows with its dual, plus this share of the mean one
SMOOTHING = 0.5
# Rounds end when the LP's value is near that of the best point: by this share of the step if the
# box binds, or else of the gap.
STEP_LEFT, GAP_LEFT = 0.2, 0.02
AMPLE = 0.15  # of the gap: or when that point is so far above the cutoff
WIDE_WORK = 2  # or when the wide ones have taken so many times the work of a proof


class Step(NamedTuple):
    """The LP's solution in a box, and the best duals there with their value over the pool."""

    solution: Solution
    point: Floats
    value: float
    work: int  # of the last round's pricing
    boxed: bool  # whether the box holds the solution back


class Box(NamedTuple):
    """The duals of the items may differ from those of the anchor by about the width."""

    anchor: Floats
    width: float


def best_in_box(
    context: Context, lattices: Lattices, node: Node, box: Box, rounds: int, wide: int
) -> Step:
    """Look for the best duals, with no labelling. The last rounds have `wide` labels at a stop."""
    master = node.master
    centre = box.anchor[master.cover_rows]
    sizes = np.abs(centre) + EVEN * np.abs(centre).mean() + master.unit
    widths = box.width * sizes / sizes.mean()
    master.box = (centre - widths, centre + widths) if box.width < master.penalty else None
    solution = context.solve_lp(node)
    best, start = box.anchor, pool_value(master, box.anchor)
    best_value, weight, labels, purged_at = start, SMOOTHING, NARROW, solution.value
    ample = context.incumbent.cutoff + AMPLE * context.gap_above(node.bound)
    patience = WIDE_WORK * lattices.proof_work
    for _ in range(rounds):
        point = weight * best + (1 - weight) * solution.duals
        priced = lattices.recombine(node, point, labels)
        added = add_new(master, priced, solution.duals)
        patience -= priced.work * (labels > NARROW)
        value, best_value = pool_value(master, point), pool_value(master, best)
        if value > best_value:
            best, best_value = point, value
        if added:
            solution = context.solve_lp(node)
            purged_at = purge(node, POOL_SIZE, solution.value, purged_at)
        if best_value >= ample or patience < 0:
            break
        enough, boxed = GAP_LEFT * context.gap_above(solution.value), solution.artificial > ZERO
        if boxed:
            enough = max(enough, STEP_LEFT * (solution.value - start))
        if solution.value - best_value <= enough or not (added or weight):
            if labels == wide or boxed:
                break
            labels = wide
        weight = SMOOTHING if added >= FEW_COLUMNS else 0.0
    boxed = master.box is not None and solution.artificial > ZERO
    return Step(solution, best, best_value, priced.work, boxed)
