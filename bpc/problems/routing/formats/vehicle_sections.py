"""The vehicles of a file in the VRPLIB dialect, which describes each by its number."""

from collections.abc import Callable, Container, Mapping
from functools import partial
from typing import Any, NamedTuple

from bpc.framework import InputError
from bpc.framework.files import Entries, Line, numbered_rows
from bpc.framework.inputs import MAX_NODES
from bpc.problems.routing.vehicles import VehicleType

# Each of these is a field with one value for all vehicles, or a section with a row for each.
_NUMBERS = {
    "CAPACITY": "capacity",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
}
_NODES = {
    "VEHICLES_DEPOT_SECTION": "depot",
    "VEHICLES_RELOAD_DEPOT_SECTION": "reload_at",
    "VEHICLES_ALLOWED_CLIENTS_SECTION": "customers",
}
KEYWORDS = (*_NUMBERS, *(f"{key}_SECTION" for key in _NUMBERS), *_NODES)
_MOST_VEHICLES = 20 * MAX_NODES


class Vehicles(NamedTuple):
    """The problem's own limits, and any types with the one that each vehicle has."""

    most: int | None
    capacity: Any
    max_duration: float | None
    types: tuple[VehicleType, ...]
    order: tuple[str, ...]


def read_vehicles(entries: Entries, nodes: Mapping[int, int], depots: list[int]) -> Vehicles:
    """Read the fleet, given our node for each of the file's ids, and our nodes of the depots."""
    fleet = entries.get("VEHICLES")
    count = fleet.line.whole(fleet.value, "VEHICLES", least=1) if fleet else None
    shared = {
        field: _numbers(key, entries[key].line, entries[key].value.split() or [""])
        for key, field in _NUMBERS.items()
        if key in entries
    }
    columns = _columns(entries, count, nodes, depots)
    limits = shared.pop("capacity", None), shared.pop("max_duration", None)
    rows = [tuple(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    distinct = list(dict.fromkeys(rows)) or [()]
    if len(depots) > 1 and "depot" not in columns:
        if len(distinct) > 1:
            raise InputError("VEHICLES_DEPOT_SECTION is missing, and several depots need it")
        own = dict(distinct[0]) | shared
        types = [VehicleType(f"depot {k}", depot=node, **own) for k, node in enumerate(depots, 1)]
        return Vehicles(count, *limits, tuple(types), ())
    if len(distinct) == 1:
        own = dict(distinct[0]) | shared
        return Vehicles(count, *limits, (VehicleType("default", **own),) if own else (), ())
    names = {row: f"type {k}" for k, row in enumerate(distinct, 1)}
    types = [VehicleType(names[r], max_count=rows.count(r), **dict(r), **shared) for r in distinct]
    return Vehicles(None, *limits, tuple(types), tuple(map(names.__getitem__, rows)))


def _columns(
    entries: Entries, count: int | None, nodes: Mapping[int, int], depots: list[int]
) -> dict[str, list[Any]]:
    """Return the values of each section, by the field of a vehicle type."""

    def column(key: str, convert: Callable[[Line, list[str]], Any]) -> list[Any]:
        if count is None or count > _MOST_VEHICLES:
            raise entries[key].line.error(f"{key} needs VEHICLES, of at most {_MOST_VEHICLES:,}")
        first = 0 if any(row.text.split()[0] == "0" for row in entries[key].rows) else 1
        lines = numbered_rows(entries[key], range(first, first + count), "vehicle", "VEHICLES")
        return [convert(line, line.text.split()[1:]) for line in lines]

    def among(line: Line, words: list[str], allowed: Container[int], noun: str) -> tuple[int, ...]:
        ids = [line.whole(word, "a node id") for word in words]
        for node in ids:
            if nodes.get(node) not in allowed:
                raise line.error(f"node {node} is no {noun}")
        return tuple(sorted({nodes[node] for node in ids}))

    def depot(line: Line, words: list[str]) -> int:
        if len(words) != 1:
            raise line.error(f"a vehicle has one depot, but this row has {len(words)}")
        return among(line, words, depots, "depot")[0]

    customers = set(nodes.values()) - set(depots)
    readers: dict[str, Callable[[Line, list[str]], Any]] = {
        "depot": depot,
        "reload_at": lambda line, words: among(line, words, depots, "depot"),
        "customers": lambda line, words: among(line, words, customers, "customer"),
    }
    columns = {
        field: column(key, readers[field]) for key, field in _NODES.items() if key in entries
    }
    for key, field in _NUMBERS.items():
        if (section := f"{key}_SECTION") in entries:
            if key in entries:
                raise entries[key].line.error(f"give {key} or {section}, not both")
            columns[field] = column(section, partial(_numbers, key))
    return columns


def _numbers(key: str, line: Line, words: list[str]) -> Any:
    """Only a capacity may have several, one for each kind of load."""
    if len(words) != 1 and (key != "CAPACITY" or not words):
        raise line.error(f"{key} needs one number, but this line has {len(words)}")
    values = tuple(line.value(word, key) for word in words)
    return values if len(values) > 1 else values[0]
