"""The planner's table of places, which serves only the map."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from bpc.framework import InputError
from bpc.framework.tables import Row, Table, degrees, flat_map
from bpc.problems.tamping.planner.tracks import Stop
from bpc.problems.tamping.railway import Point


def read_coordinates(
    table: Table, stops: Sequence[Stop], keys: Sequence[str]
) -> tuple[NDArray[np.float64], dict[int, Point]]:
    """Return the coordinates of the stops, and those of the further `keys` that have any."""
    rows = table.by_name("place")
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
    flat = flat_map([degrees(row["longitude"], row["latitude"]) for row in used])
    return lambda row: tuple(flat(degrees(row["longitude"], row["latitude"])))
