"""Solomon's files for routing with time windows, also used by Gehring and Homberger."""

import re
import reprlib

import numpy as np

from bpc.framework import InputError
from bpc.framework.files import Line, content_lines, euclidean, limit_of
from bpc.framework.inputs import Array, node_count
from bpc.problems.routing.formats.data import RoutingData

_COLUMNS = ("x", "y", "demand", "ready time", "due date", "service time")
_HEADINGS = re.compile(
    r"CUST[A-Z]{0,10}XCOORDYCOORDDEMANDREADY(TIME)?DUE(DATE|TIME)?SERVICE(TIME)?"
)
_FLEET_START = re.compile(r"(VEHICLES?|NUMBER)\b[\s:\d]*($|NUMBER|CAPACITY)", re.IGNORECASE)
_TABLE_START = re.compile(r"CUSTOMERS?$|CUST.*XCOORD", re.IGNORECASE)
_FLEET_WORDS = ("VEHICLE", "VEHICLES", "CUSTOMER", "CUSTOMERS")


def parse_solomon(text: str, default_name: str) -> RoutingData:
    """Read the text of a Solomon file. The node with the lowest number is the depot."""
    lines = list(content_lines(text))
    if lines and lines[-1].text.upper() == "EOF":
        lines.pop()
    customers = next((i for i, line in enumerate(lines) if _TABLE_START.match(line.text)), 0)
    late = next((i for i, line in enumerate(lines) if _FLEET_START.match(line.text)), 0)
    if late > customers and _TABLE_START.match(lines[customers].text):
        lines[customers:] = lines[late:] + lines[customers:late]  # the VEHICLE block comes last
    fleet = next((i for i, line in enumerate(lines) if _FLEET_START.match(line.text)), None)
    if fleet is None:
        raise InputError("the VEHICLE block, with NUMBER and CAPACITY, is missing")
    if fleet > 1:
        raise lines[1].error(f"expected VEHICLE, but found {reprlib.repr(lines[1].text)}")
    table = next((i for i in range(fleet, len(lines)) if "XCOORD" in _letters(lines[i])), None)
    if table is None:
        raise InputError("the column headings (CUST NO., XCOORD., YCOORD., ...) are missing")
    vehicles, capacity = _fleet(lines[fleet], lines[fleet:table])
    nodes = _nodes(lines[table], lines[table + 1 :])
    return RoutingData(
        name=lines[0].text if fleet else default_name,
        distance=euclidean(nodes[:, :2]),
        demand=nodes[:, 2],
        default_rounding="trunc1",
        capacity=capacity,
        time_windows=nodes[:, 3:5],
        service_time=nodes[:, 5],
        coordinates=nodes[:, :2],
        max_vehicles=vehicles,
    )


def _letters(line: Line) -> str:
    return re.sub("[^A-Z]", "", line.text.upper())


def _fleet(start: Line, lines: list[Line]) -> tuple[int, float]:
    # Headings and values pair up in order, whether a value is below or beside its heading.
    headings, values = [], []
    for line in lines:
        for word in line.text.replace(":", " ").split():
            if word.upper() in ("NUMBER", "CAPACITY"):
                headings.append(word.upper())
            elif not word[0].isalpha():
                values.append((line, word))
            elif word.upper() not in _FLEET_WORDS:
                raise line.error(f"{reprlib.repr(word)} in the VEHICLE block is not supported")
    if sorted(headings) != ["CAPACITY", "NUMBER"] or len(values) != 2:
        raise start.error("the VEHICLE block must have NUMBER and CAPACITY, with one value each")
    line, word = values[headings.index("NUMBER")]
    vehicles = line.whole(word, "the number of vehicles", least=1)
    line, word = values[headings.index("CAPACITY")]
    return vehicles, line.value(word, "the capacity")


def _nodes(headings: Line, rows: list[Line]) -> Array:
    if not _HEADINGS.fullmatch(_letters(headings)):
        raise headings.error(
            "the columns must be CUST NO., XCOORD., YCOORD., DEMAND, READY TIME, DUE DATE and "
            "SERVICE TIME, in this order"
        )
    if not rows:
        raise headings.error("the table has no rows, not even the depot's")
    node_count(len(rows), f"line {headings.number}")
    nodes: dict[int, tuple[Line, list[float]]] = {}
    for line in rows:
        node, values = _row(line)
        if node in nodes:
            raise line.error(f"node {node} is given twice, first on line {nodes[node][0].number}")
        nodes[node] = line, values
    ids = sorted(nodes)
    first = min(ids[0], 1)  # some copies of the files count from 1
    for expected, node in enumerate(ids, first):
        if node != expected:
            raise nodes[node][0].error(f"node {node} is given, but node {expected} is missing")
    line, (_, _, demand, _, _, service) = nodes[first]
    if demand or service:
        raise line.error(f"node {first} is the depot, so its demand and service time must be 0")
    return np.array([nodes[node][1] for node in ids])


def _row(line: Line) -> tuple[int, list[float]]:
    words = line.text.split()
    if len(words) != 1 + len(_COLUMNS):
        raise line.error(
            f"a row has 7 values (node, {', '.join(_COLUMNS)}), but this has {len(words)}"
        )
    node = line.whole(words[0], "the node number")
    values = [
        line.value(
            word,
            f"the {column} of node {node}",
            signed=column in ("x", "y"),
            limit=limit_of(column),
        )
        for word, column in zip(words[1:], _COLUMNS, strict=True)
    ]
    if values[3] > values[4]:
        raise line.error(f"node {node} is due at {words[5]}, before it is ready at {words[4]}")
    return node, values
