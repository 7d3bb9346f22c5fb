"""The cells of one sheet of a workbook, and what the sheet shows beyond their values."""

import datetime
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from bpc.errors import InputError
from bpc.files.tables.number_formats import (
    Formatted,
    NumberFormat,
    leading_time_part,
    number_format,
)
from bpc.files.tables.table import MAX_ROWS, Line, Table, Unreadable, Value, tidy
from bpc.files.tables.unread import column_letters

MAX_COLUMNS = 256  # columns further right are not read

_SHEET_ROWS = 1_048_576  # the most that the format allows
_RECALCULATE = (
    "open the workbook in a spreadsheet program, recalculate it "
    "(Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it"
)
# A read-only sheet of openpyxl offers none of these, so they are looked up in its XML.
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col)( [^<>]*?\bhidden="(?:1|true)"[^<>]*)')
_ATTRIBUTE = re.compile(rb'\b(r|min|max)="(\d{1,9})"')
_DRAWING = re.compile(rb"<(?:\w+:)?(?:drawing|legacyDrawing) ")
_CONTENT = re.compile(rb"<(?:\w+:)?(?:v|f|is)(?: [^<>]*)?>(?!</)")
_ASKS_TO_CALCULATE = re.compile(rb'\s(?:fullCalcOnLoad="(?:1|true)"|calcOnSave="(?:0|false)")')
# Each spreadsheet shows these built-in formats in its own currency; openpyxl spells it "$".
_LOCAL_CURRENCY = (5, 6, 7, 8, 42, 44)


def asks_to_calculate(xml: bytes) -> bool:
    """Whether a workbook or a sheet says that the saved results of its formulas are not current."""
    tags = re.findall(rb"<(?:\w+:)?(?:calcPr|sheetCalcPr)\s[^<>]*", xml)
    return any(map(_ASKS_TO_CALCULATE.search, tags))


def is_empty(sheet: Any) -> bool:
    """Whether a sheet has neither a filled cell nor a drawing."""
    xml = _xml(sheet)
    return not _CONTENT.search(xml) and not _DRAWING.search(xml)


class Sheet:
    """The rows of a sheet that are not blank.

    Parameters
    ----------
    values, formulas
        The sheet as openpyxl reads it with and without the saved results of formulas. Only the
        formulas tell an empty cell from one that was never calculated.
    source
        The sheet, as messages name it.
    stale
        Whether the workbook asks to be calculated.
    """

    def __init__(self, values: Any, formulas: Any, source: str, stale: bool) -> None:
        self._xml = _xml(values)
        self._visible = values.sheet_state == "visible"
        self._stale = stale or asks_to_calculate(self._xml)
        self._rows: dict[int, list[Value]] = {}
        self._formulas: defaultdict[int, dict[int, Any]] = defaultdict(dict)  # by column and row
        self._struck: defaultdict[int, list[int]] = defaultdict(list)  # rows, by column
        self._too_wide = False
        # Some programs state a wrong size for the sheet, which would cut rows off.
        values.reset_dimensions()
        formulas.reset_dimensions()
        pairs = zip(values.iter_rows(), formulas.iter_rows(), strict=True)
        for number, (row, formula_row) in enumerate(pairs, start=1):
            self._add_row(number, row, formula_row)
            if len(self._rows) > MAX_ROWS or number > _SHEET_ROWS:
                raise InputError(f"{source}: more than {MAX_ROWS:,} rows")
        if self._stale:
            self._mark_placeholders()
        self._fill_merged()

    @property
    def lines(self) -> list[Line]:
        return list(self._rows.items())

    def notes(self, table: Table) -> Iterator[str]:
        """Say where the table that was read differs from the one that the user sees."""
        headings = {position: heading.text for position, heading in table.columns.values()}
        hidden_rows, hidden_columns = self._hidden()
        if not self._visible:
            yield "the sheet is hidden, but was read"
        for position, text in headings.items():
            if any(first <= position + 1 <= last for first, last in hidden_columns):
                yield f"the column {text!r} is hidden, but was read"
        struck = {number for position in headings for number in self._struck[position]}
        for marked, kind in ((hidden_rows, "hidden or filtered"), (struck, "struck-through")):
            if numbers := [row.number for row in table if row.number in marked]:
                yield f"{kind} cells were read like any other ({table.rows_named(numbers)})"
        calculated = [repr(text) for position, text in headings.items() if self._formulas[position]]
        if self._stale and calculated:
            yield (
                f"the formulas under {', '.join(calculated)} were read as saved, but the workbook "
                f"asks to be calculated; if they may be out of date, {_RECALCULATE}"
            )
        if self._too_wide:
            yield f"the cells right of column {column_letters(MAX_COLUMNS - 1)} were not read"
        if _DRAWING.search(self._xml):
            yield "its comments, text boxes or pictures were not read"

    def _add_row(self, number: int, row: Any, formula_row: Any) -> None:
        cells = list(map(_value, row[:MAX_COLUMNS], formula_row))
        self._too_wide |= any(cell.value is not None for cell in formula_row[MAX_COLUMNS:])
        has_formula = False
        for position, value in enumerate(cells):
            if formula_row[position].data_type == "f":
                self._formulas[position][number] = formula_row[position].value, row[position].value
                has_formula = True
            if value != "" and _is_struck(row[position]):
                self._struck[position].append(number)
        if any(cell != "" for cell in cells) or (has_formula and self._stale):
            self._rows[number] = cells

    def _mark_placeholders(self) -> None:
        """Libraries that cannot calculate save 0. Other results in its column show that one did."""
        for position, column in self._formulas.items():
            if all(not saved or saved == datetime.time() for _, saved in column.values()):
                for number, (formula, _) in column.items():
                    self._rows[number][position] = _uncalculated(formula)
        self._rows = {n: row for n, row in self._rows.items() if any(cell != "" for cell in row)}

    def _fill_merged(self) -> None:
        """Give a cell that is merged downwards to each of its rows, not only to the first."""
        from openpyxl.utils import range_boundaries

        rows = self._rows
        for cells in _MERGED.findall(self._xml):
            left, top, _, bottom = range_boundaries(cells.decode())
            if left <= len(rows.get(top, [])):
                for number in range(top + 1, min(bottom, next(reversed(rows))) + 1):
                    if row := rows.get(number):
                        row.extend([""] * (left - len(row)))
                        row[left - 1] = rows[top][left - 1]

    def _hidden(self) -> tuple[set[int], list[tuple[int, int]]]:
        """Return the hidden rows, and the first and last of each run of hidden columns."""
        rows, columns = set(), []
        for tag, text in _HIDDEN.findall(self._xml):
            numbers = defaultdict(int, {key: int(n) for key, n in _ATTRIBUTE.findall(text)})
            if tag == b"row":
                rows.add(numbers[b"r"])
            else:
                columns.append((numbers[b"min"], numbers[b"max"]))
        return rows, columns


def _xml(sheet: Any) -> bytes:
    with sheet._get_source() as stream:
        return bytes(stream.read())


def _is_struck(cell: Any) -> bool:
    try:
        return bool(cell.font.strike)
    except IndexError:  # some programs write no fonts
        return False


def _uncalculated(formula: object) -> Unreadable:
    return Unreadable(
        f"the formula has no saved result, as it was never calculated; {_RECALCULATE}",
        formula if isinstance(formula, str) else "a formula",
    )


def _value(cell: Any, formula_cell: Any) -> Value:
    value = cell.value
    if value is None:
        # A formula whose result is the empty text has the type "str".
        if formula_cell.data_type == "f" and cell.data_type != "str":
            return _uncalculated(formula_cell.value)
        return ""
    if cell.data_type == "e":
        return Unreadable(f"the cell holds the error {value!r}", str(value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return _number(value, cell.number_format)
    if isinstance(value, datetime.time | datetime.timedelta | datetime.date):
        return _time(value, cell.number_format)
    return tidy(str(value))


def _number(value: float, code: str) -> float:
    from openpyxl.styles.numbers import BUILTIN_FORMATS

    shown = number_format(code)
    is_plain = shown.scale == 1 and not shown.label
    if is_plain or any(code == BUILTIN_FORMATS[key] for key in _LOCAL_CURRENCY):
        return float(value)
    return Formatted(value, shown)


def _time(value: datetime.time | datetime.timedelta | datetime.date, code: str) -> Value:
    part = leading_time_part(code)
    if not part:
        cause = f"the cell's format {code[:60]!r} makes the number a time; put its unit in quotes"
        return Unreadable(cause, str(value))
    if isinstance(value, datetime.date):
        day = f"{value:%Y-%m-%d}"
        remedy = "format it as text and retype"
        if value.year < 1905:  # 24:00 as a time of day is the first day of the calendar
            remedy = "for a length of time, use the format [h]:mm"
        content = f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
        return Unreadable(f"the cell holds the date {day}; {remedy}", content, value.year >= 1905)
    if isinstance(value, datetime.time):
        value = datetime.timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if part != "h":  # unlike 2:30 in hours, this cannot have been meant as anything else
        return Formatted(value.total_seconds() / 60, NumberFormat(code, "min"))
    minutes, seconds = divmod(round(value.total_seconds()), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
