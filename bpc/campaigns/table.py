"""A table, written as Markdown, CSV or LaTeX. Names from users stay plain text in each."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After the end of a row, these two would be read as its arguments.
    "[": "{[}",
    "*": "{*}",
}


class Number(NamedTuple):
    """A figure, and the format specification with which people read it."""

    value: float | None
    format: str = ",.12g"


Cell = str | int | Number | None


@dataclass(frozen=True)
class Table:
    """A table of text and numbers. `str` gives it in Markdown, and a notebook shows it.

    Attributes
    ----------
    header
        The heading of each column.
    rows
        The cells of each row.
    title
        What stands above it.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    title: str = ""

    def markdown(self) -> str:
        """Return the table in Markdown, with the title as a heading."""
        lines = [[_markdown(_text(cell)) for cell in row] for row in (self.header, *self.rows)]
        lines.insert(1, ["---:" if numeric else "---" for numeric in self._numeric()])
        heading = f"## {_markdown(_text(self.title))}\n\n" if self.title else ""
        return heading + "".join(f"| {' | '.join(line)} |\n" for line in lines)

    def csv(self) -> str:
        """Return the table as CSV, with numbers unformatted and shares as fractions."""
        text = io.StringIO()
        rows = (map(_raw, row) for row in (self.header, *self.rows))
        csv.writer(text, lineterminator="\n").writerows(rows)
        return text.getvalue()

    def latex(self) -> str:
        """Return a `tabular` for the package booktabs, with the title as a comment."""
        header, *rows = (
            " & ".join(_text(cell).translate(str.maketrans(_LATEX)) for cell in row) + r" \\"
            for row in (self.header, *self.rows)
        )
        columns = "".join("r" if numeric else "l" for numeric in self._numeric())
        lines = [f"% {_text(self.title)}"] if self.title else []
        lines += [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", header, r"\midrule", *rows]
        return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])

    __str__ = _repr_markdown_ = markdown

    def _numeric(self) -> list[bool]:
        columns = range(len(self.header))
        return [any(isinstance(row[k], int | Number) for row in self.rows) for k in columns]


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return "".join(character if character.isprintable() else " " for character in cell)
    value, specification = cell if isinstance(cell, Number) else (cell, ",")
    return "-" if value is None else format(value, specification)


def _markdown(text: str) -> str:
    # An underscore within a word is no emphasis.
    return re.sub(r"[\\`*\[\]<|~&$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def _raw(cell: Cell) -> str:
    if isinstance(cell, str):
        text = _text(cell)
        # A spreadsheet would run it as a formula.
        return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
    value = cell.value if isinstance(cell, Number) else cell
    return "" if value is None else f"{value:.12g}"
