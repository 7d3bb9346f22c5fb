"""A plan that comes back as a table. Only its routes, vehicles and the order of its rows count."""

from pathlib import Path
from typing import Any

from bpc.framework import Route
from bpc.framework.documents import name_finder, plan_tables, require_version
from bpc.framework.tables import Column, Layout, Row, table_notes
from bpc.problems.routing.plans.listings import LEFT_OUT, MOMENTS
from bpc.problems.routing.plans.writing import FORMAT_VERSION
from bpc.problems.routing.problem import RoutingProblem

_NO_VISITS = ("start", "end", "break", LEFT_OUT)
_NAMES = (Column(name, required=False, holds_names=True) for name in ("route", "vehicle"))
_DERIVED = ("activity", *MOMENTS, "waiting", "distance", "load", "cost", "format version")
PLAN = Layout(
    "plan",
    (
        Column("stop", holds_names=True),
        *_NAMES,
        *(Column(own, required=False, family=own != "format version") for own in _DERIVED),
    ),
)


def read_plan(problem: RoutingProblem, path: Path, notes: list[str]) -> list[Route] | None:
    """Return the routes in a table; None if it is a solution of another format after all."""
    if (tables := plan_tables(path, PLAN, notes)) is None:
        return None
    names = {str(name): name for name in problem.nodes}
    stop, vehicle = name_finder(names), name_finder(kind.name for kind in problem.fleet)
    visits: dict[tuple[str, str], list[Any]] = {}
    for table in tables.values():
        for row in table:
            require_version(row, FORMAT_VERSION)
            if not row["stop"].blank and row["activity"].value not in _NO_VISITS:
                number, kind = _route_of(problem, row)
                name = stop(row["stop"].text())
                visits.setdefault((number, vehicle(kind)), []).append(names.get(name, name))
        table.taken |= table.columns.keys()
        notes += table_notes(table)
    depots = set(map(problem.called, problem.depot_nodes))
    for own in visits.values():  # a table made by hand may list a route's ends like its visits
        own[:] = own[own[0] in depots : len(own) - (own[-1] in depots)]
    return [Route(kind, own) for (_, kind), own in visits.items()]


def _route_of(problem: RoutingProblem, row: Row) -> tuple[str, str]:
    """Return a row's route and vehicle, of which one may go without saying."""
    is_obvious = row["vehicle"].blank and len(problem.fleet) == 1
    vehicle = problem.fleet[0].name if is_obvious else row["vehicle"].text()
    return row["route"].text() if "route" in row.table.columns else "", vehicle
