"""Tables with named columns, whose every cell knows its place in the user's file."""

import math
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from bpc.errors import InputError
from bpc.files.tables.header import (
    Column,
    Heading,
    Layout,
    heading_key,
    likeliest_header,
    locate_columns,
)
from bpc.files.tables.number_formats import Formatted
from bpc.files.tables.numbers import clock_minutes, evident_marks, readings, split_unit
from bpc.files.tables.units import unit_in_format
from bpc.inputs.validation import MAX_VALUE

MAX_ROWS = 200_000

_MOST_RANGES = 10  # of row numbers in a note
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u00ad"))
_TOTALS = {"total", "totals", "grand total", "subtotal", "sum", "summe"}
_YES = {"yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai"}
_NO = {"no", "n", "false", "0", "", "nein", "falsch", "non", "faux"}


class Unreadable(NamedTuple):
    """A workbook cell that is no name or number. It is an error only where we read one."""

    cause: str
    content: str
    is_date: bool = False  # then the content is in ISO form


Value = str | float | Unreadable
Line = tuple[int, list[Value]]  # the row's number in the file, and its cells


def tidy(text: str) -> str:
    """Remove the differences that cannot be seen in a cell: spacing and the form of accents."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def name_key(name: str) -> str:
    """Return what two spellings of one name share: all but letter case and character width."""
    return unicodedata.normalize("NFKC", name).casefold()


def texts(cells: Sequence[Value]) -> list[str]:
    """Return a row's text cells in their positions, with the other cells blank."""
    return [cell if isinstance(cell, str) else "" for cell in cells]


class Table:
    """The rows under a header.

    Parameters
    ----------
    source, title
        The file or sheet, as errors name it and, without its folder or workbook, as notes do.
    lines
        The rows that are not blank, titles and header included.
    layout
        The columns to find.
    delimiter
        What separates the cells of a text file; None for a sheet.
    """

    def __init__(
        self,
        source: str,
        title: str,
        lines: Sequence[Line],
        layout: Layout,
        delimiter: str | None = None,
    ) -> None:
        self.source = source
        self.title = title
        self.delimiter = delimiter
        self.remedy_for_marks = layout.remedy_for_marks
        self.stated_mark: str | None = None  # the decimal mark, where the user has named it
        self.taken: set[str] = set()  # the columns of which a reader has asked for a cell
        # By column, the sizes of the units that its numbers stated; None for a bare number.
        self.unit_sizes: defaultdict[str, set[float | None]] = defaultdict(set)
        if not lines:
            raise InputError(f"{source}: the table is empty")
        index, named = likeliest_header([texts(cells) for _, cells in lines], layout)
        if not named:
            names = ", ".join(column.name for column in layout.columns)
            raise InputError(f"{source}: found no header row with the columns {names}")
        number, header = lines[index]
        self.above, self.header = lines[:index], header
        self.header_place = self.place(number)
        self.columns = locate_columns(texts(header), layout, self.header_place)
        self.rows = [
            Row(self, number, cells)
            for number, cells in lines[index + 1 :]
            if cells != header and not is_comment(cells)
        ]
        if delimiter is not None:
            self._refuse_ragged(len(header), layout)

    def __iter__(self) -> Iterator["Row"]:
        return iter(self.rows)

    def by_name(self, column: str) -> dict[str, "Row"]:
        """Return the rows by the keys of their names, of which none may come twice."""
        rows: dict[str, Row] = {}
        for row in self:
            name = row[column].text()
            first = rows.setdefault(name_key(name), row)
            if first is not row:
                raise row[column].error(f"duplicate name {name!r}, first given at {first.place}")
        return rows

    def place(self, number: int) -> str:
        """Name a row of the file."""
        return f"{self.source}, {self.rows_named([number])}"

    def rows_named(self, numbers: Sequence[int]) -> str:
        """Name rows of the file, given in order: "row 4", or "lines 2-5, 9"."""
        runs: list[list[int]] = []
        for number in numbers:
            if runs and runs[-1][1] == number - 1:
                runs[-1][1] = number
            else:
                runs.append([number, number])
        shown = [f"{a}-{b}" if a < b else str(a) for a, b in runs[:_MOST_RANGES]]
        more = f" and others, {len(numbers)} in all" if len(runs) > _MOST_RANGES else ""
        noun = "row" if self.delimiter is None else "line"
        return f"{noun}{'s' * (len(numbers) > 1)} {', '.join(shown)}{more}"

    def decimal_mark(self, text: str) -> str | None:
        """Return the mark with which to read a number such as 1,234, if anything settles it."""
        if self.stated_mark:
            return self.stated_mark
        if len(self._evident_marks) == 1:
            return next(iter(self._evident_marks))
        if not self._evident_marks and self.delimiter == "," and "." in text:
            return "."  # programs that write decimal commas do not also separate with commas
        return None

    @cached_property
    def _evident_marks(self) -> set[str]:
        positions = [at for at, heading in self.columns.values() if not heading.column.holds_names]
        cells = (row.value_at(position) for row in self for position in positions)
        return evident_marks(cell for cell in cells if isinstance(cell, str))

    def _refuse_ragged(self, width: int, layout: Layout) -> None:
        """Refuse rows whose cells may have slipped into other columns."""
        least = 1 + max(self.columns[c.name][0] for c in layout.columns if c.required)
        narrowest = min((len(row.cells) for row in self), default=width)
        for row in self:
            count = len(row.cells)
            # An empty cell after the last column is harmless only if every row has it.
            if count > max(width, narrowest) or any(row.cells[width:]):
                raise InputError(
                    f"{row.place}: {count} cells under a header of {width}; "
                    f"put quotes around a value that contains {self.delimiter!r}"
                )
            if count < least:
                raise InputError(
                    f"{row.place}: only {count} of the header's {width} cells; "
                    "complete the row, or start it with # if it is a remark"
                )


def is_comment(cells: Sequence[Value]) -> bool:
    """Whether a row is marked as a remark."""
    # A lone cell only: "#12" at the head of a full row is a job's name.
    first = cells[0]
    return isinstance(first, str) and first.startswith("#") and all(c == "" for c in cells[1:])


@dataclass(frozen=True)
class Row:
    """A row of a table. Index it by a column's documented name."""

    table: Table
    number: int
    cells: list[Value]

    @property
    def place(self) -> str:
        return self.table.place(self.number)

    def __getitem__(self, column: str) -> "Cell":
        if column not in self.table.columns:
            return Cell(self, Heading(Column(column)), "")
        position, heading = self.table.columns[column]
        self.table.taken.add(column)
        return Cell(self, heading, self.value_at(position))

    def value_at(self, position: int) -> Value:
        return self.cells[position] if position < len(self.cells) else ""


class Cell(NamedTuple):
    """A cell, blank if its column is absent. Each conversion refuses what does not fit."""

    row: Row
    heading: Heading
    value: Value

    @property
    def blank(self) -> bool:
        return self.value == ""

    def error(self, cause: str) -> InputError:
        """Make an error that names this cell."""
        return InputError(f"{self.row.place}, {self.heading.column.name}: {cause}")

    def text(self) -> str:
        """Read a name. The number 12 in a workbook is the same name as the text 12."""
        if isinstance(self.value, Unreadable):
            raise self.error(self.value.cause)
        if self.blank:
            is_total = _TOTALS & {heading_key(text) for text in texts(self.row.cells)}
            raise self.error("the cell is empty" + ("; remove a row of totals" if is_total else ""))
        return self.value if isinstance(self.value, str) else f"{self.value:.15g}"

    def flag(self) -> bool:
        """Read yes or no; a blank is no."""
        word = "" if self.blank else self.text().casefold()
        if word not in _YES | _NO:
            raise self.error(f"expected yes or no, found {self.text()!r}")
        return word in _YES

    def signed(self) -> float:
        """Read a number, converted to the column's default unit."""
        value, own_unit = self._number()
        unit = self.heading.unit if own_unit is None else own_unit
        if value:
            self.row.table.unit_sizes[self.heading.column.name].add(own_unit)
        if not math.isfinite(value) or abs(value) > MAX_VALUE:
            raise self.error(f"{self.text()} is out of range; the limit is {MAX_VALUE:g}")
        # Fifteen digits, so that 1.1 hours are 66 minutes and not 66.00000000000001.
        return value if unit == 1 else float(f"{value * unit:.15g}")

    def amount(self) -> float:
        """Read a number that is not negative."""
        value = self.signed()
        if value < 0:
            raise self.error(f"{self.text()} is negative")
        return value

    def minutes(self) -> float:
        """Read a length of time: a number in the column's unit, or ``h:mm``."""
        minutes = clock_minutes(self.text())
        if minutes is None:
            return self.amount()
        if {"min", "mins", "minutes"} & set(heading_key(self.heading.text).split()):
            raise self.error(
                f"{self.text()!r} under {self.heading.text!r} may be h:mm or min:s; "
                f"write a number of minutes, or head the column '{self.heading.column.name} (h:mm)'"
            )
        self.row.table.unit_sizes[self.heading.column.name].add(60.0)
        return minutes

    def _number(self) -> tuple[float, float | None]:
        """Return the number, and the size of the unit that the cell itself states, if any."""
        value, units = self.value, self.heading.column.units
        # Coordinates have no unit: they are only drawn, so that a format cannot harm them.
        if isinstance(value, Formatted) and units:
            try:
                return float(value), unit_in_format(value.shown, self.heading)
            except InputError as error:
                raise self.error(str(error)) from None
        if isinstance(value, float):
            return float(value), None
        digits, unit = split_unit(self.text())
        if unit in units:
            return self._parse(digits), units[unit]
        return self._parse(self.text()), None

    def _parse(self, text: str) -> float:
        values = readings(text)
        distinct = set(values.values())
        if len(distinct) == 1:
            return distinct.pop()
        if not values:
            raise self.error(f"expected a number, found {text[:60]!r}")
        if mark := self.row.table.decimal_mark(text):
            return values[mark]
        raise self.error(
            f"{text!r} may be {min(distinct):g} or {max(distinct):g}; "
            + self.row.table.remedy_for_marks
        )
