"""Pickup and delivery with time windows: the files of Li and Lim, and of Ropke and Cordeau."""

from collections.abc import Sequence
from typing import Any

from bpc.framework.files import Row, Rows, table
from bpc.problems.routing.customers import Request
from bpc.problems.routing.formats.data import RoutingData, located
from bpc.problems.routing.vehicles import VehicleType

# Ropke and Cordeau's published costs include this for each vehicle, though their files omit it.
VEHICLE_COST = 10_000

_SIGNED = ("x", "y", "load")
_WINDOW = ("ready time", "due time")
_LI_LIM = ("id", "x", "y", "load", *_WINDOW, "service time", "pickup", "delivery")
_ROPKE_CORDEAU = ("id", "x", "y", "service time", "load", *_WINDOW)


def parse_li_lim(text: str, name: str) -> RoutingData:
    """Read the text of a Li and Lim file, whose results count vehicles before distance."""
    rows = Rows(text)
    header = rows.take("the header", ("vehicles", "capacity", "speed"))
    if header.values["speed"] not in (0, 1):  # the published files have both, and mean 1
        raise header.line.error("a speed other than 1 is not supported")
    nodes = [_node(rows, 0, _LI_LIM)]
    while not rows.at_end:
        nodes.append(_node(rows, len(nodes), _LI_LIM))
        nodes[-1].limit_nodes(len(nodes))
    rows.finish()
    nodes[0].require_depot("pickup", "delivery")
    partners = [_partner(nodes, number) for number in range(1, len(nodes))]
    pairs = [(i, j) for i, j in enumerate(partners, 1) if nodes[i].values["delivery"]]
    return RoutingData(name=name, fewest_vehicles=True, **_fields(header, nodes, pairs))


def parse_ropke_cordeau(text: str, name: str) -> RoutingData:
    """Read the text of a Ropke and Cordeau file: pickup i belongs to delivery n + i."""
    rows = Rows(text)
    header = rows.take("the header", ("vehicles", "requests", "duration", "capacity", "ride time"))
    count = header.whole("requests")
    header.limit_nodes(2 * count + 1)
    *nodes, end = [_node(rows, number, _ROPKE_CORDEAU) for number in range(2 * count + 2)]
    rows.finish()
    if end.values | {"id": 0} != nodes[0].values:
        raise end.line.error("an end depot that differs from node 0 is not supported")
    pairs = [(pickup, count + pickup) for pickup in range(1, count + 1)]
    opens, closes = (end.values[column] for column in _WINDOW)
    for pickup, delivery in pairs:
        first = max(opens, nodes[pickup].values["ready time"])
        last = min(closes, nodes[delivery].values["due time"])
        if last - first > header.values["ride time"]:
            raise header.line.error(
                f"the limit on ride time could bind request {pickup}, which needs --format darp"
            )
    duration = header.values["duration"]
    return RoutingData(
        name=name,
        max_duration=duration if duration < closes - opens else None,
        vehicle_types=(VehicleType("default", fixed_cost=VEHICLE_COST),),
        **_fields(header, nodes, pairs),
    )


def _node(rows: Rows, number: int, columns: Sequence[str]) -> Row:
    row = rows.take(f"node {number}", columns, signed=_SIGNED)
    row.require_number(number)
    row.require_window()
    return row


def _partner(nodes: Sequence[Row], number: int) -> int:
    """Return the other end of a node's request, which must name this node in return."""
    node = nodes[number]
    if bool(node.whole("pickup")) == bool(node.whole("delivery")):
        raise node.line.error(f"{node.what} must name either its pickup or its delivery")
    other, own = ("pickup", "delivery") if node.whole("pickup") else ("delivery", "pickup")
    partner = node.whole(other)
    if partner >= len(nodes):
        raise node.line.error(f"the {other} of {node.what} is node {partner}, which is missing")
    if nodes[partner].values[own] != number:
        raise node.line.error(
            f"the {other} of {node.what} is node {partner}, "
            f"but line {nodes[partner].line.number} does not name {number} as its {own}"
        )
    return partner


def _fields(header: Row, nodes: Sequence[Row], pairs: Sequence[tuple[int, int]]) -> dict[str, Any]:
    nodes[0].require_depot("load", "service time")
    requests = []
    for pickup, delivery in pairs:
        load, unloaded = nodes[pickup].values["load"], -nodes[delivery].values["load"]
        if load < 0:
            raise nodes[pickup].line.error(f"the load of pickup {pickup} must not be negative")
        if unloaded != load:
            raise nodes[delivery].line.error(
                f"the load of delivery {delivery} must be {-load:.12g}, to match pickup {pickup}"
            )
        requests.append(Request(pickup, delivery, load))
    return located(nodes) | {
        "capacity": header.values["capacity"],
        "max_vehicles": header.whole("vehicles", least=1),
        "time_windows": table(nodes, *_WINDOW),
        "service_time": table(nodes, "service time"),
        "requests": tuple(requests),
    }
