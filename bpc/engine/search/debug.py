"""A known solution that no cut, fixing or pruning may exclude while it beats the incumbent."""

import math

import numpy as np

from bpc.engine.formulation import Plan, cost_terms
from bpc.engine.search.context import Context, columns_of
from bpc.engine.search.node import Decision, Node, Precedence, Window
from bpc.engine.search.routes import Routes
from master.columns import Columns, Floats
from master.rows import RowTable
from pricing.network import Ints, mirrored

TOLERANCE = 1e-6


class DebugSolutionError(AssertionError):
    """A step of the search excluded the debug solution."""


class DebugSolution:
    """Follows an optimal solution down the tree. Make it before the pricers are restricted."""

    def __init__(self, context: Context, routes: Routes, plan: Plan) -> None:
        self._context, self._routes, formulation = context, routes, context.formulation
        self._follow(routes.oriented(routes.costed(columns_of(plan.tours))))
        self._values = np.array(plan.values, np.float64)
        prices = [variable.cost for variable in formulation.variables]
        others = (cost_terms(formulation, plan.tours) or [np.inf])[len(plan.tours) :]
        self._cost = math.fsum([*self._columns.costs, self._values @ prices, *others])
        if not np.isfinite(self._cost):
            raise DebugSolutionError("the formulation excludes the debug solution")
        precision = context.incumbent.precision
        self._tie = min(TOLERANCE * abs(self._cost), precision.resolution(self._cost) / 2)
        self._highest_bound = self._cost + precision.noise(self._cost) + self._tie + 1e-9

    def favour(self, weights: list[Ints]) -> None:
        """Make enumeration prefer this solution's routes to others of equal cost."""
        ones, mirrors = np.ones(len(self._columns)), self._routes.mirrors
        flows = self._columns.flows(ones, len(weights), self._context.formulation.size)
        for fleet, own in enumerate(weights):
            used = flows[fleet, : len(own), : len(own)] > 0
            own[used | mirrored(used, mirrors[fleet]).T if mirrors else used] >>= 20

    def verify(self, node: Node, step: str) -> None:
        """Raise if the solution belongs in the node, is still needed, and is no longer there."""
        if self._cost >= self._context.incumbent.cutoff or not self._belongs(node):
            return
        master, pool = node.master, None if node.pool is None else Columns.joined(node.pool)
        if pool is not None and self._context.items.has_free and self._adopt_ties(pool):
            return self.verify(node, step)
        columns, activity = self._columns, master.activity(self._columns, self._values)
        faults = {
            "violates a row": not _within(activity, master.lower, master.upper),
            "is outside the domains": not self._routes.admits(columns).all(),
            "is not in the pool": pool is not None and not columns.among(pool.keys).all(),
            f"costs less than the bound {node.bound}": node.bound > self._highest_bound,
        }
        for fault, present in faults.items():
            if present:
                raise DebugSolutionError(
                    f"after {step} at depth {node.depth}, the debug solution {fault}"
                )

    def _follow(self, columns: Columns) -> None:
        self._columns, self._times = columns, self._routes.timetable(columns)
        self._nodes = self._context.items.on_nodes(columns).paths

    def _adopt_ties(self, pool: Columns) -> bool:
        """Follow a pool's routes in place of missing ones that they tie with, if there are any.

        Routes that pass a vertex several times can differ and yet use only favoured arcs.
        """
        items, own = self._context.items, self._columns
        parts, served, swapped = [own[[k]] for k in range(len(own))], items.served(pool), False
        for k in np.flatnonzero(~own.among(pool.keys)):
            ties = (pool.fleets == own.fleets[k]) & (pool.costs <= own.costs[k] + self._tie)
            ties &= (served == items.served(parts[k])).all(axis=1)
            if ties.any():
                parts[k], swapped = pool[[ties.argmax()]], True
        if swapped:
            self._follow(Columns.joined(parts))
        return swapped

    def _belongs(self, node: Node) -> bool:
        return all(map(self._obeys, node.decisions))

    def _obeys(self, decision: Decision) -> bool:
        if isinstance(decision, Window):
            times = self._times[self._nodes == decision.item]
            return bool(((decision.lower <= times) & (times <= decision.upper)).all())
        if isinstance(decision, Precedence):
            later = (self._nodes == decision.first).cumsum(axis=1) > 0
            follows = (later & (self._nodes == decision.second)).any()
            return not later.any() or follows == decision.follows
        table = RowTable([decision], self._context.items)
        variables = table.variable_coefficients(len(self._values), np.zeros(0, np.int64))
        total = table.coefficients(self._columns).sum(axis=0) + self._values @ variables
        return _within(total, table.lower, table.upper)


def _within(activity: Floats, lower: Floats, upper: Floats) -> bool:
    slack = TOLERANCE * (1 + np.abs(activity))
    return bool(((lower <= activity + slack) & (activity - slack <= upper)).all())
