"""Turn time spans and dates into numbers of one unit."""

import math
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction
from typing import Any

import numpy as np

from bpc.errors import InputError
from bpc.inputs.containers import column, is_list, is_missing, unwrapped
from bpc.inputs.validation import is_number

Span = timedelta | np.timedelta64

_SECONDS_IN = {"W": Fraction(604_800), "D": Fraction(86_400), "h": Fraction(3600)}
_SECONDS_IN |= {"m": Fraction(60)} | {
    f"{prefix}s": Fraction(1, 1000**power) for power, prefix in enumerate(["", *"munpfa"])
}
_NUMBER, _SPAN, _WINDOW_SPAN = "plain numbers", "time spans", "time spans as windows"
_DATE, _ZONED_DATE = "dates without a time zone", "dates with a time zone"


class Seconds(float):
    """A number that was a time span, for a problem that has yet to compare its units."""


class Times:
    """Converts the times of one problem to a `unit` of so many seconds, and keeps their kinds."""

    def __init__(self, unit: int = 1) -> None:
        self._unit = unit
        self._places: dict[str, str] = {}  # the first of each kind; zero and infinity have no kind

    def spans(self, values: Any, place: str, axes: int = 0) -> Any:
        """Return a value, or an array with so many axes, with numbers in place of time spans."""
        return self._converted(column(values) if axes == 1 else values, place, axes, False)

    def windows(self, values: Any, place: str) -> Any:
        """Return windows with numbers in place of time spans, and Unix times in place of dates."""
        return self._converted(values, place, 2, True)

    def notes(self) -> list[str]:
        """State the unit if anything was converted to seconds, and refuse units that may differ."""
        places = self._places
        if places.keys() <= {_NUMBER}:
            return []
        if _NUMBER in places:
            kind = next(kind for kind in places if kind != _NUMBER)
            raise InputError(
                f"{places[kind]} has {kind}, but {places[_NUMBER]} has {_NUMBER}, whose unit is "
                "not known; give all times as time spans, as with values * np.timedelta64(60, 's') "
                "for minutes, or all as numbers of one unit"
            )
        clocks = [kind for kind in places if kind != _SPAN]
        if len(clocks) > 1:
            first, second = clocks[:2]
            raise InputError(
                f"{places[first]} has {first}, but {places[second]} has {second}; "
                "give all windows in one way"
            )
        note = "times are in seconds, as are those that a cost of time is paid on"
        if _DATE in places:
            note += "; the windows are Unix times, with their dates taken as UTC"
        elif _ZONED_DATE in places:
            note += "; the windows are Unix times"
        return [note]

    def _converted(self, values: Any, place: str, axes: int, window: bool) -> Any:
        # What is no time is passed on as it is, for the checks of numbers and shapes to name.
        values = unwrapped(values)
        if isinstance(values, np.ndarray) and values.dtype.kind in "mM":
            return self._from_ticks(values, place, window)
        if isinstance(values, np.ndarray) and values.dtype.kind in "fiu":
            numbers = np.ma.filled(values, 0)
            if ((numbers > 0) & np.isfinite(numbers)).any():
                self._places.setdefault(_NUMBER, place)
            return values
        if not is_list(values):
            return self._scalar(values, place, window)
        if axes == 0 or (_NUMBER in self._places and set(map(type, values)) <= {int, float}):
            return values
        return [self._converted(v, f"{place}[{i}]", axes - 1, window) for i, v in enumerate(values)]

    def _scalar(self, value: Any, place: str, window: bool) -> Any:
        if is_missing(value):
            return value
        if isinstance(value, np.timedelta64 | np.datetime64):
            return float(self._from_ticks(np.array([value]), place, window)[0])
        if isinstance(value, date):
            if not isinstance(value, datetime):
                value = datetime.combine(value, time())
            zoned = value.utcoffset() is not None
            self._found_date(_ZONED_DATE if zoned else _DATE, place, window)
            seconds = _seconds(value - datetime(1970, 1, 1, tzinfo=UTC if zoned else None))
        elif isinstance(value, timedelta | Seconds):
            seconds = _seconds(value) if isinstance(value, timedelta) else Fraction(value)
            if seconds:
                self._places.setdefault(_WINDOW_SPAN if window else _SPAN, place)
        elif isinstance(value, time):
            raise InputError(f"{place} is a time of day; give the time span since midnight")
        else:
            if is_number(value) and value not in (0, math.inf):
                self._places.setdefault(_NUMBER, place)
            return value
        return float(seconds / self._unit)

    def _from_ticks(self, values: np.ndarray, place: str, window: bool) -> np.ma.MaskedArray:
        data, mask = np.asarray(values), np.ma.getmaskarray(values)
        absent = np.isnat(data) | mask
        if data.dtype.kind == "M":
            self._found_date(_DATE, place, window)
            data = data.astype(np.promote_types(data.dtype, "M8[s]"))  # months differ in length
        ticks = np.where(absent, 0, data.astype(np.int64))
        scale = Fraction(1)
        if ticks.any():
            unit, count = np.datetime_data(data.dtype)
            if unit not in _SECONDS_IN:
                raise InputError(
                    f"{place} is a {data.dtype}, which has no fixed length; "
                    "give it in weeks, days or a shorter unit"
                )
            if data.dtype.kind == "m":
                self._places.setdefault(_WINDOW_SPAN if window else _SPAN, place)
            # Nanoseconds since 1970 are too many for a float, until their common factor is out.
            common = int(np.gcd.reduce(ticks, axis=None))
            ticks, scale = ticks // common, common * count * _SECONDS_IN[unit] / self._unit
        numbers = ticks * float(scale.numerator) / float(scale.denominator)
        return np.ma.MaskedArray(np.where(absent, np.nan, numbers), mask)

    def _found_date(self, kind: str, place: str, window: bool) -> None:
        if not window:
            raise InputError(f"{place} must be a length of time, not a date")
        self._places.setdefault(kind, place)


def minutes(values: Any, place: str, axes: int = 0) -> Any:
    """Return a value or an array with minutes in place of time spans."""
    return Times(60).spans(values, place, axes)


def is_span(value: Any) -> bool:
    """Return whether the value is one time span."""
    return isinstance(unwrapped(value), Span | Seconds)


def _seconds(span: timedelta) -> Fraction:
    nanoseconds = 1000 * span.microseconds + getattr(span, "nanoseconds", 0)  # pandas has those
    return 86_400 * span.days + span.seconds + Fraction(nanoseconds, 10**9)
