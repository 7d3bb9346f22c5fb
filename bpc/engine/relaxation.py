"""Column generation alone: the root's linear relaxation, with its columns and duals."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bpc.engine.formulation import Tour
from bpc.engine.model import Model
from bpc.engine.preparation import Run, new_search
from bpc.engine.search.clock import Clock
from bpc.engine.search.column_generation import ColumnGeneration
from bpc.engine.search.context import tours_of
from bpc.engine.search.incumbent import Incumbent
from bpc.engine.search.primal import Primal
from bpc.engine.search.routes import Routes
from bpc.engine.search.warm_start import warm_start
from bpc.parameters import Parameters
from master.columns import Floats


@dataclass(frozen=True)
class RootRelaxation:
    """The LP over all ng-routes, without cuts. All but `bound` is empty unless it was solved.

    Attributes
    ----------
    bound
        A proven lower bound: the LP's value if it was solved, and infinite if it is infeasible.
    stopped_by
        None, or why column generation ended early, as in a `Result`.
    columns, costs, amounts
        The routes in the master, their costs, and how much the LP uses each.
    values
        Those of the formulation's variables.
    duals
        Each item's dual, after a 0.
    fleet_duals, row_duals
        Those of each fleet's number of routes, and of each of the formulation's rows.
    """

    bound: float
    stopped_by: str | None
    columns: list[Tour]
    costs: Floats
    amounts: Floats
    values: Floats
    duals: Floats
    fleet_duals: Floats
    row_duals: Floats


def root_relaxation(model: Model, parameters: Parameters) -> RootRelaxation:
    """Solve the root's LP by column generation."""
    parameters = replace(parameters, gap=0.0, max_ng_size=parameters.ng_size)
    clock = Clock(parameters.time_limit)
    outcome = RootRelaxation(math.inf, None, [], *[np.zeros(0)] * 6)

    def converge(routes: Routes, primal: Primal) -> None:
        nonlocal outcome
        search.start(primal)
        node = search.root(routes)
        warm_start(search.context, routes, node)
        # Without an incumbent nothing ends the generation before the LP is solved.
        nothing = Incumbent(lambda plan: None, search.context.incumbent.precision, None)
        context = replace(search.context, incumbent=nothing)
        try:
            relaxation = ColumnGeneration(context, routes, slack=0).solve(node)
        finally:
            outcome = replace(outcome, bound=node.bound)
        if relaxation is not None:
            master, solution = node.master, relaxation.solution
            used = dict(zip(solution.routes.keys, solution.amounts, strict=True))
            row_of = dict(zip(master.rows, solution.duals[master.added_rows], strict=True))
            outcome = replace(
                outcome,
                columns=tours_of(master.columns),
                costs=master.columns.costs,
                amounts=np.array([used.get(key, 0.0) for key in master.columns.keys]),
                values=solution.values,
                duals=np.append(0.0, solution.duals[master.cover_rows]),
                fleet_duals=solution.duals[master.fleet_rows],
                row_duals=np.array([row_of[row] for row in context.formulation.rows]),
            )

    with clock.running():
        search = new_search(Run(model, parameters), clock)
        outcome = replace(outcome, bound=search.tree.root_bound)
        stopped_by = search.run(converge)
    return replace(outcome, stopped_by=stopped_by)
