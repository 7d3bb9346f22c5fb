"""Tables from a folder of delimited text files."""

import csv
import io
import os
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from bpc.errors import InputError
from bpc.files.tables.header import HEADER_ROWS, Layout, likeliest_header
from bpc.files.tables.litter import is_litter
from bpc.files.tables.names import assign_tables
from bpc.files.tables.table import MAX_ROWS, Line, Table, texts, tidy
from bpc.files.tables.unread import not_read
from bpc.files.text import read_text, valid_unicode

_SUFFIXES = (".csv", ".tsv", ".txt")
_DELIMITERS = ",;\t|"
_SAMPLE = 100_000  # characters in which to find the delimiter; under the csv module's field limit


def read_folder(
    folder: Path, layouts: Sequence[Layout], encoding: str | None, notes: list[str]
) -> dict[str, Table]:
    """Read the files named after the layouts, and name the others in the notes."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder}: cannot list the folder: {error.strerror}") from error
    titles = {
        path.name: path.stem
        for path in paths
        # Editors and file managers leave hidden companions, such as "._jobs.csv".
        if path.suffix.lower() in _SUFFIXES and not path.name.startswith((".", "~"))
    }
    pairs = assign_tables(titles, layouts, str(folder), "CSV file")
    used = {name for _, name in pairs}
    others = [path for path in paths if path.name not in used and not is_litter(path)]
    notes += not_read("file", [path.name for path in others if not os.path.isdir(path)])
    notes += not_read("folder", [path.name for path in others if os.path.isdir(path)])
    tables = {}
    for layout, name in pairs:
        text = read_text(folder / name, encoding, notes=notes)
        tables[layout.name] = parse_table(text, str(folder / name), valid_unicode(name), layout)
    return tables


def parse_table(text: str, source: str, title: str, layout: Layout) -> Table:
    """Read delimited text, which errors name as `source` and notes as `title`."""

    def columns_named(delimiter: str) -> int:
        lines = _split(text[:_SAMPLE], delimiter, source, strict=False)
        rows = [texts(cells) for _, cells in islice(lines, HEADER_ROWS)]
        return likeliest_header(rows, layout)[1]

    # The header decides: counting separators would be misled by decimal commas and titles.
    delimiter = max(_DELIMITERS, key=columns_named)
    lines = list(_split(text, delimiter, source, strict=True))
    return Table(source, title, lines, layout, delimiter)


def _split(text: str, delimiter: str, source: str, *, strict: bool) -> Iterator[Line]:
    """Yield the rows that are not blank. Unless strict, an open quote swallows the rest."""
    stream = io.StringIO(text, newline=None)
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True, strict=strict)
    number, count = 1, 0
    try:
        for cells in reader:
            if any(tidied := [tidy(cell) for cell in cells]):
                count += 1
                if count > MAX_ROWS:
                    raise InputError(f"{source}: more than {MAX_ROWS:,} rows")
                yield number, list(tidied)
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{source}, line {number}: a quote is misplaced or never closed ({error})"
        ) from error
