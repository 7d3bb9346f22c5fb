"""A primal heuristic: fix the LP's most used route, generate columns for the rest, and repeat.

It backtracks with limited discrepancy (Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa, 2019).
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from bpc.engine.search.column_generation import ColumnGeneration
from bpc.engine.search.context import Context
from bpc.engine.search.node import Node
from bpc.engine.search.rounds import Relaxation
from bpc.engine.search.routes import Routes
from master.columns import Columns
from master.engines.program import NumericalError
from master.master import WHOLE, Solution
from pricing.budget import OverBudgetError
from pricing.network import mirrored

DISCREPANCY = 2  # how often a dive may pass over the most used route
SLIP = 0.5  # steps that keep the node's bound make up for one that does not
NEGLIGIBLE = 0.01  # of the least saving
SLACK = 0.05  # of the gap: column generation stops this near to its end


class Diver:
    """Makes one dive at a time, which may be spread over many calls.

    Attributes
    ----------
    solution
        The LP's, after the latest step.
    """

    def __init__(self, context: Context, routes: Routes) -> None:
        self._context, self._routes = context, routes
        self._generation = ColumnGeneration(context, routes, SLACK, proves=False)
        self._values: Iterator[float] | None = None
        self.solution: Solution | None = None
        self._descends, self._level = True, 0.0

    def run(self, node: Node, solution: Solution, work: float) -> None:
        """Go on with the last dive, or begin one from this node, for about `work`.

        It goes on for longer while it keeps its node's bound, as a solution would end that node.
        """
        context, routes = self._context, self._routes
        limit = context.work + work
        if self._values is None:
            self._level = context.incumbent.rounded_up(node.bound)
            start = replace(node, master=node.master.copy())
            nothing = np.zeros(context.items.count, np.bool_)
            self._values = self._below(start, solution, nothing, frozenset(), DISCREPANCY)
        exact_work = routes.exact_work
        credit = 0.0
        for value in self._values:
            # Having kept the bound for many steps, it backtracks from a few that do not.
            credit += 1 if value <= self._level else -SLIP
            self._descends = value <= self._level or credit <= 0
            if context.closes(node) or (context.work > limit and credit <= 0):
                break
        else:
            self._values = None
        routes.exact_work = exact_work
        routes.enter(node)

    def _below(
        self,
        node: Node,
        solution: Solution,
        taken: NDArray[np.bool_],
        tried: frozenset[int],
        spare: int,
    ) -> Iterator[float]:
        """Yield the LP's value after each step. The LP itself offers its whole solutions."""
        context, columns = self._context, solution.routes
        served = context.items.served(columns) > 0
        fresh = context.items.elementary(columns) & served[:, ~taken].any(axis=1)
        whole = fresh & (solution.amounts > 1 - WHOLE)
        most_used = np.argsort(-solution.amounts, kind="stable")
        choices = [k for k in most_used if fresh[k] > whole[k] and columns.keys[k] not in tried]
        for rank, choice in enumerate(choices[: spare + 1]):
            if context.closes(node):
                return
            fixed = np.append(np.flatnonzero(whole), choice)
            child = self._fixing(node, columns[fixed])
            if (relaxation := self._solve(child)) is None:
                yield np.inf
            else:
                self.solution = relaxation.solution
                yield relaxation.solution.value - context.incumbent.resolution * NEGLIGIBLE
                more = taken | served[fixed].any(axis=0)
                if self._descends:
                    yield from self._below(child, relaxation.solution, more, tried, spare - rank)
            tried |= {columns.keys[choice]}

    def _fixing(self, node: Node, fixed: Columns) -> Node:
        """Return the node in which only these routes' own arcs lead to and from their items."""
        items, mirrors, domains = self._context.items, self._routes.mirrors, []
        theirs = 1 + np.flatnonzero(items.served(fixed).any(axis=0))
        flows = fixed.flows(np.ones(len(fixed)), len(items.nodes), items.vertices)
        for fleet, (domain, nodes) in enumerate(zip(node.domains, items.nodes, strict=True)):
            closed, used = np.isin(nodes, theirs), flows[fleet, : len(nodes), : len(nodes)] > 0
            if mirrors:
                used = used | mirrored(used, mirrors[fleet]).T
            domains.append(domain.without_arcs((closed[:, None] | closed) & ~used))
        return replace(node, master=node.master.copy(), domains=tuple(domains))

    def _solve(self, node: Node) -> Relaxation | None:
        self._routes.confine(node)
        try:
            limit = self._context.parameters.pricing_work_limit
            return self._generation.solve(node, limit, hasty=True)
        except (OverBudgetError, NumericalError):
            return None
