"""A plan that comes back as CSV or as a workbook, perhaps edited by hand.

Only the machines and the order of their rows make the plan, as each job starts as early as it can.
"""

from contextlib import suppress
from pathlib import Path

from bpc.framework import InputError, Route, check
from bpc.framework.documents import name_finder, plan_tables, require_version, sheet_titles
from bpc.framework.tables import Cell, Column, Dates, Layout, Row, Table, table_notes
from bpc.framework.words import some
from bpc.problems.tamping.plans import csv_file, workbook
from bpc.problems.tamping.plans.itinerary import NOT_DONE, itineraries
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.replanning import DATES, FROM_TABLE

_DERIVED = (*csv_file.COLUMNS, *csv_file.LATER_COLUMNS, "start", "end", "days late")
_OTHERS = dict.fromkeys(name.replace("_", " ") for name in _DERIVED if name != "job")
_COLUMNS = (Column(own, required=False, holds_names=own in ("machine", "place")) for own in _OTHERS)
PLAN = Layout("plan", (Column("job", holds_names=True), *_COLUMNS))


def read_plan(problem: TampingProblem, path: Path, notes: list[str]) -> list[Route] | None:
    """Return the routes in a table; None if it is a solution of another format after all."""
    if (sheets := plan_tables(path, PLAN, notes)) is None:
        return None
    tables = [
        (own, _owner(problem, title, own) if title else None) for title, own in sheets.items()
    ]
    job = name_finder([*(job.name for job in problem.jobs), *problem.done])
    machine = name_finder(machine.name for machine in problem.machines)
    work: dict[str, list[tuple[str, Row]]] = {}
    for table, owner in tables:
        for row in table:
            if name := _machine_of(row, owner):
                work.setdefault(machine(name), []).append((job(row["job"].text()), row))
        table.taken |= _OTHERS.keys()
        notes += table_notes(table)

    dates = Dates(row["date"] for table, _ in tables for row in table)
    routes = []
    for name, rows in work.items():
        stated = {job: day for job, row in rows if (day := _date(dates, row["date"]))}
        routes.append(
            Route(name, [job for job, _ in rows], details={FROM_TABLE: True, DATES: stated})
        )
    notes += _other_days(problem, routes, dict(row for rows in work.values() for row in rows))
    return routes


def _owner(problem: TampingProblem, title: str, table: Table) -> str | None:
    """Return the machine that a sheet's first row names, or else its title."""
    for line in table.above:
        if line[1][0] == workbook.MACHINE and len(line[1]) > 1 and line[1][1] != "":
            table.above = [other for other in table.above if other is not line]
            name = line[1][1]
            return f"{name:.15g}" if isinstance(name, float) else str(name)
    if "machine" in table.columns:
        return None
    titles = sheet_titles(machine.name for machine in problem.machines)
    return {own: name for name, own in titles.items()}.get(title, title)


def _machine_of(row: Row, owner: str | None) -> str | None:
    """Return who does a row's job; None if the row has no job, or nobody does it."""
    require_version(row, csv_file.FORMAT_VERSION)
    if row["job"].blank:
        return None
    if owner is None and "machine" not in row.table.columns:
        raise InputError(
            f"{row.table.header_place}: this is no plan, as it has no column 'machine'"
        )
    if row["machine"].blank and (owner or row["activity"].value == NOT_DONE):
        return owner
    return row["machine"].text()


def _date(dates: Dates, cell: Cell) -> str | None:
    with suppress(InputError):  # a date only tells what has changed
        return None if cell.blank else dates.read(cell).isoformat()
    return None


def _other_days(problem: TampingProblem, routes: list[Route], rows: dict[str, Row]) -> list[str]:
    """Say so if the table puts jobs on other days than those that its order gives."""
    verdict = check(problem, routes)
    dates = {job: day for route in routes for job, day in route.details[DATES].items()}
    moved = []
    for steps in itineraries(problem, verdict.routes).values() if verdict.valid else ():
        for step, name in ((step, step.job.name) for step in steps if step.job):
            day = rows[name]["day"].value
            other_date = step.date and name in dates and dates[name] != step.date.isoformat()
            if other_date or day not in ("", step.day, str(step.day)):
                moved.append(repr(name))
    if not moved:
        return []
    return [
        f"only the order of the plan's rows counts, and it puts {some(moved)} on another day than "
        "the plan says; to hold a job to a day, give it that day as 'earliest' and 'deadline'"
    ]
