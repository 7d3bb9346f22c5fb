"""The planner's table of places, which serves only the map."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from bpc.framework import InputError
from bpc.framework.tables import Cell, Row, Table
from bpc.problems.tamping.planner.names import rows_by_name
from bpc.problems.tamping.planner.tracks import Stop
from bpc.problems.tamping.railway import Point

_KM_PER_DEGREE = 111.2


def read_coordinates(
    table: Table, stops: Sequence[Stop], keys: Sequence[str]
) -> tuple[NDArray[np.float64], dict[int, Point]]:
    """Return the coordinates of the stops, and those of the further `keys` that have any."""
    rows = rows_by_name(table, "place")
    for stop in stops:
        if stop.key not in rows:
            raise stop.cell.error(f"{stop} has no coordinates in {table.source}")
    point = _reader(table, [rows[stop.key] for stop in stops])
    junctions = {}
    for number, key in enumerate(keys[len(stops) :], len(stops)):
        with suppress(KeyError, InputError):  # the map then draws past the junction
            junctions[number] = point(rows[key])
    return np.array([point(rows[stop.key]) for stop in stops]), junctions


def _reader(table: Table, used: list[Row]) -> Callable[[Row], Point]:
    if {"x", "y"} <= table.columns.keys():
        return lambda row: (row["x"].signed(), row["y"].signed())
    if not {"latitude", "longitude"} <= table.columns.keys():
        raise InputError(
            f"{table.header_place}: needs the columns x and y, or latitude and longitude"
        )
    # A flat map in km around the centre: coordinates are only drawn, never priced.
    centre = np.mean([_degrees(row) for row in used], axis=0)
    scale = np.array([math.cos(math.radians(centre[1])), 1.0]) * _KM_PER_DEGREE
    return lambda row: tuple((_degrees(row) - centre) * scale)


def _degrees(row: Row) -> Point:
    return _angle(row["longitude"], 180), _angle(row["latitude"], 90)


def _angle(cell: Cell, limit: int) -> float:
    degrees = cell.signed()
    if abs(degrees) > limit:
        raise cell.error(f"{cell.text()} is not between -{limit} and {limit} degrees")
    return degrees
