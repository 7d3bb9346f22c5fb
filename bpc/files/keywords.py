"""The syntax that CVRPLIB takes from TSPLIB: `KEY : value` fields and sections of numbers."""

import re
import reprlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from bpc.errors import InputError
from bpc.files.text import Line, content_lines, suggestion
from bpc.inputs.validation import MAX_VALUE, Array

_KEYWORD = re.compile(r"(?!(?:nan|inf|infinity)\b)([a-z]\w*)\s*[:=]?\s*(.*)", re.IGNORECASE)

# For each triangular layout: whether it runs along the rows of the lower triangle, and whether it
# has the diagonal. Down the columns of one triangle is along the rows of the other.
_TRIANGLES = {
    "LOWER_ROW": (True, False),
    "UPPER_COL": (True, False),
    "LOWER_DIAG_ROW": (True, True),
    "UPPER_DIAG_COL": (True, True),
    "UPPER_ROW": (False, False),
    "LOWER_COL": (False, False),
    "UPPER_DIAG_ROW": (False, True),
    "LOWER_DIAG_COL": (False, True),
}
LAYOUTS = ("FULL_MATRIX", *_TRIANGLES)


@dataclass
class Entry:
    """A field with its `value`, or a section with its `rows`."""

    key: str
    line: Line
    value: str
    rows: list[Line] = field(default_factory=list)

    def choice(self, supported: Collection[str]) -> str:
        """Return the value in capitals, if it is among the supported ones."""
        value = self.value.upper()
        if value not in supported:
            raise self.line.error(
                f"{self.key} {reprlib.repr(self.value)} is not supported; "
                f"use one of {', '.join(supported)}"
            )
        return value


class Entries(dict[str, Entry]):
    """A file's entries by keyword. Asking for one that is missing is an InputError."""

    def __missing__(self, key: str) -> Entry:
        raise InputError(f"{key} is missing")

    def require(self, key: str) -> None:
        """Refuse a file that lacks a keyword."""
        if key not in self:
            self.__missing__(key)


def split_entries(
    text: str, known: Collection[str], refused: Mapping[str, str], sections: Collection[str] = ()
) -> Entries:
    """Split a file into its entries, which may come in any order and letter case.

    `refused` maps the keywords of features that are not supported to what they mean. Rows follow
    a keyword that ends in _SECTION, or is among `sections`.
    """
    entries = Entries()
    section = None
    for line in content_lines(text):
        if "EOF" in entries:
            raise line.error("there is more text after EOF")
        match = _KEYWORD.match(line.text)
        if match is None:
            if section is None:
                raise line.error(f"expected a keyword, but found {reprlib.repr(line.text)}")
            section.rows.append(line)
            continue
        key, value = match[1].upper(), match[2].strip("\"'")
        if key in refused:
            raise line.error(f"{key} ({refused[key]}) is not supported")
        if key not in known and key != "EOF":
            raise line.error(f"unknown keyword {reprlib.repr(match[1])}{suggestion(key, known)}")
        if key in entries and key != "COMMENT":
            raise line.error(f"{key} is given twice, first on line {entries[key].line.number}")
        entries[key] = Entry(key, line, value)
        section = entries[key] if key.endswith("_SECTION") or key in sections else None
        if section is not None and value:
            section.rows.append(Line(line.number, value))
    return entries


class NodeTable(NamedTuple):
    """A section with one row for each node, sorted by node id, and the line of each row."""

    values: Array
    lines: list[Line]


def node_table(
    section: Entry,
    ids: range,
    columns: tuple[str, ...],
    *,
    signed: bool = False,
    limit: float = MAX_VALUE,
) -> NodeTable:
    """Read a section whose rows are a node id and the named columns."""
    for line in section.rows:
        if (count := len(line.text.split())) != 1 + len(columns):
            raise line.error(
                f"a row of {section.key} has {1 + len(columns)} values "
                f"(node, {', '.join(columns)}), but this has {count}"
            )
    lines = numbered_rows(section, ids, "node", "DIMENSION")
    values = [
        [
            line.value(word, f"the {column} of node {node}", signed=signed, limit=limit)
            for word, column in zip(line.text.split()[1:], columns, strict=True)
        ]
        for node, line in zip(ids, lines, strict=True)
    ]
    return NodeTable(np.array(values), lines)


def numbered_rows(section: Entry, ids: range, noun: str, key: str) -> list[Line]:
    """Return the one row that begins with each id. The field `key` gives their number."""
    lines: dict[int, Line] = {}
    for line in section.rows:
        own = line.whole(line.text.split()[0], f"the {noun} id")
        if own not in ids:
            raise line.error(f"there is no {noun} {own}: {key} is {len(ids)}")
        if own in lines:
            raise line.error(f"{noun} {own} is given twice, first on line {lines[own].number}")
        lines[own] = line
    for own in ids:
        if own not in lines:
            raise section.line.error(
                f"{section.key} has no row for {noun} {own}: "
                f"it has {len(lines)} rows, and {key} is {len(ids)}"
            )
    return [lines[own] for own in ids]


def edge_weights(section: Entry, layout: str, size: int) -> Array:
    """Read a matrix in one of `LAYOUTS`. Its numbers may be wrapped over lines in any way."""
    weights = np.concatenate([np.empty(0), *(line.values("weight") for line in section.rows)])
    if layout == "FULL_MATRIX":
        expected = size * size
    else:
        lower, diagonal = _TRIANGLES[layout]
        expected = size * (size + 1 if diagonal else size - 1) // 2
    if len(weights) != expected:
        raise section.line.error(
            f"{section.key} has {len(weights)} numbers, "
            f"but {layout} with DIMENSION {size} needs {expected}"
        )
    if layout == "FULL_MATRIX":
        return weights.reshape(size, size)
    triangle = np.tri(size, k=0 if diagonal else -1, dtype=bool)
    matrix = np.zeros((size, size))
    matrix[triangle if lower else triangle.T] = weights
    return np.maximum(matrix, matrix.T)
