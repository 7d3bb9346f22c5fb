"""Fewest vehicles first: one search for the number of routes, and one for their cost.

A huge cost on each vehicle would need one search only, but the relative tolerance of "optimal"
would then apply to that cost, and no longer to the distance.
"""

from dataclasses import replace

from bpc.checking.verdict import check
from bpc.engine.accounts import following
from bpc.engine.runs import Run, checked_result, run_search
from bpc.problems import RoutingProblem
from bpc.problems.routing.model.counting import CountingModel
from bpc.problems.routing.model.model import RoutingModel
from bpc.result import Progress, Result

COUNTING_SHARE = 0.7  # of a time limit, so that routes are improved even if no count is proven


def run_fewest_first(problem: RoutingProblem, run: Run) -> Result:
    """Search for the least number of routes, and then for the cheapest solution with that many."""
    first = run_search(_counting_run(problem, run))
    if first.objective is None:
        bound = None if first.status == "infeasible" else 0.0
        return replace(first, lower_bound=bound, root_bound=bound, history=(), tree=())
    if not first.routes:
        # Every customer is left out, and there is only one way to do that.
        verdict = check(problem, [])
        wanted = run.upper_bound is None or verdict.cost < run.upper_bound
        return checked_result(
            problem.name, verdict if wanted else None, verdict.cost, None, first.seconds
        )
    return _combined(first, run_search(_pricing_run(problem, run, first)))


def _counting_run(problem: RoutingProblem, run: Run) -> Run:
    cost = None

    def report(state: Progress) -> object:
        nonlocal cost
        if state.event == "solution":
            cost = check(problem, state.routes).cost
        state = replace(state, objective=cost, lower_bound=None, phase="vehicles")
        return run.progress and run.progress(state)

    limit = run.parameters.time_limit
    parameters = replace(run.parameters, gap=0.0, time_limit=limit and limit * COUNTING_SHARE)
    progress = None if run.progress is None else report
    return Run(CountingModel(problem), parameters, run.prove, run.initial, progress=progress)


def _pricing_run(problem: RoutingProblem, run: Run, first: Result) -> Run:
    def report(state: Progress) -> object:
        bound = state.lower_bound if first.status == "optimal" else None
        state = replace(state, seconds=first.seconds + state.seconds, lower_bound=bound)
        return run.progress and run.progress(state)

    model = RoutingModel(replace(problem, vehicles=len(first.routes), max_vehicles=None))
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
