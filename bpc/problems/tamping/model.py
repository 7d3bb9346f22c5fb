"""Formulation of tamping: a fleet for each kind of machine, with a clock that runs in shifts."""

from collections.abc import Sequence
from functools import cached_property
from itertools import cycle

import numpy as np

from bpc.framework import Fleet, Formulation, Load, Plan, Route, Tour, Verdict, check
from bpc.framework.checks import allowance, written
from bpc.framework.numbers import EXACT_HALVES, Floats, Units, common_step, horizon, noise
from bpc.problems.tamping.days import Days
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.work import Machine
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
        unused = [cycle(group) for group in self._problem.like_machines]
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
            for fleet, group in enumerate(problem.like_machines)
            for machine in group
        }
        number = {job.name: j for j, job in enumerate(problem.jobs, start=1)}
        work = ((r.vehicle, [number[job] for job in r.visits if job in number]) for r in routes)
        return Plan([Tour(fleet_of[machine], tuple(visits)) for machine, visits in work if visits])

    def least_travel(self, cost: float) -> float:
        """Return what a plan of about this cost spends on other things than penalties, at least."""
        paid = sum(job.penalty for job in self._problem.jobs if job.penalty and job.penalty <= cost)
        return min(abs(cost), max(cost - paid, self._least_price)) if paid else abs(cost)

    @cached_property
    def _least_price(self) -> float:
        problem = self._problem
        rates = [[job.cost_per_day, job.late_cost_per_day or 0] for job in problem.jobs]
        prices = np.append(problem.travel_cost, rates)
        return float(prices.min(initial=np.inf, where=prices > 0))


def formulate_tamping(problem: TampingProblem) -> Formulation:
    """Every job has demand 1, so that capacity cuts forbid subtours."""
    jobs, groups = problem.jobs, problem.like_machines
    machines = [problem.machines[group[0]] for group in groups]
    minutes = [_minutes(problem, machine) for machine in machines]
    lengths = [problem.day_length, problem.shift_length]
    units = Units(problem.travel_time, np.nan_to_num(minutes, posinf=0.0), lengths)
    others = 0 if problem.allow_idle else len(problem.machines) - 1
    most_jobs = max(len(jobs) - others, 1)
    fleets = [
        Fleet(
            _network(problem, machine, units(own), units, most_jobs),
            0 if problem.allow_idle else len(group),
            len(group),
        )
        for machine, own, group in zip(machines, minutes, groups, strict=True)
    ]
    demand = np.minimum(np.arange(len(jobs) + 1, dtype=np.float64), 1)
    penalties = {j: job.penalty for j, job in enumerate(jobs, 1) if job.penalty is not None}
    rates = [[job.cost_per_day, job.late_cost_per_day or 0, job.penalty or 0] for job in jobs]
    step = common_step(problem.travel_cost, rates)
    return Formulation(tuple(fleets), step, [Load(demand, most_jobs)], penalties=penalties)


def _minutes(problem: TampingProblem, machine: Machine) -> Floats:
    """Return how long each vertex takes a machine; infinite if it may not or cannot do the job."""
    minutes, longest = [0.0], problem.shift_length + allowance(problem.shift_length)
    for job in problem.jobs:
        own = float(written(job.duration) / written(machine.pace))
        allowed = job.machines is None or machine.name in job.machines
        minutes.append(own if allowed and own <= longest else np.inf)
    return np.array(minutes)


def _network(
    problem: TampingProblem, machine: Machine, durations: Floats, units: Units, most_jobs: int
) -> Network:
    places, days = [job.location for job in problem.jobs], Days(problem, machine)
    possible = np.isfinite(durations) & (days.first <= days.last)
    durations = np.where(possible, durations, 0)
    day, shift = units([problem.day_length, problem.shift_length])
    # Midnight belongs to the next day, also for a job that fits anywhere in a 24-hour shift.
    before_midnight = day - 1 if units.whole else np.nextafter(day, 0)
    latest_start = np.clip(units.limit(problem.shift_length) - durations, 0, before_midnight)
    shifts = days.shifts(day, latest_start)

    arcs = np.ix_([machine.start, *places], [machine.end, *places])
    cost = np.where(possible & possible[:, None], problem.travel_cost[arcs], np.inf)
    travel, exists = units(problem.travel_time[arcs]), np.isfinite(cost)
    # The trip to the end may take any time, so it need not move the clock.
    travel[~exists] = travel[:, 0] = 0
    _shorten_endless_trips(travel, cost, shifts, units.whole, days.irregular)
    consumption = durations[:, None] + travel
    consumption[:, 0] = 0

    lower = np.where(possible, days.first * day, 0)
    end = horizon(consumption, exists, shifts, shift, most_jobs, lower.max())
    if problem.rules:
        end = min(end, (days.last[1:].max(initial=0, where=possible[1:]) + 1) * day)
        shifts = days.shifts(day, latest_start, end // day)
    # With the labels' tolerance, a window must still close before the next day begins.
    closing = np.minimum(latest_start, day - (not units.whole) * 3 * noise(len(lower)) * end)
    upper = np.where(possible, np.minimum(days.last * day + closing, end), 0)
    lower[0], upper[0] = shift, end
    return Network(cost, (Resource(consumption, lower, upper),), shifts)


def _shorten_endless_trips(
    travel: Floats, cost: Floats, shifts: Shifts, whole: bool, irregular: int
) -> None:
    """Take whole days or weeks off trips so long that the clock would lose its precision.

    The job at the end of such a trip pays for them on the arc. Later jobs do not, so this is a
    relaxation: bounds hold, but may fall short if a good plan goes on to a job that costs. A trip
    still ends after the `irregular` days, so that it meets the same days off as in truth.
    """
    day, size = shifts.day_length, len(travel)
    end = EXACT_HALVES / 8 if whole else CLOCK_ERROR * day / noise(size)
    most_days = max(end / size // day, MIN_TRIP_DAYS, irregular)
    if (endless := travel > (most_days + shifts.period) * day).any():
        days, rest = np.divmod(travel[endless], day)
        if not whole:  # the time as it is written may be less by its last digit
            rest -= np.spacing(travel[endless]) * (travel[endless] % 1 > 0)
        taken = (days - most_days) // shifts.period * shifts.period
        travel[endless] = (days - taken) * day + rest
        cost[endless] += taken * shifts.cost_per_day[np.nonzero(endless)[1]]
