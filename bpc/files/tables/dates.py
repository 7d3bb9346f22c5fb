"""Dates as people and spreadsheets write them. One that could be read in two ways is refused."""

import re
from collections.abc import Iterable
from datetime import date

from bpc.files.tables.table import Cell, Unreadable

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_YEAR = r"(?P<year>\d{4}|\d\d)"
_PLAIN_FORMS = (
    r"(?P<year>\d{4})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?)",
    rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}\.?",
    rf"(?P<day>\d\d?)(?:\. ?|[ -])(?P<month>[a-z]{{3,9}})\.?[ -]{_YEAR}",
    r"(?P<month>[a-z]{3,9})\.? (?P<day>\d\d?),? (?P<year>\d{4})",
)
_EITHER_WAY = re.compile(rf"(\d\d?)([/-])(\d\d?)\2{_YEAR}", re.ASCII)
_PARTS = re.compile(
    rf"(?:({'|'.join(_WEEKDAYS)})[a-z]*\.?,? )?(.*?)(?:[ t](\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?))?"
)
_MIDNIGHT = re.compile(r"0?0:00(:00)?|12:00(:00)? ?am")
_REMEDY = "give the setting 'date order' the value 'day first' or 'month first'"


def entries(cell: Cell) -> list[Cell]:
    """Return a cell for each entry of a list, whose separator is ``;`` or ``|``."""
    if not isinstance(cell.value, str):
        return [cell]
    parts = (part.strip() for part in re.split("[;|]", cell.value))
    return [cell._replace(value=part) for part in parts if part]


class Dates:
    """Reads the dates of some tables.

    Parameters
    ----------
    cells
        All that may hold a date. One such as 25/3/2027 shows the order of the others.
    day_first
        The order of dates with slashes, if the user has stated it.
    """

    def __init__(self, cells: Iterable[Cell], day_first: bool | None = None) -> None:
        self._stated = day_first
        self._shown: dict[bool, Cell] = {}  # for each order, the first cell that has no other
        for cell in cells:
            is_text = isinstance(cell.value, str) and not cell.blank
            if is_text and (match := _EITHER_WAY.fullmatch(_split(cell)[1])):
                first, second = int(match[1]), int(match[3])
                if min(first, second) <= 12 < max(first, second):
                    self._shown.setdefault(first > 12, cell)

    def read(self, cell: Cell) -> date:
        """Return a cell's date. A weekday before it must be right, and a time must be midnight."""
        weekday, text, time = _split(cell)
        year, month, day = self._fields(cell, text)
        try:
            result = date(int(year) + 2000 * (len(year) == 2), _month(month), int(day))
        except ValueError:
            raise cell.error(f"there is no such date as {_text(cell)!r}") from None
        if weekday and weekday != _WEEKDAYS[result.weekday()]:
            raise cell.error(f"{result} is not on the weekday that {_text(cell)!r} gives")
        if time and not _MIDNIGHT.fullmatch(time):
            raise cell.error(f"{_text(cell)!r} has a time of day, but only whole days are planned")
        return result

    def _fields(self, cell: Cell, text: str) -> tuple[str, str, str]:
        for form in _PLAIN_FORMS:
            if match := re.fullmatch(form, text, re.ASCII):
                return match["year"], match["month"], match["day"]
        if not (match := _EITHER_WAY.fullmatch(text)):
            raise cell.error(
                f"expected a date such as 2027-03-04 or 4.3.2027, found {_text(cell)[:60]!r}"
            )
        first, _, second, year = match.groups()
        is_day_first = int(first) == int(second) or self._is_day_first(cell)
        if int(second if is_day_first else first) > 12 and self._stated is not None:
            order = "day first" if is_day_first else "month first"
            raise cell.error(
                f"{_text(cell)!r} is no date, as the setting 'date order' is {order!r}"
            )
        return (year, second, first) if is_day_first else (year, first, second)

    def _is_day_first(self, cell: Cell) -> bool:
        if self._stated is not None:
            return self._stated
        if len(self._shown) == 1:
            return next(iter(self._shown))
        if self._shown:
            both = " and ".join(f"{own.value!r} ({own.row.place})" for own in self._shown.values())
            raise cell.error(f"the dates {both} differ in their order; mend one, or {_REMEDY}")
        raise cell.error(f"in {_text(cell)!r}, day and month could be either way round; {_REMEDY}")


def _text(cell: Cell) -> str:
    value = cell.value
    return value.content if isinstance(value, Unreadable) and value.is_date else cell.text()


def _split(cell: Cell) -> tuple[str, str, str]:
    """Return the weekday, the date and the time."""
    match = _PARTS.fullmatch(_text(cell)[:100].casefold())
    assert match is not None
    return match[1], match[2], match[3]


def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    return next((k for k, name in enumerate(_MONTHS, 1) if name.startswith(text)), 0)
