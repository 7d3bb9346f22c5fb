"""Lower bounds on the customer cost of every plan, from how much work fits into a day.

Each bound is infinite if the problem has no plan.
"""

import math
from typing import NamedTuple

import numpy as np

from bpc.errors import InputError
from bpc.problems import TampingProblem
from bpc.problems.tamping.baselines.instance import (
    Floats,
    Instance,
    Ints,
    earliest_days,
    flatten,
    is_feasible,
)

ROOM_TOLERANCE = 1 + 1e-12  # sums in another order must not cost a day one of its jobs


class TimedBound(NamedTuple):
    """A proven bound. If `solved` is false, more time might have given a higher one."""

    value: float
    solved: bool


class Workload(NamedTuple):
    """The jobs that have a customer cost and cannot be done on day 0."""

    by_rate: Ints  # dearest first
    by_size: Ints  # smallest first
    by_trip: Ints  # longest first
    trip: Floats  # of each job: the least time to another of these
    size: Floats  # of each job: its duration and its trip
    per_day: int  # no day has more of these jobs


def workload(instance: Instance) -> Workload:
    """Return the data that the bounds on customer costs share."""
    jobs = np.flatnonzero((instance.rate > 0) & (earliest_days(instance) > 0)).astype(np.int64)
    trip = np.zeros(instance.jobs)
    if len(jobs) > 1:
        between = instance.fastest[np.ix_(jobs, jobs)]
        np.fill_diagonal(between, np.inf)
        trip[jobs] = between.min(axis=1)
    size = instance.duration + trip
    by_rate, by_size, by_trip = (
        jobs[np.argsort(key[jobs], kind="stable")] for key in (-instance.rate, size, -trip)
    )
    # The trip after each machine's last job of the day needs no room in the shift.
    room = instance.machines * instance.shift_limit + trip[by_trip[: instance.machines]].sum()
    per_day = np.count_nonzero(np.cumsum(size[by_size]) <= room * ROOM_TOLERANCE)
    return Workload(by_rate, by_size, by_trip, trip, size, max(int(per_day), 1))


def simple_bound(problem: TampingProblem) -> float:
    """Bound the customer cost by giving each day, dearest first, as many jobs as any day holds."""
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
