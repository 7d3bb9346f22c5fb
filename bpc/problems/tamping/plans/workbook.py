"""A tamping plan as a workbook: a summary, and a sheet for each machine."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import date, time
from typing import Any

from bpc.framework import Result, Route
from bpc.problems.tamping.plans import summary
from bpc.problems.tamping.plans.itinerary import itineraries
from bpc.problems.tamping.plans.summary import Listing, Value
from bpc.problems.tamping.plans.text import cell_text, without_controls
from bpc.problems.tamping.problem import TampingProblem

FORMAT_VERSION = 1
SUMMARY, MACHINE, VERSION = "Summary", "Machine", "Format version"
_TITLE_LENGTH = 31


def plan_workbook(problem: TampingProblem, result: Result, routes: Sequence[Route]) -> bytes:
    """Return the content of an .xlsx file, given the result's priced routes."""
    from openpyxl import Workbook

    book = Workbook()
    book.properties.creator, book.properties.version = "bpc", str(FORMAT_VERSION)
    front = _Sheet(book.active, SUMMARY)
    front.add([problem.name or "Plan"], bold=True)
    listings = summary.figures(problem, result, routes), summary.machines(problem, routes)
    for listing in (*listings, *summary.remarks(problem, result, routes)):
        front.add([])
        front.add([listing.title], bold=True)
        front.add_table(listing)
    front.add([])
    front.add([VERSION, FORMAT_VERSION])

    titles = sheet_titles(problem)
    for machine, steps in itineraries(problem, routes).items():
        sheet = _Sheet(book.create_sheet(), titles[machine.name])
        # A title cannot hold every name. No column does, so that a row may move to another sheet.
        sheet.add([MACHINE, machine.name], bold=True, widens=False)
        sheet.add_table(summary.timetable(problem, machine.name, steps))
        sheet.cells.freeze_panes, sheet.cells.print_title_rows = "A3", "1:2"
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def sheet_titles(problem: TampingProblem) -> dict[str, str]:
    """Return a title for each machine that a spreadsheet allows, and that no other sheet has."""
    titles, taken = {}, {SUMMARY.casefold(), "history"}
    for machine in problem.machines:
        name = re.sub(r"[][:*?/\\'\U00010000-\U0010ffff]", "_", without_controls(machine.name))
        title, copies = name[:_TITLE_LENGTH], 1
        while title.casefold() in taken:
            copies += 1
            title = f"{name[: _TITLE_LENGTH - 3 - len(str(copies))]} ({copies})"
        taken.add(title.casefold())
        titles[machine.name] = title
    return titles


class _Sheet:
    """Filled from the top, and printed one page wide."""

    def __init__(self, cells: Any, title: str) -> None:
        self.cells, self._row = cells, 0
        self._widths: dict[str, int] = {}
        cells.title = title
        cells.page_setup.orientation, cells.page_setup.fitToHeight = "landscape", 0
        cells.sheet_properties.pageSetUpPr.fitToPage = True

    def add_table(self, listing: Listing) -> None:
        if listing.header:
            self.add(listing.header, bold=True)
        for row in listing.rows:
            self.add(row, widens=len(row) > 1)

    def add(self, values: Iterable[Value], bold: bool = False, widens: bool = True) -> None:
        from openpyxl.styles import Font

        self._row += 1
        for column, value in enumerate(values, 1):
            cell = self.cells.cell(self._row, column)
            cell.value = cell_text(value) if isinstance(value, str) else value
            width = min(len(str(value)), 40)
            if isinstance(value, str):
                cell.data_type, cell.quotePrefix = "s", True  # so it stays text when edited, too
            elif isinstance(value, date | time):
                cell.number_format = "ddd yyyy-mm-dd" if isinstance(value, date) else "hh:mm"
                width = len(cell.number_format)
            if bold:
                cell.font = Font(bold=True)
            if widens and width > self._widths.get(cell.column_letter, 0):
                self._widths[cell.column_letter] = width
                self.cells.column_dimensions[cell.column_letter].width = max(width, 7) + 3
