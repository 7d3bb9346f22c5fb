"""The calendar in the planner's tables, and the rules of each job and machine."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from typing import Any

from bpc.framework.files import naming, suggestion
from bpc.framework.tables import Cell, Dates, Row, Table, entries, name_key
from bpc.problems.tamping.calendar import MAX_DAY, WEEKDAYS, Calendar, Day, time_of_day, weekday
from bpc.problems.tamping.planner.layout import DAYS_OFF
from bpc.problems.tamping.planner.settings import Settings
from bpc.problems.tamping.work import PACES

_DATED = {
    "jobs": ("earliest", "deadline", "closed"),
    "machines": ("days off", "last day"),
    **{layout.name: ("date",) for layout in DAYS_OFF},
}
_UNTIL = re.compile(r" to | [-\u2013] |\u2013| ?\.\. ?")
_LONGEST_SPAN = 3660  # days


class Rules:
    """Reads what belongs to no single row at once, and the rest on demand.

    Attributes
    ----------
    calendar
        None if the tables say nothing of it.
    unused
        The tables of days off that had to be left out, each with a note.
    """

    def __init__(self, tables: Mapping[str, Table], settings: Settings, notes: list[str]) -> None:
        cells = settings.of_calendar
        dated = [cells[name] for name in ("first day", "days off") if name in cells]
        for name, columns in _DATED.items():
            dated += (row[column] for row in tables.get(name, ()) for column in columns)
        ends = (end for cell in dated for span in _spans(cell) for end in span)
        self._dates = Dates(ends, settings.day_first)
        self._first = self._dates.read(cells["first day"]) if "first day" in cells else None
        rows = tables["machines"].by_name("machine")
        self._machines = {key: row["machine"].text() for key, row in rows.items()}

        self._off: defaultdict[str | None, list[Day]] = defaultdict(list)  # by machine
        self.unused: list[Table] = []
        for table in (tables[layout.name] for layout in DAYS_OFF if layout.name in tables):
            self._read_days_off(table, notes)
        if "days off" in cells:
            self._off[None] += self._days(cells["days off"])
        self.calendar = self._calendar(cells) if cells or self._off[None] else None

    def of_job(self, row: Row) -> dict[str, Any]:
        """Return the optional fields of a job."""
        late, penalty = row["late cost per day"], row["penalty"]
        return {
            "earliest": self._day(row["earliest"]),
            "deadline": self._day(row["deadline"], is_limit=True),
            "closed": self._days(row["closed"]),
            "machines": self._named_machines(row["machines"]) or None,
            "late_cost_per_day": None if late.blank else late.amount(),
            "penalty": None if penalty.blank else penalty.amount(),
        }

    def of_machine(self, row: Row) -> dict[str, Any]:
        """Return the optional fields of a machine."""
        pace = 1.0 if row["pace"].blank else row["pace"].amount()
        if not PACES[0] <= pace <= PACES[1]:
            raise row["pace"].error(f"{pace:g} is no pace; at 0.8, a job of 4 h takes 5 h")
        return {
            "pace": pace,
            "days_off": [*self._days(row["days off"]), *self._off[row["machine"].text()]],
            "last_day": self._day(row["last day"], is_limit=True),
        }

    def _calendar(self, cells: Mapping[str, Cell]) -> Calendar:
        fields: dict[str, Any] = {"first_day": self._first, "days_off": self._off[None]}
        if cell := cells.get("weekdays"):
            fields["weekdays"] = list(_weekdays(cell))
            if self._first is None and set(fields["weekdays"]) != set(WEEKDAYS):
                raise cell.error("weekdays need the setting 'first day', the date of day 1")
        if cell := cells.get("shift start"):
            with naming(cell.row.place):
                fields["shift_start"] = time_of_day(cell.text(), "shift start")
        return Calendar(**fields)

    def _read_days_off(self, table: Table, notes: list[str]) -> None:
        ends = (end for row in table for span in _spans(row["date"]) for end in span)
        if self._first is None and any(_number(end) is None for end in ends):
            self.unused.append(table)
            name = table.title if table.delimiter is None else f"file {table.title!r}"
            notes.append(f"the {name} was not read, as its dates need the setting 'first day'")
            return
        for row in table:
            if row["date"].blank:
                raise row["date"].error("the cell is empty")
            for machine in self._named_machines(row["machine"]) or [None]:
                self._off[machine] += self._days(row["date"])

    def _named_machines(self, cell: Cell) -> list[Any]:
        is_one_name = isinstance(cell.value, str) and name_key(cell.value) in self._machines
        names = []
        for entry in [cell] if is_one_name else entries(cell):
            if (name := self._machines.get(name_key(entry.text()))) is None:
                hint = suggestion(entry.text(), sorted(self._machines.values()))
                hint = "; separate several by ; or |" if "," in entry.text() else hint
                raise cell.error(f"there is no machine {entry.text()!r}{hint}")
            names.append(name)
        return names

    def _day(self, cell: Cell, is_limit: bool = False) -> Day | None:
        """A limit may lie as far ahead as it likes."""
        if cell.blank:
            return None
        if (number := _number(cell)) is not None:
            if number > MAX_DAY:
                raise cell.error(
                    f"{number} is too large for a day's number; if it is a spreadsheet's number "
                    "for a date, format the cell as a date"
                )
            return number
        day = self._dates.read(cell)
        if self._first is None:
            raise cell.error("a date needs the setting 'first day', the date of day 1")
        if (day - self._first).days >= MAX_DAY and not is_limit:
            raise cell.error(f"{day} is more than {MAX_DAY:,} days after the first day")
        return day

    def _days(self, cell: Cell) -> list[Day]:
        days: list[Day] = []
        for span in _spans(cell):
            first, last = self._day(span[0]), self._day(span[-1])
            if isinstance(first, date) and isinstance(last, date):
                length = (last - first).days
            else:
                length = last - first if isinstance(first, int) and isinstance(last, int) else -1
            if first is None or len(span) > 2 or not 0 <= length <= _LONGEST_SPAN:
                raise cell.error("a span needs a first and a last day, at most ten years later")
            for step in range(length + 1):
                days.append(first + timedelta(step) if isinstance(first, date) else first + step)
        return days


def _spans(cell: Cell) -> Iterator[list[Cell]]:
    """Yield each entry of a list of days: as itself, or as the two ends of a span."""
    for entry in entries(cell):
        parts = _UNTIL.split(entry.value) if isinstance(entry.value, str) else [entry.value]
        yield [entry._replace(value=part) for part in parts]


def _number(cell: Cell) -> int | None:
    text = f"{cell.value:.15g}" if isinstance(cell.value, float) else cell.value
    return int(text) if isinstance(text, str) and re.fullmatch("[0-9]{1,15}", text) else None


def _weekdays(cell: Cell) -> Iterator[str]:
    place = f"{cell.row.place}, weekdays"
    text = re.sub(" ?[-\u2013] ?| to ", "-", cell.text())
    for entry in re.findall("[^;|, ]+", text) or [text]:
        first, last = (WEEKDAYS.index(weekday(name, place)) for name in _ends(entry))
        yield from (WEEKDAYS[(first + step) % 7] for step in range((last - first) % 7 + 1))


def _ends(entry: str) -> tuple[str, str]:
    first, dash, last = entry.partition("-")
    return first, last if dash else first
