"""A tamping problem as flat arrays, and the rules that price a plan."""

import math
import time
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.framework import InputError
from bpc.framework.checks import allowance
from bpc.problems.tamping.problem import TampingProblem

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Plan = list[list[int]]  # the jobs of each machine, in order


class Instance(NamedTuple):
    """The matrices have n + m rows and columns, of which the first n are the jobs.

    Row n + k is the start of machine k and column n + k its end, so entry (n + k, n + k) is the
    empty route. An arc that no plan can use has infinite cost.
    """

    jobs: int
    machines: int
    cost: Floats
    time: Floats
    fastest: Floats  # least time from row to column, with any jobs done on the way
    duration: Floats
    rate: Floats  # cost per day
    day_length: float
    shift_length: float
    shift_limit: float  # the shift's length with its tolerance
    allow_idle: bool


def refuse_rules(problem: TampingProblem) -> None:
    """Raise if a problem has a rule that the paper's model lacks. Mere dates change no plan."""
    if rules := [
        key for key in problem.rules if key not in ("calendar", "first_day", "shift_start")
    ]:
        raise InputError(f"the baselines cannot model {', '.join(rules)}; use the method 'bpc'")


def flatten(problem: TampingProblem, deadline: float = math.inf) -> Instance:
    """Return the arrays of a problem. Past the deadline, `fastest` is the weakest valid: zero."""
    if not isinstance(problem, TampingProblem):
        raise InputError(f"the baselines need a tamping problem, not a {type(problem).__name__}")
    refuse_rules(problem)
    n, m = len(problem.jobs), len(problem.machines)
    places = [job.location for job in problem.jobs]
    arcs = np.ix_(
        places + [machine.start for machine in problem.machines],
        places + [machine.end for machine in problem.machines],
    )
    cost, travel_time = problem.travel_cost[arcs], problem.travel_time[arcs]
    cost[n:, n:] = travel_time[n:, n:] = 0
    if np.isinf(cost).any():
        raise InputError("the baselines need an arc between any two places; use the method 'bpc'")
    cost[n:, n:] = np.inf
    np.fill_diagonal(cost, [np.inf] * n + [0.0 if problem.allow_idle else np.inf] * m)
    duration = np.array([job.duration for job in problem.jobs], dtype=np.float64)
    day, shift = float(problem.day_length), float(problem.shift_length)
    exact = is_whole(travel_time, duration, [day, shift])
    return Instance(
        jobs=n,
        machines=m,
        cost=np.ascontiguousarray(cost),
        time=np.ascontiguousarray(travel_time),
        fastest=_fastest_times(travel_time, duration, deadline),
        duration=duration,
        rate=np.array([job.cost_per_day for job in problem.jobs], dtype=np.float64),
        day_length=day,
        shift_length=shift,
        shift_limit=shift if exact else shift + allowance(shift),
        allow_idle=problem.allow_idle,
    )


def _fastest_times(travel_time: Floats, duration: Floats, deadline: float) -> Floats:
    fastest = np.array(travel_time, order="C")
    for job, minutes in enumerate(duration):
        if time.perf_counter() > deadline:
            return np.zeros_like(fastest)
        np.minimum(fastest, (fastest[:, job] + minutes)[:, None] + fastest[job], out=fastest)
    return fastest


def is_whole(*arrays: Any) -> bool:
    """Whether all values are integers or infinite."""
    return all(np.array_equal(values, np.floor(values)) for values in arrays)


def is_feasible(instance: Instance) -> bool:
    """Whether any plan exists. Only a machine without a job can prevent that."""
    return instance.allow_idle or instance.jobs >= instance.machines


def start_of_work(instance: Instance, day: Any, arrival: Any, duration: Any) -> tuple[Any, Any]:
    """Return the day and minute at which work starts, given the minutes since `day` began.

    It has no branches, so that it serves numbers, NumPy arrays and kernels alike.
    """
    # As in the check, decimals that add up to a whole day must not fall just short of it.
    days = np.floor(
        (arrival + (instance.shift_limit - instance.shift_length)) / instance.day_length
    )
    minute = np.maximum(arrival - days * instance.day_length, 0.0)
    late = minute + duration > instance.shift_limit
    return day + days + late, minute * (1 - late)


def earliest_days(instance: Instance) -> Floats:
    """Return for each job a day before which no machine can do it."""
    arrival = instance.shift_length + instance.fastest[instance.jobs :, : instance.jobs].min(axis=0)
    return start_of_work(instance, 0.0, arrival, instance.duration)[0]


def plan_cost(instance: Instance, plan: Plan) -> float:
    """Return the travel cost plus the customer cost of a plan."""
    total = 0.0
    for depot, route in enumerate(plan, instance.jobs):
        last, day, minute = depot, 0.0, instance.shift_length
        for job in route:
            arrival = minute + instance.time[last, job]
            day, minute = start_of_work(instance, day, arrival, instance.duration[job])
            total += instance.cost[last, job] + instance.rate[job] * day
            last, minute = job, minute + instance.duration[job]
        total += instance.cost[last, depot]
    return float(total)


def plan_from_successors(instance: Instance, successor: Ints) -> Plan:
    """Return the plan in which each row of the matrices is followed by the given column."""
    plan: Plan = [[] for _ in range(instance.machines)]
    for depot, route in enumerate(plan, instance.jobs):
        job = int(successor[depot])
        while job < instance.jobs:
            route.append(job)
            job = int(successor[job])
    return plan
