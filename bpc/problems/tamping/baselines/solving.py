"""A baseline as a method of `bpc.solve`, whose result is checked like any other."""

import math
import time
from dataclasses import replace

from bpc.framework import Result, check
from bpc.framework.numbers import EXACT_HALVES, noise
from bpc.framework.runs import Run, checked_result
from bpc.framework.words import finite
from bpc.problems.tamping.baselines import methods
from bpc.problems.tamping.baselines.instance import refuse_rules
from bpc.problems.tamping.problem import TampingProblem


def run_baseline(problem: TampingProblem, run: Run) -> Result:
    """Run the baseline that is the run's method."""
    method, parameters, initial = run.method, run.parameters, run.initial
    refuse_rules(problem)
    methods.compile_kernels(method)
    start = time.perf_counter()
    outcome = methods.run(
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
