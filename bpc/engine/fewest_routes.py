"""Fewest routes first: one search for the number of routes, and one for their cost.

A huge cost on each vehicle would need one search only, but the relative tolerance of "optimal"
would then apply to that cost, and no longer to the distance.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from bpc.checking.verdict import Verdict
from bpc.engine.formulation import Formulation, Plan, cost_terms
from bpc.engine.preparation import Run
from bpc.engine.runs import checked_result, following, run_search
from bpc.errors import InputError
from bpc.result import Progress, Result, Route
from master.sums import SumRow

COUNTING_SHARE = 0.7  # of a time limit, so that routes are improved even if no count is proven


def run_fewest_first(
    run: Run,
    counted: Any = None,
    with_routes: Callable[[int], Any] | None = None,
) -> Result:
    """Search for the least number of routes, and then for the cheapest solution with that many.

    Parameters
    ----------
    run
        Its model must have `plan_of`.
    counted
        A model with the same routes, and with costs on arcs alone. By default the other costs of
        the run's model are dropped, which cannot be done for a custom resource.
    with_routes
        Gives the model with so many routes, if there is a tighter one than the run's.
    """
    model: Any = run.model
    first = run_search(_counting_run(run, counted or model))
    if first.objective is None:
        bound = None if first.status == "infeasible" else 0.0
        return replace(first, lower_bound=bound, root_bound=bound, history=(), tree=())
    if not first.routes:
        # Every item is left out, and there is only one way to do that.
        verdict = model.check(model.plan_of([]))
        wanted = run.upper_bound is None or verdict.cost < run.upper_bound
        return checked_result(
            model.name, verdict if wanted else None, verdict.cost, None, first.seconds
        )
    fixed = (with_routes or partial(_WithRoutes, model))(len(first.routes))
    return _combined(first, run_search(_pricing_run(run, fixed, first)))


class _Counting:
    """Has the plans of a model, and its check counts their routes.

    In the networks a route costs a little less than 1, and the less the shorter it is. That guides
    pricing and heuristics, while a bound on those costs is still one on the count. All routes
    together fall short by under a half, so the bound can round up to the count.
    """

    def __init__(self, model: Any) -> None:
        self.name, self._model, formulation = model.name, model, model.formulate()
        share = 0.5 / max(sum(fleet.maximum for fleet in formulation.fleets), 1)
        fleets = []
        for fleet in formulation.fleets:
            network, shifts = fleet.network, fleet.network.shifts
            cost = np.maximum(network.cost, 0)
            dearest = np.nan_to_num(cost, posinf=0.0).max(axis=1)
            # A route may pass vertices without an item again and again, so those cost nothing.
            cost[network.free] = np.where(np.isinf(cost[network.free]), np.inf, 0)
            cost *= share / (dearest.sum() or 1)
            cost[0] += (1 - share) / 2
            cost[:, 0] += (1 - share) / 2
            nothing = np.zeros(network.size)
            shifts = shifts and replace(shifts, cost_per_day=nothing, late_cost=nothing)
            network = replace(network, cost=cost, shifts=shifts, latency=None)
            fleets.append(replace(fleet, network=network))
        self._formulation = replace(
            formulation,
            fleets=fleets,
            cost_step=1.0,
            variables=[replace(variable, cost=0) for variable in formulation.variables],
            penalties=dict.fromkeys(formulation.penalties, 0),
            base_cost=0,
        )

    def formulate(self) -> Formulation:
        return self._formulation

    def check(self, plan: Plan) -> Verdict:
        verdict: Verdict = self._model.check(plan)
        terms = cost_terms(self._formulation, plan.tours) if verdict.valid else None
        if len(plan.tours) + 1e-9 < sum(terms or ()) < np.inf:
            raise InputError("routes cannot be counted first while a custom resource has costs")
        return replace(verdict, cost=float(len(plan.tours)))


class _WithRoutes:
    """A model of which only the solutions with so many routes are wanted."""

    def __init__(self, model: Any, count: int) -> None:
        self.name, self._model, self._count = model.name, model, count

    def formulate(self) -> Formulation:
        formulation: Formulation = self._model.formulate()
        fleets, count = formulation.fleets, self._count
        if len(fleets) == 1:
            return replace(formulation, fleets=[replace(fleets[0], minimum=count, maximum=count)])
        row = SumRow(visits=np.arange(formulation.size) == 0, lower=count, upper=count)
        return replace(formulation, rows=[*formulation.rows, row])

    def check(self, plan: Plan) -> Verdict:
        verdict: Verdict = self._model.check(plan)
        faults = ("it has another number of routes",) * (len(plan.tours) != self._count)
        return replace(verdict, violations=verdict.violations + faults)

    def plan_of(self, routes: Sequence[Route]) -> Plan:
        plan: Plan = self._model.plan_of(routes)
        return plan


def _counting_run(run: Run, counted: Any) -> Run:
    model: Any = run.model
    cost = None

    def report(state: Progress) -> object:
        nonlocal cost
        if state.event == "solution":
            cost = model.check(model.plan_of(state.routes)).cost
        state = replace(state, objective=cost, lower_bound=None, phase="vehicles")
        return run.progress and run.progress(state)

    limit = run.parameters.time_limit
    parameters = replace(run.parameters, gap=0.0, time_limit=limit and limit * COUNTING_SHARE)
    progress = None if run.progress is None else report
    # The two models may number their vertices differently.
    initial = run.initial and counted.plan_of(model.check(run.initial).routes)
    return Run(_Counting(counted), parameters, run.method, initial, progress=progress)


def _pricing_run(run: Run, model: Any, first: Result) -> Run:
    def report(state: Progress) -> object:
        bound = state.lower_bound if first.status == "optimal" else None
        state = replace(state, seconds=first.seconds + state.seconds, lower_bound=bound)
        return run.progress and run.progress(state)

    limit = run.parameters.time_limit
    left = 0 if first.stopped_by == "interrupt" else limit and max(limit - first.seconds, 0)
    known = run.debug_solution
    return run._replace(
        model=model,
        parameters=replace(run.parameters, time_limit=left),
        initial=model.plan_of(first.routes),
        progress=None if run.progress is None else report,
        debug_solution=known if known is not None and model.check(known).valid else None,
    )


def _combined(first: Result, second: Result) -> Result:
    result = following(first, second)
    if first.status == "optimal":
        return result
    # Fewer routes may be possible, and nothing is known of what they would cost.
    return replace(
        result,
        status="unknown" if result.objective is None else "feasible",
        stopped_by="interrupt" if second.stopped_by == "interrupt" else first.stopped_by,
        lower_bound=0.0,
        root_bound=0.0,
        history=tuple((at, cost, 0.0) for at, cost, _ in result.history),
    )
