"""Cordeau's files for periodic routing, and those of his solutions."""

import re
from collections.abc import Sequence
from typing import Any

from bpc.framework import Route
from bpc.framework.files import (
    DayNotation,
    Line,
    Row,
    Rows,
    StatedSolution,
    content_lines,
    euclidean,
    rounding_notes,
    table,
)
from bpc.framework.words import day_name
from bpc.problems.periodic.problem import PeriodicProblem

_PERIODIC = 1  # the type in the header
_MOST_DAYS = 52  # a pattern is read as a number
_NODE = ("id", "x", "y", "service time", "demand", "visits", "number of patterns")
_RESULT = ("day", "vehicle", "duration", "load")


def looks_like_pvrp(lines: Sequence[Line]) -> bool:
    """Whether a file begins with the header of this type, and the limits of a day."""
    header, *others = (line.text.split() for line in lines[:2])
    is_ours = len(header) == 4 and re.fullmatch(rf"\+?0*{_PERIODIC}(\.0*)?", header[0]) is not None
    return is_ours and [len(words) for words in others] in ([2], [])


def parse_pvrp(text: str, name: str, rounding: str = "none", **options: Any) -> PeriodicProblem:
    """Read the text of a file."""
    rows = Rows(text)
    header = rows.take("the header", ("type", "vehicles", "customers", "days"))
    if header.whole("type") != _PERIODIC:
        raise header.line.error(
            f"a periodic problem has type {_PERIODIC}, not {header.whole('type')}"
        )
    count, days = header.whole("customers"), header.whole("days", least=1)
    header.limit_nodes(count + 1)
    if days > _MOST_DAYS:
        raise header.line.error(f"{days} days are beyond this format's limit of {_MOST_DAYS}")
    limits = [rows.take(day_name(day + 1), ("duration", "capacity")) for day in range(days)]
    nodes = [rows.take(f"node {number}", _NODE, more=True) for number in range(count + 1)]
    rows.finish()
    for number, node in enumerate(nodes):
        node.require_number(number)
    nodes[0].require_depot(*_NODE[3:])
    coordinates, notes = table(nodes, "x", "y"), list[str]()
    distance = euclidean(coordinates)
    stated: dict[str, Any] = {
        "capacity": table(limits, "capacity"),
        "max_vehicles": header.whole("vehicles", least=1),
        "max_duration": [day.values["duration"] or None for day in limits],
    }
    return PeriodicProblem(
        distance,
        days=days,
        patterns=[_patterns(node, days, notes) for node in nodes],
        demand=table(nodes, "demand"),
        service_time=table(nodes, "service time"),
        coordinates=coordinates,
        name=name,
        rounding=rounding,
        notes=[*notes, *rounding_notes(distance, rounding)],
        **stated | options,
    )


def _patterns(node: Row, days: int, notes: list[str]) -> list[list[int]]:
    """Return a node's patterns. The highest bit of each is day 1."""
    words, line = node.line.text.split()[len(_NODE) :], node.line
    count = node.whole(_NODE[-1], least=node.values["id"] > 0)
    if len(words) != count:
        raise line.error(
            f"{node.what} states {count} patterns, but has {len(words)} values after that"
        )
    patterns = []
    for word in words:
        bits = int(line.value(word, f"a pattern of {node.what}", limit=2**days - 1))
        if not re.fullmatch(r"\+?\d+(\.0*)?", word) or not bits:
            raise line.error(f"a pattern of {node.what} must be a whole number from 1, not {word}")
        patterns.append([day for day in range(1, days + 1) if bits >> (days - day) & 1])
    if any(len(pattern) != node.whole("visits") for pattern in patterns):
        notes.append(
            f"line {line.number}: {node.what} states {node.whole('visits')} visits, but not all "
            "of its patterns have so many days; the patterns count"
        )
    return patterns


class PeriodicNotation(DayNotation):
    """Also reads Cordeau's solutions: the cost, and then a line for each route."""

    def other_form(self, text: str) -> StatedSolution | None:
        lines = list(content_lines(text))
        if not lines or not re.fullmatch(r"[\d.]+", lines[0].text):
            return None
        rows, routes = Rows(text), []
        cost = rows.take("the cost", ("cost",)).values["cost"]
        while not rows.at_end:
            row = rows.take("a route", _RESULT, more=True)
            words = row.line.text.split()[len(_RESULT) :]
            path = [row.line.whole(word, "a visit") for word in words]
            if len(path) < 2 or path[0] or path[-1]:
                raise row.line.error("a route must begin and end with the depot, 0")
            routes.append(Route("default", path[1:-1], day=row.whole("day")))
        rows.finish()
        return StatedSolution(routes, cost)
