"""Column generation in lattices, which are trusted only near the duals that they were made at.

The duals stay in a box around an *anchor*. Many cheap rounds in the lattices find the best point in
the box. One labelling there tells what that point is really worth, and renews the lattices.
"""

import math
from typing import NamedTuple

import numpy as np

from bpc.engine.search.context import Context
from bpc.engine.search.lattices import Lattices
from bpc.engine.search.node import Node
from bpc.engine.search.rounds import FEW_COLUMNS, MIN_WIDTH, Relaxation, add_new, purge, raise_bound
from master.columns import Floats
from master.duals import feasible_duals, lagrangian_bound
from master.master import ZERO, Master, Solution
from pricing.labeller import EXACT, Stage
from pricing.recombining import NARROW

ROUGH = Stage(bucket_size=2)
# Labels at each stop, in the last rounds before a proof. They double after each proof that fails,
# if that took so many times the work of such a round.
WIDE, WIDEST, WORTH = 16, 64, 6
POOL_SIZE = 2500
# The box's mean half-width, in gaps for each item: before any survey, and later.
FIRST_WIDTH, LATER_WIDTH = 3.6, 12.0
EVEN = 0.5  # an item's width grows with its dual, plus this share of the mean one
WIDEN, SHRINK = 2.0, 0.7
FULFILLED = 0.5  # a first box widens only if a step brings this share of what it promised
SMOOTHING, MOST_ROUNDS = 0.5, 60
# Rounds in a box end when the LP's value is near that of the best point: by this share of the step
# if the box binds, or else of the gap.
STEP_LEFT, GAP_LEFT = 0.2, 0.02
# A proof may fall short of the LP's value by this share of the gap, or of what was unproven.
SHORT_OF_GAP, SHORT_OF_GAIN = 0.15, 0.35
# Duals are lowered by this share of that for a proof. Cycles that barely pay then no longer do.
SHADE = 0.7


class Step(NamedTuple):
    """The LP's solution in a box, and the best duals there with their value over the pool."""

    solution: Solution
    point: Floats
    value: float
    work: int  # of the last round's pricing


class TrustRegion:
    """Solves the linear relaxation of a node whose master has a centre."""

    def __init__(self, context: Context, lattices: Lattices, proves: bool) -> None:
        self._context, self._lattices, self._proves = context, lattices, proves

    def converge(self, node: Node, work_limit: float, hasty: bool) -> Relaxation | None:
        """As `ColumnGeneration.solve`, but the solution may still have artificial columns."""
        context, master = self._context, node.master
        (anchor, width), first, known = self._start(node), node.surveyed is None, node.bound
        duals, floor, stalled, wide = anchor, -math.inf, False, NARROW if hasty else WIDE
        if first:
            with context.budget.at_most(work_limit):
                add_new(master, self._lattices.survey(node, anchor, ROUGH), anchor)

        while not context.closes(node):
            context.pause(node.bound, node.like_root)
            solution, point, promised, work = self._step(node, anchor, width, MOST_ROUNDS, wide)
            boxed = master.box is not None and solution.artificial > ZERO
            gap, may_close = context.gap_above(solution.value), promised >= context.incumbent.cutoff
            is_open = gap > 0 and not solution.integral
            if not self._proves and (gap <= 0 or may_close):
                return None
            if hasty and is_open and solution.artificial <= ZERO:
                master.box, master.centre = None, point
                return Relaxation(solution, solution.duals, -math.inf, converged=False)
            short = max(SHORT_OF_GAP * gap, SHORT_OF_GAIN * (solution.value - known)) * is_open
            if not boxed and solution.value - floor <= short:
                break

            # Far from the optimum, exact labelling is slow and proves little.
            near = not first or solution.value - pool_value(master, anchor) <= min(short, gap)
            stage = EXACT if (near and not boxed) or stalled or may_close else ROUGH
            if stalled:
                point = solution.duals
            elif stage == EXACT:
                room = promised - context.incumbent.cutoff if may_close else short
                point = point.copy()
                point[master.cover_rows] -= SHADE * room / master.items.count
            with context.budget.at_most(work_limit):
                priced = self._lattices.survey(node, point, stage, to_the_end=stalled)
            added = add_new(master, priced, solution.duals)
            if priced.exact and (bound := raise_bound(context, node, point, priced)) > floor:
                duals, floor = feasible_duals(master, point, priced.least), bound
            if not boxed and (solution.value - floor <= short or (stalled and not added)):
                break

            before = pool_value(master, anchor)
            gain = pool_value(master, point) - before
            if boxed and not (first and added and gain < FULFILLED * (promised - before)):
                width *= WIDEN
            elif gain < 0:
                width = max(width * SHRINK, MIN_WIDTH * master.unit)
            if stage == EXACT and priced.work > WORTH * work:
                wide = min(max(2 * wide, WIDE), WIDEST)
            anchor = point if gain > 0 else anchor
            stalled = not (added or boxed) and (stage == EXACT or gain <= 0)

        master.box = None
        if context.closes(node):
            return None
        master.centre = duals
        return Relaxation(solution, duals, floor)

    def estimate(self, node: Node, rounds: int) -> float:
        """Return the LP's value after so many rounds on each side of a survey. It is no bound.

        Without the survey, a decision would seem to gain where the lattices lack a way round it.
        """
        master, (anchor, width) = node.master, self._start(node)
        point = self._step(node, anchor, width, rounds, NARROW).point
        add_new(master, self._lattices.survey(node, point, ROUGH), point)
        solution, master.centre, *_ = self._step(node, anchor, width, rounds, NARROW)
        master.box = None
        return solution.value

    def _start(self, node: Node) -> tuple[Floats, float]:
        master = node.master
        assert master.centre is not None
        gaps = FIRST_WIDTH if node.surveyed is None else LATER_WIDTH
        width = gaps * self._context.gap_above(node.bound) / master.items.size
        return master.centre, max(width, MIN_WIDTH * master.unit)

    def _step(self, node: Node, anchor: Floats, width: float, rounds: int, wide: int) -> Step:
        """Look for the best duals in a box, with no labelling. The last rounds are `wide`."""
        context, master = self._context, node.master
        centre = anchor[master.cover_rows]
        sizes = np.abs(centre) + EVEN * np.abs(centre).mean() + master.unit
        widths = width * sizes / sizes.mean()
        master.box = (centre - widths, centre + widths) if width < master.penalty else None
        solution = context.solve_lp(node)
        best, start = anchor, pool_value(master, anchor)
        best_value, weight, labels, purged_at = start, SMOOTHING, NARROW, solution.value
        for _ in range(rounds):
            point = weight * best + (1 - weight) * solution.duals
            priced = self._lattices.recombine(node, point, labels)
            added = add_new(master, priced, solution.duals)
            value, best_value = pool_value(master, point), pool_value(master, best)
            if value > best_value:
                best, best_value = point, value
            if added:
                solution = context.solve_lp(node)
                purged_at = purge(node, POOL_SIZE, solution.value, purged_at)
            if best_value >= context.incumbent.cutoff + SHORT_OF_GAP * context.gap_above(
                node.bound
            ):
                break
            enough, boxed = GAP_LEFT * context.gap_above(solution.value), solution.artificial > ZERO
            if boxed:
                enough = max(enough, STEP_LEFT * (solution.value - start))
            if solution.value - best_value <= enough or not (added or weight):
                if labels == wide or boxed:
                    break
                labels = wide
            weight = SMOOTHING if added >= FEW_COLUMNS else 0.0
        return Step(solution, best, best_value, priced.work)


def pool_value(master: Master, duals: Floats) -> float:
    """Return what duals would prove if the master held all routes."""
    cheapest = np.full(len(master.fleet_bounds), np.inf)
    np.minimum.at(cheapest, master.columns.fleets, master.reduced_costs(duals))
    return lagrangian_bound(master, duals, np.where(np.isfinite(cheapest), cheapest, 0))
