"""For a problem's plans as CSV, workbook or page, in all of which users' names stay text."""

from typing import TYPE_CHECKING

from bpc.lazy import on_demand

if TYPE_CHECKING:
    from bpc.files.documents.listing import Listing, Value, aligned, standing
    from bpc.files.documents.page import page, section
    from bpc.files.documents.page_map import PageMap
    from bpc.files.documents.reading import name_finder, plan_tables, require_version
    from bpc.files.documents.text import csv_file, csv_text, markup_text
    from bpc.files.documents.workbook import Book, sheet_titles

__all__ = [
    "Book",
    "Listing",
    "PageMap",
    "Value",
    "aligned",
    "csv_file",
    "csv_text",
    "markup_text",
    "name_finder",
    "page",
    "plan_tables",
    "require_version",
    "section",
    "sheet_titles",
    "standing",
]

__getattr__, __dir__ = on_demand(__name__)
