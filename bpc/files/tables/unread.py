"""Name whatever a table holds that its reader has not taken."""

from collections.abc import Iterator, Sequence

from bpc.files.tables.header import heading_key
from bpc.files.tables.table import Table, Unreadable, Value, is_comment


def table_notes(table: Table) -> list[str]:
    """Return the notes on a table. Call this once its reader has taken all that it uses."""
    notes = (*_above(table), *_columns(table), *_remarks_in_headings(table), *_units(table))
    return [f"{table.title}: {note}" for note in notes]


def not_read(noun: str, names: Sequence[str]) -> list[str]:
    """Say that the named files, sheets or columns were not read, if there are any."""
    if not names:
        return []
    if len(names) == 1:
        return [f"the {noun} {names[0]!r} was not read"]
    return [f"the {noun}s {', '.join(map(repr, names))} were not read"]


def column_letters(position: int) -> str:
    """Return a spreadsheet's name for a column, counted from 0."""
    rest, last = divmod(position, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


def _above(table: Table) -> Iterator[str]:
    for number, cells in table.above:
        # Excel takes its delimiter from a first line such as "sep=;".
        filled = [cell for cell in cells if cell not in ("", "sep=")]
        if filled and not is_comment(cells):
            yield f"{table.rows_named([number])}, above the header, was not read: {_quoted(filled)}"


def _columns(table: Table) -> Iterator[str]:
    filled: dict[int, list[int]] = {}
    first: dict[int, Value] = {}
    for row in table:
        for position, cell in enumerate(row.cells):
            if cell != "":
                filled.setdefault(position, []).append(row.number)
                first.setdefault(position, cell)
    known = {position: name in table.taken for name, (position, _) in table.columns.items()}
    headed = {position: cell for position, cell in enumerate(table.header) if cell != ""}
    # An unknown heading counts even above empty cells: it may be a remark beside the table.
    names = [
        _shown(cell, 100)
        for position, cell in headed.items()
        if position not in known or (position in filled and not known[position])
    ]
    yield from not_read("column", names)
    for position in sorted(filled.keys() - headed.keys()):
        more = ", ..." if len(filled[position]) > 1 else ""
        yield (
            f"column {column_letters(position)} has no heading and was not read "
            f"({table.rows_named(filled[position])}): {_quoted([first[position]])}{more}"
        )


def _remarks_in_headings(table: Table) -> Iterator[str]:
    for name, (_, heading) in table.columns.items():
        spellings = (name, *heading.column.aliases)
        if (
            not (heading.column.units or heading.column.family)
            and heading_key(heading.text) not in spellings
        ):
            yield f"the brackets in the heading {heading.text!r} were not read"


def _units(table: Table) -> Iterator[str]:
    for name, (_, heading) in table.columns.items():
        sizes = table.unit_sizes[name]
        if None in sizes and sizes - {None, 1.0} and not heading.states_unit:
            yield (
                f"only some cells under {heading.text!r} state a unit; "
                f"the others were read in {next(iter(heading.column.units))}"
            )


def _quoted(cells: Sequence[Value]) -> str:
    return ", ".join(repr(_shown(cell, 60)) for cell in cells[:5]) + ", ..." * (len(cells) > 5)


def _shown(cell: Value, width: int) -> str:
    if isinstance(cell, Unreadable):
        cell = cell.content
    text = cell if isinstance(cell, str) else f"{cell:.15g}"
    return text if len(text) <= width else text[:width] + "..."
