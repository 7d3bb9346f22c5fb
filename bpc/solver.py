"""The front door: from a problem to a checked result."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib.util import find_spec

from bpc.checking.given import GivenRoutes, as_routes
from bpc.checking.verdict import check
from bpc.engine.compiling import announcing, cache_is_empty, sample_runs
from bpc.engine.plugins import Plugin
from bpc.engine.runs import Run, checked_result, run_search
from bpc.engine.spreading.link import require_scheduler
from bpc.errors import InputError
from bpc.formulations import Model, Plan, RouteModel, model_of
from bpc.inputs.times import Span, Times
from bpc.inputs.validation import real
from bpc.methods import BASELINES, METHODS
from bpc.parameters import Parameters
from bpc.problems import Problem, RoutingProblem, TampingProblem
from bpc.problems.routing.reasons import plain_reasons
from bpc.result import Progress, Result, finite
from bpc.two_stage import run_fewest_first, run_multi_trip
from pricing.rounding import EXACT_HALVES, noise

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
        "bpc"; "heuristic" for a good solution without proof; or, for tamping, one of the
        baselines "append", "include" and "milp".
    time_limit, gap, threads, seed
        Shorthands that override the same fields of `parameters`. The limit may be a time span.
    initial
        A valid solution to start from: routes in any form that `bpc.check` takes, or a `Plan` for
        a model of your own.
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
    model = as_model(problem)
    run = Run(
        model,
        parameters,
        prove=method == "bpc",
        initial=_plan(problem, model, initial, "initial"),
        upper_bound=upper_bound,
        progress=progress,
        plugins=(*plugins, *getattr(model, "plugins", ())),
        debug_solution=_plan(problem, model, debug_solution, "debug_solution"),
        trusted=isinstance(problem, Problem),
        scheduler=scheduler,
    )
    if not isinstance(problem, Problem):
        return _run(problem, method, run)
    if reasons := tuple(plain_reasons(problem)):
        result = Result(problem.name, "infeasible", None, None, None, None, 0, 0.0, ())
    else:
        result = _run(problem, method, run)
    return replace(result, reasons=reasons, notes=problem.notes)


def _run(problem: Problem | Model, method: str, run: Run) -> Result:
    if run.scheduler is not None:
        require_scheduler(run.scheduler, run.parameters.time_limit)
    with announcing(lambda: None if run.progress is None else run.progress(COMPILING)):
        if isinstance(problem, TampingProblem) and method in BASELINES:
            return _run_baseline(problem, method, run)
        if cache_is_empty() and not compile_all():
            result = run_search(run._replace(parameters=replace(run.parameters, time_limit=0)))
            return replace(result, stopped_by=result.stopped_by and "interrupt")
        if isinstance(problem, RoutingProblem) and problem.fewest_vehicles and not problem.vehicles:
            return run_fewest_first(problem, run)
        if isinstance(problem, RoutingProblem) and problem.multi_trip:
            return run_multi_trip(problem, run)
        return run_search(run)


def as_model(problem: Problem | Model) -> Model:
    """Return a built-in problem's model, or a user's model itself."""
    if isinstance(problem, Problem):
        return model_of(problem)
    if not isinstance(problem, Model):
        raise InputError(
            "problem must come from bpc.read or a problem class, or have name, formulate and "
            f"check, not be {problem!r}"
        )
    return problem


def compile_all() -> bool:
    """Fill the cache for later runs, whichever kernels this one needs; False if interrupted."""
    runs = (Run(model_of(problem), settings) for problem, settings in sample_runs())
    return all(run_search(run).stopped_by != "interrupt" for run in runs)


def _optional_real(value: object, name: str) -> float | None:
    return None if value is None else real(value, name)


def _validate(
    problem: Problem | Model,
    method: str,
    parameters: Parameters,
    upper_bound: float | None,
    plugins: Sequence[Plugin],
) -> None:
    if method not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if method in BASELINES and (plugins or not isinstance(problem, TampingProblem)):
        raise InputError(f"method {method!r} solves tamping problems only, and takes no plugins")
    if upper_bound is not None and math.isnan(upper_bound):
        raise InputError(f"upper_bound must be a number, not {upper_bound!r}")
    if parameters.lp_engine == "highs" and find_spec("highspy") is None:
        raise InputError("lp_engine 'highs' needs the highspy package: install the extra 'highs'")
    for index, plugin in enumerate(plugins):
        if isinstance(plugin, type) or not isinstance(plugin, Plugin):
            raise InputError(
                f"plugins[{index}] must be an object with a method separate, candidates or "
                f"improve, not {plugin!r}"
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
        routes = as_routes(problem, given, name)
        if isinstance(problem, Problem) and (faults := check(problem, routes).violations):
            raise InputError(f"{name} is not a valid solution: {faults[0]}")
        given = model.plan_of(routes)
    if faults := model.check(given).violations:
        raise InputError(f"{name} is not a valid solution: {faults[0]}")
    return given


def _run_baseline(problem: TampingProblem, method: str, run: Run) -> Result:
    from bpc import baselines

    parameters, initial = run.parameters, run.initial
    baselines.compile_kernels(method)
    start = time.perf_counter()
    outcome = baselines.run(
        problem,
        method,
        time_limit=parameters.time_limit,
        threads=parameters.threads,
        seed=parameters.seed,
        gap=parameters.gap,
        upper_bound=run.upper_bound,
        initial=None if initial is None else run.model.check(initial).routes,
        progress=run.progress,
    )
    seconds = time.perf_counter() - start
    verdict = None if outcome.routes is None else check(problem, outcome.routes)
    bound, stopped_by = outcome.lower_bound, outcome.stopped_by
    if verdict is not None and stopped_by is None:
        stopped_by = "numerical"  # unless the bound reaches the checked cost
        # A baseline adds costs up in its own order, which is exact only for whole numbers.
        if not (float(bound).is_integer() and verdict.cost.is_integer()):
            bound *= 1 + noise(len(problem.jobs))
    if 2 * EXACT_HALVES <= bound < math.inf:
        bound *= 1 - noise(len(problem.jobs))
    result = checked_result(problem.name, verdict, bound, stopped_by, seconds)
    return replace(result, root_bound=finite(outcome.root_bound), nodes=outcome.nodes)
