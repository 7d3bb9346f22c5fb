"""The one place where bytes become text, and text becomes lines and numbers."""

import codecs
import difflib
import logging
import math
import os
import re
import reprlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from bpc.errors import InputError
from bpc.problems.validation import MAX_VALUE

FilePath = str | os.PathLike[str]

MAX_BYTES = 256 * 2**20

# The UTF-32 marks come first, because the little-endian one begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ARCHIVES = (b"\x1f\x8b", b"PK\x03\x04", b"\xfd7zXZ")
# Bytes that the code page leaves undefined, an accent in UTF-8, or a word in another alphabet.
_NOT_WINDOWS_1252 = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[\xc2\xc3][\x80-\xbf]|[\xa1-\xff]{4}")

logger = logging.getLogger(__name__)


def read_text(path: FilePath) -> str:
    """Return a file's text, with no byte-order mark and with "\\n" for every line end.

    UTF-8, UTF-16 and UTF-32 are recognised. Other text is read as Windows-1252 if it looks like
    it. That is logged, since it can change the spelling of a name, though never a number.

    Raises
    ------
    InputError
        If the file cannot be read, is too large, or is not text. The message names the file.
    """
    with naming(path):
        text = _decode(_read_bytes(path), path)
        if "\0" in text:
            raise InputError("this is not a text file (it holds zero bytes)")
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS tools end a file with Ctrl-Z
    # A Windows program that converts line ends twice writes the first of these.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put a place, such as a file's name, before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _read_bytes(path: FilePath) -> bytes:
    try:
        with open(path, "rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MAX_BYTES
            data = b"" if too_large else file.read(MAX_BYTES + 1)  # a pipe has no size
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', None) or error}") from None
    if too_large or len(data) > MAX_BYTES:
        raise InputError(f"the file is beyond the limit of {MAX_BYTES // 2**20} MiB")
    if data.startswith(_ARCHIVES):
        raise InputError("this is a compressed file or a workbook, not a text file")
    return data


def _decode(data: bytes, path: FilePath) -> str:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or _unmarked_utf16(data[:200])
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"byte {error.start} is not valid {encoding.upper()}") from None
    if doubt := _NOT_WINDOWS_1252.search(data):
        line = data.count(b"\n", 0, doubt.start()) + 1
        raise InputError(f"line {line}: unknown or mixed text encoding; save the file as UTF-8")
    logger.info("%s is not UTF-8 and was read as Windows-1252; check accents in names", path)
    return data.decode("cp1252")


def _unmarked_utf16(start: bytes) -> str | None:
    # Our formats are mostly ASCII, of which UTF-16 leaves every other byte zero.
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 4:
            return encoding
    return None


class Line(NamedTuple):
    """A line of text without its outer blanks, and its number in the file."""

    number: int
    text: str

    def error(self, cause: str) -> InputError:
        """Return an error that names this line."""
        return InputError(f"line {self.number}: {cause}")

    def value(self, word: str, what: str, *, signed: bool = False) -> float:
        """Return a word of this line as a finite number, not negative unless `signed`."""
        try:
            value = math.nan if "_" in word else float(word.replace("\N{MINUS SIGN}", "-"))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            hint = " (use a decimal point, and blanks between numbers)" if "," in word else ""
            raise self.error(f"{what} must be a finite number, not {reprlib.repr(word)}{hint}")
        if value < 0 and not signed:
            raise self.error(f"{what} must not be negative, but is {value:.12g}")
        if abs(value) > MAX_VALUE:
            raise self.error(f"{what} is {value:.12g}, beyond the limit of {MAX_VALUE:g}")
        return value

    def whole(self, word: str, what: str, *, least: int = 0) -> int:
        """Return a word of this line as an integer of at least `least`."""
        value = self.value(word, what, signed=True)
        if not value.is_integer() or value < least:
            raise self.error(f"{what} must be a whole number of at least {least}, not {value:.12g}")
        return int(value)


def content_lines(text: str) -> Iterator[Line]:
    """Yield the lines that are neither blank nor `#` comments."""
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if line and not line.startswith("#"):
            yield Line(number, line)


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return the end of a message about an unknown word: the likely one, or nothing."""
    close = difflib.get_close_matches(word[:100], list(known), n=1, cutoff=0.7)
    return f"; did you mean {close[0]!r}?" if close else ""
