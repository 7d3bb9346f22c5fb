"""The front door: from a problem to a checked result."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

from bpc.checking.given import GivenRoutes, as_routes
from bpc.engine.compiling import announcing, cache_is_empty, compile_all
from bpc.engine.formulation import Plan
from bpc.engine.model import Model, RouteModel
from bpc.engine.plugins import Plugin
from bpc.engine.preparation import Run
from bpc.engine.relaxation import RootRelaxation, root_relaxation
from bpc.engine.runs import run_search
from bpc.engine.spreading.link import require_scheduler
from bpc.errors import InputError
from bpc.inputs.times import Span, Times
from bpc.inputs.validation import real
from bpc.kinds.problem import Problem
from bpc.kinds.registry import METHODS, kind_of, kinds, methods
from bpc.parameters import Parameters
from bpc.result import Progress, Result, Route
from bpc.solutions import check, notation_of

COMPILING = Progress(0.0, None, None, 0, 0, "compiling")


def solve(
    problem: Problem | Model,
    *,
    method: str = "bpc",
    time_limit: float | Span | None = None,
    gap: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    initial: GivenRoutes | Plan | None = None,
    upper_bound: float | None = None,
    parameters: Parameters | None = None,
    progress: Callable[[Progress], object] | None = None,
    plugins: Sequence[Plugin] = (),
    scheduler: str | None = None,
    debug_solution: GivenRoutes | Plan | None = None,
) -> Result:
    """Solve a problem to proven optimality, or as far as the limits allow.

    Ctrl-C ends the run, and returns the best solution and bound so far.

    Parameters
    ----------
    problem
        From `bpc.read`, or built from arrays, or a `bpc.framework.Model` of your own.
    method
        "bpc"; "heuristic" for a good solution without proof; or a baseline: for tamping
        "append", "include" or "milp", and for routing "savings", "savings-sequential" or "sweep",
        each also with "-3opt".
    time_limit, gap, threads, seed
        Shorthands that override the same fields of `parameters`. The limit may be a time span.
    initial
        A valid solution to start from: routes in any form that `bpc.check` takes, or a `Plan` for
        a model of your own. A tamping plan may be out of date if the problem has a calendar or
        jobs that are done, or if it was read from a table. The result's `changes` compare the two.
    upper_bound
        Only solutions that cost less are of interest.
    parameters
        Limits, and a switch for each technique.
    progress
        Called at each better solution, after each node, and ten times a second. By returning True
        it ends the run, as Ctrl-C does.
    plugins
        Separators, branching rules and heuristics of your own; see `bpc.framework`.
    scheduler
        The address of a Dask scheduler, whose workers then take the open subtrees.
    debug_solution
        A known optimum. The run raises an `AssertionError` if a cut, a fixing or a pruning step
        excludes it while it would still improve on the best solution found.

    Raises
    ------
    InputError
        If an argument is not valid.
    """
    time_limit = _optional_real(Times().spans(time_limit, "time_limit"), "time_limit")
    gap, upper_bound = _optional_real(gap, "gap"), _optional_real(upper_bound, "upper_bound")
    shorthands = {"time_limit": time_limit, "gap": gap, "threads": threads, "seed": seed}
    given: dict = {name: value for name, value in shorthands.items() if value is not None}
    parameters = replace(parameters or Parameters(), **given)
    _validate(problem, method, parameters, upper_bound, plugins)
    if scheduler is not None and (method != "bpc" or parameters.node_limit is not None):
        raise InputError("a scheduler needs the method 'bpc', and no node_limit")
    model = model_of(problem)
    earlier = _earlier(problem, initial)
    draft = _draft(problem, model, earlier)
    run = Run(
        model,
        parameters,
        method,
        initial=None
        if draft
        else _plan(problem, model, initial if earlier is None else earlier, "initial"),
        draft=draft,
        upper_bound=upper_bound,
        progress=progress,
        plugins=(*plugins, *getattr(model, "plugins", ())),
        debug_solution=_plan(problem, model, debug_solution, "debug_solution"),
        trusted=isinstance(problem, Problem) and kind_of(problem).trusted,
        scheduler=scheduler,
    )
    if not isinstance(problem, Problem):
        return _run(problem, run)
    if reasons := tuple(kind_of(problem).reasons(problem)):
        result = Result(problem.name, "infeasible", None, None, None, None, 0, 0.0, ())
    else:
        result = _run(problem, run)
    if earlier is not None and result.objective is not None:
        result = replace(result, changes=tuple(kind_of(problem).changes(problem, earlier, result)))
    return replace(result, reasons=reasons or result.reasons, notes=(*problem.notes, *result.notes))


def _earlier(problem: Problem | Model, initial: GivenRoutes | Plan | None) -> list[Route] | None:
    if initial is None or isinstance(initial, Plan) or not isinstance(problem, Problem):
        return None
    return as_routes(notation_of(problem), initial, "initial")


def _draft(problem: Problem | Model, model: Any, earlier: list[Route] | None) -> Plan | None:
    """Return what is left of an initial solution that no longer holds, if the problem allows."""
    if earlier is None or not isinstance(problem, Problem) or check(problem, earlier).valid:
        return None
    kept = kind_of(problem).draft(problem, earlier)
    return None if kept is None else model.plan_of(kept)


def _run(problem: Problem | Model, run: Run) -> Result:
    if run.scheduler is not None:
        require_scheduler(run.scheduler, run.parameters.time_limit)
    with announcing(lambda: None if run.progress is None else run.progress(COMPILING)):
        if run.method in METHODS and cache_is_empty() and not compile_all():
            result = run_search(run._replace(parameters=replace(run.parameters, time_limit=0)))
            return replace(result, stopped_by=result.stopped_by and "interrupt")
        if isinstance(problem, Problem):
            return kind_of(problem).solve(problem, run)
        return run_search(run)


def generate_columns(
    problem: Problem | Model, parameters: Parameters | None = None
) -> RootRelaxation:
    """Solve the root's LP by column generation, without cuts.

    Parameters
    ----------
    problem
        A problem or a model.
    parameters
        The limits of the run. The ng sets keep the size `ng_size`.
    """
    return root_relaxation(model_of(problem), parameters or Parameters())


def model_of(problem: Problem | Model) -> Any:
    """Return a problem's model. That of a built-in kind has `routes_of`.

    Parameters
    ----------
    problem
        A problem; or a model, which is returned as it is.
    """
    if isinstance(problem, Problem):
        return kind_of(problem).model(problem)
    if not isinstance(problem, Model):
        raise InputError(
            "problem must come from bpc.read or a problem class, or have name, formulate and "
            f"check, not be {problem!r}"
        )
    return problem


def _optional_real(value: object, name: str) -> float | None:
    return None if value is None else real(value, name)


def _validate(
    problem: Problem | Model,
    method: str,
    parameters: Parameters,
    upper_bound: float | None,
    plugins: Sequence[Plugin],
) -> None:
    if method not in methods():
        raise InputError(f"method must be one of {', '.join(methods())}, not {method!r}")
    own = kind_of(problem).methods if isinstance(problem, Problem) else ()
    if method not in METHODS and (plugins or method not in own):
        owner = next(kind.name for kind in kinds() if method in kind.methods)
        raise InputError(f"method {method!r} solves {owner} problems only, and takes no plugins")
    if upper_bound is not None and math.isnan(upper_bound):
        raise InputError(f"upper_bound must be a number, not {upper_bound!r}")
    if parameters.lp_engine == "highs" and find_spec("highspy") is None:
        raise InputError("lp_engine 'highs' needs the highspy package: install the extra 'highs'")
    for index, plugin in enumerate(plugins):
        if isinstance(plugin, type) or not isinstance(plugin, Plugin):
            raise InputError(
                f"plugins[{index}] must be an object with a method separate, candidates, "
                f"improve, anneal or bounds, not {plugin!r}"
            )


def _plan(
    problem: Problem | Model, model: Model, given: GivenRoutes | Plan | None, name: str
) -> Plan | None:
    """Return a solution that the user gave, if it is valid, in the search's terms."""
    if given is None:
        return None
    if not isinstance(given, Plan):
        if not isinstance(model, RouteModel):
            raise InputError(f"{name} must be a Plan, since the model has no method plan_of")
        routes = as_routes(notation_of(problem), given, name)
        if isinstance(problem, Problem) and (faults := check(problem, routes).violations):
            raise InputError(f"{name} is not a valid solution: {faults[0]}")
        given = model.plan_of(routes)
    if faults := model.check(given).violations:
        raise InputError(f"{name} is not a valid solution: {faults[0]}")
    return given
