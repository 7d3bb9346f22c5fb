"""Column generation in lattices, which are trusted only near the duals that they were made at.

The duals stay in a box around an *anchor*. Many cheap rounds in the lattices find the best point in
the box. One labelling there tells what that point is really worth, and renews the lattices.
"""

import math

from bpc.engine.search.box_step import Box, Step, best_in_box
from bpc.engine.search.context import Context
from bpc.engine.search.lattices import REHEARSAL, ROUGH, Lattices
from bpc.engine.search.node import Node
from bpc.engine.search.rounds import MIN_WIDTH, Relaxation, add_new, raise_bound
from bpc.engine.search.routes import Priced, Routes
from bpc.engine.search.securing import secure
from master.columns import Floats
from master.duals import feasible_duals, least_in_pool, pool_value
from master.master import ZERO, Master
from pricing.labeller import EXACT, Stage
from pricing.recombining import NARROW

# Labels at each stop, in the last rounds before a proof. They double after each proof that fails,
# if that took so many times the work of such a round.
WIDE, WIDEST, WORTH = 16, 64, 6
MOST_ROUNDS = 60  # in one box
WIDEST_GAP = 0.015  # of the bound; a wider one says more of the incumbent than of the duals
# The box's mean half-width, in gaps for each item: before any survey, and later.
FIRST_WIDTH, LATER_WIDTH = 3.6, 12.0
WIDEN, SHRINK = 2.0, 0.7
# A first box widens only if a step brings this share of what it promised. So does a later one, if
# the lattices were off by this share of the value.
FULFILLED, FAR_OFF = 0.5, 0.003
# A proof may fall short of the LP's value by this share of the gap, or of what was unproven.
SHORT_OF_GAP, SHORT_OF_GAIN = 0.15, 0.35
# Duals are lowered by this share of that for a proof. Cycles that barely pay then no longer do.
SHADE = 0.7
# After so much work the LP is slow. The anchor is then proven whenever that would close this
# share of the gap, and a hasty solution may be one that the box still holds back.
SLOW, LEAP = 4e9, 0.2
HASTY = 0.015  # of a hasty solution's value: the anchor may lie this far below it


class TrustRegion:
    """Solves the linear relaxation of a node whose master has a centre."""

    def __init__(self, context: Context, routes: Routes, lattices: Lattices, proves: bool) -> None:
        self._context, self._routes, self._lattices = context, routes, lattices
        self._proves = proves

    def converge(self, node: Node, work_limit: float, hasty: bool) -> Relaxation | None:
        """As `ColumnGeneration.solve`, but the solution may still have artificial columns."""
        context, master, lattices = self._context, node.master, self._lattices
        box, first, known = self._first_box(node), node.surveyed is None, node.bound
        duals, floor, secured, at_most = box.anchor, -math.inf, known, context.budget.at_most
        slow_from, stalled, wide = context.work + SLOW, False, NARROW if hasty else WIDE
        # Larger ng sets may have left the master with hardly a good route.
        if first or least_in_pool(master, box.anchor).sum() > context.gap_above(known):
            with at_most(work_limit):
                add_new(master, lattices.survey(node, box.anchor, ROUGH), box.anchor)

        while not context.closes(node):
            context.pause(node.bound, node.like_root)
            step = best_in_box(context, lattices, node, box, MOST_ROUNDS, wide)
            solution, cutoff = step.solution, context.incumbent.cutoff
            boxed = master.box is not None and solution.artificial > ZERO
            gap, may_close = context.gap_above(solution.value), step.value >= cutoff
            if not self._proves and (gap <= 0 or may_close):
                return None
            is_open, reached = gap > 0 and not solution.integral, pool_value(master, box.anchor)
            ahead, slow = solution.value - reached, context.work > slow_from
            if slow and self._proves and reached - secured > max(ahead, LEAP * (cutoff - secured)):
                with at_most(work_limit):
                    secure(context, self._routes, node, box.anchor, max(ahead, 0))
                secured = reached
            will_do = (slow and boxed) or (solution.artificial <= ZERO and (slow or not first))
            if hasty and is_open and will_do and ahead < HASTY * abs(solution.value):
                master.box, master.centre = None, box.anchor if boxed else step.point
                return Relaxation(solution, solution.duals, -math.inf, converged=False)
            short = SHORT_OF_GAP * min(gap, WIDEST_GAP * abs(solution.value))
            short = max(short, SHORT_OF_GAIN * (solution.value - known)) * is_open
            if not boxed and solution.value - floor <= short:
                break

            # Far from the optimum, exact labelling is slow and proves little.
            near = not boxed and (not first or ahead <= min(short, gap))
            stage = EXACT if near or stalled or may_close else ROUGH
            wanted = cutoff if may_close else solution.value - short
            point = solution.duals if stalled else step.point.copy()
            if stage == EXACT and not stalled:
                room = step.value - cutoff if may_close else short
                point[master.cover_rows] -= SHADE * room / master.items.count
            with at_most(work_limit):
                priced, added = self._survey(node, step, point, stage, wanted, stalled)
            if priced.exact and (bound := raise_bound(context, node, point, priced)) > floor:
                duals, floor = feasible_duals(master, point, priced.least), bound
            if not boxed and (solution.value - floor <= short or (stalled and not added)):
                break

            if stage == EXACT and priced.work > WORTH * step.work:
                wide = min(max(2 * wide, WIDE), WIDEST)
            moved = _moved(master, box, step, point, boxed, first, added > 0)
            stalled = not (added or boxed) and (stage == EXACT or moved.anchor is box.anchor)
            box = moved

        master.box = None
        if context.closes(node):
            return None
        master.centre = duals
        return Relaxation(solution, duals, floor)

    def estimate(self, node: Node, rounds: int) -> float:
        """Return the LP's value after so many rounds on each side of a survey. It is no bound.

        Without the survey, a decision would seem to gain where the lattices lack a way round it.
        """
        master, lattices, box = node.master, self._lattices, self._first_box(node)
        point = best_in_box(self._context, lattices, node, box, rounds, NARROW).point
        add_new(master, lattices.survey(node, point, ROUGH), point)
        step = best_in_box(self._context, lattices, node, box, rounds, NARROW)
        master.box, master.centre = None, step.point
        return step.solution.value

    def _first_box(self, node: Node) -> Box:
        master, gap = node.master, self._context.gap_above(node.bound)
        assert master.centre is not None
        later = LATER_WIDTH * min(gap, WIDEST_GAP * abs(node.bound))
        width = (later if node.surveyed else FIRST_WIDTH * gap) / master.items.size
        return Box(master.centre, max(width, MIN_WIDTH * master.unit))

    def _survey(
        self, node: Node, step: Step, point: Floats, stage: Stage, wanted: float, stalled: bool
    ) -> tuple[Priced, int]:
        """Return the last survey at a point, and the number of routes that improve the LP.

        Most proofs fail to reach the `wanted` value, which a cheaper survey can often tell.
        """
        master, lattices, added = node.master, self._lattices, 0
        rehearses = stage == EXACT and not stalled and lattices.proof_is_dear
        for own in [REHEARSAL] * rehearses + [stage]:
            priced = lattices.survey(node, point, own, to_the_end=stalled)
            added += add_new(master, priced, step.solution.duals)
            if added and pool_value(master, point) < wanted:
                break
        return priced, added


def _moved(
    master: Master, box: Box, step: Step, point: Floats, boxed: bool, first: bool, added: bool
) -> Box:
    """Return the next box, now that the master knows what a step's point is worth."""
    before, after, width = pool_value(master, box.anchor), pool_value(master, point), box.width
    wary = added and (first or step.value - after > FAR_OFF * abs(step.value))
    if boxed and not (wary and after - before < FULFILLED * (step.value - before)):
        width *= WIDEN
    elif after < before:
        width = max(width * SHRINK, MIN_WIDTH * master.unit)
    return Box(point if after > before else box.anchor, width)
