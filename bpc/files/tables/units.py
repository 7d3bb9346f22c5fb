"""The unit that a cell's number format shows, held against the unit of its heading."""

import math
import re

from bpc.errors import InputError
from bpc.files.tables.currencies import SIGNS
from bpc.files.tables.header import Heading, heading_key
from bpc.files.tables.number_formats import NumberFormat

# Other signs, such as % or the prime for minutes, have a meaning that a heading's key would lose.
_WORDS = re.compile(r"[\w\s€$£¥/().,:+\-\u2013]*")
_MULTIPLES = {
    1e-3: re.compile(r"\b(?:k|t|tsd)(?=eur|usd|\b)"),
    1e-6: re.compile(r"\b(?:m|mio)(?=eur|usd|\b)"),
}


def unit_in_format(shown: NumberFormat, heading: Heading) -> float:
    """Return the size, in the column's default unit, of the number that a formatted cell stores.

    Raises
    ------
    InputError
        If the format is not understood, or contradicts the heading.
    """
    words = heading_key(shown.label)
    size = _size(words, shown.scale, heading) if _WORDS.fullmatch(shown.label) else None
    if size is None:
        raise InputError(
            f"the cell's format {shown.code[:60]!r} shows a unit or a scale that does not fit "
            f"{heading.text!r}; convert the number, and give it a plain format"
        )
    both = f"{words} {heading_key(heading.text)}".split()
    currencies = {SIGNS[word] for word in both if word in SIGNS}
    if len(currencies) > 1 or (heading.states_unit and not math.isclose(size, heading.unit)):
        raise InputError(
            f"the cell's format {shown.code[:60]!r} shows another unit than the heading "
            f"{heading.text!r}; correct one of the two"
        )
    return size


def _size(words: str, scale: float, heading: Heading) -> float | None:
    units = heading.column.units
    is_money = not SIGNS.keys().isdisjoint(units)
    if is_money and scale in _MULTIPLES and _MULTIPLES[scale].search(words):
        # 1800 is shown as 1.8 k€, so the scale and the prefix cancel.
        words, scale = heading_key(_MULTIPLES[scale].sub("", words, count=1)), 1.0
    if scale != 1 and (is_money or not words):
        return None  # nothing says whether the number shown is meant, or the one stored
    if not words:
        return heading.unit
    return scale * units[words] if words in units else None
