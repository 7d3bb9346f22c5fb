"""The days on which machines work, and the dates that they bear."""

import re
import reprlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np

from bpc.framework import InputError
from bpc.framework.inputs import is_number, listed, whole_number

Day = date | int

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
MAX_DAY = 36_600  # the last that can be closed or waited for
_FULL_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


@dataclass(frozen=True)
class Calendar:
    """When all machines work. A day bears the date on which its shift begins.

    Attributes
    ----------
    first_day
        The date of day 1, whether or not it is worked. Dates and weekdays need it.
    shift_start
        The time of day at which a shift begins, such as "22:00".
    weekdays
        Those that are worked, such as "mon"; by default all.
    days_off
        Dates, such as "2027-03-08", or the numbers of days.
    """

    first_day: date | None = None
    shift_start: time = time()
    weekdays: tuple[str, ...] = WEEKDAYS
    days_off: tuple[Day, ...] = ()

    def __post_init__(self) -> None:
        first = self.first_day
        named = {weekday(name, "weekdays") for name in listed(self.weekdays, "weekdays")}
        vars(self).update(
            first_day=None if first is None else _date(first, "first_day", "a date"),
            shift_start=time_of_day(self.shift_start, "shift_start"),
            weekdays=tuple(name for name in WEEKDAYS if name in named),
            days_off=days(self.days_off, "days_off"),
        )
        if not named:
            raise InputError("weekdays is empty, so that no day would be worked")
        if first is None and self.weekdays != WEEKDAYS:
            raise InputError("weekdays need a first_day, which tells what day 1 is")

    def number(self, day: Day) -> int:
        """Return the number of a day."""
        if not isinstance(day, date):
            return day
        if self.first_day is None:
            raise InputError(f"the date {day} needs a calendar with a first_day")
        return (day - self.first_day).days + 1

    def weekday(self, number: int) -> str:
        """Return the weekday of a day. Without a first day, day 1 is taken as a Monday."""
        return WEEKDAYS[((self.first_day.weekday() if self.first_day else 0) + number - 1) % 7]

    def moment(self, number: int, minute: float = 0.0) -> datetime | None:
        """Return the time, to the second, so far into a day's shift; None if it has no date."""
        if self.first_day is not None:
            with suppress(OverflowError):
                start = datetime.combine(self.first_day, self.shift_start)
                return start + timedelta(days=number - 1, seconds=round(60 * minute))
        return None

    def spoken(self, day: Day) -> str:
        """Return "Thu 2027-03-04", or "day 4" if it has no date."""
        moment = day if isinstance(day, date) else self.moment(day)
        if moment is None:
            return f"day {day}"
        return f"{WEEKDAYS[moment.weekday()].title()} {moment.isoformat()[:10]}"


def day(value: Any, place: str) -> Day:
    """Return a date, or the number of a day."""
    if is_number(value):
        return whole_number(value, place)
    return _date(value, place, "a day's number or a date")


def days(values: Iterable[Any], place: str) -> tuple[Day, ...]:
    """Return each `day` of a list."""
    return tuple(day(value, f"{place}[{k}]") for k, value in enumerate(listed(values, place)))


def weekday(name: Any, place: str) -> str:
    """Return "mon" for "Monday", "Mo" or the like."""
    word = name.strip().casefold() if isinstance(name, str) else ""
    for short, full in zip(WEEKDAYS, _FULL_NAMES, strict=True):
        if len(word) >= 2 and full.startswith(word):
            return short
    raise InputError(f"{place}: {reprlib.repr(name)} is none of {', '.join(WEEKDAYS)}")


def _date(value: Any, place: str, wanted: str) -> date:
    given = value
    with suppress(ValueError, TypeError):
        if isinstance(value, np.datetime64):
            value = value.astype("datetime64[s]").item()
        elif isinstance(value, str) and re.match(r"\d{4}-\d\d-\d\d", value):
            value = datetime.fromisoformat(value)
        if isinstance(value, date) and (not isinstance(value, datetime) or value.time() == time()):
            return date(value.year, value.month, value.day)
    raise InputError(f"{place} must be {wanted} such as 2027-03-04, not {reprlib.repr(given)}")


def time_of_day(value: Any, place: str) -> time:
    """Return a time, which may be text such as "22:00"."""
    if isinstance(value, str) and re.fullmatch(r"\d{1,2}(:\d\d){1,2}", value, re.ASCII):
        with suppress(ValueError):
            return time.fromisoformat(value if value[2] == ":" else "0" + value)
    if isinstance(value, time) and value.tzinfo is None:
        return value.replace(microsecond=0)
    raise InputError(f"{place} must be a time of day such as 22:00, not {reprlib.repr(value)}")
