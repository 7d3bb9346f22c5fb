"""Works on one node: column generation, reduction and cuts, until it closes or must branch."""

import logging
import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from bpc.search.branching.rules import BranchingRule
from bpc.search.branching.strong import StrongBranching
from bpc.search.column_generation import ColumnGeneration, Relaxation
from bpc.search.context import Context, tours_of
from bpc.search.cutting import CapacitySeparator, Rank1Separator, Separator, TailingOff
from bpc.search.node import Node
from bpc.search.reduction import Reduction
from bpc.search.routes import Routes
from bpc.search.tree import Unfinished
from master.columns import Columns
from master.engines.mip import solve_integer
from master.master import Solution
from master.rows import Rank1Row, Row
from pricing.budget import OverBudgetError
from pricing.ng import MAX_NEIGHBOURS, forbid_cycles, shrink

log = logging.getLogger(__name__)

# Cutting stops after so many rounds that each closed less than this share of the gap.
ROOT_TAIL, NODE_TAIL = (0.02, 3), (0.04, 2)
MIP_NODES = 500
MIP_RESOLUTION = 1e-8  # the least relative difference in cost that the MIP solver is trusted with
NG_STEP = 4  # new members of an ng set in one round
NG_WORK = 0.015  # of the pricing work limit; beyond it ng sets stay as they are


class NodeSolver:
    """Raises a node's bound for as long as that pays, and then branches."""

    def __init__(
        self,
        context: Context,
        routes: Routes,
        reduction: Reduction,
        rules: Sequence[BranchingRule],
        heuristics: Callable[[Node, Relaxation], None] = lambda node, relaxation: None,
    ) -> None:
        self._context, self._routes, self._reduction = context, routes, reduction
        self._heuristics = heuristics
        self._generation = ColumnGeneration(context, routes)
        self._branching = StrongBranching(context, routes, self._generation, rules)
        parameters = context.parameters
        self._max_ng_size = parameters.max_ng_size
        self._robust: list[Separator] = []
        self._costly: list[Separator] = []
        if parameters.capacity_cuts:
            self._robust.append(CapacitySeparator(context))
        if parameters.rank1_rows:
            self._costly.append(Rank1Separator(context, routes))

    def children_of(self, node: Node, branch: bool = True) -> list[Node]:
        """Close the node and return nothing, or split it."""
        context, before = self._context, self._context.work
        while (solution := self._tighten(node)) is not None:
            if not branch:
                raise Unfinished("node_limit")
            with context.clock.charge("branching", whole=True):
                children = self._branching.branch(node, solution, context.work - before)
            # Whole edge flows can hide routes that double back; without cycles they cannot.
            if children or not self._forbid_cycles(node, solution, MAX_NEIGHBOURS):
                return children
        context.verify(node, "pruning")
        return []

    def _tighten(self, node: Node) -> Solution | None:
        """Return the fractional solution to branch on, or None if the node is closed."""
        context, routes = self._context, self._routes
        routes.purge(node)
        if node.pool is not None:
            node.pool = tuple(part[routes.admits(part)] for part in node.pool)
        context.verify(node, "branching")
        relaxation = self._generation.solve(node)
        # A root first takes the cuts that leave pricing easy, until they alone gain little.
        robust_tail = TailingOff(0.03, 1 if node.depth == 0 else 0)
        tail = TailingOff(*(ROOT_TAIL if node.depth == 0 else NODE_TAIL))

        while relaxation is not None:
            self._log(node, relaxation)
            self._heuristics(node, relaxation)
            if context.closes(node):
                break
            if self._reduction.reduce(node, relaxation):
                tail = TailingOff(*ROOT_TAIL)
                relaxation = self._generation.solve(node)
                continue
            if self._solve_as_mip(node):
                break
            solution = relaxation.solution
            if tail.reached:
                return solution

            before, ng_sizes = node.master.copy(), routes.ng.sizes.copy()
            affordable = routes.exact_work < NG_WORK * context.parameters.pricing_work_limit
            ng_limit = np.minimum(ng_sizes + NG_STEP, self._max_ng_size)
            grew = affordable and self._forbid_cycles(node, solution, ng_limit)
            cuts = self._separate(self._robust, node, solution)
            robust_only = not robust_tail.reached and (grew or bool(cuts))
            if not robust_only:
                cuts += self._separate(self._costly, node, solution)
            if not (cuts or grew):
                return solution

            try:
                relaxation = self._add_cuts(node, cuts, grew)
            except OverBudgetError:
                log.info("pricing became too slow: rolling back")
                node.master = before
                if grew:
                    shrink(routes.ng, ng_sizes)
                    self._max_ng_size = 0
                else:
                    tail.end()
                relaxation = self._generation.solve(node)
                continue
            if relaxation is not None:
                gain = relaxation.solution.value - solution.value
                gap = context.gap_above(solution.value)
                (robust_tail if robust_only else tail).record(gain, gap)
        return None

    def _forbid_cycles(
        self, node: Node, solution: Solution, limit: int | NDArray[np.int64]
    ) -> bool:
        """Grow the ng sets against the cycles of a solution; return whether any grew."""
        used, grew = solution.routes, False
        for column in (-solution.amounts).argsort(kind="stable"):
            if not used.elementary[column]:
                grew |= forbid_cycles(self._routes.ng, list(used.visits(column)), limit)
        if grew:
            self._routes.purge(node)
        return grew

    def _separate(self, separators: list[Separator], node: Node, solution: Solution) -> list[Row]:
        with self._context.clock.charge("separation"):
            return [cut for separator in separators for cut in separator.separate(node, solution)]

    def _add_cuts(self, node: Node, cuts: list[Row], grew: bool) -> Relaxation | None:
        """Add cuts and solve again. Raises `OverBudgetError` if pricing has become too slow."""
        node.master.drop_slack_cuts()
        node.master.add_rows(cuts)
        self._context.verify(node, "a cut")
        harder = node.pool is None and (grew or any(isinstance(cut, Rank1Row) for cut in cuts))
        limit = self._context.parameters.pricing_work_limit if harder else math.inf
        return self._generation.solve(node, work_limit=limit * len(self._routes.pricers))

    def _solve_as_mip(self, node: Node) -> bool:
        """Hand a small pool to the MIP solver; return whether that settled the node."""
        context, master, incumbent = self._context, node.master, self._context.incumbent
        step, most = context.formulation.cost_step, context.parameters.mip_columns
        if node.pool is None or not 0 < node.pool_size <= min(most, node.mip_tried_at / 2):
            return False
        if 0 < step < MIP_RESOLUTION * incumbent.cutoff:
            return False
        node.mip_tried_at = node.pool_size
        columns = Columns.joined(node.pool)
        # The margin keeps the solver's own tolerances from pruning a solution at the cutoff.
        cutoff = incumbent.cutoff + (step / 2 or MIP_RESOLUTION * abs(incumbent.cutoff))
        with context.clock.charge("mip"):
            outcome = solve_integer(
                master.integer_program(columns),
                cutoff / master.unit,
                MIP_NODES,
                context.clock.seconds_left(),
                context.budget.poll,
            )
        context.budget.spend(outcome.work)
        best = math.inf
        if outcome.chosen is not None:
            incumbent.offer(tours_of(columns[outcome.chosen]))
            best = columns.costs[outcome.chosen].sum()
        if outcome.proven:
            node.bound = max(node.bound, best)
        return context.closes(node)

    def _log(self, node: Node, relaxation: Relaxation) -> None:
        context = self._context
        log.info(
            "%.2f s: depth %d, bound %.2f, best %.2f, %d rows, %d columns, pool %s, pricing %.1e",
            context.clock.seconds,
            node.depth,
            node.bound,
            context.incumbent.cost,
            len(node.master.rows),
            len(node.master.columns),
            node.pool_size,
            self._routes.exact_work,
        )
