"""Lower bounds on the customer cost of every plan, from how much work fits into a day.

Each bound is infinite if the problem has no plan.
"""

import math

import numpy as np

from bpc.framework import InputError
from bpc.problems.tamping.baselines.instance import (
    Instance,
    flatten,
    is_feasible,
)
from bpc.problems.tamping.baselines.workload import TimedBound, Workload, workload
from bpc.problems.tamping.problem import TampingProblem


def simple_bound(problem: TampingProblem) -> float:
    """Bound the customer cost by giving each day, dearest first, as many jobs as any day holds.

    Parameters
    ----------
    problem
        A tamping problem without the rules of a calendar.
    """
    instance = flatten(problem)
    return _simple_bound(instance, workload(instance)) if is_feasible(instance) else math.inf


def _simple_bound(instance: Instance, load: Workload) -> float:
    days = 1 + np.arange(len(load.by_rate)) // load.per_day
    return float(instance.rate[load.by_rate] @ days)


def bin_packing_bound(
    problem: TampingProblem, variant: int = 1, *, time_limit: float | None = None
) -> TimedBound:
    """Bound the customer cost by the cheapest packing of the jobs into days.

    Parameters
    ----------
    problem
        The problem.
    variant
        1 has a bin for each day, and 2 one for each day and machine; both enlarge the bins by the
        longest trips. 3 has the bins of 2 at the shift's own length, and waives one trip in each.
        Solved to the end, each is at least as strong as the one before.
    time_limit
        Seconds for the solver. Its proven bound is returned, and at least `simple_bound`.
    """
    if variant not in (1, 2, 3):
        raise InputError(f"variant must be 1, 2 or 3, not {variant!r}")
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"time_limit must be at least 0, not {time_limit}")
    instance = flatten(problem)
    if not is_feasible(instance):
        return TimedBound(math.inf, True)
    load = workload(instance)
    simple = _simple_bound(instance, load)
    if len(load.by_rate) <= 1:
        return TimedBound(simple, True)
    from bpc.problems.tamping.baselines.packing import pack  # CP-SAT is slow to import

    value, solved = pack(instance, load, variant, time_limit)
    return TimedBound(max(value, simple), solved)
