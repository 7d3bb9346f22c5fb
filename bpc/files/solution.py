"""Solutions in files: CVRPLIB's `.sol` format and the JSON result."""

import json
import re
import reprlib
from dataclasses import replace

from bpc.errors import InputError
from bpc.files.json_text import (
    items,
    looks_like_json,
    parse_json,
    record,
    refuse_misspelt,
    require_schema,
)
from bpc.files.notation import QUOTED, Notation, StatedSolution
from bpc.files.text import FilePath, content_lines, naming, read_text
from bpc.inputs.validation import label
from bpc.result import SCHEMA, Result, plain

_ROUTE = re.compile(rf"route[\s#]*(\d{{1,9}})\s*({QUOTED})?\s*:(.*)", re.IGNORECASE)
_COST = re.compile(r"cost\b[\s:=]*(.*)", re.IGNORECASE)
# Words and then numbers: perhaps a route or a cost under another name.
_LIKE_DATA = re.compile(r"(?!date|time)\D*[\s:=#][\d\s:.,]+", re.IGNORECASE)
_MAX_COST = 1e300  # a sum is not bound by the limit on the numbers of a problem


def read_routes(path: FilePath, notation: Notation) -> StatedSolution:
    """Read a solution with the cost that it states. The format is recognised from the content."""
    text = read_text(path, holds_names=looks_like_json)
    with naming(path):
        if looks_like_json(text):
            stated = _parse_result(text, notation)
        else:
            stated = notation.other_form(text) or _parse_sol(text, notation)
    return replace(stated, routes=notation.respelt(stated.routes))


def sol_text(result: Result, notation: Notation) -> str:
    """Return the text of a `.sol` file."""
    lines = []
    for number, (vehicle, words) in enumerate(notation.sol_lines(result.routes), 1):
        head = f"Route #{number}" + ("" if vehicle is None else f" {json.dumps(vehicle)}")
        lines.append(" ".join([f"{head}:", *words]))
    return "\n".join([*lines, f"Cost {plain(result.objective)}", ""])


def _parse_sol(text: str, notation: Notation) -> StatedSolution:
    routes, cost, notes = [], None, []
    for line in content_lines(text):
        if match := _ROUTE.match(line.text):
            with naming(f"line {line.number}"):
                vehicle = match[2] and label(_unquoted(match[2]), "the vehicle")
            routes.append(notation.sol_route(line._replace(text=match[3]), int(match[1]), vehicle))
        elif match := _COST.match(line.text):
            if cost is not None:
                raise line.error("the cost is given twice")
            cost = line.value(match[1], "the cost", limit=_MAX_COST)
        elif not line.text[0].isalpha() or re.match(r"route\b", line.text, re.IGNORECASE):
            # Other lines of words are remarks, such as the time that a solver took.
            raise line.error(f"expected 'Route #1: 5 2 7', but found {reprlib.repr(line.text)}")
        elif _LIKE_DATA.fullmatch(line.text[:200]):
            notes.append(f"line {line.number} of the solution was not read: {line.text[:60]!r}")
    if not routes and cost is None:
        raise InputError("this is no solution: it has no line such as 'Route #1: 5 2 7'")
    return StatedSolution(routes, cost, tuple(notes))


def _unquoted(text: str) -> str:
    try:
        return str(json.loads(text))
    except ValueError:
        raise InputError(f"the vehicle {reprlib.repr(text)} is not a JSON string") from None


def _parse_result(text: str, notation: Notation) -> StatedSolution:
    data = record(parse_json(text), "a JSON solution", ("routes",), None)
    require_schema(data, SCHEMA)
    refuse_misspelt(data, "objective", "a JSON solution")
    routes = [
        notation.json_route(value, f"routes[{index}]")
        for index, value in enumerate(items(data["routes"], "routes"))
    ]
    cost = data.get("objective")
    if cost is not None and (type(cost) not in (int, float) or not abs(cost) < _MAX_COST):
        raise InputError(f"objective must be a finite number or null, not {reprlib.repr(cost)}")
    return StatedSolution(routes, cost)
