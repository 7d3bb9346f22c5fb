"""The greedy plans that give the first upper bound."""

from collections.abc import Iterator

import numpy as np

from bpc.problems.tamping.baselines.instance import Instance, Plan, start_of_work

URGENCIES = (1.0, 0.0, 0.25, 0.5, 2.0, 4.0, 16.0)


def greedy_plans(instance: Instance) -> Iterator[Plan]:
    """Yield plans of a feasible instance, from "nearest job first" to "dearest job first"."""
    for urgency in URGENCIES:
        yield _greedy_plan(instance, urgency)


def _greedy_plan(instance: Instance, urgency: float) -> Plan:
    """Append, again and again, the job whose travel cost is least against its urgency."""
    n, m = instance.jobs, instance.machines
    plan: Plan = [[] for _ in range(m)]
    machines, left = np.arange(m), np.arange(n)
    last, day, minute = n + machines, np.zeros(m), np.full(m, instance.shift_length)
    while len(left):
        if not instance.allow_idle and len(left) == np.count_nonzero(last >= n):
            machines = np.flatnonzero(last >= n)
        arcs = np.ix_(last[machines], left)
        arrival = minute[machines, None] + instance.time[arcs]
        days, starts = start_of_work(
            instance, day[machines, None], arrival, instance.duration[left]
        )
        # Taking a job now saves about a day of its cost. Each day after the first one on offer
        # delays a job that may be as dear as the dearest.
        rate = instance.rate[left]
        score = instance.cost[arcs] + urgency * ((days - days.min()) * rate.max() - rate)
        row, column = np.unravel_index(np.argmin(score), score.shape)
        machine, job = machines[row], int(left[column])
        plan[machine].append(job)
        last[machine], day[machine] = job, days[row, column]
        minute[machine] = starts[row, column] + instance.duration[job]
        left = np.delete(left, column)
    return plan
