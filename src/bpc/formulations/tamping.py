"""Formulation of tamping: a fleet for each start and end, with a clock that runs in shifts."""

import numpy as np

from bpc.formulations.decimals import common_step, in_whole_units
from bpc.formulations.formulation import Fleet, Formulation
from bpc.problems import TampingProblem
from pricing.network import Floats, Network, Resource, Shifts


def machine_groups(problem: TampingProblem) -> list[list[int]]:
    """Return the machines of each fleet: those that share a start and an end are alike."""
    groups: dict[tuple[int, int], list[int]] = {}
    for index, machine in enumerate(problem.machines):
        groups.setdefault((machine.start, machine.end), []).append(index)
    return list(groups.values())


def formulate_tamping(problem: TampingProblem) -> Formulation:
    """Every job has demand 1, so that capacity cuts forbid subtours."""
    places = [job.location for job in problem.jobs]
    travel, durations, (day, shift) = in_whole_units(
        problem.travel_time,
        [0, *(job.duration for job in problem.jobs)],
        [problem.day_length, problem.shift_length],
    )
    cost_per_day = np.array([0.0, *(job.cost_per_day for job in problem.jobs)])
    shifts = Shifts(day, shift - durations, cost_per_day)
    others = 0 if problem.allow_idle else len(problem.machines) - 1
    most_jobs = max(len(places) - others, 1)

    fleets = []
    for group in machine_groups(problem):
        machine = problem.machines[group[0]]
        arcs = np.ix_([machine.start, *places], [machine.end, *places])
        consumption = durations[:, None] + travel[arcs]
        # The trip to the end may take any time, so it need not move the clock.
        consumption[:, 0] = 0
        lower = np.zeros(len(durations))
        lower[0] = shift
        horizon = (last_day(consumption, shifts, shift, most_jobs) + 1) * day
        clock = Resource(consumption, lower, np.full(len(durations), horizon))
        network = Network(problem.travel_cost[arcs], (clock,), shifts)
        fleets.append(Fleet(network, 0 if problem.allow_idle else len(group), len(group)))

    demand = np.minimum(np.arange(len(durations), dtype=np.float64), 1)
    step = common_step(problem.travel_cost, cost_per_day)
    return Formulation(tuple(fleets), step, demand, float(most_jobs))


def last_day(consumption: Floats, shifts: Shifts, departure: float, most_jobs: int) -> int:
    """Return a day after which no elementary route of at most `most_jobs` jobs starts a job.

    Whatever precedes job j starts no later in its day than it may, which bounds the days that
    pass on the way to j. A route reaches each job once, so the largest steps add up to a bound.
    """
    latest_before = shifts.latest_start.copy()
    latest_before[0] = departure
    arrival = latest_before[:, None] + consumption
    steps = np.ceil((arrival - shifts.latest_start) / shifts.day_length)
    np.fill_diagonal(steps, 0)
    longest = np.sort(np.maximum(steps[:, 1:].max(axis=0), 0))
    return int(longest[-most_jobs:].sum())
