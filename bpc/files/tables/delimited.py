"""Tables from a folder of delimited text files."""

import csv
import io
import os
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from bpc.errors import InputError
from bpc.files.tables.header import HEADER_ROWS, Headings, Layout
from bpc.files.tables.litter import is_litter
from bpc.files.tables.names import SUFFIXES, assign_tables
from bpc.files.tables.table import MAX_ROWS, Line, Table, texts, tidy
from bpc.files.tables.unread import not_read
from bpc.files.text import read_text, valid_unicode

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
        if path.suffix.lower() in SUFFIXES and not path.name.startswith((".", "~"))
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
    # The header decides: counting separators would be misled by decimal commas and titles.
    delimiter = max(_DELIMITERS, key=lambda own: len(named_columns(text, layout, own)))
    lines = list(_split(text, delimiter, source, strict=True))
    return Table(source, title, lines, layout, delimiter)


def named_columns(text: str, layout: Layout, delimiters: str = _DELIMITERS) -> set[str]:
    """Return the columns of a layout that the likeliest header of a text names."""
    best, headings = set[str](), Headings(layout.columns)
    for delimiter in delimiters:
        for _, cells in islice(_split(text[:_SAMPLE], delimiter, "", strict=False), HEADER_ROWS):
            best = max(best, headings.named(texts(cells)), key=len)
    return best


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
