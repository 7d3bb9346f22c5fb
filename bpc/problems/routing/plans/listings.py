"""The rows and tables that all forms of a plan share."""

from collections.abc import Iterator, Sequence
from typing import Any

from bpc.framework import Result, Route
from bpc.framework.checks import total
from bpc.framework.documents import Listing, Value, aligned, standing
from bpc.framework.words import amount, counted, hours
from bpc.problems.routing.check.cargo import load_name
from bpc.problems.routing.check.route import drive, stops
from bpc.problems.routing.check.verdict import left_out, nodes_of
from bpc.problems.routing.problem import RoutingProblem

Row = dict[str, Any]

LEFT_OUT = "left out"
MOMENTS = ("arrival", "start", "departure")


def columns(problem: RoutingProblem) -> list[str]:
    """Return the keys of a plan's rows."""
    times = ["arrival", "waiting", "start", "departure"] * problem.conventions.has_speed
    return ["route", "vehicle", "activity", "stop", *times, "distance", *_loads(problem), "cost"]


def plan_rows(problem: RoutingProblem, routes: Sequence[Route]) -> Iterator[Row]:
    """Yield a row for each stop of some priced routes, and for each customer that is left out."""
    for rows in route_rows(problem, routes):
        yield from rows
    for customer in left_out(problem, routes):
        own = {"activity": LEFT_OUT, "stop": problem.called(customer)}
        yield dict.fromkeys(columns(problem)) | own | {"cost": problem.penalty[customer]}


def route_rows(problem: RoutingProblem, routes: Sequence[Route]) -> Iterator[list[Row]]:
    """Yield the rows of each route. Its first has its cost."""
    kinds, keys = {kind.name: kind for kind in problem.fleet}, columns(problem)
    for number, route in enumerate(routes, 1):
        kind, rows = kinds[route.vehicle], list[Row]()
        for stop in stops(problem, kind, drive(problem, kind, nodes_of(problem, route))):
            row = stop._asdict() | dict(zip(_loads(problem), stop.load, strict=True))
            row |= {"route": number, "vehicle": kind.name, "stop": problem.called(stop.node)}
            row["cost"] = None if rows else route.cost
            rows.append({key: row[key] for key in keys})
        yield rows


def readable(problem: RoutingProblem, row: Row) -> Row:
    """Return a row with numbers to two decimals, and from tables with times on the clock."""
    shown = {key: round(own, 2) if isinstance(own, float) else own for key, own in row.items()}
    if problem.conventions.from_tables and row.get("start") is not None:
        shown |= {key: hours(round(row[key])).zfill(5) for key in MOMENTS}
        shown["waiting"] = round(row["start"]) - round(row["arrival"])
    return shown


def terminal_lines(problem: RoutingProblem, routes: Sequence[Route]) -> Iterator[str]:
    """List each route with its stops."""
    tables = list(route_rows(problem, routes))
    cells = [[_terminal_row(problem, row) for row in rows] for rows in tables]
    for number, (route, rows, lines) in enumerate(zip(routes, tables, aligned(cells), strict=True)):
        vehicle = "" if route.vehicle == "default" else f" ({route.vehicle})"
        visits = counted(sum(row["activity"] == "visit" for row in rows), "stop")
        length = total(row["distance"] for row in rows)
        yield from [""] * (number > 0)
        yield f"Route {number + 1}{vehicle}: {visits}, {length:.1f} km, cost {route.cost:.2f}"
        yield from lines


def front(problem: RoutingProblem, result: Result, routes: Sequence[Route]) -> list[Listing]:
    """Return the plan's cost with its parts, and a row for each route."""
    penalties = total(problem.penalty[customer] for customer in left_out(problem, routes))
    driving = total(route.cost or 0 for route in routes)
    costs: list[list[Value]] = [["Total cost", round(driving + penalties, 2)]]
    costs += [["Routes", round(driving, 2)], ["Penalties", penalties]] if penalties else []
    lines = []
    for rows in route_rows(problem, routes):
        first, last = (readable(problem, rows[end]) for end in (0, -1))
        times = [first["departure"], last["departure"]] if "departure" in first else []
        visits = sum(row["activity"] == "visit" for row in rows)
        length = round(total(row["distance"] for row in rows), 2)
        lines.append([first["route"], first["vehicle"], visits, *times, length, first["cost"]])
    times = ["leaves", "ends"] * problem.conventions.has_speed
    header = ["route", "vehicle", "stops", *times, heading(problem, "distance"), "cost"]
    return [Listing("Costs", (), [*costs, *standing(result)]), Listing("Routes", header, lines)]


def remarks(problem: RoutingProblem, routes: Sequence[Route]) -> list[Listing]:
    """Return the customers that are left out and the notes, where there are any."""
    skipped = [[problem.called(c), problem.penalty[c]] for c in left_out(problem, routes)]
    listings = [
        Listing("Left out", ("stop", "penalty"), skipped),
        Listing("Notes", (), [[note] for note in problem.notes]),
    ]
    return [listing for listing in listings if listing.rows]


def heading(problem: RoutingProblem, key: str) -> str:
    """Return a column's heading, with its unit if that is known."""
    units = {"distance": "km", "waiting": "min"} if problem.conventions.from_tables else {}
    return f"{key} ({units[key]})" if key in units else key


def _loads(problem: RoutingProblem) -> list[str]:
    return [f"load {load_name(problem, kind)}".strip() for kind in range(problem.kinds_of_load)]


def _terminal_row(problem: RoutingProblem, row: Row) -> dict[str, str]:
    shown, activity = readable(problem, row), row["activity"]
    cells = {
        "stop": f"{row['stop']}" + (f" ({activity})" if activity in ("break", "reload") else "")
    }
    if "start" in row:
        waits = f"{shown['waiting']} min" if shown["waiting"] else ""
        cells |= {">arrival": shown["arrival"], ">waiting": waits, ">start": shown["start"]}
    has_loads = any(part.any() for part in problem.goods)
    return cells | {f">{key}": amount(row[key]) * has_loads for key in _loads(problem)}
