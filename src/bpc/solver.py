"""The front door: from a problem to a checked result."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib.util import find_spec
from numbers import Real
from typing import NamedTuple

from bpc.check import check
from bpc.compiling import announcing, cache_is_empty, sample_runs
from bpc.errors import InputError
from bpc.formulations import Tour, formulate, to_routes, to_tours
from bpc.infeasibility import plain_reasons
from bpc.parameters import Parameters
from bpc.problems import Problem, TampingProblem
from bpc.result import Progress, Result, Route
from bpc.search.clock import Clock
from bpc.search.incumbent import Incumbent
from bpc.search.search import Search

BASELINES = ("append", "include", "milp")
METHODS = ("bpc", "heuristic", *BASELINES)
COMPILING = Progress(0.0, None, None, 0, 0, "compiling")


class _Request(NamedTuple):
    problem: Problem
    method: str
    parameters: Parameters
    initial: Sequence[Route] | None
    upper_bound: float | None
    progress: Callable[[Progress], None] | None


def solve(
    problem: Problem,
    *,
    method: str = "bpc",
    time_limit: float | None = None,
    gap: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    initial: Sequence[Route] | None = None,
    upper_bound: float | None = None,
    parameters: Parameters | None = None,
    progress: Callable[[Progress], None] | None = None,
    debug_solution: Sequence[Route] | None = None,
) -> Result:
    """Solve a problem to proven optimality, or as far as the limits allow.

    Ctrl-C ends the run, and returns the best solution and bound so far.

    Parameters
    ----------
    problem
        From `bpc.read`, or built from arrays.
    method
        "bpc"; "heuristic" for a good solution without proof; or, for tamping, one of the
        baselines "append", "include" and "milp".
    time_limit, gap, threads, seed
        Shorthands that override the same fields of `parameters`.
    initial
        A valid solution to start from.
    upper_bound
        Only solutions that cost less are of interest.
    parameters
        Limits, and a switch for each technique.
    progress
        Called with the state of the run, up to ten times a second.
    debug_solution
        A known optimum. The run raises an `AssertionError` if a cut, a fixing or a pruning step
        excludes it while it would still improve on the best solution found.

    Raises
    ------
    InputError
        If an argument is not valid.
    """
    shorthands = {"time_limit": time_limit, "gap": gap, "threads": threads, "seed": seed}
    given: dict = {name: value for name, value in shorthands.items() if value is not None}
    parameters = replace(parameters or Parameters(), **given)
    request = _Request(problem, method, parameters, initial, upper_bound, progress)
    _validate(request, debug_solution)
    if plain_reasons(problem):
        return Result(problem.name, "infeasible", None, None, None, None, 0, 0.0, ())
    with announcing(lambda: None if progress is None else progress(COMPILING)):
        if method in BASELINES:
            return _run_baseline(request)
        if cache_is_empty() and not _compile_all():
            out_of_time = request._replace(parameters=replace(parameters, time_limit=0))
            result = _run_search(out_of_time)
            return replace(result, stopped_by=result.stopped_by and "interrupt")
        return _run_search(request, debug_solution)


def _compile_all() -> bool:
    """Fill the cache for later runs, whichever kernels this one needs; False if interrupted."""
    requests = (_Request(p, "bpc", settings, None, None, None) for p, settings in sample_runs())
    return all(_run_search(request).stopped_by != "interrupt" for request in requests)


def _validate(request: _Request, debug_solution: Sequence[Route] | None) -> None:
    problem, method, upper_bound = request.problem, request.method, request.upper_bound
    if not isinstance(problem, Problem):
        raise InputError(f"problem must come from bpc.read or a problem class, not be {problem!r}")
    if method not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if method in BASELINES and not isinstance(problem, TampingProblem):
        raise InputError(f"method {method!r} solves tamping problems only")
    if upper_bound is not None and (not isinstance(upper_bound, Real) or math.isnan(upper_bound)):
        raise InputError(f"upper_bound must be a number, not {upper_bound!r}")
    if request.parameters.lp_engine == "highs" and find_spec("highspy") is None:
        raise InputError("lp_engine 'highs' needs the highspy package: install the extra 'highs'")
    for name, routes in (("initial", request.initial), ("debug_solution", debug_solution)):
        if routes is not None and (faults := check(problem, routes).violations):
            raise InputError(f"{name} is not a valid solution: {faults[0]}")


def _run_search(request: _Request, debug_solution: Sequence[Route] | None = None) -> Result:
    problem, parameters = request.problem, request.parameters

    def judge(tours: Sequence[Tour]) -> float | None:
        verdict = check(problem, to_routes(problem, tours))
        return verdict.cost if verdict.valid else None

    clock = Clock(parameters.time_limit)
    with clock.running():
        formulation = formulate(problem)
        incumbent = Incumbent(judge, formulation.cost_step, request.upper_bound)
        if request.initial is not None:
            incumbent.offer(to_tours(problem, request.initial))
        search = Search(formulation, parameters, incumbent, clock, request.progress)
        debug_tours = None if debug_solution is None else to_tours(problem, debug_solution)
        stopped_by = search.run(debug_tours, prove=request.method == "bpc")
    routes = None if incumbent.best is None else to_routes(problem, incumbent.tours)
    tree = search.tree
    result = _result(problem, routes, tree.bound, stopped_by, clock.seconds)
    root_bound = _finite(tree.root_bound) if tree.nodes else result.lower_bound
    return replace(result, root_bound=root_bound, nodes=tree.nodes, time_spent=dict(clock.spent))


def _run_baseline(request: _Request) -> Result:
    from bpc import baselines

    problem, parameters = request.problem, request.parameters
    assert isinstance(problem, TampingProblem)
    baselines.compile_kernels(request.method)
    start = time.perf_counter()
    outcome = baselines.run(
        problem,
        request.method,
        time_limit=parameters.time_limit,
        threads=parameters.threads,
        seed=parameters.seed,
        gap=parameters.gap,
        upper_bound=request.upper_bound,
        initial=request.initial,
        progress=request.progress,
    )
    seconds = time.perf_counter() - start
    result = _result(problem, outcome.routes, outcome.lower_bound, outcome.stopped_by, seconds)
    return replace(result, root_bound=_finite(outcome.root_bound), nodes=outcome.nodes)


def _result(
    problem: Problem,
    routes: Sequence[Route] | None,
    bound: float,
    stopped_by: str | None,
    seconds: float,
) -> Result:
    """Check the routes, and derive the status from them and the bound alone."""
    objective, priced = None, tuple[Route, ...]()
    if routes is None:
        status = "infeasible" if bound == math.inf else "unknown"
    else:
        verdict = check(problem, routes)
        if not verdict.valid:
            raise RuntimeError(f"the solver's routes fail the check: {verdict.violations[0]}")
        objective, priced = verdict.cost, verdict.routes
        if bound >= objective - 1e-14 * abs(objective):
            status, bound = "optimal", objective
        else:
            status = "feasible"
    if status in ("optimal", "infeasible"):
        stopped_by = None
    return Result(
        problem.name, status, stopped_by, objective, _finite(bound), None, 0, seconds, priced
    )


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
