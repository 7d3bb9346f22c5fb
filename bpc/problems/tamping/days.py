"""The days on which one machine may do each job, as its network needs them."""

import numpy as np

from bpc.framework.numbers import Floats
from bpc.problems.tamping.calendar import WEEKDAYS, Day
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.work import Machine
from pricing import Shifts


class Days:
    """Vertex j is job j, and days are numbers.

    Attributes
    ----------
    first, last
        The limits of each vertex.
    irregular
        From this day on, every week is alike and no job waits for its first day.
    """

    def __init__(self, problem: TampingProblem, machine: Machine) -> None:
        self._calendar, self._jobs = calendar, jobs = problem.days, problem.jobs
        self.first = np.maximum([0, *(self._number(job.earliest, 0) for job in jobs)], 0)
        last = np.minimum(
            [self._number(job.last_day, np.inf) for job in jobs],
            self._number(machine.last_day, np.inf),
        )
        self.last = np.append(np.inf, last)
        off = [calendar.number(day) for day in (*calendar.days_off, *machine.days_off)]
        self._closures: list[tuple[int | slice, int]] = [(slice(None), day) for day in off]
        for vertex, job in enumerate(jobs, 1):
            self._closures += ((vertex, calendar.number(day)) for day in job.closed)
        self.irregular = max([int(self.first.max()), *(day + 1 for _, day in self._closures)])

    def shifts(self, day_length: float, latest_start: Floats, until: float = np.inf) -> Shifts:
        """Return the shifts, without the closures after the day `until`."""
        calendar, jobs = self._calendar, self._jobs
        closures = [(vertices, day) for vertices, day in self._closures if 0 <= day <= until]
        period = 1 if calendar.weekdays == WEEKDAYS else len(WEEKDAYS)
        days = range(max((day + 1 for _, day in closures), default=0) + period)
        weekends = [calendar.weekday(day) not in calendar.weekdays for day in days]
        closed = np.tile(weekends, (len(jobs) + 1, 1))
        for closure in closures:
            closed[closure] = True
        soft = [(0.0, 0.0, 0.0)]
        for job in jobs:
            late_cost = 0.0 if job.deadline is None else job.late_cost_per_day or 0.0
            soft.append((job.cost_per_day, self._number(job.deadline, 0), late_cost))
        rates, due, late_costs = np.transpose(soft)
        return Shifts(day_length, latest_start, rates, closed, period, due, late_costs)

    def _number(self, day: Day | None, default: float) -> float:
        return default if day is None else float(self._calendar.number(day))
