"""The table of vehicles."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from bpc.framework import InputError
from bpc.framework.inputs import Array
from bpc.framework.tables import Cell, Row, Table
from bpc.framework.words import hours
from bpc.problems.routing.tables.loads import Loads
from bpc.problems.routing.vehicles import VehicleType


def read_vehicles(
    table: Table, loads: Loads, node_of: Callable[[Cell], int]
) -> Iterator[VehicleType]:
    """Yield a type for each row, as yet without its speed. `node_of` a blank is the first stop."""
    for row in table.by_name("name").values():
        shift = window(row["shift start"], row["shift end"])
        start, end = node_of(row["start"]), node_of(row["end"])
        yield VehicleType(
            row["name"].text(),
            depot=start,
            end=None if end == start else end,
            capacity=loads.capacity(row),
            max_count=_count(row["count"]),
            shift=None if shift == (0, np.inf) else shift,
            fixed_cost=amount_or(row["fixed cost"], 0),
            distance_cost=amount_or(row["cost per km"], 1),
        )


def with_speeds(
    kinds: list[VehicleType], speeds: list[float], distance: Array
) -> tuple[list[VehicleType], Array]:
    """Return the travel times at the first speed, and give their own to types with another."""
    minutes = {speed: distance * 60 / speed for speed in speeds}
    timed = [
        kind if speed == speeds[0] else replace(kind, travel_time=minutes[speed])
        for kind, speed in zip(kinds, speeds, strict=False)
    ]
    return timed, minutes[speeds[0]]


def speed_of(row: Row, default: float | None) -> float | None:
    """Return a vehicle's speed in km/h."""
    if row["speed"].blank:
        return default
    if (speed := row["speed"].amount()) == 0:
        raise row["speed"].error("a speed must be above 0")
    return speed


def window(opens: Cell, closes: Cell) -> tuple[float, float]:
    """Return two times in minutes since midnight. A blank sets no limit."""
    first, last = (
        0 if opens.blank else opens.minutes(),
        np.inf if closes.blank else closes.minutes(),
    )
    if last < first:
        raise closes.error(
            f"{hours(last)} is before {hours(first)}; for a time after midnight, count on, as in "
            f"{hours(last + 1440)}"
        )
    return first, last


def amount_or(cell: Cell, default: float) -> float:
    """Return a cell's number, unless it is blank."""
    return default if cell.blank else cell.amount()


def require_rows(table: Table) -> None:
    """Refuse a table that has only its header."""
    if not table.rows:
        raise InputError(f"{table.header_place}: nothing is listed under the header")


def _count(cell: Cell) -> int:
    if not (count := float(amount_or(cell, 1))).is_integer():
        raise cell.error(f"{cell.text()} is no whole number")
    return int(count)
