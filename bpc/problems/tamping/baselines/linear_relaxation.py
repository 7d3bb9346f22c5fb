"""The linear relaxation of the two-index model, solved by GLOP."""

import math
from typing import Any, NamedTuple

import numpy as np

from bpc.framework import InputError
from bpc.problems.tamping.baselines.instance import Instance, earliest_days, flatten, is_feasible
from bpc.problems.tamping.baselines.workload import TimedBound
from bpc.problems.tamping.problem import TampingProblem

PARTS = ("total", "travel", "customer")


class Relaxation(NamedTuple):
    """An LP, and the linear expression for each part of the cost."""

    solver: Any
    costs: dict[str, Any]


def lp_bound(
    problem: TampingProblem, part: str = "total", *, time_limit: float | None = None
) -> TimedBound:
    """Bound a cost of every plan by the LP of the two-index model, without subtour cuts.

    Parameters
    ----------
    problem
        The problem. The bound is infinite if it has no plan.
    part
        The cost to minimise: "total", "travel" or "customer".
    time_limit
        Seconds for the solver. An LP that is not solved gives the bound 0.
    """
    if part not in PARTS:
        raise InputError(f"part must be one of {', '.join(PARTS)}, not {part!r}")
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"time_limit must be at least 0, not {time_limit}")
    instance = flatten(problem)
    if not is_feasible(instance):
        return TimedBound(math.inf, True)
    if instance.jobs == 0:
        return TimedBound(0.0, True)
    solver, costs = relax(instance)
    solver.Minimize(costs[part])
    if time_limit is not None and time_limit < math.inf:
        solver.SetTimeLimit(max(1, round(1000 * time_limit)))  # 0 would mean no limit
    if solver.Solve() != solver.OPTIMAL:
        return TimedBound(0.0, False)
    return TimedBound(max(solver.Objective().Value(), 0.0), True)


def relax(instance: Instance) -> Relaxation:
    """Build the LP, with times in days so that its big-M rows are well scaled."""
    from ortools.linear_solver import pywraplp  # slow to import

    solver = pywraplp.Solver.CreateSolver("GLOP")
    n, m, day_length = instance.jobs, instance.machines, instance.day_length
    latest = (instance.shift_limit - instance.duration) / day_length
    busy = np.concatenate([instance.duration, np.full(m, instance.shift_length)])
    legs = (busy[:, None] + instance.time[:, :n]) / day_length
    # A job starts at most this many days after the one before it.
    horizon = float((np.ceil(legs.max(axis=0)) + 1).sum())
    day = [solver.NumVar(min(first, 1.0), horizon, "") for first in earliest_days(instance)]
    minute = [solver.NumVar(0, last, "") for last in latest]
    machine = [solver.NumVar(0, m - 1, "") for _ in range(n)]
    machine += [solver.NumVar(k, k, "") for k in range(m)]
    leave = [solver.Constraint(1, 1) for _ in range(n + m)]
    enter = [solver.Constraint(1, 1) for _ in range(n + m)]

    def at_most(limit: float, *terms: tuple[float, Any]) -> None:
        row = solver.Constraint(-solver.infinity(), limit)
        for coefficient, variable in terms:
            row.SetCoefficient(variable, coefficient)

    travel, big = [], horizon + 2
    for tail, head in np.argwhere(np.isfinite(instance.cost)).tolist():
        arc = solver.NumVar(0, 1, "")
        travel.append(float(instance.cost[tail, head]) * arc)
        leave[tail].SetCoefficient(arc, 1)
        enter[head].SetCoefficient(arc, 1)
        if tail != head:
            at_most(m, (1, machine[tail]), (-1, machine[head]), (m, arc))
        if head < n:
            before = [(1, day[tail]), (1, minute[tail])] if tail < n else []
            after = [(-1, day[head]), (-1, minute[head])]
            at_most(big, *before, *after, (big + legs[tail, head], arc))
    customer = [rate * when for rate, when in zip(instance.rate.tolist(), day, strict=True)]
    terms = {"total": travel + customer, "travel": travel, "customer": customer}
    return Relaxation(solver, {part: solver.Sum(terms[part]) for part in PARTS})
