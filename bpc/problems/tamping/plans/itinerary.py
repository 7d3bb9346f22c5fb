"""A valid plan as the steps that each of its forms lists."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import NamedTuple

from bpc.framework import Route
from bpc.framework.checks import total
from bpc.framework.words import hours
from bpc.problems.tamping.check import days_late, first_open_day, left_undone, working_time
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.work import Job, Machine

TO_END, NOT_DONE = "to end depot", "not done"
_LONGEST_TRIP = 1000  # days; a chart cannot tell more apart


class Step(NamedTuple):
    """A job with the trip to it or, without a job, the trip to the machine's end.

    `start` and `end` count minutes from the start of the day's shift, and `times` are the same on
    the clock, if the day has a date.
    """

    job: Job | None
    origin: int
    location: int
    day: int
    start: float
    end: float
    date: date | None
    times: tuple[datetime, datetime] | None
    travel_minutes: float
    travel_cost: float
    customer_cost: float
    days_late: int

    @property
    def cost(self) -> float:
        """Travel plus customer cost."""
        return total([self.travel_cost, self.customer_cost])

    @property
    def span(self) -> tuple[str, str]:
        """The start and the end to the minute: on the clock, or else within the shift."""
        if self.times is None:
            return hours(round(self.start)), hours(round(self.end))
        return f"{self.times[0]:%H:%M}", f"{self.times[1]:%H:%M}"


def itineraries(problem: TampingProblem, routes: Sequence[Route]) -> dict[Machine, list[Step]]:
    """Return the steps of each machine, given priced routes. An idle machine has none."""
    by_machine = {route.vehicle: route for route in routes}
    return {
        machine: list(_steps(problem, machine, by_machine[machine.name]))
        if machine.name in by_machine
        else []
        for machine in problem.machines
    }


def cost_parts(problem: TampingProblem, routes: Sequence[Route]) -> dict[str, float]:
    """Return what a plan pays for travel and to its customers, and any penalties."""
    parts = {
        "travel": total(route.travel_cost or 0 for route in routes),
        "customer": total(route.customer_cost or 0 for route in routes),
    }
    if undone := left_undone(problem, routes):
        parts["penalties"] = total(job.penalty or 0 for job in undone)
    return parts


def is_at_work(problem: TampingProblem, machine: Machine, day: int) -> bool:
    """Whether a machine has a shift on a day."""
    is_past = machine.last_day is not None and day > problem.days.number(machine.last_day)
    return not is_past and first_open_day(problem, machine, None, day) == day


def trips_in_shifts(
    problem: TampingProblem, steps: Sequence[Step]
) -> Iterator[tuple[int, float, float]]:
    """Yield the day, start and end of each part of a trip that falls in the hours of a shift."""
    departures = [(0, problem.shift_length), *((step.day, step.end) for step in steps)]
    for (first, minute), step in zip(departures, steps, strict=False):
        end = minute + step.travel_minutes
        for day in range(first, first + _LONGEST_TRIP):
            if minute < min(end, problem.shift_length):
                yield day, minute, min(end, problem.shift_length)
            minute, end = 0.0, end - problem.day_length
            if end <= 0:
                break


def _steps(problem: TampingProblem, machine: Machine, route: Route) -> Iterator[Step]:
    def step(
        job: Job | None, location: int, day: int, span: tuple[float, float], cost: float
    ) -> Step:
        dawn, first, last = (problem.days.moment(day, minute) for minute in (0, *span))
        when = dawn.date() if dawn else None, (first, last) if first and last else None
        travel = problem.travel_time.item(here, location), problem.travel_cost.item(here, location)
        late = days_late(problem, job, day) if job else 0
        return Step(job, here, location, day, *span, *when, *travel, cost, late)

    jobs = {job.name: job for job in problem.jobs}
    here, day, end = machine.start, 0, problem.shift_length
    for entry in route.schedule or ():
        job = jobs[entry.job]
        day, end = entry.day, entry.minute + float(working_time(machine, job))
        yield step(job, job.location, day, (entry.minute, end), entry.customer_cost)
        here = job.location
    yield step(None, machine.end, day, (end, end + problem.travel_time.item(here, machine.end)), 0)
