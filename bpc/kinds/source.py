"""The input that a kind of problem is asked to recognise and to read."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

from bpc.errors import InputError
from bpc.files.tables.names import SUFFIXES
from bpc.files.text import Line, content_lines, valid_unicode


@dataclass(frozen=True)
class Source:
    """A text file, or a folder or workbook of tables.

    Attributes
    ----------
    path
        Where it is.
    text
        The decoded text of a file; empty for tables.
    holds_tables
        Whether it is a folder or a workbook.
    format
        The name that the user gave or that `Kind.recognise` found.
    encoding
        The code page that the user gave, if any.
    """

    path: Path
    text: str = ""
    holds_tables: bool = False
    format: str = ""
    encoding: str | None = None

    @property
    def name(self) -> str:
        """The file's name without its type."""
        # In rc201.0 the digits are part of the name.
        path = self.path
        return valid_unicode(path.name if path.suffix[1:].isdecimal() else path.stem)

    def lines(self) -> Iterator[Line]:
        """Yield the lines that are neither blank nor `#` comments."""
        return content_lines(self.text)

    @cached_property
    def head(self) -> list[Line]:
        """The first twenty such lines, by which to recognise a text. It has at least one."""
        return list(islice(self.lines(), 20))

    @cached_property
    def titles(self) -> list[str]:
        """The names of a workbook's sheets, or of a folder's files without their types."""
        from bpc.files.tables.workbook import sheet_names

        with suppress(OSError, InputError):  # its reader says what is wrong
            if self.path.is_dir():
                return [
                    path.stem for path in self.path.iterdir() if path.suffix.lower() in SUFFIXES
                ]
            return sheet_names(self.path)
        return []
