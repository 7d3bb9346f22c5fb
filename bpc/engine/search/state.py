"""What a plug-in sees of the search."""

from functools import cached_property

import numpy as np

from bpc.engine.formulation import Plan, Tour
from bpc.engine.search.context import Context, tours_of
from bpc.engine.search.node import Node
from bpc.engine.search.rounds import Relaxation
from master.columns import Columns, Floats
from master.master import Solution
from master.sums import SumRow


class State:
    """The search at one moment, with the current node's LP solution. Before any LP that is empty.

    Attributes
    ----------
    formulation
        What is being solved.
    parameters
        Those of the run.
    alone
        Whether only heuristics run, so that no LP will follow.
    random
        The search's seeded generator.
    amounts
        How much the LP uses each of `tours`.
    values
        The LP's values of the formulation's variables.
    omitted
        How much the LP leaves out each item, after a 0.
    bound, depth
        The node's proven bound, and the number of branchings that led to it.
    """

    def __init__(
        self,
        context: Context,
        bound: float,
        node: Node | None = None,
        relaxation: Relaxation | None = None,
    ) -> None:
        self._context = context
        self.formulation, self.random = context.formulation, context.random
        self.parameters, self.alone = context.parameters, context.heuristics_only
        self.bound, self.depth = bound, 0 if node is None else node.depth
        self._node = node
        self.relaxation = relaxation or self._no_relaxation()
        solution = self.relaxation.solution
        self.columns, self.amounts, self.values = solution.routes, solution.amounts, solution.values
        self.omitted = solution.omitted

    @property
    def node(self) -> Node:
        """The node itself. Like `relaxation` and `columns`, it is for the built-in plug-ins."""
        assert self._node is not None
        return self._node

    @cached_property
    def tours(self) -> list[Tour]:
        """The routes that the LP uses. They may serve an item twice."""
        return tours_of(self.columns)

    @cached_property
    def flows(self) -> Floats:
        """How much the LP uses each arc, by (fleet, tail, head)."""
        return self.columns.flows(self.amounts, len(self.formulation.fleets), self.formulation.size)

    @cached_property
    def node_flows(self) -> Floats:
        """The same between the nodes of the master's items. It is for the built-in plug-ins."""
        items = self._context.items
        if items.is_plain:
            return self.flows
        return items.on_nodes(self.columns).flows(self.amounts, len(items.nodes), items.size)

    @property
    def best(self) -> Plan | None:
        """The best solution so far."""
        return self._context.incumbent.plan

    @property
    def best_cost(self) -> float:
        """What a solution must cost less than to be kept."""
        return self._context.incumbent.cost

    @property
    def work(self) -> int:
        """The work spent on bounds so far, in about nanoseconds. Unlike a clock, it repeats."""
        return self._context.work

    def value(self, row: SumRow) -> float:
        """Return a row's sum in the LP's solution.

        Parameters
        ----------
        row
            The weights to add up. Its limits are ignored.
        """
        row.require_fit(len(self.formulation.fleets), self.formulation.size, len(self.values))
        return row.value(self.flows, self.values)

    def offer(self, plan: Plan) -> bool:
        """Keep a solution if it passes the check and is better, and return whether it was kept.

        Parameters
        ----------
        plan
            A solution in the formulation's terms.
        """
        return self._context.incumbent.offer(plan)

    def poll(self) -> None:
        """Raise if a limit is reached, which ends the search. Call it often in long loops."""
        self._context.budget.poll()

    def _no_relaxation(self) -> Relaxation:
        nothing, values = np.zeros(0), np.zeros(len(self.formulation.variables))
        routes, omitted = Columns.joined([]), np.zeros(self.formulation.items + 1)
        solution = Solution(self.bound, nothing, routes, nothing, 0.0, values, omitted, False)
        return Relaxation(solution, nothing, -np.inf)
