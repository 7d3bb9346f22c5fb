"""Write to the terminal, where a name from a file must stay plain text."""

import logging
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress


def printable(text: str) -> str:
    """Spell out the characters that a terminal would obey, such as escape codes."""
    return "".join(
        c if c.isprintable() or unicodedata.category(c) == "Zs" else ascii(c)[1:-1] for c in text
    )


def show(lines: Iterable[str]) -> None:
    """Print lines of a result on standard output."""
    for line in lines:
        print(printable(line))


def tell(line: str) -> None:
    """Print a line on standard error."""
    write_status(printable(line) + "\n")


def as_notes(notes: Iterable[str]) -> list[str]:
    """Return the lines that show some notes."""
    return [f"Note: {note}" for note in notes]


def tell_notes(notes: Iterable[str]) -> None:
    """Print notes on standard error."""
    for line in as_notes(notes):
        tell(line)


def write_status(text: str) -> None:
    """Write to standard error. A closed terminal or a full log must not cost the solution."""
    with suppress(OSError):
        if sys.stderr is not None:
            sys.stderr.write(text)
            sys.stderr.flush()


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell_notes([record.getMessage()])


@contextmanager
def showing_log() -> Iterator[None]:
    """Show what the library logs, such as an encoding that they had to assume."""
    logger, handler = logging.getLogger("bpc"), _Notes()
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
