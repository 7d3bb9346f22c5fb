"""The two-echelon files, in the unified form of Breunig, Schmid, Hartl and Vidal."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from bpc.framework import InputError
from bpc.framework.files import Line, Row, Rows, euclidean, rounding_notes, table
from bpc.framework.inputs import MAX_NODES
from bpc.problems.two_echelon.problem import TwoEchelonProblem, satellite_name

_COMMENT = re.compile(r"!.*")
_VEHICLE = ("number", "capacity", "cost per distance", "fixed cost")
_SATELLITE = ("x", "y", "handling cost")


def with_options(
    problem: TwoEchelonProblem,
    rounding: str = "none",
    customers: int | None = None,
    max_vehicles: int | None = None,
) -> TwoEchelonProblem:
    """Return a file's problem under the options. `max_vehicles` counts the small vehicles."""
    count = problem.customers if customers is None else customers
    if count > problem.customers:
        raise InputError(f"cannot keep {count} customers: the file has {problem.customers}")
    kept = [*range(count + 1), *problem.satellite_nodes.values()]
    assert problem.coordinates is not None
    distance = problem.distance[np.ix_(kept, kept)]
    return replace(
        problem,
        distance=distance,
        demand=problem.demand[kept],
        coordinates=problem.coordinates[kept],
        max_vehicles=max_vehicles or problem.max_vehicles,
        rounding=rounding,
        notes=(*problem.notes, *rounding_notes(distance, rounding)),
    )


def looks_like_two_echelon(lines: Iterable[Line]) -> bool:
    """Whether a file's first lines of data are four and five numbers with commas."""
    texts = (_COMMENT.sub("", line.text[:1000]).rstrip(", \t") for line in lines)
    shapes = [(text[0].isdecimal(), text.count(",")) for text in islice(filter(None, texts), 2)]
    return shapes == [(True, 3), (True, 4)]


def parse_two_echelon(text: str, name: str) -> TwoEchelonProblem:
    """Read the text of a file: lines of trucks, small vehicles, sites and customers."""
    rows = Rows(_COMMENT.sub("", text))
    trucks = _row(rows.line("the line of the trucks"), "the trucks", _VEHICLE)
    line = rows.line("the line of the small vehicles")
    small = _row(line, "the small vehicles", ("number at a satellite", *_VEHICLE))
    first, *others = _records(rows.line("the line of the depot and the satellites"))
    if not others:
        raise first.error("the depot must be followed by the satellites, on the same line")
    depot = _row(first, "the depot", ("x", "y"))
    satellites = [
        _row(record, satellite_name(number), _SATELLITE, optional=1)
        for number, record in enumerate(others, 1)
    ]
    customers: list[Row] = []
    # An editor may have wrapped this long line.
    while not (customers and rows.at_end):
        for record in _records(rows.line("the line of the customers")):
            customers.append(_row(record, f"customer {len(customers) + 1}", ("x", "y", "demand")))
            customers[-1].limit_nodes(1 + len(customers) + len(satellites))
    rows.finish()

    points = table([depot, *customers, *satellites], "x", "y")
    most, at_one = small.whole("number", least=1), small.whole("number at a satellite")
    return TwoEchelonProblem(
        euclidean(points),
        satellites=len(satellites),
        demand=np.pad(table(customers, "demand"), (1, len(satellites))),
        capacity=small.values["capacity"],
        max_vehicles=most,
        fixed_cost=small.values["fixed cost"],
        distance_cost=small.values["cost per distance"],
        truck_capacity=trucks.values["capacity"],
        max_trucks=trucks.whole("number"),
        truck_fixed_cost=trucks.values["fixed cost"],
        truck_distance_cost=trucks.values["cost per distance"],
        satellite_vehicles=at_one if at_one < most else None,  # how these files say "no limit"
        handling_cost=[row.values.get("handling cost", 0.0) for row in satellites],
        coordinates=points,
        name=name,
    )


def _records(line: Line) -> Iterator[Line]:
    """Split a line at the blanks that stand beside no comma."""
    text = ",".join(part.strip() for part in line.text.split(","))
    return (line._replace(text=record) for record in text.split(maxsplit=MAX_NODES))


def _row(record: Line, what: str, columns: Sequence[str], optional: int = 0) -> Row:
    words = [word.strip() for word in record.text.rstrip(", \t").split(",")]
    if not len(columns) - optional <= len(words) <= len(columns):
        raise record.error(
            f"expected {len(columns) - optional}{f' or {len(columns)}' * optional} values with "
            f"commas between them for {what} ({', '.join(columns)}), but found {len(words)}"
        )
    values = {
        column: record.value(word, f"{column} of {what}", signed=column in ("x", "y"))
        for column, word in zip(columns, words, strict=False)
    }
    return Row(record, what, values)
