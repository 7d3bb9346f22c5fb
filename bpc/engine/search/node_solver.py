"""Works on one node: column generation, reduction and cuts, until it closes or must branch."""

import logging
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bpc.engine.plugins import BranchingRule, Heuristic, Plugin, Separator
from bpc.engine.search.branching.exclusion import Exclusion
from bpc.engine.search.branching.strong import StrongBranching
from bpc.engine.search.column_generation import ColumnGeneration
from bpc.engine.search.context import Context
from bpc.engine.search.cutting import CapacitySeparator, Rank1Separator, TailingOff
from bpc.engine.search.finishing import solve_as_mip
from bpc.engine.search.ng_sets import Sizes
from bpc.engine.search.node import Node
from bpc.engine.search.reduction import Reduction
from bpc.engine.search.rounds import Relaxation
from bpc.engine.search.routes import Routes
from bpc.engine.search.state import State
from bpc.engine.search.tree import Unfinished
from master.columns import Columns
from master.master import ZERO, Master, Solution
from master.rows import Rank1Row, Row
from pricing.budget import OverBudgetError
from pricing.ng import MAX_NEIGHBOURS

log = logging.getLogger("bpc.search")

# Cutting stops after so many rounds that each closed less than this share of the gap.
ROOT_TAIL, THOROUGH_TAIL, NODE_TAIL = (0.02, 3), (1e-4, 5), (0.04, 2)
PLUGIN_TAIL = (0.1, 1)
# So many rounds may go without a proof of their bound, unless they leave this share of the gap.
MOST_UNPROVEN, PROVE_AT = 5, 0.6
NG_STEP = 4  # new members of an ng set in one round
NG_WORK = 0.015  # of the pricing work limit; beyond it ng sets stay as they are
NG_WORK_IN_LATTICES = 0.15  # there it is mostly the cycles themselves that make labelling slow


class Checkpoint(NamedTuple):
    """What made up the relaxation when exact pricing last proved its value."""

    master: Master
    ng_sizes: Sizes


class NodeSolver:
    """Raises a node's bound for as long as that pays, and then branches."""

    def __init__(
        self,
        context: Context,
        routes: Routes,
        reduction: Reduction,
        plugins: Sequence[Plugin],
    ) -> None:
        self._context, self._routes, self._reduction = context, routes, reduction
        self._heuristics = [plugin for plugin in plugins if isinstance(plugin, Heuristic)]
        rules = [plugin for plugin in plugins if isinstance(plugin, BranchingRule)]
        self._generation = ColumnGeneration(context, routes)
        self._branching = StrongBranching(context, routes, self._generation, rules)
        self._exclusion = Exclusion(context, routes.mirrors)
        parameters = context.parameters
        self._state: State | None = None
        self._max_ng_size = parameters.max_ng_size
        self._robust = [plugin for plugin in plugins if isinstance(plugin, Separator)]
        self._own = list(self._robust)
        self._costly: list[Separator] = []
        if parameters.capacity_cuts:
            self._robust.append(CapacitySeparator())
        if parameters.rank1_rows:
            self._costly.append(Rank1Separator(context, routes))

    def children_of(self, node: Node, branch: bool = True) -> list[Node]:
        """Close the node and return nothing, or split it."""
        context, before = self._context, self._context.work
        node.master.sifter = context.sifter  # the node may come from another thread
        relaxation = self._enter(node)
        if relaxation is not None and node.pool is None:
            relaxation = self._complete(node, relaxation)
        if relaxation is not None and relaxation.converged and node.pool is None and branch:
            first = self._improve(node, relaxation)
            with context.clock.charge("branching", whole=True):
                if not context.closes(node) and (children := self._branching.branch_early(first)):
                    return children
        while (state := self._tighten(node, relaxation)) is not None:
            if not branch:
                raise Unfinished("node_limit")
            with context.clock.charge("branching", whole=True):
                children = self._branching.branch(state, context.work - before)
            if children:
                return children
            # Whole edge flows can hide routes that double back; without cycles they cannot.
            if not self._forbid_cycles(state, MAX_NEIGHBOURS, MAX_NEIGHBOURS):
                return self._exclusion.children(state)
            relaxation = self._enter(node)
        context.verify(node, "pruning")
        return []

    def _enter(self, node: Node) -> Relaxation | None:
        """Confine a node to what its decisions allow, and solve its LP."""
        self._routes.confine(node)
        self._context.verify(node, "branching")
        # Where a proof costs many rounds, it waits for the cuts.
        hasty = self._generation.recombines(node) and not self._own
        return self._generation.solve(node, hasty=hasty)

    def _improve(self, node: Node, relaxation: Relaxation) -> State:
        """Run the heuristics, unless they have seen this solution."""
        if self._state is None or self._state.relaxation is not relaxation:
            self._log(node, relaxation)
            self._state = State(self._context, node.bound, node, relaxation)
            for heuristic in self._heuristics:
                with self._context.clock.charge("heuristics"):
                    heuristic.improve(self._state)
        return self._state

    def _complete(self, node: Node, relaxation: Relaxation) -> Relaxation | None:
        """Add the plug-ins' cuts while they gain much. Without them the LP may mislead a split."""
        context, tail = self._context, TailingOff(*PLUGIN_TAIL)
        while not tail.reached:
            cuts = self._separate(self._own, State(context, node.bound, node, relaxation))
            if not cuts:
                break
            self._add_cuts(node, cuts)
            value, tighter = relaxation.solution.value, self._generation.solve(node)
            if tighter is None:
                return None
            relaxation = tighter
            tail.record(relaxation.solution.value - value, context.gap_above(value))
        return relaxation

    def _tighten(self, node: Node, relaxation: Relaxation | None) -> State | None:
        """Return the fractional state to branch on, or None if the node is closed."""
        context, routes = self._context, self._routes
        # A root first takes the cuts that leave pricing easy, until they alone gain little.
        # In lattices such rounds are cheap, and every cycle that is left makes a proof dear.
        robust_tail = TailingOff(0.03, (3 if node.surveyed else 1) * node.like_root)
        long_tail = THOROUGH_TAIL if context.is_thorough_at(node) else ROOT_TAIL
        tail = TailingOff(*(long_tail if node.like_root else NODE_TAIL))
        proven, unproven = Checkpoint(node.master.copy(), routes.ng.sizes()), 0
        refused: Solution | None = None

        while relaxation is not None:
            solution = relaxation.solution
            if not relaxation.converged and (
                tail.reached or unproven >= MOST_UNPROVEN or self._is_worth_proof(node, solution)
            ):
                relaxation = self._solve_or_roll_back(node, proven, tail, hasty=False)
                continue
            state = self._improve(node, relaxation)
            if context.closes(node):
                break
            if relaxation.converged:
                if self._reduction.reduce(node, relaxation):
                    tail = TailingOff(*long_tail)
                    relaxation = self._generation.solve(node)
                    continue
                proven, unproven = Checkpoint(node.master.copy(), routes.ng.sizes()), 0
            if self._solve_as_mip(node):
                break
            # A whole solution that has not closed the node may have been refused; a cut helps.
            if (tail.reached and not solution.integral) or _is_repeat(solution, refused):
                return state
            refused = solution if solution.integral else None

            cuts, grew, robust_only = self._strengthening(state, not robust_tail.reached)
            if not (cuts or grew):
                if relaxation.converged:
                    return state
                unproven = MOST_UNPROVEN
                continue
            self._add_cuts(node, cuts, drop_slack=refused is None)
            relaxation = self._solve_or_roll_back(node, proven, tail, hasty=True)
            unproven += 1
            if relaxation is not None:
                gain = relaxation.solution.value - solution.value
                (robust_tail if robust_only else tail).record(
                    gain, context.gap_above(solution.value)
                )
        return None

    def _strengthening(self, state: State, robust_first: bool) -> tuple[list[Row], bool, bool]:
        """Return cuts, whether the ng sets grew, and whether the costly cuts were left to wait."""
        share = NG_WORK_IN_LATTICES if state.node.surveyed else NG_WORK
        affordable = self._routes.exact_work < share * self._context.parameters.pricing_work_limit
        grew = affordable and self._forbid_cycles(state, NG_STEP, self._max_ng_size)
        cuts = self._separate(self._robust, state)
        if robust_first and (grew or cuts):
            return cuts, grew, True
        return cuts + self._separate(self._costly, state), grew, False

    def _is_worth_proof(self, node: Node, solution: Solution) -> bool:
        """Whether the LP's value, once proven, would narrow the node much."""
        gap_above = self._context.gap_above
        if solution.artificial > ZERO:  # it is still far from converging
            return False
        return gap_above(solution.value) < max(PROVE_AT * gap_above(node.bound), node.pool_at)

    def _solve_or_roll_back(
        self, node: Node, proven: Checkpoint, tail: TailingOff, hasty: bool
    ) -> Relaxation | None:
        """Solve again, or go back if ng sets or rank-1 cuts have made pricing too slow."""
        routes, known = self._routes, set(proven.master.rows)
        grew = any((sizes > proven.ng_sizes[k]).any() for k, sizes in routes.ng.sizes().items())
        harder = any(isinstance(row, Rank1Row) and row not in known for row in node.master.rows)
        if node.pool is not None or not (grew or harder):
            return self._generation.solve(node, hasty=hasty)
        try:
            limit = self._context.parameters.pricing_work_limit * len(routes.pricers)
            return self._generation.solve(node, limit, hasty)
        except OverBudgetError:
            log.debug("pricing became too slow: rolling back")
            node.master = proven.master.copy()
            if grew:
                routes.ng.shrink(proven.ng_sizes)
                self._max_ng_size = 0
            else:
                tail.end()
            return self._generation.solve(node)

    def _forbid_cycles(self, state: State, step: int, most: int) -> bool:
        """Grow the ng sets against the cycles of a solution; return whether any grew."""
        most_used_first = state.columns[(-state.amounts).argsort(kind="stable")]
        if grew := self._routes.ng.forbid_cycles(most_used_first, step, most):
            self._routes.purge(state.node)
        return grew

    def _separate(self, separators: list[Separator], state: State) -> list[Row]:
        with self._context.clock.charge("separation"):
            return [cut for separator in separators for cut in separator.separate(state)]

    def _add_cuts(self, node: Node, cuts: list[Row], drop_slack: bool = True) -> None:
        if drop_slack:
            node.master.drop_slack_cuts()
        node.master.add_rows(cuts)
        self._context.verify(node, "a cut")

    def _solve_as_mip(self, node: Node) -> bool:
        """Hand a small pool to the MIP solver; return whether its solution settled the node."""
        context, most = self._context, self._context.parameters.mip_columns
        if node.pool is None or not 0 < node.pool_size <= min(most, node.mip_tried_at / 2):
            return False
        node.mip_tried_at = node.pool_size
        solve_as_mip(context, node.master, Columns.joined(node.pool))
        return context.closes(node)

    def _log(self, node: Node, relaxation: Relaxation) -> None:
        context = self._context
        log.debug(
            "%.2f s: depth %d, LP %.2f, bound %.2f, best %.2f, "
            "%d rows, %d columns, pool %s, pricing %.1e",
            context.clock.seconds,
            node.depth,
            relaxation.solution.value,
            node.bound,
            context.incumbent.cost,
            len(node.master.rows),
            len(node.master.columns),
            node.pool_size,
            self._routes.exact_work,
        )


def _is_repeat(solution: Solution, before: Solution | None) -> bool:
    """Whether the cuts against an earlier solution have failed to move the LP."""
    return (
        before is not None
        and set(solution.routes.keys) == set(before.routes.keys)
        and np.allclose(solution.values, before.values)
    )
