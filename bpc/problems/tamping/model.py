"""Formulation of tamping: a fleet for each start and end, with a clock that runs in shifts."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np

from bpc.framework import Fleet, Formulation, Load, Plan, Route, Tour, Verdict, check
from bpc.framework.numbers import EXACT_HALVES, Floats, Units, common_step, horizon, noise
from bpc.problems.tamping.problem import TampingProblem
from pricing import Network, Resource, Shifts

CLOCK_ERROR = 1e-7  # of a day, with real times
MIN_TRIP_DAYS = 1000  # a trip up to this long is never shortened


class TampingModel:
    """A tamping problem for the search."""

    def __init__(self, problem: TampingProblem) -> None:
        self.name, self._problem = problem.name, problem

    def formulate(self) -> Formulation:
        """Return what the search sees."""
        return formulate_tamping(self._problem)

    def check(self, plan: Plan) -> Verdict:
        """Price and validate a plan."""
        return check(self._problem, self.routes_of(plan))

    def routes_of(self, plan: Plan) -> list[Route]:
        """Name the machines and jobs. A tour beyond its fleet's size repeats a machine."""
        machines, jobs = self._problem.machines, self._problem.jobs
        unused = [cycle(group) for group in machine_groups(self._problem)]
        assigned = [(next(unused[tour.fleet]), tour.visits) for tour in sorted(plan.tours)]
        return [
            Route(machines[machine].name, tuple(jobs[j - 1].name for j in visits))
            for machine, visits in sorted(assigned)
        ]

    def plan_of(self, routes: Sequence[Route]) -> Plan:
        """Number the fleets and visits of routes that passed the check."""
        problem = self._problem
        fleet_of = {
            problem.machines[machine].name: fleet
            for fleet, group in enumerate(machine_groups(problem))
            for machine in group
        }
        number = {job.name: j for j, job in enumerate(problem.jobs, start=1)}
        return Plan(
            [
                Tour(fleet_of[route.vehicle], tuple(number[str(job)] for job in route.visits))
                for route in routes
                if route.visits
            ]
        )


def machine_groups(problem: TampingProblem) -> list[list[int]]:
    """Return the machines of each fleet: those that share a start and an end are alike."""
    groups: dict[tuple[int, int], list[int]] = {}
    for index, machine in enumerate(problem.machines):
        groups.setdefault((machine.start, machine.end), []).append(index)
    return list(groups.values())


def formulate_tamping(problem: TampingProblem) -> Formulation:
    """Every job has demand 1, so that capacity cuts forbid subtours."""
    places = [job.location for job in problem.jobs]
    minutes = [0, *(job.duration for job in problem.jobs)]
    units = Units(problem.travel_time, minutes, [problem.day_length, problem.shift_length])
    durations, (day, shift) = units(minutes), units([problem.day_length, problem.shift_length])
    cost_per_day = np.array([0.0, *(job.cost_per_day for job in problem.jobs)])
    # Midnight belongs to the next day, also for a job that fits anywhere in a 24-hour shift.
    before_midnight = day - 1 if units.whole else np.nextafter(day, 0)
    latest_start = np.minimum(units.limit(problem.shift_length) - durations, before_midnight)
    shifts = Shifts(day, latest_start, cost_per_day)
    others = 0 if problem.allow_idle else len(problem.machines) - 1
    most_jobs = max(len(places) - others, 1)

    fleets = []
    for group in machine_groups(problem):
        machine = problem.machines[group[0]]
        arcs = np.ix_([machine.start, *places], [machine.end, *places])
        cost, travel = problem.travel_cost[arcs], units(problem.travel_time[arcs])
        exists = np.isfinite(cost)
        # The trip to the end may take any time, so it need not move the clock.
        travel[~exists] = travel[:, 0] = 0
        _shorten_endless_trips(travel, cost, shifts, units.whole)
        consumption = durations[:, None] + travel
        consumption[:, 0] = 0
        lower = np.zeros(len(durations))
        lower[0] = shift
        end = horizon(consumption, exists, shifts, shift, most_jobs)
        network = Network(cost, (Resource(consumption, lower, np.full(len(lower), end)),), shifts)
        fleets.append(Fleet(network, 0 if problem.allow_idle else len(group), len(group)))

    demand = np.minimum(np.arange(len(durations), dtype=np.float64), 1)
    step = common_step(problem.travel_cost, cost_per_day)
    return Formulation(tuple(fleets), step, [Load(demand, most_jobs)])


def _shorten_endless_trips(travel: Floats, cost: Floats, shifts: Shifts, whole: bool) -> None:
    """Take whole days off trips so long that the clock would lose its precision.

    The job at the end of such a trip pays for them on the arc. Later jobs do not, so this is a
    relaxation: bounds hold, but may fall short if a good plan goes on to a job that costs.
    """
    day, size = shifts.day_length, len(travel)
    end = EXACT_HALVES / 8 if whole else CLOCK_ERROR * day / noise(size)
    most_days = max(end / size // day, MIN_TRIP_DAYS)
    if (endless := travel > (most_days + 1) * day).any():
        days, rest = np.divmod(travel[endless], day)
        if not whole:  # the time as it is written may be less by its last digit
            rest -= np.spacing(travel[endless]) * (travel[endless] % 1 > 0)
        travel[endless] = most_days * day + rest
        cost[endless] += (days - most_days) * shifts.cost_per_day[np.nonzero(endless)[1]]
