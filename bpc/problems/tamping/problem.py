"""Scheduling tamping machines: the vehicle routing problem with customer costs."""

import math
import reprlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from numpy.typing import ArrayLike

from bpc.framework import InputError, Problem
from bpc.framework.files import naming, suggestion
from bpc.framework.inputs import (
    MAX_TIME,
    Array,
    Labels,
    Span,
    array,
    between_locations,
    label,
    listed,
    minutes,
    network_size,
    remarks,
    side,
    uniquely_named,
    with_the_same_arcs,
)
from bpc.problems.tamping.calendar import MAX_DAY, Calendar, Day
from bpc.problems.tamping.railway import Railway
from bpc.problems.tamping.work import Job, Machine, length, stated

_EVERY_DAY = Calendar()


@dataclass(frozen=True, eq=False, init=False, repr=False)
class TampingProblem(Problem):
    """Give each job to a machine, at least travel cost plus customer cost.

    Each machine leaves its start when the shift of day 0 ends, travels at any hour, and starts
    each job as early as its rules allow and it can finish it within one shift. Any time may be a
    time span, and is kept as minutes.

    Parameters
    ----------
    jobs, machines
        Their names are unique, and their locations index the two matrices. Each may be a
        DataFrame with a column for each field.
    travel_cost, travel_time
        Square matrices over the locations. They may be asymmetric and break the triangle
        inequality. Times are minutes. Infinity or a NumPy mask in either means that there is no
        arc, and is stored as infinity in both; on the diagonal it is taken as 0.
    day_length, shift_length
        Minutes in a day, and in the shift with which each day begins.
    coordinates
        Positions of the locations for plots, shape (locations, 2).
    allow_idle
        Let a machine do no job. It then stays where it is, costs nothing and has no route.
    name
        Name of the instance in results.
    notes
        Remarks on the input, such as a column that its reader did not use. Results repeat them.
    calendar
        The date of day 1, and the days on which no machine works.
    done
        The names of jobs that are finished, and no longer among `jobs`. A plan may still list them.
    railway
        The names of the places and the tracks between them, which only the reader of tables gives.

    Raises
    ------
    InputError
        If a value is not valid, or a job is longer than the shift in a problem without `rules`.
    """

    jobs: tuple[Job, ...]
    machines: tuple[Machine, ...]
    travel_cost: Array
    travel_time: Array
    day_length: float
    shift_length: float
    coordinates: Array | None
    allow_idle: bool
    name: str
    notes: tuple[str, ...]
    calendar: Calendar | None
    done: tuple[str, ...]
    railway: Railway | None

    def __init__(
        self,
        jobs: Iterable[Job],
        machines: Iterable[Machine],
        travel_cost: ArrayLike,
        travel_time: ArrayLike,
        *,
        day_length: float | Span = 1440,
        shift_length: float | Span = 480,
        coordinates: ArrayLike | None = None,
        allow_idle: bool = False,
        name: str = "",
        notes: Iterable[str] = (),
        calendar: Calendar | None = None,
        done: Iterable[str] = (),
        railway: Railway | None = None,
    ) -> None:
        size, notes = side(travel_cost, "travel_cost"), list(remarks(notes))
        labels = Labels(notes)
        travel_cost = labels.first_matrix(travel_cost, "travel_cost")
        travel_time = minutes(labels.matrix(travel_time, "travel_time"), "travel_time", 2)
        cost, time = with_the_same_arcs(
            between_locations(travel_cost, "travel_cost", size, notes),
            between_locations(travel_time, "travel_time", size, notes),
        )
        if coordinates is not None:
            coordinates = labels.rows(coordinates, "coordinates")
            coordinates = array(coordinates, "coordinates", (size, 2), signed=True)
        vars(self).update(
            jobs=uniquely_named(jobs, Job, "jobs"),
            machines=uniquely_named(machines, Machine, "machines"),
            travel_cost=cost,
            travel_time=time,
            day_length=length(day_length, "day_length"),
            shift_length=length(shift_length, "shift_length"),
            coordinates=coordinates,
            allow_idle=bool(allow_idle),
            name=str(name),
            calendar=calendar,
            done=tuple(label(job, "each of done") for job in listed(done, "done")),
            railway=railway if railway and len(railway.names) == size else None,
        )
        if not isinstance(calendar, Calendar | None):
            raise InputError(f"calendar must be a bpc.Calendar, not {reprlib.repr(calendar)}")
        if not self.machines:
            raise InputError("machines: at least one machine is needed")
        self._check_shift()
        self._check_days()
        self._check_names()
        for job in self.jobs:
            self._check_location(job.location, f"job {job.name!r}: location")
        for machine in self.machines:
            self._check_location(machine.start, f"machine {machine.name!r}: start")
            self._check_location(machine.end, f"machine {machine.name!r}: end")
        noun = "machines with their own " + ("rules or ends" if self.rules else "start or end")
        network_size(len(self.like_machines), len(self.jobs) + 1, noun)
        vars(self)["notes"] = remarks([*notes, *(n for n in self._unused() if n not in notes)])

    @property
    def days(self) -> Calendar:
        """The calendar, or one without dates in which every day is worked."""
        return self.calendar or _EVERY_DAY

    @cached_property
    def rules(self) -> tuple[str, ...]:
        """The optional fields of the calendar, the jobs and the machines that are in use."""
        keys = stated(self.days), *map(stated, self.jobs), *map(stated, self.machines)
        return tuple(dict.fromkeys([*["calendar"] * (self.calendar is not None), *chain(*keys)]))

    @cached_property
    def like_machines(self) -> list[list[int]]:
        """The machines' indices, in groups that differ in nothing but their names."""
        groups: dict[object, list[int]] = {}
        choices = [set(job.machines) for job in self.jobs if job.machines is not None]
        for index, m in enumerate(self.machines):
            allowed = tuple(m.name in names for names in choices)
            key = m.start, m.end, m.pace, frozenset(m.days_off), m.last_day, allowed
            groups.setdefault(key, []).append(index)
        return list(groups.values())

    def place(self, location: int) -> str:
        """Return the name of a location, or else its number."""
        return self.railway.names[location] if self.railway else str(location)

    def __repr__(self) -> str:
        sizes = f"jobs={len(self.jobs)}, machines={len(self.machines)}"
        return f"TampingProblem(name={self.name!r}, {sizes})"

    def _check_shift(self) -> None:
        if not 0 < self.shift_length <= self.day_length:
            raise InputError(
                f"shift_length must be above 0 and at most day_length ({self.day_length:.12g}), "
                f"not {self.shift_length:.12g}"
            )
        for job in self.jobs:
            if job.duration > self.shift_length and not self.rules:
                raise InputError(
                    f"job {job.name!r}: its duration of {job.duration:.12g} minutes is longer than "
                    f"the shift of {self.shift_length:.12g}; split it into shorter jobs"
                )
        longest = self.travel_time.max(where=self.travel_time < math.inf, initial=0)
        if longest > MAX_TIME * self.day_length:
            raise InputError(
                f"day_length is {self.day_length:.12g}, so that a trip of {longest:.12g} minutes "
                f"takes more than {MAX_TIME:g} days, which cannot be counted"
            )

    def _check_days(self) -> None:
        def check(place: str, days: Iterable[Day | None], most: float = MAX_DAY) -> None:
            with naming(place):
                for day in days:
                    if day is not None and self.days.number(day) > most:
                        raise InputError(f"{day} is beyond the limit of {most:,} days from day 1")

        check("calendar: days_off", self.days.days_off)
        for job in self.jobs:
            check(f"job {job.name!r}: earliest", [job.earliest])
            check(f"job {job.name!r}: deadline", [job.deadline], math.inf)
            check(f"job {job.name!r}: closed", job.closed)
        for machine in self.machines:
            check(f"machine {machine.name!r}: days_off", machine.days_off)
            check(f"machine {machine.name!r}: last_day", [machine.last_day], math.inf)

    def _check_names(self) -> None:
        machines, done = {machine.name for machine in self.machines}, set(self.done)
        for job in self.jobs:
            if job.name in done:
                raise InputError(f"job {job.name!r} is also among those that are done")
            for name in job.machines or ():
                if name not in machines:
                    hint = suggestion(name, sorted(machines))
                    raise InputError(f"job {job.name!r}: there is no machine {name!r}{hint}")

    def _unused(self) -> Iterable[str]:
        undated = (job for job in self.jobs if job.deadline is None)
        if names := [job.name for job in undated if job.late_cost_per_day]:
            yield f"a late cost has no effect without a deadline: {reprlib.repr(names)[1:-1]}"
        if self.days.first_day is None and "shift_start" in self.rules:
            yield "the start of the shift has no effect without a first day"
        if self.days.first_day is not None and self.day_length != 1440:
            yield f"each day bears the next date, though it has {self.day_length:.12g} minutes"

    def _check_location(self, location: int, place: str) -> None:
        last = len(self.travel_cost) - 1
        if location > last:
            raise InputError(f"{place} is {location}, but the matrices cover locations 0 to {last}")
