"""Solves a node's linear relaxation, with a valid bound at every exact pricing."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from bpc.engine.search.context import Context
from bpc.engine.search.lattices import Lattices
from bpc.engine.search.node import Node
from bpc.engine.search.rounds import (
    COLUMNS_PER_CALL,
    FEW_COLUMNS,
    MIN_WIDTH,
    Relaxation,
    add_new,
    margin_at,
    purge,
    raise_bound,
)
from bpc.engine.search.routes import Priced, Routes
from bpc.engine.search.stages import Stages
from bpc.engine.search.trust_region import TrustRegion
from master.columns import Floats
from master.duals import dual_value, feasible_duals
from master.engines.program import NumericalError
from master.master import ZERO, Master, Solution
from master.probing import MasterProbe
from master.stabilisation import Stabiliser
from pricing.budget import OverBudgetError

POOL_SIZE = 6000
MISSED = 1.5  # exact pricing may well find this many times the saving that a heuristic does
# A hasty round ends once so many thorough calls each gained less than this share of the gap.
CALM, CALM_ROUNDS = 0.01, 2
CLOSE_ENOUGH = 0.03  # of the gap: the LP value and the bound may differ by this much
MAX_PENALTY_RAISES = 8
# The box's half-width: first as a share of the mean dual, later in gaps for each item.
FIRST_WIDTH, LATER_WIDTH = 0.1, 4.0


class ColumnGeneration:
    """Alternates between master and pricers, from cheap stages to the exact one.

    Without `slack` it finds the LP's very optimum, for which lattices are too rough.
    Unless it `proves`, it may give a node up that only seems to hold no better solution.
    """

    def __init__(
        self, context: Context, routes: Routes, slack: float = CLOSE_ENOUGH, proves: bool = True
    ) -> None:
        self._context, self._routes, self._slack = context, routes, slack
        self._stages, self._lattices = Stages(context), Lattices(context, routes)
        self._region, self._proves = partial(TrustRegion, context, routes, self._lattices), proves

    def solve(
        self, node: Node, work_limit: float = math.inf, hasty: bool = False
    ) -> Relaxation | None:
        """Raise the node's bound to that of its LP; return None if that closes the node.

        If `hasty`, it may stop near the LP's optimum, and spare the exact pricing that proves it.
        Raises `OverBudgetError` if one pricing call needs more than `work_limit`.
        """
        raises = 0
        while raises < MAX_PENALTY_RAISES:
            if self.recombines(node):
                relaxation = self._region(node, work_limit).converge(hasty, self._proves)
            else:
                relaxation = self._converge(node, work_limit, phase_one=False, hasty=hasty)
            if relaxation is None:
                return None
            if not relaxation.converged and relaxation.solution.artificial > ZERO:
                return relaxation  # a box holds it back
            if bounds := node.master.exceeded_bounds(relaxation.solution):
                node.master.add_rows(bounds)
            elif relaxation.solution.artificial <= ZERO:
                return relaxation
            else:
                # A dear artificial column in the solution proves nothing; phase one does.
                if (feasible := self._converge(node, work_limit, phase_one=True)) is None:
                    return None
                node.master.outbid(feasible.solution)
                raises += 1
        raise NumericalError("no penalty drives the artificial columns out")

    def recombines(self, node: Node) -> bool:
        """Whether most of a node's pricing is done in lattices, and a proof costs many rounds."""
        return self._slack > 0 and node.master.centre is not None and self._lattices.suit(node)

    def probe(self, node: Node) -> MasterProbe:
        """Return what estimates the gains of decisions in a node, without pricing."""
        copy = replace(node, master=node.master.copy())
        self._steady(copy)
        self._context.solve_lp(copy)
        return MasterProbe(copy.master)

    def estimate(self, node: Node, rounds: int) -> float:
        """Return the LP's value after so many rounds of cheap pricing. It is no bound."""
        context, master = self._context, node.master
        if self.recombines(node) and node.surveyed:
            return self._region(node, math.inf).estimate(2 * rounds)
        self._steady(node)
        self._stages.begin(node)
        solution = context.solve_lp(node)
        for _ in range(rounds):
            priced = self._price(node, solution.duals, math.inf, phase_one=False)
            if not add_new(master, priced, solution.duals):
                break
            solution = context.solve_lp(node)
        master.box = None
        return solution.value

    def _converge(
        self, node: Node, work_limit: float, phase_one: bool, hasty: bool = False
    ) -> Relaxation | None:
        context, master = self._context, node.master
        stabiliser = self._stabiliser(node, phase_one)
        self._stages.begin(node)
        solution = context.solve_lp(node, phase_one)
        best = Relaxation(solution, solution.duals, -math.inf)
        purged_at, misses, calm, witness = solution.value, 0, 0, None

        while not context.closes(node):
            context.pause(node.bound, node.like_root)
            point = stabiliser.point(solution, misses) if witness is None else witness
            priced = self._price(node, point, work_limit, phase_one)
            boxed, gap = stabiliser.binds(solution), context.gap_above(solution.value)
            if priced.exact:
                floor = raise_bound(context, node, point, priced, phase_one)
                if floor > best.floor:
                    best = Relaxation(solution, feasible_duals(master, point, priced.least), floor)
                close = solution.value - best.floor <= (0 if phase_one else self._slack * gap)
                if context.closes(node) or (close and not boxed):
                    break

            added = add_new(master, priced, solution.duals, phase_one)
            at_lp_duals = point is solution.duals
            stalled, plenty = at_lp_duals and not added, added >= FEW_COLUMNS
            if priced.exact and stalled and not boxed:
                break
            target = min(context.incumbent.cost, solution.value + gap)
            moved = not phase_one and stabiliser.learn(solution, point, target, stalled)
            thorough, before = self._stages.is_thorough, solution.value
            nearly = thorough and witness is None and not (phase_one or boxed)
            witness = self._witness(master, solution, point, priced) if nearly else None
            if witness is None:
                self._stages.record_yield(plenty, dry=not plenty and (at_lp_duals or misses > 0))
            else:
                self._stages.conclude()
            misses = 0 if plenty else misses + 1
            if added or moved:
                solution = context.solve_lp(node, phase_one)
                purged_at = purge(node, POOL_SIZE, solution.value, purged_at)
            settled = thorough and before - solution.value < CALM * gap and gap > 0
            calm = calm + 1 if settled and not solution.integral else 0
            if hasty and calm >= CALM_ROUNDS and solution.artificial <= ZERO:
                master.box, master.centre = None, point
                return Relaxation(solution, solution.duals, -math.inf, converged=False)

        master.box = None
        if context.closes(node):
            return None
        if not phase_one:
            master.centre = best.duals
        return best._replace(solution=solution)

    def _witness(
        self, master: Master, solution: Solution, point: Floats, priced: Priced
    ) -> Floats | None:
        """Return duals that would end the round, if pricing at `point` has missed little.

        Scaling duals down raises every reduced cost by a share of the route's cost. That proves
        more than allowing for the least reduced cost in as many routes as there might be.
        """
        gap, value = self._context.gap_above(solution.value), dual_value(master, point)
        # Above the cutoff, any bound that closes the node will do.
        wanted = solution.value - 0.9 * max(self._slack * gap, -gap)
        used = np.bincount(solution.routes.fleets, solution.amounts, len(priced.least))
        if not master.base_cost < wanted <= value + MISSED * used @ np.minimum(priced.least, 0):
            return None
        return point * ((wanted - master.base_cost) / (value - master.base_cost))

    def _steady(self, node: Node) -> None:
        """Keep a degenerate LP's estimates from overshooting. Elsewhere a box would hide gains."""
        if self._context.has_long_routes or self._context.outline.has_shifts:
            self._stabiliser(node, phase_one=False)

    def _stabiliser(self, node: Node, phase_one: bool) -> Stabiliser:
        parameters, master = self._context.parameters, node.master
        active = not phase_one and node.pool is None
        width = None
        if active and parameters.box and master.centre is not None:
            if self._routes.exact_work == 0:
                width = FIRST_WIDTH * np.abs(master.centre[master.cover_rows]).mean()
            else:
                width = LATER_WIDTH * self._context.gap_above(node.bound) / master.items.size
        return Stabiliser(
            master, active and parameters.smoothing, width and max(width, MIN_WIDTH * master.unit)
        )

    def _price(self, node: Node, duals: Floats, work_limit: float, phase_one: bool) -> Priced:
        context, stages = self._context, self._stages
        margin = 0.0 if phase_one else margin_at(context, node)
        while True:
            try:
                with context.budget.at_most(min(work_limit, stages.work_limit)):
                    priced = self._routes.price(
                        node, duals, stages.current, COLUMNS_PER_CALL, margin, phase_one
                    )
            except OverBudgetError:
                if work_limit <= stages.work_limit:
                    raise
                stages.retreat()
            else:
                stages.record_work(priced.work)
                return priced
