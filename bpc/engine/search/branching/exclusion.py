"""The split of last resort: a node's solutions, except one whose cost is known exactly.

With large costs the LP may rest on a whole solution while rounding errors keep the bound below
the cutoff. Setting such solutions aside one by one turns a lack of digits into more nodes.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bpc.engine.formulation import Plan
from bpc.engine.search.context import Context
from bpc.engine.search.node import Node
from bpc.engine.search.state import State
from master.columns import Columns
from master.sums import SumRow

MAX_EXCLUSIONS = 2000  # there may be no end of solutions that tie


class Exclusion:
    """Splits a node in which nothing is fractional."""

    def __init__(self, context: Context, symmetric: bool) -> None:
        self._context, self._symmetric = context, symmetric
        self._left = MAX_EXCLUSIONS

    def children(self, state: State) -> list[Node]:
        """Return nodes that hold all solutions but the LP's; none if that one must stay."""
        context, variables = self._context, self._context.formulation.variables
        if not (self._left and context.incumbent.provable and all(v.integer for v in variables)):
            return []
        routes = state.columns[state.amounts > 0.5]
        plan = context.plan_of(routes, state.values)
        context.incumbent.offer(plan)
        if not self._is_priced_rightly(plan, routes):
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

    def _is_priced_rightly(self, plan: Plan, routes: Columns) -> bool:
        """Otherwise enumeration may have dropped a better solution in favour of this one."""
        incumbent, variables = self._context.incumbent, self._context.formulation.variables
        checked = incumbent.judge(plan)
        paid = (v.cost * value for v, value in zip(variables, plan.values, strict=True))
        cost = math.fsum([*routes.costs, *paid])
        return checked is not None and checked - cost <= incumbent.resolution / 4

    def _sums(self, plan: Plan, routes: Columns) -> Iterator[tuple[SumRow, float, bool]]:
        """Yield sums that together tell the plan from any other, with its values of them.

        The first is greatest just where the customers have the same fleets and neighbours.
        """
        formulation = self._context.formulation
        flows = routes.flows(np.ones(len(routes)), len(formulation.fleets), formulation.size)
        used = flows.any(axis=0)
        arcs = np.where(used | used.T if self._symmetric else used, 1.0, -1.0)
        arcs[0] = arcs[:, 0] = 0
        visits = flows.sum(axis=1)
        visits[:, 0] = 0
        same = SumRow(arcs=arcs, visits=visits)
        yield same, same.value(flows, np.zeros(0)), False

        if unused := [index for index, value in enumerate(plan.values) if value == 0]:
            yield SumRow(variables=dict.fromkeys(unused, 1)), 0, True
        for index in np.flatnonzero(plan.values).tolist():
            yield SumRow(variables={index: 1}), plan.values[index], True
