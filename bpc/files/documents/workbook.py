"""A workbook with a summary, and further sheets that each hold one table."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import date, time
from typing import Any

from bpc.files.documents.listing import Listing, Value
from bpc.files.documents.text import cell_text, without_controls

FORMAT_VERSION = 1
SUMMARY = "Summary"
_TITLE_LENGTH = 31


class Book:
    """Begins with a sheet that has the plan's name and some tables."""

    def __init__(self, name: str, summary: Iterable[Listing]) -> None:
        from openpyxl import Workbook

        self._book = Workbook()
        self._book.properties.creator, self._book.properties.version = "bpc", str(FORMAT_VERSION)
        front = _Sheet(self._book.active, SUMMARY)
        front.add([name or "Plan"], bold=True)
        for listing in summary:
            front.add([])
            front.add([listing.title], bold=True)
            front.add_table(listing)
        front.add([])
        front.add(["Format version", FORMAT_VERSION])

    def add(self, title: str, listing: Listing, above: Sequence[Value] = ()) -> None:
        """Add a sheet, whose header and the row `above` it stay in view."""
        sheet, rows = _Sheet(self._book.create_sheet(), title), 2 if above else 1
        if above:
            sheet.add(above, bold=True, widens=False)
        sheet.add_table(listing)
        sheet.cells.freeze_panes, sheet.cells.print_title_rows = f"A{rows + 1}", f"1:{rows}"

    def content(self) -> bytes:
        """Return that of an .xlsx file."""
        stream = io.BytesIO()
        self._book.save(stream)
        return stream.getvalue()


def sheet_titles(names: Iterable[str]) -> dict[str, str]:
    """Return a title for each name that a spreadsheet allows, and that no other sheet has."""
    titles, taken = {}, {SUMMARY.casefold(), "history"}
    for given in names:
        name = re.sub(r"[][:*?/\\'\U00010000-\U0010ffff]", "_", without_controls(given))
        title, copies = name[:_TITLE_LENGTH], 1
        while title.casefold() in taken:
            copies += 1
            title = f"{name[: _TITLE_LENGTH - 3 - len(str(copies))]} ({copies})"
        taken.add(title.casefold())
        titles[given] = title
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
