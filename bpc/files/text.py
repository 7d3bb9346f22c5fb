"""The one place where bytes become text, and text becomes lines and numbers."""

import codecs
import difflib
import logging
import math
import os
import re
import reprlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from bpc.errors import InputError
from bpc.inputs.validation import MAX_VALUE, Array

FilePath = str | os.PathLike[str]

MAX_BYTES = 256 * 2**20
MAX_LINES = 2_000_000

# The UTF-32 marks come first, because the little-endian one begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ARCHIVES = (b"\x1f\x8b", b"PK\x03\x04", b"\xfd7zXZ")
_NOT_WINDOWS_1252 = re.compile(
    rb"[\x81\x8d\x8f\x90\x9d]"  # undefined
    rb"|[\x82\x83\x86-\x89\x8b\x98\x9b]"  # rare signs, but letters in DOS and Japanese code pages
    rb"|[\xc2\xc3][\x80-\xbf]"  # an accent in UTF-8
    rb"|[\xa1-\xff]{4}"  # a word in another alphabet
    rb"|[\x80-\xff]\\|(?:[\x81-\x9f][\x80-\xfc]){2}|(?:[\x81-\x9f][\x40-\xfc]){3}"  # double bytes
)
_CONTENT = re.compile(r"\S[^\n]*")

logger = logging.getLogger(__name__)


def read_text(
    path: FilePath,
    encoding: str | None = None,
    holds_names: Callable[[str], bool] = lambda text: True,
    notes: list[str] | None = None,
) -> str:
    """Return a file's text, with no byte-order mark and with "\\n" for every line end.

    UTF-8, UTF-16 and UTF-32 are recognised. Other text is read in `encoding` or else, if it looks
    like it, as Windows-1252. That is added to the `notes`, or else logged, since it can change the
    spelling of a name, though never a number. A code page that stays unknown is refused only if
    the text `holds_names`.

    Raises
    ------
    InputError
        If the file cannot be read, is too large, or is not text. The message names the file.
    """
    with naming(path):
        data = _read_bytes(path)
        text = _decode_unicode(data)
        if text is None and encoding:
            text = _decode(data, encoding)
        elif text is None:
            text = _guess(data, path, holds_names, notes)
        if "\0" in text:
            raise InputError("this is not a text file (it holds zero bytes)")
        text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS tools end a file with Ctrl-Z
        # A Windows program that converts line ends twice writes the first of these.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if text.count("\n") > MAX_LINES:
            raise InputError(f"the file is beyond the limit of {MAX_LINES:,} lines")
    return text


def valid_unicode(name: str) -> str:
    """Return a file's name without the bytes that its file system could not decode."""
    return name.encode(errors="replace").decode()


def require_encoding(name: object) -> None:
    """Refuse a name that is not that of a text encoding."""
    try:
        b"text".decode(str(name), errors="ignore")
    except (LookupError, ValueError):
        raise InputError(f"encoding must be a code page such as cp1250, not {name!r}") from None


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
            data = bytearray()
            # A pipe has no size, and one read up to the limit would reserve all of that memory.
            while not too_large and (piece := file.read(2**20)):
                data += piece
                too_large = len(data) > MAX_BYTES
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', None) or error}") from None
    if too_large:
        raise InputError(f"the file is beyond the limit of {MAX_BYTES // 2**20} MiB")
    if data.startswith(_ARCHIVES):
        raise InputError("this is a compressed file or a workbook, not a text file")
    return bytes(data)


def _decode_unicode(data: bytes) -> str | None:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding := marked or _unmarked_utf16(data[:200]):
        return _decode(data, encoding)
    try:
        return data.decode()
    except UnicodeDecodeError:
        return None


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(f"byte {error.start} is not valid {encoding.upper()}") from None


def _guess(
    data: bytes, path: FilePath, holds_names: Callable[[str], bool], notes: list[str] | None
) -> str:
    doubt = _NOT_WINDOWS_1252.search(data)
    if doubt is None:
        remark = "is not UTF-8 and was read as Windows-1252; if names look wrong, give --encoding"
        if notes is None:
            logger.info("%s %s", path, remark)
        else:
            notes.append(f"{valid_unicode(os.path.basename(path))} {remark}")
        return data.decode("cp1252")
    text = data.decode("ascii", errors="replace")
    if holds_names(text):
        line = data.count(b"\n", 0, doubt.start()) + 1
        raise InputError(
            f"line {line}: unknown or mixed text encoding; save the file as UTF-8, "
            "or name its code page, as in --encoding cp932"
        )
    logger.info("%s is in an unknown text encoding, which affects only its name and remarks", path)
    return text


def _unmarked_utf16(start: bytes) -> str | None:
    # Our formats are mostly ASCII, of which UTF-16 leaves every other byte zero.
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 4:
            return encoding
    return None


class Line(NamedTuple):
    """A line of a text file.

    Attributes
    ----------
    number
        Its number in the file, from 1.
    text
        The line without its outer blanks.
    """

    number: int
    text: str

    def error(self, cause: str) -> InputError:
        """Return an error that names this line.

        Parameters
        ----------
        cause
            What is wrong with it.
        """
        return InputError(f"line {self.number}: {cause}")

    def value(
        self, word: str, what: str, *, signed: bool = False, limit: float = MAX_VALUE
    ) -> float:
        """Return a word of this line as a finite number.

        Parameters
        ----------
        word
            The word.
        what
            What an error calls it.
        signed
            Whether it may be negative.
        limit
            The greatest size that it may have.
        """
        try:
            value = math.nan if "_" in word else float(word.replace("\N{MINUS SIGN}", "-"))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            hint = " (use a decimal point, and blanks between numbers)" if "," in word else ""
            raise self.error(f"{what} must be a finite number, not {reprlib.repr(word)}{hint}")
        if value < 0 and not signed:
            raise self.error(f"{what} must not be negative, but is {value:.12g}")
        if abs(value) > limit:
            raise self.error(f"{what} is {value:.15g}, beyond the limit of {limit:g}")
        return value

    def values(self, what: str) -> Array:
        """Return all words of this line as finite numbers that are not negative.

        Parameters
        ----------
        what
            What an error calls one of them.
        """
        words = self.text.split()
        try:
            values = np.array(words, dtype=np.float64)
            if "_" not in self.text and values.min() >= 0 and values.max() <= MAX_VALUE:
                return values
        except ValueError:
            pass  # the slow way below finds the word and says what is wrong with it
        return np.array([self.value(word, f"{what} {i}") for i, word in enumerate(words, 1)])

    def whole(self, word: str, what: str, *, least: int = 0) -> int:
        """Return a word of this line as an integer.

        Parameters
        ----------
        word
            The word.
        what
            What an error calls it.
        least
            The least value that it may have.
        """
        value = self.value(word, what, signed=True)
        if not value.is_integer() or value < least:
            raise self.error(f"{what} must be a whole number of at least {least}, not {value:.12g}")
        return int(value)


def content_lines(text: str) -> Iterator[Line]:
    """Yield the lines that are neither blank nor `#` comments."""
    number, position = 1, 0
    for match in _CONTENT.finditer(text):  # lazily, so that a bad header is refused at once
        number += text.count("\n", position, match.start())
        position = match.end()
        if not match[0].startswith("#"):
            yield Line(number, match[0].rstrip())


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return the end of a message about an unknown word: the likely one, or nothing.

    Parameters
    ----------
    word
        What was written.
    known
        The words that would be right.
    """
    close = difflib.get_close_matches(word[:100], list(known), n=1, cutoff=0.7)
    return f"; did you mean {close[0]!r}?" if close else ""
