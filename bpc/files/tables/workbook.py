"""Tables from the sheets of an Excel workbook."""

import io
import warnings
import zipfile
from collections.abc import Callable, Container, Sequence
from pathlib import Path

from bpc.errors import InputError
from bpc.files.tables.header import HEADER_ROWS, Layout, likeliest_header
from bpc.files.tables.names import assign_tables
from bpc.files.tables.sheet import Sheet, asks_to_calculate, is_empty
from bpc.files.tables.table import Table, texts
from bpc.files.tables.unread import not_read
from bpc.files.text import MAX_BYTES


def read_workbook(path: Path, layouts: Sequence[Layout], notes: list[str]) -> dict[str, Table]:
    """Read the sheets named after the layouts, and name the others in the notes."""

    def choose(titles: list[str]) -> list[tuple[Layout, str]]:
        return assign_tables({title: title for title in titles}, layouts, str(path), "sheet")

    sheets = _load(path, choose, notes)
    return {layout.name: _table(path, layout, title, own, notes) for layout, title, own in sheets}


def read_like_sheets(
    path: Path, layout: Layout, notes: list[str], but: Container[str] = ()
) -> dict[str, Table]:
    """Read each sheet that has the layout's first column, by title. Those in `but` are ignored."""
    tables, others = {}, []
    for _, title, sheet in _load(path, lambda titles: [(layout, own) for own in titles], notes):
        if title in but or not sheet.lines:
            continue
        rows = [texts(cells) for _, cells in sheet.lines[:HEADER_ROWS]]
        if likeliest_header(rows, Layout(layout.name, layout.columns[:1]))[1]:
            tables[title] = _table(path, layout, title, sheet, notes)
        else:
            others.append(title)
    notes += not_read("sheet", others)
    return tables


def sheet_names(path: Path) -> list[str]:
    """Return the titles of a workbook's sheets."""
    titles: list[str] = []

    def choose_none(found: list[str]) -> list[tuple[Layout, str]]:
        titles.extend(found)
        return []

    _load(path, choose_none, [])
    return titles


def _table(path: Path, layout: Layout, title: str, sheet: Sheet, notes: list[str]) -> Table:
    table = Table(f"{path}, sheet {title!r}", f"sheet {title!r}", sheet.lines, layout)
    notes += (f"{table.title}: {note}" for note in sheet.notes(table))
    return table


def _load(
    path: Path, choose: Callable[[list[str]], list[tuple[Layout, str]]], notes: list[str]
) -> list[tuple[Layout, str, Sheet]]:
    """Return the chosen sheets, and name the others in the notes."""
    try:
        import openpyxl
    except ImportError as error:
        raise InputError(
            f"{path}: reading a workbook needs openpyxl: run pip install 'bpc-routing[excel]', "
            "or save the sheets as CSV files in a folder"
        ) from error

    try:
        content = _content(path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            values = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
            titles = [sheet.title for sheet in values.worksheets]
            stale = _is_stale(content)
            sheets = {}
            for layout, title in choose(titles):
                source = f"{path}, sheet {title!r}"
                sheets[title] = layout, title, Sheet(values[title], formulas[title], source, stale)
            others = [title for title in values.sheetnames if title not in sheets]
            # A chart on a sheet of its own is not among the worksheets.
            unread = [
                title for title in others if title not in titles or not is_empty(values[title])
            ]
    except InputError:
        raise
    except Exception as error:  # a damaged file fails anywhere in zipfile, expat or openpyxl
        raise InputError(
            f"{path}: not a readable .xlsx workbook ({error!r}); save it as .xlsx, with no password"
        ) from error
    notes += not_read("sheet", unread)
    return list(sheets.values())


def _is_stale(content: bytes) -> bool:
    # openpyxl cannot tell: it takes a workbook that does not say so to ask for calculation too.
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = [name for name in archive.namelist() if name.lower().endswith("workbook.xml")]
        return any(asks_to_calculate(archive.read(name)) for name in parts)


def _content(path: Path) -> bytes:
    """Return the workbook as an archive without compression, in which no size can be a lie."""
    unpacked = io.BytesIO()
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path}: the file is beyond the limit of {MAX_BYTES // 2**20} MiB")
        with zipfile.ZipFile(path) as archive, zipfile.ZipFile(unpacked, "w") as copy:
            members = archive.infolist()
            if sum(member.file_size for member in members) > MAX_BYTES:
                raise InputError(
                    f"{path}: the workbook unpacks to more than {MAX_BYTES // 2**20} MiB"
                )
            for member in members:
                # zipfile bounds what it unpacks only for these methods, and only if asked to.
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise zipfile.BadZipFile("a compression method that workbooks do not use")
                with archive.open(member) as stream:
                    data = stream.read(member.file_size)
                if b"<!ENTITY" in data and member.filename.endswith((".xml", ".rels")):
                    raise zipfile.BadZipFile("XML entities, which can grow without bound")
                copy.writestr(member.filename, data)
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from error
    return unpacked.getvalue()
