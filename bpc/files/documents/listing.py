"""Tables that a workbook, a page and the terminal all show."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, time
from typing import NamedTuple

from bpc.result import Result

Value = str | int | float | date | time | None

_WIDEST = 40  # a longer text does not widen its column


class Listing(NamedTuple):
    """A table with a title. It may lack a header."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Value]]


def standing(result: Result) -> list[list[Value]]:
    """Return the rows that say how good a solution is known to be."""
    if result.status == "optimal":
        return [["Status", "optimal: nothing is cheaper"]]
    rows: list[list[Value]] = [["Status", "not proven optimal"]]
    if result.lower_bound is not None:
        rows.append(["No plan costs less than", round(result.lower_bound, 2)])
    return rows


def aligned(tables: Sequence[Sequence[Mapping[str, str]]]) -> Iterator[list[str]]:
    """Yield each table as a header and its lines, all in the same columns.

    A heading begins with ">" if its column is set flush right. An empty column is left out.
    """
    rows = [row for table in tables for row in table]
    keys = [key for key in (rows[0] if rows else ()) if any(row[key] for row in rows)]
    header = {key: key.lstrip(">") for key in keys}
    widths = {key: min(max(len(row[key]) for row in (header, *rows)), _WIDEST) for key in keys}

    def line(row: Mapping[str, str]) -> str:
        cells = (f"{row[key]:{'>' if key[0] == '>' else '<'}{n}}" for key, n in widths.items())
        return "  ".join(["", *cells]).rstrip()

    for table in tables:
        yield [line(row) for row in (header, *table)]
