"""A planner's own tables of jobs, machines and tracks, read as a tamping problem."""

import os
from collections.abc import Sequence
from pathlib import Path

from bpc.framework import InputError
from bpc.framework.files import valid_unicode
from bpc.framework.inputs import MAX_NODES
from bpc.framework.tables import (
    Cell,
    Layout,
    Row,
    Table,
    name_key,
    read_folder,
    read_workbook,
    table_notes,
)
from bpc.problems.tamping.planner.layout import DAYS_OFF, LAYOUTS
from bpc.problems.tamping.planner.places import read_coordinates
from bpc.problems.tamping.planner.rules import Rules
from bpc.problems.tamping.planner.settings import read_settings
from bpc.problems.tamping.planner.status import open_rows
from bpc.problems.tamping.planner.tracks import Stop, read_travel
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.railway import Point, Railway
from bpc.problems.tamping.work import Job, Machine, stated


def read_planner(
    path: str | os.PathLike[str], *, allow_idle: bool = False, encoding: str | None = None
) -> TampingProblem:
    """Read a tamping problem from tables.

    Parameters
    ----------
    path
        A folder of CSV files or an .xlsx workbook, with the tables ``jobs``, ``machines`` and
        ``tracks``, and optionally ``places``, ``settings`` and ``days off``.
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
    tables, notes = _read_tables(path, encoding)
    settings = read_settings(tables.get("settings"))
    for table in tables.values():
        table.stated_mark = settings.decimal_mark

    stops = _Stops()
    rules = Rules(tables, settings, notes)
    rows, done = open_rows(tables["jobs"], notes)
    jobs = [_read_job(row, stops, rules) for row in rows]
    if not (jobs or done):
        notes.append(f"{tables['jobs'].title}: the table of jobs is empty")
    machines = _read_machines(tables["machines"], stops, rules)
    if not (rules.calendar or any(map(stated, jobs)) or any(map(stated, machines))):
        _refuse_long_jobs(rows, jobs, settings.shift_length)
    places = tables.get("places")
    listed = set(places.by_name("place")) if places else set()
    listed |= {name_key(str(row["place"].value)) for row in done.values()}
    travel = read_travel(tables["tracks"], stops.all, listed, settings, notes)
    coordinates, junctions = None, dict[int, Point]()
    if places and places.rows:
        coordinates, junctions = read_coordinates(places, stops.all, travel.keys)
    used = (table for table in tables.values() if table not in rules.unused)
    notes += (note for table in used for note in table_notes(table))
    title = path.resolve().name if os.path.isdir(path) else path.stem
    return TampingProblem(
        jobs,
        machines,
        travel.cost,
        travel.time,
        day_length=settings.day_length,
        shift_length=settings.shift_length,
        coordinates=coordinates,
        allow_idle=allow_idle or settings.allow_idle,
        name=settings.name or valid_unicode(title),
        notes=notes,
        calendar=rules.calendar,
        done=list(done),
        railway=Railway([stop.cell.text() for stop in stops.all], travel.tracks, junctions),
    )


def _read_tables(path: Path, encoding: str | None) -> tuple[dict[str, Table], list[str]]:
    """Without a first day, a table of days off may hold anything, and is then only named."""

    def read(layouts: Sequence[Layout]) -> tuple[dict[str, Table], list[str]]:
        notes: list[str] = []
        if os.path.isdir(path):
            return read_folder(path, layouts, encoding, notes), notes
        return read_workbook(path, layouts, notes), notes

    try:
        return read(LAYOUTS)
    except InputError:
        tables, notes = read([layout for layout in LAYOUTS if layout not in DAYS_OFF])
        if "first day" in read_settings(tables.get("settings")).of_calendar:
            raise
        return tables, notes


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


def _read_job(row: Row, stops: _Stops, rules: Rules) -> Job:
    name, cost = row["job"].text(), row["cost per day"]
    location = stops.location(row["place"], f"job {name!r}")
    duration, rate = row["duration"].minutes(), 0.0 if cost.blank else cost.amount()
    return Job(name, location, duration, rate, **rules.of_job(row))


def _refuse_long_jobs(rows: list[Row], jobs: list[Job], shift_length: float) -> None:
    for row, job in zip(rows, jobs, strict=True):
        if job.duration > shift_length:
            raise row["duration"].error(
                f"job {job.name!r} takes {job.duration:g} minutes, but a shift has "
                f"{shift_length:g}; split the job, or change the setting 'shift length'"
            )


def _read_machines(table: Table, stops: _Stops, rules: Rules) -> list[Machine]:
    if not table.rows:
        raise InputError(f"{table.header_place}: no machine is listed under the header")
    machines = []
    for row in table.by_name("machine").values():
        name = row["machine"].text()
        start = stops.location(row["start"], f"the start of machine {name!r}")
        end = start
        if not row["end"].blank:
            end = stops.location(row["end"], f"the end of machine {name!r}")
        machines.append(Machine(name, start, end, **rules.of_machine(row)))
    return machines
