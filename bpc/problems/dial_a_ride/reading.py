"""Cordeau's files for dial-a-ride."""

from itertools import islice
from typing import Any

from bpc.framework import InputError, Source
from bpc.framework.files import Row, Rows, euclidean, rounding_notes, table
from bpc.framework.inputs import MAX_NODES
from bpc.problems.dial_a_ride.problem import DialARideProblem

_HEADER = ("vehicles", "stops", "duration", "capacity", "ride time")
_WINDOW = ("ready time", "due time")
_NODE = ("id", "x", "y", "service time", "load", *_WINDOW)


def looks_like_darp(source: Source) -> bool:
    """Whether a file has this layout, and is not one of pickup and delivery that shares it.

    Those count the requests in their header, list the depot twice, and limit no ride.
    """
    if [len(line.text.split()) for line in source.head[:2]] != [len(_HEADER), len(_NODE)]:
        return False
    lines = (line for line in islice(source.lines(), MAX_NODES + 3) if line.text.upper() != "EOF")
    header, *nodes = ([_number(word) for word in line.text.split()] for line in lines)
    count, ride, (opens, closes) = header[1], header[-1], nodes[0][-2:]
    if len(nodes) != 2 * count + 2:
        return len(nodes) - count in (1, 2) or ride < closes - opens
    rides = zip(nodes[1:], nodes[int(count) + 1 : -1], strict=False)
    return any(min(last[-1], closes) - max(first[-2:][0], opens) > ride for first, last in rides)


def parse_darp(text: str, name: str, rounding: str = "none", **options: Any) -> DialARideProblem:
    """Read the text of a file. Its header counts the stops or, in some copies, the requests."""
    rows = Rows(text)
    header = rows.take("the header", _HEADER)
    header.limit_nodes(header.whole("stops") + 1)
    nodes = [_node(rows, 0)]
    while not rows.at_end:
        nodes.append(_node(rows, len(nodes)))
        nodes[-1].limit_nodes(len(nodes))
    rows.finish()
    requests = (len(nodes) - 1) // 2
    if header.whole("stops") not in (2 * requests, requests):
        raise InputError(
            f"line {header.line.number} states {header.whole('stops')} stops, but the file ends "
            f"with node {len(nodes) - 1}, on line {nodes[-1].line.number}"
        )
    for depot in nodes[0], *nodes[2 * requests + 1 :]:
        depot.require_depot("load", "service time")
    coordinates = table(nodes, "x", "y")
    distance = euclidean(coordinates)
    limits: dict[str, Any] = {
        "max_vehicles": header.whole("vehicles", least=1),
        "max_duration": header.values["duration"],
    }
    return DialARideProblem(
        distance,
        load=[_load(nodes[i], nodes[requests + i]) for i in range(1, requests + 1)],
        max_ride=header.values["ride time"],
        capacity=header.values["capacity"],
        time_windows=table(nodes, *_WINDOW),
        service_time=table(nodes, "service time"),
        coordinates=coordinates,
        name=name,
        rounding=rounding,
        notes=rounding_notes(distance, rounding),
        **limits | options,
    )


def _number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return float("nan")


def _node(rows: Rows, number: int) -> Row:
    row = rows.take(f"node {number}", _NODE, signed=("x", "y", "load"))
    row.require_number(number)
    row.require_window()
    return row


def _load(pickup: Row, delivery: Row) -> float:
    load = pickup.values["load"]
    if load < 0:
        raise pickup.line.error(f"{pickup.what} is a pickup, so its load must not be negative")
    if delivery.values["load"] != -load:
        raise delivery.line.error(
            f"{delivery.what} is the delivery of {pickup.what}, so its load must be {-load:.12g}"
        )
    return load
