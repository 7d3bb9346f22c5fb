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
from bpc.engine.search.routes import Routes
from bpc.engine.search.securing import secure
from master.columns import Floats
from master.duals import feasible_duals, least_in_pool, pool_value
from master.master import ZERO, Solution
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
    """One solution of the linear relaxation of a node whose master has a centre."""

    def __init__(
        self, context: Context, routes: Routes, lattices: Lattices, node: Node, work_limit: float
    ) -> None:
        self._context, self._routes, self._lattices, self._node = context, routes, lattices, node
        self._work_limit, self._slow_from = work_limit, context.work + SLOW
        self._box, self._first = _first_box(context, node), node.surveyed is None
        self._known = self._secured = node.bound  # at the outset, and by the latest interim proof
        self._duals, self._floor = self._box.anchor, -math.inf  # the best proof
        self._stalled, self._wide = False, WIDE

    def converge(self, hasty: bool, proves: bool) -> Relaxation | None:
        """As `ColumnGeneration.solve`, but the solution may still have artificial columns."""
        context, node, master = self._context, self._node, self._node.master
        self._wide, anchor = NARROW if hasty else WIDE, self._box.anchor
        # Larger ng sets may have left the master with hardly a good route.
        if self._first or least_in_pool(master, anchor).sum() > context.gap_above(node.bound):
            with context.budget.at_most(self._work_limit):
                add_new(master, self._lattices.survey(node, anchor, ROUGH), anchor)

        while not context.closes(node):
            context.pause(node.bound, node.like_root)
            step = best_in_box(context, self._lattices, node, self._box, MOST_ROUNDS, self._wide)
            solution, reached = step.solution, pool_value(master, self._box.anchor)
            if not proves and max(solution.value, step.value) >= context.incumbent.cutoff:
                return None
            ahead, slow = solution.value - reached, context.work > self._slow_from
            if slow and proves:
                self._secure(reached, ahead)
            if hasty and self._will_do(step, ahead, slow):
                master.box, master.centre = None, self._box.anchor if step.boxed else step.point
                return Relaxation(solution, solution.duals, -math.inf, converged=False)
            if self._is_final(step, ahead):
                break

        master.box = None
        if context.closes(node):
            return None
        master.centre = self._duals
        return Relaxation(solution, self._duals, self._floor)

    def estimate(self, rounds: int) -> float:
        """Return the LP's value after so many rounds on each side of a survey. It is no bound.

        Without the survey, a decision would seem to gain where the lattices lack a way round it.
        """
        node, lattices = self._node, self._lattices
        point = best_in_box(self._context, lattices, node, self._box, rounds, NARROW).point
        add_new(node.master, lattices.survey(node, point, ROUGH), point)
        step = best_in_box(self._context, lattices, node, self._box, rounds, NARROW)
        node.master.box, node.master.centre = None, step.point
        return step.solution.value

    def _secure(self, reached: float, ahead: float) -> None:
        """Prove about what the anchor has reached, if that is a leap."""
        context, secured = self._context, self._secured
        if reached - secured > max(ahead, LEAP * (context.incumbent.cutoff - secured)):
            with context.budget.at_most(self._work_limit):
                secure(context, self._routes, self._node, self._box.anchor, max(ahead, 0))
            self._secured = reached

    def _is_open(self, solution: Solution) -> bool:
        return self._context.gap_above(solution.value) > 0 and not solution.integral

    def _will_do(self, step: Step, ahead: float, slow: bool) -> bool:
        """Whether a solution is good enough to look for cuts in."""
        solution = step.solution
        sound = solution.artificial <= ZERO and (slow or not self._first)
        near = ahead < HASTY * abs(solution.value)
        return (sound or (slow and step.boxed)) and near and self._is_open(solution)

    def _is_final(self, step: Step, ahead: float) -> bool:
        """Whether the LP's value is proven, now or by a survey. If it is not, move the box."""
        context, master, solution = self._context, self._node.master, step.solution
        gap, cutoff = context.gap_above(solution.value), context.incumbent.cutoff
        short = SHORT_OF_GAP * min(gap, WIDEST_GAP * abs(solution.value))
        short = max(short, SHORT_OF_GAIN * (solution.value - self._known)) * self._is_open(solution)
        if not step.boxed and solution.value - self._floor <= short:
            return True

        # Far from the optimum, exact labelling is slow and proves little.
        near = not step.boxed and (not self._first or ahead <= min(short, gap))
        may_close, stalled = step.value >= cutoff, self._stalled
        stage = EXACT if near or stalled or may_close else ROUGH
        point = solution.duals if stalled else step.point.copy()
        if stage == EXACT and not stalled:
            room = step.value - cutoff if may_close else short
            point[master.cover_rows] -= SHADE * room / master.items.count
        added = self._survey(step, point, stage, cutoff if may_close else solution.value - short)
        if not step.boxed and (solution.value - self._floor <= short or (stalled and not added)):
            return True

        anchor, self._box = self._box.anchor, self._moved(step, point, added)
        self._stalled = not (added or step.boxed) and (stage == EXACT or self._box.anchor is anchor)
        return False

    def _survey(self, step: Step, point: Floats, stage: Stage, wanted: float) -> bool:
        """Survey a point, and keep what that proves. Return whether any route improves the LP.

        Most proofs fail to reach the `wanted` value, which a cheaper survey can often tell.
        """
        context, node, lattices, added = self._context, self._node, self._lattices, 0
        rehearses = stage == EXACT and not self._stalled and lattices.proof_is_dear
        with context.budget.at_most(self._work_limit):
            for own in [REHEARSAL] * rehearses + [stage]:
                priced = lattices.survey(node, point, own, to_the_end=self._stalled)
                added += add_new(node.master, priced, step.solution.duals)
                if added and pool_value(node.master, point) < wanted:
                    break
        if priced.exact and (bound := raise_bound(context, node, point, priced)) > self._floor:
            self._duals, self._floor = feasible_duals(node.master, point, priced.least), bound
        if stage == EXACT and priced.work > WORTH * step.work:
            self._wide = min(max(2 * self._wide, WIDE), WIDEST)
        return added > 0

    def _moved(self, step: Step, point: Floats, added: bool) -> Box:
        """Return the next box, now that the master knows what a step's point is worth."""
        master, (anchor, width) = self._node.master, self._box
        before, after = pool_value(master, anchor), pool_value(master, point)
        wary = added and (self._first or step.value - after > FAR_OFF * abs(step.value))
        if step.boxed and not (wary and after - before < FULFILLED * (step.value - before)):
            width *= WIDEN
        elif after < before:
            width = max(width * SHRINK, MIN_WIDTH * master.unit)
        return Box(point if after > before else anchor, width)


def _first_box(context: Context, node: Node) -> Box:
    master, gap = node.master, context.gap_above(node.bound)
    assert master.centre is not None
    later = LATER_WIDTH * min(gap, WIDEST_GAP * abs(node.bound))
    width = (later if node.surveyed else FIRST_WIDTH * gap) / master.items.size
    return Box(master.centre, max(width, MIN_WIDTH * master.unit))
