"""For a problem that is read from a folder of CSV files or from a workbook."""

from typing import TYPE_CHECKING

from bpc.lazy import on_demand

if TYPE_CHECKING:
    from bpc.files.tables.dates import Dates, entries
    from bpc.files.tables.delimited import named_columns, parse_table, read_folder
    from bpc.files.tables.frames import frame_table
    from bpc.files.tables.header import Column, Heading, Headings, Layout, heading_key, unknown_unit
    from bpc.files.tables.measures import KILOMETRES, MINUTES, MONEY, money_per
    from bpc.files.tables.positions import degrees, flat_map
    from bpc.files.tables.table import Cell, Row, Table, name_key, tidy
    from bpc.files.tables.unread import table_notes
    from bpc.files.tables.workbook import read_like_sheets, read_workbook

__all__ = [
    "KILOMETRES",
    "MINUTES",
    "MONEY",
    "Cell",
    "Column",
    "Dates",
    "Heading",
    "Headings",
    "Layout",
    "Row",
    "Table",
    "degrees",
    "entries",
    "flat_map",
    "frame_table",
    "heading_key",
    "money_per",
    "name_key",
    "named_columns",
    "parse_table",
    "read_folder",
    "read_like_sheets",
    "read_workbook",
    "table_notes",
    "tidy",
    "unknown_unit",
]

__getattr__, __dir__ = on_demand(__name__)
