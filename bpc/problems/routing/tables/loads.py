"""The columns for each kind of load, such as "demand weight (kg)" and "capacity weight (t)"."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from bpc.framework import InputError
from bpc.framework.inputs import Array
from bpc.framework.tables import Row, Table
from bpc.framework.words import some

# What each unit measures, and its size.
_UNITS = {
    **dict.fromkeys(("kg", "kilograms"), ("weight", 1.0)),
    **dict.fromkeys(("t", "tonnes"), ("weight", 1000.0)),
    **dict.fromkeys(("lb", "lbs"), ("weight", 0.45359237)),
    **dict.fromkeys(("l", "litres", "liters"), ("volume", 1.0)),
    **dict.fromkeys(("m3", "cbm"), ("volume", 1000.0)),
}


class _Source(NamedTuple):
    column: str
    unit: float | None


class Loads:
    """Matches the stops' demands and pickups with the vehicles' capacities.

    Attributes
    ----------
    names
        Those of the kinds of load. A lone one may have none.
    unlimited
        Those of them for which the vehicles have no column.
    """

    def __init__(self, stops: Table, vehicles: Table | None) -> None:
        self._sources = {
            "demand": _sources(stops, "demand"),
            "pickup": _sources(stops, "pickup"),
            "capacity": _sources(vehicles, "capacity") if vehicles else {},
        }
        kinds = {kind for own in self._sources.values() for kind in own}
        if "" in kinds and len(kinds) == 2 and max(map(len, self._sources.values())) == 1:
            for own in self._sources.values():  # there is one kind, which only some headings name
                if "" in own:
                    own[max(kinds)] = own.pop("")
        self.names = tuple(self._sources["demand"] | self._sources["pickup"])
        spare = [own for kind, own in self._sources["capacity"].items() if kind not in self.names]
        self.unlimited = [kind for kind in self.names if kind not in self._sources["capacity"]]
        if spare and self.unlimited and vehicles:
            raise InputError(
                f"{vehicles.header_place}: the column {spare[0].column!r} matches none of "
                f"{some(repr(f'demand {kind}'.strip()) for kind in self.names)} of the stops"
            )

    def of_stops(self, rows: Sequence[Row], family: str) -> Array | None:
        """Return the demands or the pickups, with a column for each kind; None if none is given."""
        if not self._sources[family] and not (self.names and family == "demand"):
            return None
        return np.array([self._amounts(row, family, 0.0) for row in rows])

    def capacity(self, row: Row) -> Any:
        """Return that of a vehicle, which has no limit where its cell is blank."""
        return self._amounts(row, "capacity", np.inf) or None

    def _amounts(self, row: Row, family: str, blank: float) -> list[float]:
        amounts = []
        for kind in self.names:
            source = self._sources[family].get(kind)
            if source is None or (cell := row[source.column]).blank:
                amounts.append(blank)
                continue
            units = (own[kind].unit for own in self._sources.values() if kind in own)
            first = next((unit for unit in units if unit), 1.0)
            amounts.append(float(f"{cell.amount() * (source.unit or first) / first:.15g}"))
        return amounts


def _sources(table: Table, family: str) -> dict[str, _Source]:
    """A heading with a unit and no name is named after what that unit measures."""
    sources: dict[str, _Source] = {}
    for column, (_, heading) in table.columns.items():
        first, *words = column.split()
        if first == family:
            measure, unit = _UNITS[words.pop()] if words and words[-1] in _UNITS else ("", None)
            kind = " ".join(words).removesuffix(" in") if words != ["in"] else ""
            if sources.setdefault(kind or measure, _Source(column, unit)).column != column:
                other = table.columns[sources[kind or measure].column][1].text
                raise InputError(
                    f"{table.header_place}: both {other!r} and {heading.text!r} give one load"
                )
    return sources
