"""A plan as CSV, as a workbook and as a page. Each writer takes the result's priced routes."""

import csv
import io
from collections.abc import Callable, Sequence

from bpc.framework import Result, Route
from bpc.framework.documents import Book, Listing, PageMap, csv_file, csv_text, page, section
from bpc.framework.drawing import colour, positions_from_costs, shown
from bpc.framework.words import amount, hours
from bpc.problems.routing.picture import route_map
from bpc.problems.routing.plans import listings
from bpc.problems.routing.problem import RoutingProblem

FORMAT_VERSION = 1  # of the CSV file
_MOST_LABELS, _MOST_NAMED_ROUTES = 150, 30


def plan_csv(problem: RoutingProblem, result: Result, routes: Sequence[Route]) -> str:
    """Return a row for each stop. The column ``cost`` adds up to the objective."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow([*map(csv_text, listings.columns(problem)), "format_version"])
    for row in listings.plan_rows(problem, routes):
        if problem.conventions.from_tables and row.get("start") is not None:
            row |= {key: hours(row[key]) for key in listings.MOMENTS}
        cells = (amount(own) if isinstance(own, float) else own for own in row.values())
        writer.writerow(
            [*(csv_text(c) if isinstance(c, str) else c for c in cells), FORMAT_VERSION]
        )
    return csv_file(stream.getvalue())


def plan_workbook(problem: RoutingProblem, result: Result, routes: Sequence[Route]) -> bytes:
    """Return a summary, and a sheet with a row for each stop."""
    summary = *listings.front(problem, result, routes), *listings.remarks(problem, routes)
    book, rows = Book(problem.name, summary), listings.plan_rows(problem, routes)
    book.add("Plan", _table(problem, "", list(rows), listings.columns(problem)))
    return book.content()


def plan_page(problem: RoutingProblem, result: Result, routes: Sequence[Route]) -> str:
    """Return the costs, a map, and a table for each route."""
    keys = [key for key in listings.columns(problem) if key not in ("route", "vehicle", "cost")]
    tables = (
        _table(problem, _title(rows[0]["route"], rows[0]["vehicle"]), rows, keys)
        for rows in listings.route_rows(problem, routes)
    )
    parts = *map(section, listings.remarks(problem, routes)), _map(problem, routes)
    front = listings.front(problem, result, routes)
    return page(problem.name, front, [*parts, *map(section, tables)])


WRITERS: dict[str, Callable[[RoutingProblem, Result, Sequence[Route]], str | bytes]] = {
    ".csv": plan_csv,
    ".xlsx": plan_workbook,
    ".html": plan_page,
}


def _title(number: int, vehicle: str) -> str:
    return f"Route {number}" + ("" if vehicle == "default" else f": {vehicle}")


def _table(
    problem: RoutingProblem, title: str, rows: list[listings.Row], keys: list[str]
) -> Listing:
    cells = [
        [own[key] for key in keys] for own in (listings.readable(problem, row) for row in rows)
    ]
    return Listing(title, [listings.heading(problem, key) for key in keys], cells)


def _map(problem: RoutingProblem, routes: Sequence[Route]) -> str:
    given, shades = problem.coordinates, dict[int, str]()
    positions = positions_from_costs(problem.distance) if given is None else given
    picture = PageMap(dict(enumerate(positions.tolist())))
    for k, trail in enumerate(route_map(problem, routes).trails):
        nodes = trail.start, *trail.stops, *([] if trail.end is None else [trail.end])
        path = [picture.points[node] for node in nodes]
        picture.line(path, colour(k), 2.5 if problem.customers <= _MOST_LABELS else 1)
        picture.arrow(path[0], path[1], colour(k))
        shades |= dict.fromkeys(trail.stops, colour(k))
    customers = range(1, problem.customers + 1)
    for node in customers:
        picture.dot(node, shades.get(node), str(problem.called(node)))
    for node in problem.depot_nodes:
        picture.square(node)
    for node in (*problem.depot_nodes, *(customers if len(customers) <= _MOST_LABELS else ())):
        picture.label(node, shown(str(problem.called(node)), 24))
    remark = "Squares are depots, and a cross is a stop left out. Legs are drawn straight."
    if given is None:
        remark += " Positions are estimated from the distances."
    key = [(_title(k + 1, route.vehicle), colour(k)) for k, route in enumerate(routes)]
    return picture.section(key if len(key) <= _MOST_NAMED_ROUTES else (), remark)
