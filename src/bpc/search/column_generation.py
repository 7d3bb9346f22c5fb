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
from master.stabilisation import Stabiliser
from pricing.budget import OverBudgetError
from pricing.pricer import EXACT, Stage

log = logging.getLogger(__name__)

QUICK = Stage(neighbours=5, bucket_size=1)
HEURISTIC_STAGES = (QUICK, Stage(neighbours=8, bucket_size=3), Stage(bucket_size=12))
WORTH = 2.5  # a heuristic stage pays if an iteration with exact pricing costs this many of its own
COLUMNS_PER_CALL = 150
FEW_COLUMNS = 10  # a heuristic stage that finds no more has run dry
POOL_SIZE = 6000
CLOSE_ENOUGH = 0.01  # of the gap: the LP value and the bound may differ by this much
INFEASIBLE = 1e-6  # a phase-one bound above this proves it
MAX_PENALTY_RAISES = 8
HEDGE, MIN_HEDGE = 3, 2e8
MARGIN = 0.05
FIRST_WIDTH, LATER_WIDTH = 0.1, 4.0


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
        heuristic = HEURISTIC_STAGES if context.parameters.heuristic_pricing else ()
        self._stages = (*heuristic, EXACT)
        self._work = [0] * len(self._stages)  # of each stage's latest call

    def solve(self, node: Node, work_limit: float = math.inf) -> Relaxation | None:
        """Raise the node's bound to that of its LP; return None if that closes the node.

        Raises `OverBudgetError` if one pricing call needs more than `work_limit`.
        """
        for _ in range(MAX_PENALTY_RAISES):
            relaxation = self._converge(node, work_limit, phase_one=False)
            if relaxation is None or relaxation.solution.artificial <= ZERO:
                return relaxation
            # A dear artificial column in the solution proves nothing; phase one does.
            if self._converge(node, work_limit, phase_one=True) is None:
                return None
            node.master.penalty *= 10
        raise Stop("numerical")

    def estimate(self, node: Node, rounds: int) -> float:
        """Return the LP's value after so many rounds of cheap pricing. It is no bound."""
        context, master = self._context, node.master
        self._stabiliser(node, phase_one=False)  # its box keeps a degenerate LP from overshooting
        solution = context.solve_lp(node, rounds=np.inf if rounds else 1)
        for _ in range(rounds):
            priced = self._price(node, solution.duals, self._next_level(node, 0), math.inf, False)
            if not self._add_new(master, priced, solution.duals, phase_one=False):
                break
            solution = context.solve_lp(node)
        master.box = None
        return solution.value

    def _converge(self, node: Node, work_limit: float, phase_one: bool) -> Relaxation | None:
        context, master, stages = self._context, node.master, self._stages
        stabiliser = self._stabiliser(node, phase_one)
        last = len(stages) - 1
        level = self._next_level(node, 0) if self._work[last] else 0
        best = None
        patience, exact_calls_left, productive, exhausted = 0, 0, True, False
        solution = context.solve_lp(node, phase_one)
        purged_at, misses = solution.value, 0

        while not context.closes(node):
            point = stabiliser.point(solution, misses)
            try:
                # At poor duals exact pricing can explode, and a heuristic stage does as well there.
                hedge = level == last > 0 and not exhausted and node.pool is None
                limit = (
                    min(work_limit, HEDGE * self._work[last] + MIN_HEDGE) if hedge else work_limit
                )
                priced = self._price(node, point, level, limit, phase_one)
            except OverBudgetError:
                if limit == work_limit:
                    raise
                self._work[last], level, exact_calls_left = int(limit), last - 1, 0
                continue
            boxed = stabiliser.binds(solution)
            if priced.exact:
                self._raise_bound(node, point, priced, phase_one)
                floor = fixing_bound(master, point, priced.least)
                if best is None or floor > best.floor:
                    best = Relaxation(solution, point, floor)
                slack = CLOSE_ENOUGH * context.gap_above(solution.value) * (not phase_one)
                if context.closes(node) or (not boxed and solution.value - best.floor <= slack):
                    break

            added = self._add_new(master, priced, solution.duals, phase_one)
            log.debug(
                "lp %.4f stage %d added %d work %.1e bound %.4f box %s %s w %.2f",
                solution.value,
                level,
                added,
                priced.work,
                node.bound,
                stabiliser._width,
                boxed,
                stabiliser._weight,
            )
            at_lp_duals = point is solution.duals
            stalled = at_lp_duals and not added
            if priced.exact and stalled and not boxed:
                break
            target = min(context.incumbent.cost, solution.value + context.gap_above(solution.value))
            moved = not phase_one and stabiliser.learn(solution, point, target, stalled)
            dry = added < FEW_COLUMNS and (at_lp_duals or misses > 0)
            exhausted = dry and level >= last - 1
            if dry and not priced.exact:
                level = self._next_level(node, level)
                patience = 0 if productive else 2 * patience + 1
                exact_calls_left, productive = patience, False
            elif not priced.exact:
                productive |= added >= FEW_COLUMNS
            elif added >= FEW_COLUMNS:
                exact_calls_left -= 1
                if exact_calls_left < 0:
                    level = max(self._worthwhile(node), default=last)
            misses = misses + 1 if added < FEW_COLUMNS else 0
            if added or moved:
                solution = context.solve_lp(node, phase_one)
                # Purging while the value stands still would only bring the same columns back.
                progress = abs(solution.value - purged_at) > ZERO * master.unit
                if progress and len(master.columns) > 1.5 * POOL_SIZE and node.pool is None:
                    master.keep_cheapest(POOL_SIZE)
                    purged_at = solution.value

        master.box = None
        if context.closes(node) or best is None:
            return None
        if not phase_one:
            master.centre = best.duals
        return best._replace(solution=solution)

    def _stabiliser(self, node: Node, phase_one: bool) -> Stabiliser:
        parameters, master = self._context.parameters, node.master
        active = not phase_one and node.pool is None
        width = None
        if active and parameters.box and master.centre is not None:
            if self._routes.exact_work == 0:
                width = FIRST_WIDTH * np.abs(master.centre[master.cover_rows]).mean()
            elif self._context.formulation.fleets[0].network.shifts is not None:
                # Day costs leave the master degenerate throughout; elsewhere a box only delays.
                width = LATER_WIDTH * self._context.gap_above(node.bound) / master.size
        return Stabiliser(
            master, active and parameters.smoothing, width and max(width, 1e-3 * master.unit)
        )

    def _price(
        self, node: Node, duals: Floats, level: int, work_limit: float, phase_one: bool
    ) -> Priced:
        # Routes that nearly improve the LP now are the ones that will at the next duals.
        margin = (
            0.0
            if phase_one
            else MARGIN * min(self._context.gap_above(node.bound), 20 * node.master.unit)
        )
        with self._context.budget.at_most(work_limit):
            priced = self._routes.price(
                node, duals, self._stages[level], COLUMNS_PER_CALL, margin, phase_one
            )
        if node.pool is None:
            self._work[level] = priced.work
            # No stage costs more than a more thorough one, so old figures can be capped.
            self._work[:level] = [min(work, priced.work // 2) for work in self._work[:level]]
        return priced

    def _raise_bound(self, node: Node, duals: Floats, priced: Priced, phase_one: bool) -> None:
        bound = lagrangian_bound(node.master, duals, priced.least)
        if not phase_one:
            node.bound = max(node.bound, bound)
        elif bound > INFEASIBLE:
            node.bound = math.inf
        self._context.verify(node, "the Lagrangian bound")

    def _next_level(self, node: Node, level: int) -> int:
        """Return the first stage after `level` that pays; the exact one always does."""
        return min((k for k in self._worthwhile(node) if k > level), default=len(self._stages) - 1)

    def _worthwhile(self, node: Node) -> list[int]:
        """Return the heuristic stages that are much cheaper than the exact one, LP included."""
        if node.pool is not None:
            return []
        *heuristic, exact = (work + self._context.sifter.recent_work for work in self._work)
        return [k for k, work in enumerate(heuristic) if not self._work[-1] or WORTH * work < exact]

    @staticmethod
    def _add_new(master: Master, priced: Priced, duals: Floats, phase_one: bool) -> int:
        """Add the routes that the master lacks; return how many of them improve the LP."""
        columns = priced.columns[master.lacks(priced.columns) & np.isfinite(priced.columns.costs)]
        matrix = master.coefficients(columns)
        master.add_columns(columns, matrix)
        reduced = reduced_costs(columns.costs * (not phase_one), matrix, duals)
        return int((reduced < -DUAL_TOLERANCE * (1 if phase_one else master.unit)).sum())
