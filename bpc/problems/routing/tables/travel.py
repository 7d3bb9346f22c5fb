"""Distances and times between stops: from their positions, or from a table."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from bpc.framework import InputError
from bpc.framework.files import euclidean
from bpc.framework.inputs import Array
from bpc.framework.tables import Cell, Row, Table, degrees, flat_map
from bpc.framework.words import counted

EARTH_RADIUS = 6371.0088  # km, the mean one


class Travel(NamedTuple):
    """Kilometres between the stops; and if they are known, minutes, and positions for a map."""

    distance: Array
    minutes: Array | None
    coordinates: Array | None


def read_travel(
    stops: Table,
    rows: Sequence[Row],
    travel: Table | None,
    node_of: Callable[[Cell], int],
    notes: list[str],
) -> Travel:
    """Return the matrices in the order of some rows of `stops`."""
    coordinates = distance = None
    for pair in (("lat", "lon"), ("x", "y")):
        if set(pair) <= stops.columns.keys():
            # Beside a table of travel, positions serve only the map.
            if travel is None or not any(row[column].blank for row in rows for column in pair):
                coordinates, distance = (_planar if "x" in pair else _spherical)(rows)
            break
    if travel is not None:
        names = [row["name"].text() for row in rows]
        return Travel(*_listed(travel, names, node_of, notes), coordinates)
    if distance is None:
        raise InputError(
            f"{stops.header_place}: needs the columns lat and lon, or x and y; "
            "or add a table 'travel'"
        )
    return Travel(distance, None, coordinates)


def _planar(rows: Sequence[Row]) -> tuple[Array, Array]:
    points = np.array([(row["x"].signed(), row["y"].signed()) for row in rows])
    return points, euclidean(points)


def _spherical(rows: Sequence[Row]) -> tuple[Array, Array]:
    points = np.array([degrees(row["lon"], row["lat"]) for row in rows])
    east, north = np.radians(points).T
    across = np.cos(north[:, None]) * np.cos(north) * np.sin(np.abs(east[:, None] - east) / 2) ** 2
    haversine = np.sin(np.abs(north[:, None] - north) / 2) ** 2 + across
    return flat_map(points)(points), 2 * EARTH_RADIUS * np.arcsin(np.sqrt(haversine.clip(0, 1)))


def _listed(
    table: Table, names: list[str], node_of: Callable[[Cell], int], notes: list[str]
) -> tuple[Array, Array | None]:
    """A row holds for the way back too, unless that has a row of its own."""
    has_times, first = "minutes" in table.columns, dict[tuple[int, int], Row]()
    values = np.full((len(names), len(names), 2), np.inf)
    for row in table:
        arc = node_of(row["from"]), node_of(row["to"])
        own = row["km"].amount(), row["minutes"].minutes() if has_times else 0
        if first.setdefault(arc, row) is not row and (values[arc] != own).any():
            raise InputError(f"{row.place}: the same way has other values at {first[arc].place}")
        values[arc] = own
    values = np.where(np.isinf(values), values.transpose(1, 0, 2), values)
    values[np.diag_indices(len(names))] = 0
    if len(missing := np.argwhere(np.triu(np.isinf(values[..., 0])))):
        tail, head = (names[node] for node in missing[0])
        notes.append(
            f"{table.title}: no vehicle drives directly between stops that have no row, such as "
            f"{tail!r} and {head!r} ({counted(len(missing), 'pair')} in all)"
        )
    return values[..., 0], values[..., 1] if has_times else None
