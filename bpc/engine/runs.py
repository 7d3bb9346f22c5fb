"""One search on a model, and the status that its solution and bound justify."""

import math
from collections import Counter
from dataclasses import replace
from functools import partial

from bpc.checking.verdict import Verdict
from bpc.engine.model import Model
from bpc.engine.narrowing import narrowed
from bpc.engine.preparation import Run, new_search
from bpc.engine.search.clock import Clock
from bpc.engine.search.monitor import OUT_OF_SCALE
from bpc.engine.search.search import Search
from bpc.result import Result, finite


def run_search(run: Run) -> Result:
    """Formulate a run's model, and search it once.

    Parameters
    ----------
    run
        What `Kind.solve` was given.
    """
    clock = Clock(run.parameters.time_limit)
    with clock.running():
        search = new_search(run, clock)
        while (stopped_by := _explore(run, search)) == OUT_OF_SCALE:
            run = _below(run, search.context.incumbent.cost)
            search = search.restarted(narrowed(run.model.formulate(), run.ceiling))
    if run.method != "heuristic" and not search.context.incumbent.provable:
        stopped_by = stopped_by or "numerical"
    return search_result(run.model, search, stopped_by)


def _explore(run: Run, search: Search) -> str | None:
    search.allow_restarts()
    prove = partial(search.prove, debug_solution=run.debug_solution)
    if run.scheduler is None:
        return search.run(search.improve if run.method == "heuristic" else prove)
    from bpc.engine.spreading.coordinator import coordinating

    with coordinating(run, search) as explore:
        return search.run(partial(prove, explore=explore))


def _below(run: Run, ceiling: float) -> Run:
    known = run.debug_solution
    needed = known is not None and run.model.check(known).cost <= ceiling
    return run._replace(ceiling=ceiling, debug_solution=known if needed else None)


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


def following(first: Result, second: Result) -> Result:
    """Return the second result with the effort of both, and its history on their joint clock."""
    spent = Counter(first.time_spent)
    spent.update(second.time_spent)
    return replace(
        second,
        nodes=first.nodes + second.nodes,
        seconds=first.seconds + second.seconds,
        time_spent=dict(spent),
        history=tuple((first.seconds + at, cost, bound) for at, cost, bound in second.history),
    )
