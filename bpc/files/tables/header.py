"""What a table must hold, and how its header is recognised however it was typed."""

import difflib
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from bpc.errors import InputError

HEADER_ROWS = 50  # a header is looked for in this many filled rows from the top

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@dataclass(frozen=True)
class Column:
    """A column, or a setting, under its documented name.

    ``units`` maps each unit that may follow the name to its size in the default unit. A column
    that `holds_names` tells nothing of the decimal mark. Of a `family`, each heading that begins
    with its name is a column of its own, which is named by all its words.
    """

    name: str
    aliases: tuple[str, ...] = ()
    units: Mapping[str, float] = field(default_factory=dict)
    required: bool = True
    holds_names: bool = False
    family: bool = False


@dataclass(frozen=True)
class Layout:
    """A table's columns, and the headings that would state a rule which we cannot honour.

    The `unrelated` headings are not taken for misspellings, though they look like one.
    """

    name: str
    columns: tuple[Column, ...]
    unsupported: tuple[str, ...] = ()
    required: bool = True
    unrelated: tuple[str, ...] = ()
    remedy_for_marks: str = "give the setting 'decimal mark' the value comma or point"


@dataclass(frozen=True)
class Heading:
    """A column as the user wrote it, with the size of the unit that it states."""

    column: Column
    text: str = ""
    unit: float = 1.0

    @property
    def states_unit(self) -> bool:
        key = f" {heading_key(self.text)}"
        return any(key.endswith(f" {unit}") for unit in self.column.units)


def heading_key(text: str) -> str:
    """Reduce a heading to its lower-case words: ``Cost_per_Day (€)`` to ``cost per day €``."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    text = unicodedata.normalize("NFKC", text).casefold().replace("/", " per ")
    return " ".join(re.findall(r"[^\W_]+|[€$£¥]", text))


class Headings:
    """Every accepted spelling of some columns, with or without a unit."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._spellings: dict[str, tuple[Column, float]] = {}
        self._families = [column for column in columns if column.family]
        for column in columns:
            for name in (column.name, *column.aliases):
                self._spellings[name] = (column, 1.0)
                for unit, size in column.units.items():
                    self._spellings[f"{name} {unit}"] = (column, size)
                    self._spellings[f"{name} in {unit}"] = (column, size)

    def match(self, text: str) -> tuple[Column, float | None] | None:
        """Return the column that a heading names, and its unit's size (None if unknown)."""
        if len(text) > 100:
            return None
        first, _, rest = heading_key(text).partition(" ")
        for family in self._families:
            if first in (family.name, *family.aliases):
                return replace(family, name=f"{family.name} {rest}".strip(), aliases=()), 1.0
        if exact := self._spellings.get(heading_key(text)):
            return exact
        if bare := self._spellings.get(heading_key(_BRACKETS.sub(" ", text))):
            # Brackets are a remark on a column without units, and an unknown unit on the others.
            return bare[0], None if bare[0].units else 1.0
        return None

    def named(self, row: Sequence[str]) -> set[str]:
        """Return the columns that a row of headings names."""
        return {match[0].name for text in row if text and (match := self.match(text))}


def unknown_unit(place: str, text: str, column: Column) -> InputError:
    """Make the error for a heading whose unit we cannot convert."""
    units = ", ".join(list(column.units)[:6])
    return InputError(f"{place}: unknown unit in {text!r}; leave it out or use one of {units}")


def likeliest_header(rows: Sequence[Sequence[str]], layout: Layout) -> tuple[int, int]:
    """Return the first row that names most of the layout's columns, and how many it names."""
    headings = Headings(layout.columns)
    best = (0, 0)
    for index, row in enumerate(rows[:HEADER_ROWS]):
        named = headings.named(row)
        if len(named) > best[1]:
            best = (index, len(named))
    return best


def locate_columns(
    header: Sequence[str], layout: Layout, place: str
) -> dict[str, tuple[int, Heading]]:
    """Map each column of the layout that is present to its position and its heading."""
    headings = Headings(layout.columns)
    candidates: dict[str, list[tuple[int, float | None]]] = {}
    columns, others = {column.name: column for column in layout.columns}, {}
    for position, text in enumerate(header):
        is_other = heading_key(text[:100]) in (*layout.unsupported, *layout.unrelated)
        if (match := headings.match(text)) and not (is_other and match[0].family):
            columns.setdefault(match[0].name, match[0])
            candidates.setdefault(match[0].name, []).append((position, match[1]))
        elif text:
            others[heading_key(_BRACKETS.sub(" ", text[:100]))] = text

    for key, text in others.items():
        if key in layout.unsupported:
            raise InputError(
                f"{place}: the column {text!r} states a rule that is not supported; "
                f"to plan without it, remove it or rename it to {'note: ' + text!r}"
            )

    located, others = {}, {key: text for key, text in others.items() if key not in layout.unrelated}
    for column in columns.values():
        found = candidates.get(column.name, [])
        # The documented name wins over an alias, so "job" and "name" can stand side by side.
        found = [c for c in found if heading_key(header[c[0]]).startswith(column.name)] or found
        if len(found) > 1:
            first, second = (header[position] for position, _ in found[:2])
            raise InputError(f"{place}: both {first!r} and {second!r} give {column.name!r}")
        if not found:
            _refuse_absence(column, others, header, place)
            continue
        position, unit = found[0]
        if unit is None:
            raise unknown_unit(place, header[position], column)
        located[column.name] = (position, Heading(column, header[position], unit))
    return located


def _refuse_absence(
    column: Column, others: Mapping[str, str], header: Sequence[str], place: str
) -> None:
    """Raise if a missing column is required, or seems to be there under a misspelt heading."""
    if close := difflib.get_close_matches(column.name, list(others), n=1, cutoff=0.8):
        raise InputError(
            f"{place}: unknown column {others[close[0]]!r}; did you mean {column.name!r}?"
        )
    if column.required:
        present = ", ".join(repr(text[:40]) for text in header[:20] if text)
        raise InputError(f"{place}: no column {column.name!r} among {present}")
