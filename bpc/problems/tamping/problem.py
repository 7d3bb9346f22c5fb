"""Scheduling tamping machines: the vehicle routing problem with customer costs."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from bpc.framework import InputError, Problem
from bpc.framework.inputs import (
    MAX_TIME,
    Array,
    Labels,
    Span,
    array,
    between_locations,
    label,
    minutes,
    network_size,
    number,
    remarks,
    side,
    uniquely_named,
    whole_number,
    with_the_same_arcs,
)


@dataclass(frozen=True)
class Job:
    """Work of `duration` minutes at a location. Done on day d, it costs d * `cost_per_day`."""

    name: str
    location: int
    duration: float
    cost_per_day: float

    def __post_init__(self) -> None:
        place = f"job {label(self.name, 'the name of a job')!r}"
        vars(self).update(
            location=whole_number(self.location, f"{place}: location"),
            duration=_length(self.duration, f"{place}: duration"),
            cost_per_day=number(self.cost_per_day, f"{place}: cost_per_day"),
        )


@dataclass(frozen=True)
class Machine:
    """A machine, with the locations where its route starts and ends."""

    name: str
    start: int
    end: int

    def __post_init__(self) -> None:
        place = f"machine {label(self.name, 'the name of a machine')!r}"
        vars(self).update(
            start=whole_number(self.start, f"{place}: start"),
            end=whole_number(self.end, f"{place}: end"),
        )


@dataclass(frozen=True, eq=False, init=False, repr=False)
class TampingProblem(Problem):
    """Give each job to a machine, at least travel cost plus customer cost.

    Each machine leaves its start when the shift of day 0 ends, travels at any hour, and starts
    each job as early as it can finish it within one shift. Any time may be a time span, and is
    kept as minutes.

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

    Raises
    ------
    InputError
        If a value is not valid, or a job is longer than the shift.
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
            day_length=_length(day_length, "day_length"),
            shift_length=_length(shift_length, "shift_length"),
            coordinates=coordinates,
            allow_idle=bool(allow_idle),
            name=str(name),
            notes=remarks(notes),
        )
        if not self.machines:
            raise InputError("machines: at least one machine is needed")
        self._check_shift()
        for job in self.jobs:
            self._check_location(job.location, f"job {job.name!r}: location")
        for machine in self.machines:
            self._check_location(machine.start, f"machine {machine.name!r}: start")
            self._check_location(machine.end, f"machine {machine.name!r}: end")
        ends = {(machine.start, machine.end) for machine in self.machines}
        network_size(len(ends), len(self.jobs) + 1, "machines with their own start or end")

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
            if job.duration > self.shift_length:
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

    def _check_location(self, location: int, place: str) -> None:
        last = len(self.travel_cost) - 1
        if location > last:
            raise InputError(f"{place} is {location}, but the matrices cover locations 0 to {last}")


def _length(value: float | Span, place: str) -> float:
    return number(minutes(value, place), place)
