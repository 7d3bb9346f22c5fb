"""A planner's own tables of jobs, machines and tracks, read as a tamping problem."""

import math
import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from bpc.framework import InputError
from bpc.framework.files import valid_unicode
from bpc.framework.inputs import MAX_NODES
from bpc.framework.tables import Cell, Row, Table, name_key, read_folder, read_workbook, table_notes
from bpc.problems.tamping.planner.layout import LAYOUTS
from bpc.problems.tamping.planner.settings import read_settings
from bpc.problems.tamping.planner.tracks import Stop, travel_matrices
from bpc.problems.tamping.problem import Job, Machine, TampingProblem

_KM_PER_DEGREE = 111.2


def read_planner(
    path: str | os.PathLike[str], *, allow_idle: bool = False, encoding: str | None = None
) -> TampingProblem:
    """Read a tamping problem from tables.

    Parameters
    ----------
    path
        A folder of CSV files or an .xlsx workbook, with the tables ``jobs``, ``machines`` and
        ``tracks``, and optionally ``places`` and ``settings``.
    allow_idle
        Let a machine do no job, whatever the settings say.
    encoding
        The code page of CSV files that are not Unicode.

    Returns
    -------
    TampingProblem
        Its locations are the places of the jobs and then of the machines, in order of first
        mention. Travel follows the cheapest path, and the fastest of those if several tie; the
        setting ``paths`` can reverse the two. Its notes name whatever was not read.

    Raises
    ------
    InputError
        With the file or sheet, the row and the cause.
    """
    path = Path(path)
    is_folder = os.path.isdir(path)
    notes: list[str] = []
    if is_folder:
        tables = read_folder(path, LAYOUTS, encoding, notes)
    else:
        tables = read_workbook(path, LAYOUTS, notes)
    settings = read_settings(tables.get("settings"))
    for table in tables.values():
        table.stated_mark = settings.decimal_mark

    stops = _Stops()
    jobs = _read_jobs(tables["jobs"], stops, settings.shift_length)
    if not jobs:
        notes.append(f"{tables['jobs'].title}: the table of jobs is empty")
    machines = _read_machines(tables["machines"], stops)
    places = tables.get("places")
    listed = set(_rows_by_name(places, "place")) if places else set()
    cost, time = travel_matrices(tables["tracks"], stops.all, listed, settings, notes)
    coordinates = _read_coordinates(places, stops.all) if places and places.rows else None
    notes += (note for table in tables.values() for note in table_notes(table))
    title = path.resolve().name if is_folder else path.stem
    return TampingProblem(
        jobs,
        machines,
        cost,
        time,
        day_length=settings.day_length,
        shift_length=settings.shift_length,
        coordinates=coordinates,
        allow_idle=allow_idle or settings.allow_idle,
        name=settings.name or valid_unicode(title),
        notes=notes,
    )


class _Stops:
    """The places of jobs and machines. Junctions that are only passed stay out of the matrices."""

    def __init__(self) -> None:
        self.all: list[Stop] = []
        self._locations: dict[str, int] = {}

    def location(self, cell: Cell, owner: str) -> int:
        stop = Stop(cell, owner)
        if stop.key not in self._locations:
            if len(self.all) == MAX_NODES:
                raise cell.error(f"jobs and machines are at more than {MAX_NODES:,} places")
            self._locations[stop.key] = len(self.all)
            self.all.append(stop)
        return self._locations[stop.key]


def _rows_by_name(table: Table, column: str) -> dict[str, Row]:
    rows: dict[str, Row] = {}
    for row in table:
        name = row[column].text()
        first = rows.setdefault(name_key(name), row)
        if first is not row:
            raise row[column].error(f"duplicate name {name!r}, first given at {first.place}")
    return rows


def _read_jobs(table: Table, stops: _Stops, shift_length: float) -> list[Job]:
    jobs = []
    for row in _rows_by_name(table, "job").values():
        name = row["job"].text()
        location = stops.location(row["place"], f"job {name!r}")
        duration = row["duration"].minutes()
        if duration > shift_length:
            raise row["duration"].error(
                f"job {name!r} takes {duration:g} minutes, but a shift has {shift_length:g}; "
                "split the job, or change the setting 'shift length'"
            )
        cost = row["cost per day"]
        jobs.append(Job(name, location, duration, 0.0 if cost.blank else cost.amount()))
    return jobs


def _read_machines(table: Table, stops: _Stops) -> list[Machine]:
    if not table.rows:
        raise InputError(f"{table.header_place}: no machine is listed under the header")
    machines = []
    for row in _rows_by_name(table, "machine").values():
        name = row["machine"].text()
        start = stops.location(row["start"], f"the start of machine {name!r}")
        end = start
        if not row["end"].blank:
            end = stops.location(row["end"], f"the end of machine {name!r}")
        machines.append(Machine(name, start, end))
    return machines


def _read_coordinates(table: Table, stops: Sequence[Stop]) -> NDArray[np.float64]:
    rows = _rows_by_name(table, "place")
    for stop in stops:
        if stop.key not in rows:
            raise stop.cell.error(f"{stop} has no coordinates in {table.source}")
    used = [rows[stop.key] for stop in stops]
    if {"x", "y"} <= table.columns.keys():
        return np.array([(row["x"].signed(), row["y"].signed()) for row in used])
    if not {"latitude", "longitude"} <= table.columns.keys():
        raise InputError(
            f"{table.header_place}: needs the columns x and y, or latitude and longitude"
        )
    degrees = np.array(
        [(_angle(row["longitude"], 180), _angle(row["latitude"], 90)) for row in used]
    )
    # A flat map in km around the centre: coordinates are only drawn, never priced.
    centre = degrees.mean(axis=0)
    return (degrees - centre) * (math.cos(math.radians(centre[1])), 1.0) * _KM_PER_DEGREE


def _angle(cell: Cell, limit: int) -> float:
    degrees = cell.signed()
    if abs(degrees) > limit:
        raise cell.error(f"{cell.text()} is not between -{limit} and {limit} degrees")
    return degrees
