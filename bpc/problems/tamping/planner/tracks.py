"""The planner's track network, and the travel matrices that follow from it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.framework import InputError
from bpc.framework.files import suggestion
from bpc.framework.tables import Cell, Row, Table, name_key
from bpc.problems.tamping.planner.settings import Settings
from bpc.problems.tamping.planner.spelling import check_spelling


class Stop(NamedTuple):
    """A place that machines visit: the first cell that names it, and whose place it is."""

    cell: Cell
    owner: str

    @property
    def key(self) -> str:
        return name_key(self.cell.text())

    def __str__(self) -> str:
        return f"{self.owner} at {self.cell.text()!r}"


class _Arc(NamedTuple):
    cost: float
    minutes: float
    row: Row


class Travel(NamedTuple):
    """The cost and the minutes of one and the same path between each pair of stops.

    `keys` name all points, the stops first, and `tracks` are those of a `Railway` on them.
    """

    cost: NDArray[np.float64]
    time: NDArray[np.float64]
    keys: list[str]
    tracks: dict[tuple[int, int], tuple[float, float]]


def read_travel(
    tracks: Table, stops: Sequence[Stop], listed: set[str], settings: Settings, notes: list[str]
) -> Travel:
    """Find the paths. ``listed`` holds the keys of the names in the table of places."""
    vertices, arcs = _read_arcs(tracks, settings)
    for stop in stops:
        if stop.key not in vertices:
            known = {row[end].text() for row in tracks for end in ("from", "to")}
            hint = suggestion(stop.cell.text(), sorted(known))
            raise stop.cell.error(f"{stop} is unreachable: no track has that place{hint}")
    check_spelling(tracks, listed | {stop.key for stop in stops}, notes)
    if settings.cost_per_km is not None and "length" not in tracks.taken:
        notes.append("the setting 'cost per km' was not used, as every track has a cost")

    from bpc.problems.tamping.planner.paths import shortest_paths  # imports numba

    tails, heads = np.array(list(arcs), dtype=np.int64).reshape(-1, 2).T
    costs = np.array([arc.cost for arc in arcs.values()], dtype=np.float64)
    minutes = np.array([arc.minutes for arc in arcs.values()], dtype=np.float64)
    ends = np.array([vertices[stop.key] for stop in stops], dtype=np.int64)
    if settings.fastest_paths:
        time, cost = shortest_paths(len(vertices), tails, heads, minutes, costs, ends)
    else:
        cost, time = shortest_paths(len(vertices), tails, heads, costs, minutes, ends)
    _refuse_unreachable(np.isfinite(cost), stops)
    keys = list(dict.fromkeys([*(stop.key for stop in stops), *vertices]))
    point = {vertices[key]: number for number, key in enumerate(keys)}
    weights = {
        (point[tail], point[head]): (own.minutes, own.cost) if settings.fastest_paths else own[:2]
        for (tail, head), own in arcs.items()
    }
    return Travel(cost, time, keys, weights)


def _read_arcs(
    tracks: Table, settings: Settings
) -> tuple[dict[str, int], dict[tuple[int, int], _Arc]]:
    if not {"length", "cost"} & tracks.columns.keys():
        raise InputError(f"{tracks.header_place}: no column 'length' or 'cost'")
    vertices: dict[str, int] = {}
    arcs: dict[tuple[int, int], _Arc] = {}
    for row in tracks:
        names = row["from"].text(), row["to"].text()
        tail, head = (vertices.setdefault(name_key(name), len(vertices)) for name in names)
        arc = _Arc(_cost(row, settings), row["minutes"].minutes(), row)
        if tail == head and (arc.cost or arc.minutes):
            raise row["to"].error(f"the track leads from {names[0]!r} to itself")
        for ends in [(tail, head)] if row["one way"].flag() else [(tail, head), (head, tail)]:
            first = arcs.setdefault(ends, arc)
            # Keeping the better of the two would silently undo a slower way back.
            if (first.cost, first.minutes) != (arc.cost, arc.minutes):
                raise InputError(
                    f"{row.place}: duplicate track between {names[0]!r} and {names[1]!r}, with "
                    f"other values at {first.row.place}; mark both as 'one way' if they are its "
                    "two directions, or give a parallel track a place of its own along the way"
                )
    return vertices, arcs


def _cost(row: Row, settings: Settings) -> float:
    if not row["cost"].blank or "length" not in row.table.columns:
        return row["cost"].amount()
    length = row["length"].amount()
    if settings.cost_per_km is None:
        raise row["length"].error("a track without a cost needs the setting 'cost per km'")
    return float(f"{length * settings.cost_per_km:.15g}")  # without binary rounding noise


def _refuse_unreachable(reaches: NDArray[np.bool_], stops: Sequence[Stop]) -> None:
    if reaches.all():
        return
    # Blame the stops outside the largest connected part: there the track is most likely missing.
    connected = reaches & reaches.T
    hub = int(connected.sum(axis=1).argmax())
    outside = np.flatnonzero(~connected[hub])
    stop = stops[outside[0]]
    if reaches[hub, outside[0]]:
        cause = f"{stop} is a dead end: no tracks lead from it to {stops[hub]}"
    else:
        cause = f"{stop} is unreachable: no tracks lead to it from {stops[hub]}"
    if len(outside) > 1:
        others = ", ".join(repr(stops[index].cell.text()) for index in outside[1:6])
        cause += f"; also cut off: {others}{', ...' if len(outside) > 6 else ''}"
    raise stop.cell.error(cause)
