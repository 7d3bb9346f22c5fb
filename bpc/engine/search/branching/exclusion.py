"""The split of last resort: a node's solutions, except one whose cost is known exactly.

With large costs the LP may rest on a whole solution while rounding errors keep the bound below
the cutoff. Setting such solutions aside one by one turns a lack of digits into more nodes.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bpc.engine.formulation import Plan, cost_terms
from bpc.engine.search.context import Context
from bpc.engine.search.node import Node
from bpc.engine.search.state import State
from master.columns import Columns
from master.sums import SumRow
from pricing.network import Ints, mirrored

MAX_EXCLUSIONS = 2000  # there may be no end of solutions that tie


class Exclusion:
    """Splits a node in which nothing is fractional."""

    def __init__(self, context: Context, mirrors: list[Ints]) -> None:
        self._context, self._mirrors = context, mirrors
        self._left = MAX_EXCLUSIONS

    def children(self, state: State) -> list[Node]:
        """Return nodes that hold all solutions but the LP's; none if that one must stay."""
        context, variables = self._context, self._context.formulation.variables
        routes = self._rounded(state)
        plan = context.plan_of(routes, state.values)
        context.incumbent.offer(plan)
        if context.closes(state.node) or context.items.has_free or not context.incumbent.provable:
            return []
        if not (self._left and all(v.integer for v in variables) and self._is_priced(plan, routes)):
            return []
        self._left -= 1
        node, children = state.node, []
        for row, value, may_be_more in self._sums(plan, routes):
            if value > 0:
                children.append(node.child(replace(row, upper=value - 1)))
            if may_be_more:
                children.append(node.child(replace(row, lower=value + 1)))
            node = node.child(replace(row, lower=value, upper=value))
        return children

    def _rounded(self, state: State) -> Columns:
        """Of the LP's routes that differ only in vertices without an item, take the cheapest."""
        items, columns = self._context.items, state.columns
        paths, order = items.on_nodes(columns).paths, columns.costs.argsort(kind="stable")
        alike = defaultdict(list)
        for column, path in zip(order, paths[order], strict=True):
            served = path[(path > 0) & (path <= items.count)]
            alike[columns.fleets[column], served.tobytes()].append(column)
        chosen = [own[0] for own in alike.values() for _ in range(round(state.amounts[own].sum()))]
        return columns[np.sort(np.array(chosen, np.int64))]

    def _is_priced(self, plan: Plan, routes: Columns) -> bool:
        """Otherwise enumeration may have dropped a better solution in favour of this one."""
        incumbent, formulation = self._context.incumbent, self._context.formulation
        with incumbent.lock:
            checked = incumbent.judge(plan)
        paid = (v.cost * value for v, value in zip(formulation.variables, plan.values, strict=True))
        others = (cost_terms(formulation, plan.tours) or [])[len(routes) :]
        cost = math.fsum([*routes.costs, *paid, *others])
        return checked is not None and checked - cost <= incumbent.resolution / 4

    def _sums(self, plan: Plan, routes: Columns) -> Iterator[tuple[SumRow, float, bool]]:
        """Yield sums that together tell the plan from any other, with its values of them.

        The first is greatest just where the same vertices are visited, with the same neighbours.
        """
        items = self._context.items
        flows = routes.flows(np.ones(len(routes)), len(items.nodes), items.vertices)
        arcs, visits = np.full(flows.shape, -1.0), flows.sum(axis=1)
        left_out = np.append(False, items.served(routes).sum(axis=0) == 0)
        for fleet, nodes in enumerate(items.nodes):
            own = slice(len(nodes))
            used = flows[fleet, own, own] > 0
            if self._mirrors:
                used |= mirrored(used, self._mirrors[fleet]).T
                visits[fleet, own] = np.maximum(
                    visits[fleet, own], visits[fleet, self._mirrors[fleet]]
                )
            arcs[fleet, own, own][used] = 1
            visits[fleet, own] -= left_out[nodes]
        arcs[:, 0] = arcs[:, :, 0] = visits[:, 0] = 0
        same = SumRow(arcs=arcs, visits=visits)
        yield same, same.value(flows, np.zeros(0)), False

        if unused := [index for index, value in enumerate(plan.values) if value == 0]:
            yield SumRow(variables=dict.fromkeys(unused, 1)), 0, True
        for index in np.flatnonzero(plan.values).tolist():
            yield SumRow(variables={index: 1}), plan.values[index], True
