"""Cordeau's files for routing from several depots."""

import reprlib

from bpc.framework.files import Row, Rows, table
from bpc.problems.routing.formats.data import RoutingData, located
from bpc.problems.routing.vehicles import VehicleType

_SEVERAL_DEPOTS = 2
_NODE = ("id", "x", "y", "service time", "demand")


def parse_mdvrp(text: str, name: str) -> RoutingData:
    """Read the text of a file. Its depots become the vehicle types "depot 1" and so on."""
    rows = Rows(text)
    header = rows.take("the header", ("type", "vehicles", "customers", "depots"))
    if header.whole("type") != _SEVERAL_DEPOTS:
        raise header.line.error(
            f"type {header.whole('type')} of Cordeau's format is not supported, "
            f"only type {_SEVERAL_DEPOTS} (several depots); type 1 is --format pvrp"
        )
    count, depots = header.whole("customers"), header.whole("depots", least=1)
    header.limit_nodes(count + depots)
    limits = [rows.take(f"depot {d + 1}", ("duration", "capacity")) for d in range(depots)]
    nodes = [rows.take(f"node {i + 1}", _NODE, more=True) for i in range(count + depots)]
    rows.finish()
    for number, node in enumerate(nodes, 1):
        node.require_number(number)
        if number <= count:
            _require_any_depot(node, depots)
        else:
            node.require_depot("service time", "demand")
    notes = tuple(note for depot in nodes[count:] for note in _unread_values(depot))
    nodes.insert(0, nodes.pop(count))
    kinds = tuple(
        VehicleType(
            f"depot {index + 1}",
            depot=count + index if index else 0,
            capacity=limit.values["capacity"],
            max_duration=limit.values["duration"] or None,
            max_count=header.whole("vehicles", least=1),
        )
        for index, limit in enumerate(limits)
    )
    return RoutingData(
        name=name,
        demand=table(nodes, "demand"),
        service_time=table(nodes, "service time"),
        depots=depots,
        vehicle_types=kinds,
        notes=notes,
        **located(nodes),
    )


def _unread_values(depot: Row) -> list[str]:
    # The published files fill a depot's visit pattern with zeros. Others put a time window there.
    rest = " ".join(depot.line.text.split()[len(_NODE) :])
    if not rest.strip("0. "):
        return []
    return [f"line {depot.line.number}: {reprlib.repr(rest)} after the depot's demand was not read"]


def _require_any_depot(customer: Row, depots: int) -> None:
    # The format also serves periodic problems. Here its columns for those say: one visit, from
    # any of the depots, each given as a bit.
    words = customer.line.text.split()[len(_NODE) :]
    if not words:
        return
    any_depot = words[:2] == ["1", str(depots)] and len(words) == 2 + depots
    if not any_depot or set(words[2:]) != {str(2**depot) for depot in range(depots)}:
        raise customer.line.error(
            f"{customer.what} must have one visit from any depot (1 {depots} 1 2 4 ...), or "
            "nothing, after its demand; other visit patterns and time windows are not supported"
        )
