"""A plan that comes back as CSV or as a workbook, perhaps edited by hand."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

from bpc.errors import InputError
from bpc.files.documents.text import cell_text, csv_text
from bpc.files.documents.workbook import SUMMARY
from bpc.files.json_text import looks_like_json
from bpc.files.tables.delimited import parse_table
from bpc.files.tables.header import Layout
from bpc.files.tables.table import Row, Table, name_key, tidy
from bpc.files.tables.workbook import read_like_sheets
from bpc.files.text import read_text


def plan_tables(path: Path, layout: Layout, notes: list[str]) -> dict[str, Table] | None:
    """Return the tables by their sheets' titles, or a text's under "".

    Return None if it is a solution of another format after all.
    """
    if path.suffix.lower() == ".xlsx":
        if sheets := read_like_sheets(path, layout, notes, but=[SUMMARY]):
            return sheets
        column = layout.columns[0].name
        raise InputError(f"{path}: this is no plan, as no sheet has a column {column!r}")
    text = read_text(path, notes=notes)
    if looks_like_json(text) or re.search(r"^\s*route[\s#]*\d+\s*(:|\")", text, re.I | re.M):
        return None
    if path.suffix.lower() == ".html":
        raise InputError(f"{path}: a page cannot be read back; use the plan's .csv or .xlsx")
    return {"": parse_table(text, str(path), path.name, layout)}


def require_version(row: Row, latest: int) -> None:
    """Refuse a row that a later release has written."""
    version = row["format version"]
    if not version.blank and version.amount() > latest:
        raise version.error(f"this version of bpc reads plans up to {latest}")


def name_finder(names: Iterable[str]) -> Callable[[str], str]:
    """Return what gives the name that a cell stands for, however it was guarded or retyped."""
    names = list(names)
    exact = {tidy(form(name)): name for form in (str, cell_text, csv_text) for name in names}
    loose = {name_key(text): name for text, name in exact.items()}
    return lambda text: exact.get(text) or loose.get(name_key(text), text)
