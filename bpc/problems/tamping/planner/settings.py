"""The planner's table of settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from bpc.framework.files import suggestion
from bpc.framework.tables import (
    MINUTES,
    Cell,
    Column,
    Heading,
    Headings,
    Table,
    heading_key,
    money_per,
    unknown_unit,
)

T = TypeVar("T")

_SETTINGS = (
    Column("name"),
    Column("day length", units=MINUTES),
    Column("shift length", units=MINUTES),
    Column("cost per km", units=money_per("km")),
    Column("paths", ("path",)),
    Column("allow idle"),
    Column("decimal mark", ("decimal separator",)),
    Column("first day", ("first date",)),
    Column("shift start"),
    Column("weekdays", ("working days",)),
    Column("days off", ("holidays",)),
    Column("date order"),
)


@dataclass
class Settings:
    """The settings, with their defaults."""

    name: str = ""
    day_length: float = 1440
    shift_length: float = 480
    cost_per_km: float | None = None
    fastest_paths: bool = False
    allow_idle: bool = False
    decimal_mark: str | None = None
    day_first: bool | None = None
    of_calendar: dict[str, Cell] = field(default_factory=dict)  # read once all dates are known


def read_settings(table: Table | None) -> Settings:
    """Read the settings. One that is unknown is refused, as it would be meant to have an effect."""
    settings = Settings()
    if table is None:
        return settings
    cells = _cells(table)
    if cell := cells.get("decimal mark"):  # first, for the numbers below
        marks = {"comma": ",", "point": ".", ",": ",", ".": "."}
        settings.decimal_mark = table.stated_mark = _choice(cell, marks)
    names = "first day", "shift start", "weekdays", "days off"
    settings.of_calendar = {n: cells[n] for n in names if n in cells and not cells[n].blank}
    if cell := cells.get("date order"):
        settings.day_first = _choice(cell, {"day first": True, "month first": False})
    if cell := cells.get("name"):
        settings.name = cell.text()
    if cell := cells.get("cost per km"):
        settings.cost_per_km = cell.amount()
    if cell := cells.get("paths"):
        settings.fastest_paths = _choice(cell, {"cheapest": False, "fastest": True})
    if cell := cells.get("allow idle"):
        settings.allow_idle = cell.flag()
    if cell := cells.get("day length"):
        settings.day_length = cell.minutes()
    if cell := cells.get("shift length"):
        settings.shift_length = cell.minutes()
    if not 0 < settings.shift_length <= settings.day_length:
        raise (cells.get("shift length") or cells["day length"]).error(
            f"the shift ({settings.shift_length:g} minutes) must be longer than 0 "
            f"and fit in the day ({settings.day_length:g} minutes)"
        )
    return settings


def _cells(table: Table) -> dict[str, Cell]:
    """Return the value cell of each setting, labelled with that setting's name and unit."""
    headings = Headings(_SETTINGS)
    cells: dict[str, Cell] = {}
    for row in table:
        text = row["setting"].text()
        match = headings.match(text)
        if match is None:
            names = [setting.name for setting in _SETTINGS]
            hint = suggestion(heading_key(text), names) or f"; the settings are {', '.join(names)}"
            raise row["setting"].error(f"unknown setting {text!r}{hint}")
        setting, unit = match
        if unit is None:
            raise unknown_unit(row.place, text, setting)
        if setting.name in cells:
            first = cells[setting.name].row.place
            raise row["setting"].error(f"duplicate setting {text!r}, first given at {first}")
        cells[setting.name] = Cell(row, Heading(setting, text, unit), row["value"].value)
    return cells


def _choice(cell: Cell, choices: Mapping[str, T]) -> T:
    word = cell.text()
    if word.casefold() not in choices:
        raise cell.error(f"expected {' or '.join(list(choices)[:2])}, found {word!r}")
    return choices[word.casefold()]
