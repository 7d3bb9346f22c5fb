"""A known solution that no cut, fixing or pruning may exclude while it beats the incumbent."""

import numpy as np
from numpy.typing import NDArray

from bpc.engine.formulation import Plan
from bpc.engine.search.context import Context, columns_of
from bpc.engine.search.node import Decision, Node, Window
from bpc.engine.search.routes import Routes
from master.columns import Floats
from master.rows import RowTable

TOLERANCE = 1e-6


class DebugSolutionError(AssertionError):
    """A step of the search excluded the debug solution."""


class DebugSolution:
    """Follows an optimal solution down the tree. Make it before the pricers are restricted."""

    def __init__(self, context: Context, routes: Routes, plan: Plan) -> None:
        self._context, self._routes = context, routes
        self._columns = routes.oriented(routes.costed(columns_of(plan.tours)))
        self._times = routes.timetable(self._columns)
        self._values = np.array(plan.values, np.float64)
        prices = [variable.cost for variable in context.formulation.variables]
        self._cost = float(self._columns.costs.sum() + self._values @ prices)
        if not np.isfinite(self._cost):
            raise DebugSolutionError("the formulation excludes the debug solution")
        precision = context.incumbent.precision
        ties = min(TOLERANCE * abs(self._cost), precision.resolution(self._cost) / 2)
        self._highest_bound = self._cost + precision.noise(self._cost) + ties + 1e-9

    def favour(self, weights: NDArray[np.int64]) -> None:
        """Make enumeration prefer this solution's routes to others of equal cost."""
        formulation = self._context.formulation
        ones = np.ones(len(self._columns))
        used = self._columns.flows(ones, len(formulation.fleets), formulation.size).any(axis=0)
        weights[used | used.T if self._routes.symmetric else used] = 0

    def verify(self, node: Node, step: str) -> None:
        """Raise if the solution belongs in the node, is still needed, and is no longer there."""
        if self._cost >= self._context.incumbent.cutoff or not all(
            map(self._obeys, node.decisions)
        ):
            return
        columns, master = self._columns, node.master
        activity = master.coefficients(columns).sum(axis=0, dtype=np.float64)
        activity[master.added_rows] += self._variable_part(master.table)
        faults = {
            "violates a row": not _within(activity, master.lower, master.upper),
            "is outside the domains": not self._routes.admits(columns).all(),
            "is not in the pool": node.pool is not None
            and not np.isin(columns.keys, np.concatenate([part.keys for part in node.pool])).all(),
            f"costs less than the bound {node.bound}": node.bound > self._highest_bound,
        }
        for fault, present in faults.items():
            if present:
                raise DebugSolutionError(
                    f"after {step} at depth {node.depth}, the debug solution {fault}"
                )

    def _obeys(self, decision: Decision) -> bool:
        if isinstance(decision, Window):
            time = self._times[self._columns.paths == decision.customer].item()
            return decision.lower <= time <= decision.upper
        table = RowTable([decision], self._context.formulation.size)
        total = table.coefficients(self._columns).sum(axis=0) + self._variable_part(table)
        return _within(total, table.lower, table.upper)

    def _variable_part(self, table: RowTable) -> Floats:
        return self._values @ table.variable_coefficients(len(self._values))


def _within(activity: Floats, lower: Floats, upper: Floats) -> bool:
    slack = TOLERANCE * (1 + np.abs(activity))
    return bool(((lower <= activity + slack) & (activity - slack <= upper)).all())
