"""Multi-trip routing: a search as for a plain CVRP and, if the vehicles' time binds, a finer one.

Both are exact. Often the best routes fit the vehicles anyway, and then the first is several times
faster. Where they do not, it would have to exclude solutions one by one.
"""

from dataclasses import replace

from bpc.framework import Progress, Result, State
from bpc.framework.runs import Run, Stop, checked_result, following, run_search
from bpc.problems.multi_trip.model import MultiTripModel
from bpc.problems.routing.problem import RoutingProblem

TIME_BINDS = "time binds"
# It does after so many cuts, or if trips that do not fit cost less by this share.
MOST_CUTS, SAVING = 30, 0.008


class _Watch:
    """Ends the first search. As a heuristic, it is called after each LP."""

    def __init__(self, model: MultiTripModel, root_only: bool) -> None:
        self._model, self._root_only = model, root_only

    def improve(self, state: State) -> None:
        if not state.tours or (state.depth and self._root_only):
            return
        cuts, misfit = self._model.exclusion.cuts, self._model.roster.misfit_cost
        if cuts > MOST_CUTS or misfit < (1 - SAVING) * state.best_cost:
            raise Stop(TIME_BINDS)


def run_multi_trip(problem: RoutingProblem, run: Run) -> Result:
    """Search with the coarse model, and go on with the run's detailed one if that is needed."""
    detailed, coarse = run.model, MultiTripModel(problem, detailed=False)
    assert isinstance(detailed, MultiTripModel)
    initial, known = (
        None if plan is None else coarse.plan_of(detailed.routes_of(plan))
        for plan in (run.initial, run.debug_solution)
    )
    users = [plugin for plugin in run.plugins if plugin not in detailed.plugins]
    # Other nodes than the root may be on a scheduler's workers, which cannot end the search.
    plugins = (*users, *coarse.plugins, _Watch(coarse, root_only=run.scheduler is not None))
    first = run_search(
        run._replace(model=coarse, initial=initial, debug_solution=known, plugins=plugins)
    )
    if first.stopped_by != TIME_BINDS:
        return first
    second = run_search(_second_run(run, detailed, first))
    return _combined(first, second, detailed)


def _second_run(run: Run, model: MultiTripModel, first: Result) -> Run:
    def report(state: Progress) -> object:
        seconds, nodes = first.seconds + state.seconds, first.nodes - 1 + state.nodes
        bound = _better(first, state.lower_bound)
        state = replace(state, seconds=seconds, nodes=nodes, lower_bound=bound)
        return run.progress and run.progress(state)

    seconds, nodes = run.parameters.time_limit, run.parameters.node_limit
    parameters = replace(
        run.parameters,
        time_limit=seconds and max(seconds - first.seconds, 0),
        node_limit=nodes and nodes - (first.nodes - 1),  # its last node was not finished
    )
    return run._replace(
        parameters=parameters,
        initial=model.plan_of(first.routes) if first.routes else None,
        progress=None if run.progress is None else report,
    )


def _combined(first: Result, second: Result, model: MultiTripModel) -> Result:
    second = following(first, second)
    later = [(at, cost, _better(first, low)) for at, cost, low in second.history]
    if (bound := _better(first, second.lower_bound)) is not None and second.routes:
        verdict = model.check(model.plan_of(second.routes))
        joint = checked_result(model.name, verdict, bound, second.stopped_by, 0)
        second, bound = (
            replace(second, status=joint.status, stopped_by=joint.stopped_by),
            joint.lower_bound,
        )
    return replace(
        second,
        lower_bound=bound,
        root_bound=second.root_bound and max(second.root_bound, first.root_bound or 0),
        nodes=second.nodes - 1,  # the first search did not finish its last
        history=(*first.history, *later),
    )


def _better(first: Result, bound: float | None) -> float | None:
    """Return the higher of the two searches' bounds; None stands for an infinite one."""
    return None if bound is None else max(bound, first.lower_bound or 0)
