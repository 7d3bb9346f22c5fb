"""Which file of a folder, or sheet of a workbook, holds which table."""

import difflib
from collections.abc import Mapping, Sequence

from bpc.errors import InputError
from bpc.files.tables.header import Layout, heading_key

SUFFIXES = (".csv", ".tsv", ".txt")  # of the files in a folder that may hold a table


def assign_tables(
    titles: Mapping[str, str], layouts: Sequence[Layout], source: str, kind: str
) -> list[tuple[Layout, str]]:
    """Pair each layout that is present with its file or sheet.

    ``titles`` maps a file or sheet to its title (a file's name without the extension); ``kind``
    says in messages which of the two they are.
    """
    keys = {name: _key(title) for name, title in titles.items()}
    pairs = []
    for layout in layouts:
        found = [name for name, title in titles.items() if holds(title, layout)]
        if len(found) > 1:
            raise InputError(
                f"{source}: both {found[0]!r} and {found[1]!r} hold the {layout.name}; keep one"
            )
        if found:
            pairs.append((layout, found[0]))
            continue
        for name, key in keys.items():
            if difflib.get_close_matches(layout.name, [key], cutoff=0.85):
                raise InputError(
                    f"{source}: unknown {kind} {name!r}; did you mean {layout.name!r}?"
                )
        if layout.required:
            present = ", ".join(map(repr, list(titles)[:10])) or "none"
            raise InputError(f"{source}: no {kind} named {layout.name!r} (found: {present})")
    return pairs


def holds(title: str, layout: Layout) -> bool:
    """Whether a file or a sheet is named after a table."""
    return _key(title) in (layout.name, layout.name.removesuffix("s"))


def _key(title: str) -> str:
    # Online spreadsheets save the sheet "jobs" of "Week 12" as "Week 12 - jobs.csv".
    return heading_key(title.rpartition(" - ")[2])
