"""What a workbook's number format adds to the number that a cell stores."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from bpc.files.tables.currencies import OTHER, SIGNS
from bpc.files.tables.header import heading_key

_TOKEN = re.compile(r'"[^"]*"?|[\\_*].?|\[[^\]]*\]?|general|e[+-]|\?/\d+|\?/|.', re.I | re.DOTALL)
_PLACEHOLDER = re.compile(r"[0#?.,@]|general|e[+-]|\?/\d*", re.IGNORECASE)
_CURRENCY_TAG = re.compile(r"\[\$([^-\]]*)(-[^\]]*)?\]")
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)
_SCALING = re.compile(r"(?<=[0#?.]),+(?![,0#?])")
_GROUPING = " ,'\u2019\u00a0\u202f"
_NO_UNIT = "?"  # a label that fits no column


class NumberFormat(NamedTuple):
    """A format's `code`, the text that it shows beside the digits, and its factor on them."""

    code: str
    label: str = ""
    scale: float = 1.0


class Formatted(float):
    """A number whose format shows more than its digits."""

    shown: NumberFormat

    def __new__(cls, value: float, shown: NumberFormat) -> "Formatted":
        number = super().__new__(cls, value)
        number.shown = shown
        return number


@lru_cache(maxsize=256)
def number_format(code: str) -> NumberFormat:
    """Read the format of a number that is no date or time."""
    sections = _sections(code)
    # Without conditions, the later sections are for negative numbers, zero and text.
    conditional = any(token[:2] in ("[<", "[>", "[=") for part in sections for token in part)
    first, *others = (_section(code, part) for part in sections[: 3 if conditional else 1])
    if any(other != first for other in others):
        return NumberFormat(code, _NO_UNIT)  # the unit depends on the number
    return first


@lru_cache(maxsize=256)
def leading_time_part(code: str) -> str:
    """Return "h", "m" or "s" for a format of time; "" for one such as ``0.0 h``, which is none."""
    tokens = _sections(code)[0]
    bare = "".join(t for t in tokens if len(t) == 1 or _ELAPSED.fullmatch(t)).lower()
    if re.search("[0#?]", re.sub(r"s\]?\.0+", "", bare)):
        return ""
    return next((char for char in bare if char in "hms"), "h")


def _sections(code: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections


def _section(code: str, tokens: list[str]) -> NumberFormat:
    digits = "".join(filter(_PLACEHOLDER.fullmatch, tokens))
    thousands = sum(map(len, _SCALING.findall(digits)))
    places = [index for index, token in enumerate(tokens) if token in "0#?"] or [0]
    first, last = places[0], places[-1]
    if "".join(map(_text, tokens[first + 1 : last])).strip(_GROUPING):
        return NumberFormat(code, _NO_UNIT)  # as in 0":"00, which shows 130 as 1:30
    outside = [*tokens[: first + 1], *tokens[max(last, first + 1) :]]
    label = unicodedata.normalize("NFKC", "".join(map(_text, outside)))
    return NumberFormat(code, " ".join(label.split()), 1000.0**-thousands)


def _text(token: str) -> str:
    """Return what a token shows, apart from the number. Colours and padding show nothing."""
    if tag := _CURRENCY_TAG.fullmatch(token):
        # A spreadsheet's own list of currencies gives a sign with its locale, or an ISO code.
        is_currency = tag[1] and (tag[2] or re.fullmatch("[A-Z]{3}", tag[1]))
        name = heading_key(tag[1])
        return f" {SIGNS.get(name, '$' if '$' in name else OTHER) if is_currency else tag[1]} "
    if token[0] in "_*[" or _PLACEHOLDER.fullmatch(token):
        return " "
    return "".join(map(_character, token[1:] if token[0] == "\\" else token.strip('"')))


def _character(char: str) -> str:
    category = unicodedata.category(char)
    if category == "Sc" and char != "¢" and heading_key(char) not in SIGNS:
        return f" {OTHER} "
    return "" if category == "Cf" else char
