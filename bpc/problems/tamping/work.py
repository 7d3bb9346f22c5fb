"""The jobs of a tamping problem, and the machines that do them."""

from collections.abc import Callable
from dataclasses import MISSING, dataclass, fields
from typing import Any, TypeVar

from bpc.framework import InputError
from bpc.framework.inputs import Span, label, limit, listed, minutes, number, whole_number
from bpc.problems.tamping.calendar import Calendar, Day, day, days

T = TypeVar("T")

PACES = 1e-3, 1e3


@dataclass(frozen=True)
class Job:
    """A stretch of track to tamp.

    A day is a date, also as text such as "2027-03-04", or its number.

    Attributes
    ----------
    name
        Its name in plans, which no other job has.
    location
        Its index in the problem's matrices.
    duration
        The minutes of work.
    cost_per_day
        Done on day d, the job costs d times this.
    earliest, deadline
        The first and the last day on which it may be done.
    closed
        Days on which it cannot be done.
    machines
        The names of those that may do it; by default any.
    late_cost_per_day
        Lets it be done after its deadline, at this further cost for each day past it.
    penalty
        Lets it be left undone, at this cost alone.
    """

    name: str
    location: int
    duration: float
    cost_per_day: float
    earliest: Day | None = None
    deadline: Day | None = None
    closed: tuple[Day, ...] = ()
    machines: tuple[str, ...] | None = None
    late_cost_per_day: float | None = None
    penalty: float | None = None

    def __post_init__(self) -> None:
        place = f"job {label(self.name, 'the name of a job')!r}"
        vars(self).update(
            location=whole_number(self.location, f"{place}: location"),
            duration=length(self.duration, f"{place}: duration"),
            cost_per_day=number(self.cost_per_day, f"{place}: cost_per_day"),
            earliest=_optional(day, self.earliest, f"{place}: earliest"),
            deadline=_optional(day, self.deadline, f"{place}: deadline"),
            closed=days(self.closed, f"{place}: closed"),
            machines=_optional(_names, self.machines, f"{place}: machines"),
            late_cost_per_day=limit(self.late_cost_per_day, f"{place}: late_cost_per_day"),
            penalty=limit(self.penalty, f"{place}: penalty"),
        )

    @property
    def last_day(self) -> Day | None:
        """The deadline, unless it may be missed at a cost."""
        return self.deadline if self.late_cost_per_day is None else None


@dataclass(frozen=True)
class Machine:
    """A tamping machine.

    Attributes
    ----------
    name
        Its name in plans, which no other machine has.
    start, end
        The locations where its route starts and ends, as indices in the problem's matrices.
    pace
        A job takes it ``duration / pace``.
    days_off, last_day
        It does not work on the first, nor after the second. It may still travel.
    """

    name: str
    start: int
    end: int
    pace: float = 1.0
    days_off: tuple[Day, ...] = ()
    last_day: Day | None = None

    def __post_init__(self) -> None:
        place = f"machine {label(self.name, 'the name of a machine')!r}"
        vars(self).update(
            start=whole_number(self.start, f"{place}: start"),
            end=whole_number(self.end, f"{place}: end"),
            pace=number(self.pace, f"{place}: pace"),
            days_off=days(self.days_off, f"{place}: days_off"),
            last_day=_optional(day, self.last_day, f"{place}: last_day"),
        )
        if not PACES[0] <= self.pace <= PACES[1]:
            raise InputError(
                f"{place}: pace must be from {PACES[0]:g} to {PACES[1]:g}, not {self.pace:g}"
            )


def length(value: float | Span, place: str) -> float:
    """Return a length of time in minutes."""
    return number(minutes(value, place), place)


def stated(record: Job | Machine | Calendar) -> dict[str, Any]:
    """Return the optional fields that differ from their defaults."""
    optional = (field for field in fields(record) if field.default is not MISSING)
    return {f.name: value for f in optional if (value := getattr(record, f.name)) != f.default}


def _optional(convert: Callable[[Any, str], T], value: Any, place: str) -> T | None:
    return None if value is None else convert(value, place)


def _names(values: Any, place: str) -> tuple[str, ...]:
    return tuple(label(name, f"{place}[{k}]") for k, name in enumerate(listed(values, place)))
