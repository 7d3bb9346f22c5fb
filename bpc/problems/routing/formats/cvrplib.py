"""CVRPLIB and TSPLIB files: capacitated routing, time windows, route limits and single tours."""

from collections.abc import Callable

import numpy as np

from bpc.framework import InputError
from bpc.framework.files import (
    LAYOUTS,
    Entries,
    edge_weights,
    euclidean,
    node_table,
    offsets,
    split_entries,
    wiped_out,
)
from bpc.framework.inputs import MAX_TIME, Array, node_count
from bpc.problems.routing.formats.data import RoutingData

_TOURS = ("TSP", "ATSP", "TSPTW")
_TYPES = ("CVRP", "ACVRP", "DCVRP", "OVRP", "VRP", "VRPTW", "CVRPTW", "GVRP", *_TOURS)
_GROUPS = "MUTUALLY_EXCLUSIVE_GROUP_SECTION"
_ROUTE_LIMITS = ("DISTANCE", "VEHICLES_MAX_DISTANCE", "VEHICLES_MAX_DURATION")
KEYWORDS = (
    "NAME",
    "COMMENT",
    "TYPE",
    "DIMENSION",
    "CAPACITY",
    "VEHICLES",
    "SERVICE_TIME",
    *_ROUTE_LIMITS,
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
    "NODE_COORD_SECTION",
    "DISPLAY_DATA_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DEMAND_SECTION",
    "TIME_WINDOW_SECTION",
    "SERVICE_TIME_SECTION",
    "DEPOT_SECTION",
    _GROUPS,
)
_REFUSED = {
    "BACKHAUL_SECTION": "backhauls",
    "CAPACITY_SECTION": "vehicles of several sizes",
    "EDGE_DATA_FORMAT": "a sparse graph",
    "EDGE_DATA_SECTION": "a sparse graph",
    "FIXED_EDGES_SECTION": "edges that must be used",
    "PICKUP_AND_DELIVERY_SECTION": "pickup and delivery",
    "PRIZE_SECTION": "optional customers",
    "RELEASE_TIME_SECTION": "release times",
    "SCALE": "scaled distances",
}
# Each metric, and the rounding that TSPLIB defines for it.
_METRICS: dict[str, tuple[Callable[[Array], Array], str]] = {
    "EUC_2D": (euclidean, "nearest"),
    "MAN_2D": (lambda points: np.add(*offsets(points)), "nearest"),
    "MAX_2D": (lambda points: np.maximum(*offsets(points)), "nearest"),
    "CEIL_2D": (euclidean, "none"),
    "FLOOR_2D": (euclidean, "none"),
}
# The metrics that round by themselves, whatever the user's option.
_ALWAYS_ROUNDED = {"CEIL_2D": np.ceil, "FLOOR_2D": np.floor}


def parse_cvrplib(text: str, default_name: str) -> RoutingData:
    """Read the text of a CVRPLIB file. Customers keep the order of their node ids."""
    entries = split_entries(text, KEYWORDS, _REFUSED)
    kind = entries["TYPE"].choice(_TYPES) if "TYPE" in entries else "CVRP"
    ids = _node_ids(entries)
    coordinates = _coordinates(entries, ids)
    notes: list[str] = []
    distance, rounding = _distances(entries, ids, coordinates, notes)
    depot = 0 if kind in _TOURS and "DEPOT_SECTION" not in entries else _depot(entries, ids)
    order = [depot, *(node for node in range(len(ids)) if node != depot)]
    demand, capacity = None, None
    if kind not in _TOURS or entries.keys() & {"DEMAND_SECTION", "CAPACITY"}:
        demand, capacity = _loads(entries, ids, depot)
    timed = kind.endswith("TW") or "TIME_WINDOW_SECTION" in entries
    service_time = _service_times(entries, ids, depot)
    fleet, name = entries.get("VEHICLES"), entries.get("NAME")
    return RoutingData(
        name=name.value if name and name.value else default_name,
        distance=distance[np.ix_(order, order)],
        demand=None if demand is None else demand[order],
        default_rounding=rounding,
        capacity=capacity,
        time_windows=_time_windows(entries, ids)[order] if timed else None,
        service_time=service_time[order],
        coordinates=None if coordinates is None else coordinates[order],
        vehicles=1 if kind in _TOURS and not fleet else None,
        max_vehicles=fleet.line.whole(fleet.value, "VEHICLES", least=1) if fleet else None,
        max_duration=_max_duration(entries, timed, bool(service_time.any())),
        open_routes=kind == "OVRP",
        groups=_groups(entries, ids, order) if kind == "GVRP" or _GROUPS in entries else (),
        notes=tuple(notes),
    )


def _node_ids(entries: Entries) -> range:
    dimension = entries["DIMENSION"]
    size = dimension.line.whole(dimension.value, "DIMENSION", least=1)
    node_count(size, f"line {dimension.line.number}: DIMENSION")
    # The standard counts from 1, but files written from Python often count from 0.
    keys = ("DEMAND_SECTION", "NODE_COORD_SECTION", "TIME_WINDOW_SECTION")
    rows = next((entries[key].rows for key in keys if key in entries), [])
    first = 0 if any(row.text.split()[0] == "0" for row in rows) else 1
    return range(first, first + size)


def _loads(entries: Entries, ids: range, depot: int) -> tuple[Array, float]:
    demand = node_table(entries["DEMAND_SECTION"], ids, ("demand",))
    if demand.values[depot, 0] != 0:
        raise demand.lines[depot].error(f"node {ids[depot]} is the depot, so its demand must be 0")
    capacity = entries["CAPACITY"]
    return demand.values[:, 0], capacity.line.value(capacity.value, "CAPACITY")


def _groups(entries: Entries, ids: range, order: list[int]) -> tuple[tuple[int, ...], ...]:
    """A row has a group's number, and then the node ids of its members."""
    customer_of = {ids[node]: customer for customer, node in enumerate(order) if customer}
    groups, seen = [], dict[int, int]()
    for line in entries[_GROUPS].rows:
        _, *members = (line.whole(word, "a group or node id") for word in line.text.split())
        if not members:
            raise line.error("a group needs its number, and then at least one node")
        for node in members:
            if node not in customer_of:
                raise line.error(f"node {node} is no customer, so it cannot be in a group")
            if node in seen:
                raise line.error(f"node {node} is already in the group on line {seen[node]}")
            seen[node] = line.number
        groups.append(tuple(customer_of[node] for node in members))
    if not groups:
        raise entries[_GROUPS].line.error(f"{_GROUPS} has no group")
    return tuple(groups)


def _max_duration(entries: Entries, timed: bool, has_service: bool) -> float | None:
    given = [entries[key] for key in _ROUTE_LIMITS if key in entries]
    for limit in given:
        # DISTANCE counts service, as in the CMT files. No convention says that it counts waiting.
        of_travel = limit.key == "VEHICLES_MAX_DISTANCE"
        if (timed and limit.key != "VEHICLES_MAX_DURATION") or (of_travel and has_service):
            raise limit.line.error(
                f"{limit.key} with {'time windows' if timed else 'service times'} is not "
                "supported; VEHICLES_MAX_DURATION limits travel, service and waiting together"
            )
    return min((limit.line.value(limit.value, limit.key) for limit in given), default=None)


def _coordinates(entries: Entries, ids: range) -> Array | None:
    section = entries.get("NODE_COORD_SECTION") or entries.get("DISPLAY_DATA_SECTION")
    return node_table(section, ids, ("x", "y"), signed=True).values if section else None


def _distances(
    entries: Entries, ids: range, coordinates: Array | None, notes: list[str]
) -> tuple[Array, str]:
    metric = entries["EDGE_WEIGHT_TYPE"].choice([*_METRICS, "EXPLICIT"])
    if metric == "EXPLICIT":
        layout = entries["EDGE_WEIGHT_FORMAT"].choice(LAYOUTS)
        return edge_weights(entries["EDGE_WEIGHT_SECTION"], layout, len(ids)), "none"
    if "EDGE_WEIGHT_SECTION" in entries:
        raise entries["EDGE_WEIGHT_SECTION"].line.error(
            f"EDGE_WEIGHT_SECTION gives distances, but so does EDGE_WEIGHT_TYPE {metric}; "
            "set the type to EXPLICIT or remove the section"
        )
    if coordinates is None or "NODE_COORD_SECTION" not in entries:
        raise InputError(f"NODE_COORD_SECTION is missing, and EDGE_WEIGHT_TYPE {metric} needs it")
    measure, rounding = _METRICS[metric]
    distance = measure(coordinates)
    if whole := _ALWAYS_ROUNDED.get(metric):
        notes += wiped_out(distance, whole, metric, "write EUC_2D and give --rounding none")
        distance = whole(distance)
    return distance, rounding


def _depot(entries: Entries, ids: range) -> int:
    if "DEPOT_SECTION" not in entries and "EOF" in entries:
        return 0  # without EOF as well, the file may have been cut short
    section = entries["DEPOT_SECTION"]
    depots = [
        line.whole(word, "the depot's node id", least=-1)
        for line in section.rows
        for word in line.text.split()
    ]
    if depots[-1:] == [-1]:
        depots.pop()
    if not depots:
        raise section.line.error("DEPOT_SECTION names no depot")
    if len(depots) > 1:
        raise section.line.error(f"DEPOT_SECTION has {len(depots)} depots; only one is supported")
    if depots[0] not in ids:
        raise section.rows[0].error(f"there is no node {depots[0]}: DIMENSION is {len(ids)}")
    return ids.index(depots[0])


def _time_windows(entries: Entries, ids: range) -> Array:
    columns = ("earliest time", "latest time")
    table = node_table(entries["TIME_WINDOW_SECTION"], ids, columns, limit=MAX_TIME)
    for (opens, closes), line in zip(table.values, table.lines, strict=True):
        if opens > closes:
            raise line.error(f"the window closes at {closes:.15g}, before it opens at {opens:.15g}")
    return table.values


def _service_times(entries: Entries, ids: range, depot: int) -> Array:
    common, section = entries.get("SERVICE_TIME"), entries.get("SERVICE_TIME_SECTION")
    if section is None:
        times = np.full(len(ids), common.line.value(common.value, common.key) if common else 0.0)
        times[depot] = 0
        return times
    if common is not None:
        raise common.line.error("give SERVICE_TIME or SERVICE_TIME_SECTION, not both")
    table = node_table(section, ids, ("service time",))
    if table.values[depot, 0] != 0:
        raise table.lines[depot].error("a service time at the depot is not supported")
    return table.values[:, 0]
