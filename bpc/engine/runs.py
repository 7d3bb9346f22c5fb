"""One search on a model, and the status that its solution and bound justify."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from bpc.checking.verdict import Verdict
from bpc.engine.agreement import require_agreement
from bpc.engine.formulation import Outline, Plan
from bpc.engine.model import Model
from bpc.engine.narrowing import narrowed
from bpc.engine.plugins import Plugin
from bpc.engine.search.clock import Clock
from bpc.engine.search.incumbent import Incumbent
from bpc.engine.search.monitor import OUT_OF_SCALE
from bpc.engine.search.precision import Precision
from bpc.engine.search.search import Search
from bpc.parameters import Parameters
from bpc.result import Progress, Result, finite


class Run(NamedTuple):
    """The validated arguments of `solve`. A model is `trusted` if it is built in."""

    model: Model
    parameters: Parameters
    prove: bool = True
    initial: Plan | None = None
    upper_bound: float | None = None
    progress: Callable[[Progress], object] | None = None
    plugins: Sequence[Plugin] = ()
    debug_solution: Plan | None = None
    trusted: bool = True
    scheduler: str | None = None
    ceiling: float = math.inf  # what costs more is left out of the formulation


def run_search(run: Run) -> Result:
    """Formulate and search."""
    clock = Clock(run.parameters.time_limit)
    with clock.running():
        search = new_search(run, clock)
        while (stopped_by := _explore(run, search)) == OUT_OF_SCALE:
            run = _below(run, search.context.incumbent.cost)
            search = search.restarted(narrowed(run.model.formulate(), run.ceiling))
    if run.prove and not search.context.incumbent.provable:
        stopped_by = stopped_by or "numerical"
    return search_result(run.model, search, stopped_by)


def _explore(run: Run, search: Search) -> str | None:
    search.allow_restarts()
    prove = partial(search.prove, debug_solution=run.debug_solution)
    if run.scheduler is None:
        return search.run(prove if run.prove else search.improve)
    from bpc.engine.spreading.coordinator import coordinating

    with coordinating(run, search) as explore:
        return search.run(partial(prove, explore=explore))


def _below(run: Run, ceiling: float) -> Run:
    known = run.debug_solution
    needed = known is not None and run.model.check(known).cost <= ceiling
    return run._replace(ceiling=ceiling, debug_solution=known if needed else None)


def new_search(run: Run, clock: Clock) -> Search:
    """Return a search whose every solution passes the model's check."""
    model, progress = run.model, run.progress
    formulation = model.formulate()

    def judge(plan: Plan) -> float | None:
        verdict = model.check(plan)
        if verdict.valid and not run.trusted:
            require_agreement(formulation, plan, verdict.cost)
        return verdict.cost if verdict.valid else None

    def report(state: Progress) -> object:
        if state.event == "solution" and incumbent.plan is not None:
            state = replace(state, routes=model.check(incumbent.plan).routes)
        return progress and progress(state)

    least_travel = getattr(model, "least_travel", abs) if run.trusted else abs
    precision = Precision(formulation.cost_step, Outline(formulation).items.visits, least_travel)
    incumbent = Incumbent(judge, precision, run.upper_bound)
    callback = None if progress is None else report
    searched = narrowed(formulation, run.ceiling)
    search = Search(searched, run.parameters, incumbent, clock, run.plugins, callback)
    if run.initial is not None:
        incumbent.offer(run.initial)
    return search


def search_result(model: Model, search: Search, stopped_by: str | None) -> Result:
    """Return the outcome of a search that has ended."""
    tree, clock, plan = search.tree, search.context.clock, search.context.incumbent.plan
    verdict = None if plan is None else model.check(plan)
    result = checked_result(model.name, verdict, tree.bound, stopped_by, clock.seconds)
    return replace(
        result,
        root_bound=finite(tree.root_bound) if tree.nodes else result.lower_bound,
        nodes=tree.nodes,
        time_spent=dict(clock.spent),
        history=(*search.monitor.history, (result.seconds, result.objective, result.lower_bound)),
        tree=tree.outline,
        values=() if plan is None else tuple(plan.values),
    )


def checked_result(
    name: str, verdict: Verdict | None, bound: float, stopped_by: str | None, seconds: float
) -> Result:
    """Derive the status from the check's verdict and the bound alone."""
    if verdict is None:
        status = "infeasible" if bound == math.inf else "unknown"
    elif not verdict.valid:
        raise RuntimeError(f"the solver's routes fail the check: {verdict.violations[0]}")
    elif bound >= verdict.cost:
        status, bound = "optimal", verdict.cost
    else:
        status = "feasible"
    if status in ("optimal", "infeasible"):
        stopped_by = None
    objective, routes = (None, ()) if verdict is None else (verdict.cost, tuple(verdict.routes))
    return Result(name, status, stopped_by, objective, finite(bound), None, 0, seconds, routes)
