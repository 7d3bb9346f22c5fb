"""Kernels that bound a partial solution: the simple bound plus Christofides' bound.

A partial solution is an array that gives each row of the instance's matrices the column that
follows it, and `NONE` to a job that is not planned.
"""

from typing import NamedTuple

import numpy as np

from bpc.framework.kernels import inlined
from bpc.problems.tamping.baselines.assignment import NONE, Assignment, assign, connect_cycles
from bpc.problems.tamping.baselines.instance import Floats, Instance, Ints, start_of_work
from bpc.problems.tamping.baselines.workload import ROOM_TOLERANCE, Workload

_start_of_work = inlined(start_of_work)


class Scratch(NamedTuple):
    """Working arrays, and for each depth the assignment that starts the next depth's."""

    day: Floats  # of each job
    rows: Ints  # the instance's row for each node of the assignment problem
    columns: Ints
    node_of_column: Ints
    warm_price: Floats  # (depths, columns)
    warm_column: Ints  # (depths, rows)


def new_scratch(instance: Instance) -> Scratch:
    """Return the working arrays of one thread."""
    size, depths = len(instance.cost), instance.jobs + 1
    rows, columns, node_of_column = np.zeros((3, size), dtype=np.int64)
    warm_price, warm_column = np.zeros((depths, size)), np.zeros((depths, size), dtype=np.int64)
    return Scratch(np.zeros(instance.jobs), rows, columns, node_of_column, warm_price, warm_column)


@inlined
def schedule(
    instance: Instance, times: Floats, successor: Ints, days: Floats
) -> tuple[float, int, float, float]:
    """Fill in the days of the planned jobs, travelling by the given times.

    Returns the cost without the way home of the last machine in use, then that machine's last
    job (or the first start), and the day and minute at which it is free.
    """
    n = instance.jobs
    cost, last, day, minute = 0.0, n, 0.0, instance.shift_length
    for depot in range(n, len(successor)):
        job = successor[depot]
        if job < n:
            if last < n:
                cost += instance.cost[last, successor[last]]
            last, day, minute = depot, 0.0, instance.shift_length
        while job < n:
            duration = instance.duration[job]
            day, minute = _start_of_work(instance, day, minute + times[last, job], duration)
            days[job] = day
            cost += instance.cost[last, job] + instance.rate[job] * day
            last, job, minute = job, successor[job], minute + duration
    return cost, last, day, minute


@inlined
def append_customer_bound(
    instance: Instance, load: Workload, successor: Ints, last: int, day: float, minute: float
) -> float:
    """Bound the customer cost of the unplanned jobs, which follow `last` or take later machines."""
    trip, left = np.inf, 0
    for job in load.by_rate:
        if successor[job] == NONE:
            trip = min(trip, instance.fastest[last, job])
            left += 1
    if left == 0:
        return 0.0
    arrival_day, minute = _start_of_work(instance, day, minute + trip, 0.0)
    if arrival_day == 0:  # a day on which none of these jobs can be done
        minute = 0.0
    later_machines = len(successor) - 1 - successor[last]
    bound, today, room = 0.0, 0.0, 0
    for job in load.by_rate:
        if successor[job] != NONE:
            continue
        while room == 0:
            today = today + 1 if later_machines else max(today + 1, arrival_day)
            lost = np.inf
            if today >= arrival_day:
                lost, minute = minute, 0.0  # only the day of arrival is cut short
            room = _jobs_in_day(instance, load, successor, later_machines, lost)
        bound += instance.rate[job] * today
        room -= 1
    return bound


@inlined
def _jobs_in_day(
    instance: Instance, load: Workload, successor: Ints, others: int, lost: float
) -> int:
    """Bound the unplanned jobs of a day: one machine loses some of its shift, the others none."""
    shift = instance.shift_limit
    machines = others + (lost <= shift)
    longest, waived, counted = 0.0, 0.0, 0
    for job in load.by_trip:
        if successor[job] == NONE:
            if counted == machines:
                break
            longest = max(longest, load.trip[job])
            waived += load.trip[job]
            counted += 1
    # The tolerance applies before the subtraction, which may leave much less than its error.
    full = (shift + longest) * ROOM_TOLERANCE
    pooled = (machines * shift + waived) * ROOM_TOLERANCE - (lost if lost <= shift else 0.0)
    used, in_pool, by_machine = 0.0, 0, 0
    for job in load.by_size:
        if successor[job] == NONE:
            used += load.size[job]
            in_pool += used <= pooled
            by_machine += others * (used <= full) + (used <= full - lost)
    return min(in_pool, by_machine)


@inlined
def include_customer_bound(
    instance: Instance, load: Workload, successor: Ints, days: Floats
) -> float:
    """Bound the customer cost of all jobs, of which no planned one comes before its day."""
    bound = 0.0
    for job in range(instance.jobs):
        if successor[job] == NONE:
            days[job] = 0.0
        bound += instance.rate[job] * days[job]
    # Each day takes the dearest jobs that are due. `bound` gains only their further delay.
    today, left = 1.0, len(load.by_rate)
    while left:
        room, next_due = load.per_day, np.inf
        for job in load.by_rate:
            if room and days[job] <= today:
                bound += instance.rate[job] * (today - days[job])
                days[job] = np.inf
                room -= 1
                left -= 1
            next_due = min(next_due, days[job])
        today = max(today + 1, next_due)
    return bound


@inlined
def list_nodes(instance: Instance, successor: Ints, last: int, scratch: Scratch) -> int:
    """List the nodes of the tour that is still open, and return their number.

    All up to the job `last` is fixed and becomes one node. If `last` is `NONE`, nothing is fixed.
    """
    n, ends = instance.jobs, len(successor)
    scratch.rows[0], scratch.columns[0] = (n if last == NONE else last), ends - 1
    size = 1
    for end in range(n if last == NONE else successor[last], ends - 1):
        scratch.rows[size], scratch.columns[size] = end + 1, end
        size += 1
    for job in range(n):
        if last == NONE or successor[job] == NONE:
            scratch.rows[size], scratch.columns[size] = job, job
            size += 1
    return size


@inlined
def add_travel_bound(
    instance: Instance,
    successor: Ints,
    scratch: Scratch,
    work: Assignment,
    size: int,
    depth: int,
    total: float,
    enough: float,
) -> float:
    """Add Christofides' bound for the listed nodes to `total`; give up once that is `enough`."""
    rows, columns = scratch.rows, scratch.columns
    for column in range(len(successor)):
        scratch.node_of_column[column] = NONE
    for node in range(size):
        scratch.node_of_column[columns[node]] = node
    for node in range(size):
        row = rows[node]
        following = successor[row]
        for other in range(size):
            column = columns[other]
            # Between two planned nodes, only the present arc can be part of a completion.
            allowed = (following == NONE) | (successor[column] == NONE) | (following == column)
            work.cost[node, other] = instance.cost[row, column] if allowed else np.inf
        work.cost[node, node] = np.inf
        work.column_price[node] = scratch.warm_price[depth, columns[node]]
        work.column_of[node] = scratch.node_of_column[scratch.warm_column[depth, row]]
    total = assign(work, size, total, enough)
    if total >= enough:
        return total
    for node in range(size):
        scratch.warm_price[depth + 1, columns[node]] = work.column_price[node]
        scratch.warm_column[depth + 1, rows[node]] = columns[work.column_of[node]]
    return connect_cycles(work, size, total, enough)
