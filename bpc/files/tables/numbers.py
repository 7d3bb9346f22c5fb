"""Numbers as spreadsheets write them: either decimal mark, grouped digits, a currency sign."""

import math
import re
from collections.abc import Iterable

_CURRENCY = re.compile(r"^[€$£¥] ?| ?[€$£¥]$")
_UNIT = re.compile(r"(.*\d) ?([A-Za-z]{1,8})")
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x2212: ord("-")}
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{other} '\u2019]\d{{3}})+"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?", re.A)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def readings(text: str) -> dict[str, float]:
    """Return the finite value of a text under each decimal mark with which it is a number."""
    if len(text) > 60:
        return {}
    text = _CURRENCY.sub("", text).translate(_NARROW)
    values = {
        mark: float(re.sub(rf"[^\d{mark}eE+-]", "", text).replace(",", "."))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(text)
    }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


def split_unit(text: str) -> tuple[str, str]:
    """Split ``18.5 km`` into its number and its unit, which is empty if there is none."""
    match = _UNIT.fullmatch(text)
    return (match[1], match[2].lower()) if match else (text, "")


def evident_marks(texts: Iterable[str]) -> set[str]:
    """Return the decimal marks shown by numbers that can be read in one way only."""
    marks: set[str] = set()
    for text in texts:
        if ("." in text or "," in text) and len(values := readings(split_unit(text)[0])) == 1:
            marks.update(values)
    return marks


def clock_minutes(text: str) -> float | None:
    """Return the minutes in ``h:mm`` or ``h:mm:ss``, or None for any other text."""
    if match := _CLOCK.fullmatch(text):
        return 60 * int(match[1]) + int(match[2]) + int(match[3] or 0) / 60
    return None
