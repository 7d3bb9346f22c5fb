"""Tables of stops, vehicles and travel, read as a routing problem."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bpc.framework import InputError, Source
from bpc.framework.files import suggestion, valid_unicode
from bpc.framework.inputs import Array, node_count, number
from bpc.framework.tables import (
    Cell,
    Row,
    Table,
    frame_table,
    name_key,
    parse_table,
    read_folder,
    read_like_sheets,
    read_workbook,
    table_notes,
)
from bpc.framework.words import some
from bpc.problems.routing.conventions import Conventions
from bpc.problems.routing.formats.data import Options, RoutingData
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.tables.layout import LAYOUTS, STOPS
from bpc.problems.routing.tables.loads import Loads
from bpc.problems.routing.tables.travel import Travel, read_travel
from bpc.problems.routing.tables.vehicles import (
    amount_or,
    read_vehicles,
    require_rows,
    speed_of,
    window,
    with_speeds,
)
from bpc.problems.routing.vehicles import VehicleType

_TIMES = {"stops": ("opens", "closes", "service"), "vehicles": ("shift start", "shift end")}


def from_tables(
    stops: Any,
    vehicles: Any = None,
    travel: Any = None,
    *,
    speed: float | None = None,
    capacity: Any = None,
    name: str = "stops",
) -> RoutingProblem:
    """Make a routing problem from tables, whose columns docs/guides/stops.md lists.

    Parameters
    ----------
    stops, vehicles, travel
        Each is a DataFrame, or a list of dicts. Without `vehicles`, there are as many like ones as
        are needed, at the first stop. `travel` takes the place of positions and speeds.
    speed
        In km/h, of the vehicles that have none.
    capacity
        That of every vehicle, with a number for each kind of load.
    name
        Name of the instance in results.

    Raises
    ------
    InputError
        With the table, the row counted from 1, and the cause.
    """
    given = zip(LAYOUTS, (stops, vehicles, travel), strict=True)
    tables = {
        own.name: frame_table(rows, own) for own, rows in given if own.required or rows is not None
    }
    return _problem(tables, name, speed, Options(capacity=capacity), [])


def read_tables(source: Source, speed: float | None, options: Options) -> RoutingProblem:
    """Read a folder, a workbook, or a table of stops that comes alone."""
    path, notes, name = source.path, list[str](), source.name
    if not source.holds_tables:
        tables = {"stops": parse_table(source.text, str(path), valid_unicode(path.name), STOPS)}
    elif path.is_dir():
        tables = read_folder(path, LAYOUTS, source.encoding, notes)
        name = valid_unicode(path.resolve().name)
    elif len(source.titles) == 1 and (sheets := read_like_sheets(path, STOPS, notes)):
        tables = {"stops": sheets.popitem()[1]}
    else:
        tables = read_workbook(path, LAYOUTS, notes)
    return _problem(tables, name, speed, options, notes)


def _problem(
    tables: Mapping[str, Table], name: str, speed: float | None, options: Options, notes: list[str]
) -> RoutingProblem:
    stops, vehicles = tables["stops"], tables.get("vehicles")
    for table in tables.values():
        require_rows(table)
    nodes, loads = _Nodes(stops, vehicles, notes), Loads(stops, vehicles)
    rows = nodes.rows
    travel = read_travel(stops, rows, tables.get("travel"), nodes.of, notes)
    kinds = list(read_vehicles(vehicles, loads, nodes.of)) if vehicles else []
    kinds, minutes = _timed(tables, kinds, travel, speed, options, notes)
    if loads.unlimited and options.capacity is None and not options.ignore_capacity:
        which = f" for {some(map(repr, loads.unlimited))}" if len(loads.names) > 1 else ""
        remedy = "give the vehicles a column" if vehicles else "give --capacity"
        notes.append(f"no capacity is given{which}, so a vehicle takes any load; {remedy}")
    windows = np.array([window(row["opens"], row["closes"]) for row in rows])
    service = np.array([0 if row["service"].blank else row["service"].minutes() for row in rows])
    by_node = {
        "demand": loads.of_stops(rows, "demand"),
        "pickup": loads.of_stops(rows, "pickup"),
        "service": service,
        "penalty": (penalty := np.array([amount_or(row["penalty"], np.inf) for row in rows])),
    }
    nodes.refuse_work_at_depots(by_node)
    notes += (note for table in tables.values() for note in table_notes(table))
    data = RoutingData(
        name=name,
        distance=travel.distance,
        demand=by_node["demand"],
        pickup=by_node["pickup"],
        time_windows=None if (windows == (0, np.inf)).all() else windows,
        service_time=service,
        travel_time=minutes,
        coordinates=travel.coordinates,
        depots=len(nodes.depots),
        vehicle_types=tuple(kinds),
        penalty={c: own for c, own in enumerate(penalty.tolist()) if c not in nodes.depots},
        names=[row["name"].text() for row in rows],
        conventions=Conventions(
            from_tables=True, has_speed=minutes is not None, load_names=loads.names
        ),
        notes=tuple(notes),
    )
    return data.problem(options)


class _Nodes:
    """The stops in the order of a problem's nodes: a depot, the customers, and further depots."""

    def __init__(self, stops: Table, vehicles: Table | None, notes: list[str]) -> None:
        self._by_key = stops.by_name("name")
        node_count(len(self._by_key), stops.source)
        ends = [(self._key(row["start"]), self._key(row["end"])) for row in vehicles or ()]
        used = {key for pair in ends for key in pair} or {next(iter(self._by_key))}
        first, *further = (key for key in self._by_key if key in used)
        keys = [first, *(key for key in self._by_key if key not in used), *further]
        self.rows: list[Row] = [self._by_key[key] for key in keys]
        self._numbers = {key: node for node, key in enumerate(keys)}
        self.depots = sorted(self._numbers[key] for key in used)
        for row, (start, end) in zip(vehicles or (), ends, strict=True):
            if row["end"].blank and start != end:
                stop = self._by_key[end]["name"].text()
                notes.append(
                    f"{row['name'].text()!r} has no end, so it ends at the first stop, {stop!r}"
                )

    def of(self, cell: Cell) -> int:
        """Return the node of the stop that a cell names."""
        return self._numbers[self._key(cell)]

    def refuse_work_at_depots(self, columns: Mapping[str, Array | None]) -> None:
        for column, values in columns.items():
            for node in self.depots if values is not None else ():
                if np.nan_to_num(values[node], posinf=0).any():  # type: ignore[index]
                    raise InputError(
                        f"{self.rows[node].place}: {self.rows[node]['name'].text()!r} is a depot, "
                        f"so it can have no {column}; vehicles start at the first stop, unless "
                        "their table names another"
                    )

    def _key(self, cell: Cell) -> str:
        if cell.blank and cell.heading.column.name in ("start", "end"):
            return next(iter(self._by_key))
        if (key := name_key(cell.text())) not in self._by_key:
            hint = suggestion(cell.text(), [row["name"].text() for row in self._by_key.values()])
            raise cell.error(f"there is no stop {cell.text()!r}{hint}")
        return key


def _timed(
    tables: Mapping[str, Table],
    kinds: list[VehicleType],
    travel: Travel,
    speed: float | None,
    options: Options,
    notes: list[str],
) -> tuple[list[VehicleType], Array | None]:
    """Return the types with their own travel times, and the common ones; None without a speed."""
    if speed is not None and number(speed, "speed") == 0:
        raise InputError("speed must be above 0")
    if travel.minutes is not None:
        notes += ["the speed was not used, as the table 'travel' has minutes"] * (speed is not None)
        return kinds, travel.minutes
    rows = list(tables.get("vehicles", ()))
    if speed is not None and rows and not any(row["speed"].blank for row in rows):
        notes.append("the speed that was given for all was not used, as each vehicle has its own")
    speeds = [speed_of(row, speed) for row in rows] or [speed]
    if known := [float(own) for own in speeds if own is not None]:
        if len(known) < len(speeds):
            raise rows[speeds.index(None)]["speed"].error(
                "the cell is empty; fill it, or give --speed"
            )
        return with_speeds(kinds, known, travel.distance)
    remedy = "give --speed in km/h (in Python, speed=), or the vehicles a column 'speed'"
    for name, columns in _TIMES.items():
        for cell in (row[column] for row in tables.get(name, ()) for column in columns):
            if not cell.blank and cell.minutes():
                raise cell.error(f"a time needs the vehicles' speed; {remedy}")
    if options.max_duration is not None:
        raise InputError(f"--max-duration needs the vehicles' speed; {remedy}")
    return kinds, None
