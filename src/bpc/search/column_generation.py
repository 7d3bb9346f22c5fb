"""Solves a node's linear relaxation, with a valid bound at every exact pricing."""

import logging
import math
from typing import NamedTuple

import numpy as np

from bpc.search.clock import Stop
from bpc.search.context import Context
from bpc.search.node import Node
from bpc.search.routes import Priced, Routes
from master.columns import Floats
from master.duals import fixing_bound, lagrangian_bound
from master.master import ZERO, Master, Solution
from master.sifting import DUAL_TOLERANCE, reduced_costs
from master.stabilisation import Box, Smoothing
from pricing.pricer import EXACT, Stage

log = logging.getLogger(__name__)

QUICK = Stage(compare_all=False, fanout=12, bucket_size=1)
THOROUGH = Stage(fanout=20, bucket_size=4)
COLUMNS_PER_CALL = 150
FEW_COLUMNS = 10  # a heuristic stage that finds no more has run dry
POOL_SIZE = 6000
CLOSE_ENOUGH = 0.01  # of the gap: the LP value and the bound may differ by this much
INFEASIBLE = 1e-6  # a phase-one bound above this proves it
MAX_PENALTY_RAISES = 8


class Relaxation(NamedTuple):
    """The LP's solution, and the duals that proved most.

    A solution costs at least `floor` plus the reduced cost, under `duals`, of any of its routes.
    """

    solution: Solution
    duals: Floats
    floor: float


class ColumnGeneration:
    """Alternates between master and pricers, from cheap stages to the exact one."""

    def __init__(self, context: Context, routes: Routes) -> None:
        self._context, self._routes = context, routes
        heuristic = (QUICK, THOROUGH) if context.parameters.heuristic_pricing else ()
        self._stages = (*heuristic, EXACT)

    def solve(
        self, node: Node, box: Box | None = None, work_limit: float = math.inf
    ) -> Relaxation | None:
        """Raise the node's bound to that of its LP; return None if that closes the node.

        Raises `OverBudgetError` if one pricing call needs more than `work_limit`.
        """
        master, raises = node.master, 0
        while True:
            master.box = None if box is None else box.limits
            relaxation = self._converge(node, self._stages, work_limit, phase_one=False)
            if relaxation is None or relaxation.solution.artificial <= ZERO:
                master.box = None
                return relaxation
            if box is not None and master.box is not None:
                box.move_to(relaxation.solution.duals[master.cover_rows])
                continue
            # A dear artificial column in the solution proves nothing; phase one does.
            if self._converge(node, self._stages, work_limit, phase_one=True) is None:
                return None
            master.penalty *= 10
            raises += 1
            if raises > MAX_PENALTY_RAISES:
                raise Stop("numerical")

    def estimate(self, node: Node, rounds: int) -> float:
        """Return the LP's value after a few rounds of cheap pricing. It is no bound."""
        solution = self._context.solve_lp(node)
        for _ in range(rounds):
            stages = self._stages[-2:]
            stage = stages[self._exact_is_cheap(node) * -1]
            priced = self._routes.price(node, solution.duals, stage, COLUMNS_PER_CALL)
            if not self._add_improving(node.master, priced, solution.duals, phase_one=False):
                break
            solution = self._context.solve_lp(node)
        return solution.value

    def _converge(
        self, node: Node, stages: tuple[Stage, ...], work_limit: float, phase_one: bool
    ) -> Relaxation | None:
        context, master = self._context, node.master
        smooth = context.parameters.smoothing and not phase_one and node.pool is None
        centre = master.duals if master.duals.any() else None
        smoothing = Smoothing(centre, -math.inf, smooth)
        last = len(stages) - 1
        level = (
            last if self._exact_is_cheap(node) else max(last - 1, 0) * (self._routes.exact_work > 0)
        )
        best_bound, best = -math.inf, None
        solution = context.solve_lp(node, phase_one)
        purged_at, misses = solution.value, 0

        while not context.closes(node):
            point = smoothing.point(solution.duals, misses)
            context.budget.work_limit = context.budget.work + work_limit
            try:
                priced = self._routes.price(node, point, stages[level], COLUMNS_PER_CALL, phase_one)
            finally:
                context.budget.work_limit = math.inf

            if priced.exact:
                bound = lagrangian_bound(master, point, priced.least)
                if phase_one and bound > INFEASIBLE:
                    node.bound = math.inf
                elif not phase_one:
                    node.bound = max(node.bound, bound)
                context.verify(node, "the Lagrangian bound")
                floor = fixing_bound(master, point, priced.least)
                if best is None or floor > best.floor:
                    best = Relaxation(solution, point, floor)
                best_bound = max(best_bound, floor)
                slack = CLOSE_ENOUGH * context.gap_above(solution.value) * (not phase_one)
                if context.closes(node) or solution.value - best_bound <= slack:
                    break
            if smooth:
                estimate, slope = _linearise(master, solution, point, priced)
                smoothing.learn(point, estimate, solution.duals, slope)

            added = self._add_improving(master, priced, solution.duals, phase_one)
            log.debug(
                "lp %.4f stage %d added %d work %.1e bound %.4f",
                solution.value,
                level,
                added,
                priced.work,
                best_bound,
            )
            at_lp_duals = point is solution.duals
            if priced.exact and at_lp_duals and not added:
                break
            if not priced.exact and added < FEW_COLUMNS and (at_lp_duals or misses):
                level, smoothing.bound = level + 1, best_bound
            elif priced.exact and added >= FEW_COLUMNS and not self._exact_is_cheap(node):
                level = max(last - 1, 0)
            misses = misses + 1 if added < FEW_COLUMNS else 0
            if added:
                solution = context.solve_lp(node, phase_one)
                # Purging while the value stands still would only bring the same columns back.
                progress = solution.value < purged_at - ZERO * master.unit
                if progress and len(master.columns) > 1.5 * POOL_SIZE and node.pool is None:
                    master.keep_cheapest(POOL_SIZE)
                    purged_at = solution.value
        return None if context.closes(node) or best is None else best._replace(solution=solution)

    def _exact_is_cheap(self, node: Node) -> bool:
        """Whether exact pricing costs so little beside an LP solve that heuristics only delay."""
        sifter, work = self._context.sifter, self._routes.exact_work
        return node.pool is not None or 0 < work < 2 * sifter.recent_work

    @staticmethod
    def _add_improving(master: Master, priced: Priced, duals: Floats, phase_one: bool) -> int:
        """Add the new routes, if any improves the LP; return how many do."""
        columns = priced.columns[master.lacks(priced.columns) & np.isfinite(priced.columns.costs)]
        matrix = master.coefficients(columns)
        reduced = reduced_costs(columns.costs * (not phase_one), matrix, duals)
        improving = int((reduced < -DUAL_TOLERANCE * (1 if phase_one else master.unit)).sum())
        if improving:
            master.add_columns(columns, matrix)
        return improving


def _linearise(
    master: Master, solution: Solution, point: Floats, priced: Priced
) -> tuple[float, Floats]:
    """Estimate the Lagrangian function at a point, and its slope, with the LP's number of routes."""
    fleets = len(priced.least)
    counts = np.bincount(solution.routes.fleets, solution.amounts, fleets)
    counts = np.maximum(counts, master.fleet_bounds[:, 0])
    order = np.argsort(priced.reduced_costs, kind="stable")
    _, first = np.unique(priced.columns.fleets[order], return_index=True)
    cheapest = priced.columns[order[first]]
    sides = np.where(np.isfinite(master.lower), master.lower, master.upper)
    slope = sides - counts[cheapest.fleets] @ master.coefficients(cheapest)
    slope[master.fleet_rows] = 0
    value = fixing_bound(master, point, np.zeros(fleets)) + counts @ priced.least
    return float(value), slope
