"""Files of bare numbers, in which a line's place gives it its meaning."""

import reprlib
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from bpc.errors import InputError
from bpc.files.text import Line, content_lines
from bpc.inputs.validation import MAX_TIME, MAX_VALUE, Array, node_count

# A file that has no limit on a duration or a ride gives the length of its longest window.
_TIMES = ("ready time", "due time", "due date", "duration", "ride time")


def limit_of(column: str) -> float:
    """Return the greatest number that a column may hold."""
    return MAX_TIME if column in _TIMES else MAX_VALUE


class Row(NamedTuple):
    """The numbers of one line by column, and what the line stands for."""

    line: Line
    what: str
    values: dict[str, float]

    def whole(self, column: str, *, least: int = 0) -> int:
        """Return a column as an integer of at least `least`."""
        return self.line.whole(repr(self.values[column]), f"{column} of {self.what}", least=least)

    def require_number(self, number: int) -> None:
        """Refuse a node whose `id` is out of turn."""
        if self.values["id"] != number:
            raise self.line.error(
                f"expected node {number}, but found node {self.values['id']:.12g}"
            )

    def require_depot(self, *columns: str) -> None:
        """Refuse a depot that has a value in a customer's column."""
        for column in columns:
            if self.values[column] != 0:
                raise self.line.error(f"{self.what} is a depot, so its {column} must be 0")

    def require_window(self) -> None:
        """Refuse a window that closes before it opens."""
        ready, due = self.values["ready time"], self.values["due time"]
        if ready > due:
            raise self.line.error(
                f"{self.what} is due at {due:.15g}, before it is ready at {ready:.15g}"
            )

    def limit_nodes(self, count: int) -> None:
        """Refuse a number of nodes, stated on this line, that is too large to allocate for."""
        node_count(count, f"line {self.line.number}")


class Rows:
    """The lines of a file, to be taken one by one.

    Parameters
    ----------
    text
        The text of the file. A last line "EOF" is allowed.
    """

    def __init__(self, text: str) -> None:
        self._lines = content_lines(text)
        self._last = 0
        self._next = next(self._lines, None)

    @property
    def at_end(self) -> bool:
        """Whether no line of data is left."""
        return self._next is None or self._next.text.upper() == "EOF"

    def line(self, what: str) -> Line:
        """Take the next line.

        Parameters
        ----------
        what
            What it should hold, for the error if there is none.
        """
        line = self._next
        if line is None or self.at_end:
            raise InputError(f"the file ends after line {self._last}, but {what} is missing")
        self._last, self._next = line.number, next(self._lines, None)
        return line

    def take(
        self,
        what: str,
        columns: Sequence[str],
        *,
        signed: Collection[str] = ("x", "y"),
        more: bool = False,
    ) -> Row:
        """Take a line with a number for each column. The row has them by name, in `values`.

        Parameters
        ----------
        what
            What an error calls it.
        columns
            The names of the columns.
        signed
            Those that may be negative.
        more
            Whether further words may follow.
        """
        line = self.line(what)
        words = line.text.split()
        if len(words) < len(columns) or (len(words) > len(columns) and not more):
            raise line.error(
                f"{what} needs {len(columns)} value{'s' * (len(columns) > 1)} "
                f"({', '.join(columns)}), but this line has {len(words)}"
            )
        values = {
            column: line.value(
                word, f"{column} of {what}", signed=column in signed, limit=limit_of(column)
            )
            for column, word in zip(columns, words, strict=False)
        }
        return Row(line, what, values)

    def count(self, what: str, *, least: int = 0) -> int:
        """Take a line with one whole number.

        Parameters
        ----------
        what
            What an error calls it.
        least
            The least value that it may have.
        """
        line = self.line(what)
        return line.whole(line.text, what, least=least)

    def nodes(self, what: str, *, depots: int = 0) -> int:
        """Take a line with the number of nodes.

        Parameters
        ----------
        what
            What an error calls it.
        depots
            The number of depots that it leaves out.
        """
        count = self.count(what, least=1 - depots)
        node_count(count + depots, f"line {self._last}")
        return count

    def finish(self) -> None:
        """Refuse lines that are left over, since they would be meant to have an effect."""
        line = next(self._lines, None) if self.at_end else self._next
        if line is not None:
            raise line.error(f"the problem is complete, yet {reprlib.repr(line.text)} follows")


def table(rows: Sequence[Row], *columns: str) -> Array:
    """Return one column of the rows as a vector, or several as a matrix.

    Parameters
    ----------
    rows
        What `Rows.take` returned.
    *columns
        The names of the columns.
    """
    values = np.array([[row.values[column] for column in columns] for row in rows])
    return values[:, 0] if len(columns) == 1 else values
