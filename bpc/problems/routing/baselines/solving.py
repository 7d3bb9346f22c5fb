"""A classical heuristic as a method of `bpc.solve`, whose result is checked like any other."""

import time
from dataclasses import replace

import numpy as np

from bpc.framework import InputError, Result, Route, check
from bpc.framework.numbers import noise
from bpc.framework.runs import Run, checked_result
from bpc.problems.routing.baselines import IMPROVED
from bpc.problems.routing.baselines.instance import Instance
from bpc.problems.routing.baselines.savings import parallel_savings, sequential_savings
from bpc.problems.routing.baselines.sweep import sweep
from bpc.problems.routing.baselines.three_opt import three_opt
from bpc.problems.routing.problem import RoutingProblem


def run_baseline(problem: RoutingProblem, run: Run) -> Result:
    """Run the run's method. Its bound is the sum of the cheapest arc into each customer."""
    if run.initial is not None:
        raise InputError(f"the method {run.method!r} starts from no initial solution")
    start, kind = time.perf_counter(), problem.fleet[0]
    instance = Instance(problem, run.method, run.parameters.time_limit)
    tours = _construct(problem, instance, run.method.removesuffix(IMPROVED))
    if run.method.endswith(IMPROVED):
        tours = [three_opt(instance, tour) for tour in tours]
    stopped_by = "time_limit" if instance.is_out_of_time else None
    verdict = check(problem, [Route(kind.name, [*map(problem.called, tour)]) for tour in tours])
    apart = instance.distance + np.diag(np.full(len(instance.distance), np.inf))
    bound = kind.distance_cost * float(apart[:, 1:].min(axis=0).sum()) * (1 - noise(len(apart)))
    is_wanted = verdict.valid and (run.upper_bound is None or verdict.cost < run.upper_bound)
    seconds = time.perf_counter() - start
    result = checked_result(
        problem.name, verdict if is_wanted else None, bound, stopped_by, seconds
    )
    notes = [f"the routes of {run.method!r} are not valid: {own}" for own in verdict.violations[:1]]
    return replace(result, notes=notes)


def _construct(problem: RoutingProblem, instance: Instance, method: str) -> list[list[int]]:
    if method != "sweep":
        return (parallel_savings if method == "savings" else sequential_savings)(instance)
    if (points := problem.coordinates) is None:
        raise InputError("the method 'sweep' needs coordinates")
    return sweep(instance, points[instance.customers] - points[problem.fleet[0].ends[0]])
