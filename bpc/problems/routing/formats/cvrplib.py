"""CVRPLIB and TSPLIB files, and their dialects for PyVRP and LKH."""

from dataclasses import replace
from typing import Any

import numpy as np

from bpc.framework.files import Entries, node_table, split_entries
from bpc.framework.inputs import Array, node_count
from bpc.problems.routing.conventions import Conventions
from bpc.problems.routing.formats import metrics, vehicle_sections
from bpc.problems.routing.formats.data import RoutingData
from bpc.problems.routing.formats.node_sections import BOTH_WAYS, GROUPS, NodeSections
from bpc.problems.routing.vehicles import VehicleType

_TOURS = ("TSP", "ATSP", "TSPTW")
_BOTH_WAYS = ("VRPSPD", "VRPMPD", "VRPSPDTW")
_LOAD_IS_OPTIONAL = (*_TOURS, "VRP", "VRPTW")
# The rounding of a family's published values, and the scale on which it states them.
_FAMILIES = {
    "HFVRP": ("none", Conventions(cost_scale=0.01)),
    "SDVRPTW": ("none", Conventions(cost_scale=1000, rounds_legs=True)),
    "MDVRPTW": ("none", Conventions(cost_scale=1000, rounds_legs=True)),
    "PCVRPTW": ("trunc1", Conventions(cost_scale=10)),
    "MTVRPTWR": ("trunc1", Conventions(cost_scale=10)),
}
_TYPES = (
    *("CVRP", "ACVRP", "DCVRP", "OVRP", "VRP", "VRPTW", "CVRPTW", "GVRP", "VRPB", "MDVRP"),
    *(*_FAMILIES, *_BOTH_WAYS, *_TOURS),
)
KEYWORDS = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "SERVICE_TIME", "DISTANCE", "SCALE"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "EDGE_WEIGHT_SECTION", "DEPOT_SECTION"),
    *("DEMAND_SECTION", "LINEHAUL_SECTION", "BACKHAUL_SECTION", "PRIZE_SECTION"),
    *("TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION", "RELEASE_TIME_SECTION"),
    *(GROUPS, BOTH_WAYS, *vehicle_sections.KEYWORDS),
)
_REFUSED = {
    "EDGE_DATA_FORMAT": "a sparse graph",
    "EDGE_DATA_SECTION": "a sparse graph",
    "FIXED_EDGES_SECTION": "edges that must be used",
    "SALESMEN": "several tours",
    "VEHICLES_MAX_RELOADS": "a limit on reloads",
    "VEHICLES_MAX_RELOADS_SECTION": "a limit on reloads",
}


def parse_cvrplib(text: str, default_name: str) -> RoutingData:
    """Read the text of a CVRPLIB file. Customers keep the order of their node ids."""
    entries = split_entries(text, KEYWORDS, _REFUSED)
    kind = _type(entries)
    ids, notes = _node_ids(entries), list[str]()
    coordinates = _coordinates(entries, ids)
    distance, rounding = metrics.distances(entries, len(ids), coordinates, notes)
    depots = (
        [ids[0]] if kind in _TOURS and "DEPOT_SECTION" not in entries else _depots(entries, ids)
    )
    in_order = [depots[0], *(node for node in ids if node not in depots), *depots[1:]]
    nodes, order = {own: k for k, own in enumerate(in_order)}, np.subtract(in_order, ids[0])
    if coordinates is not None and metrics.metric_of(entries) == "GEO":
        coordinates = coordinates[:, ::-1]  # so that north is up
    sections = NodeSections(entries, ids, depots)
    fields = _by_node(entries, sections, kind, notes) | {"coordinates": coordinates}
    by_node: dict[str, Any] = {key: own[order] for key, own in fields.items() if own is not None}
    prizes = by_node.pop("prize", ())
    fleet = vehicle_sections.read_vehicles(entries, nodes, [nodes[depot] for depot in depots])
    groups = sections.groups() if kind == "GVRP" or GROUPS in entries else ()
    family_rounding, conventions = _FAMILIES.get(kind) or (rounding, _lkh_scale(entries, kind))
    name = entries.get("NAME")
    data = RoutingData(
        name=name.value if name and name.value else default_name,
        distance=distance[np.ix_(order, order)],
        default_rounding=family_rounding if rounding == "nearest" else rounding,
        capacity=fleet.capacity,
        vehicles=1 if kind in _TOURS and "VEHICLES" not in entries else None,
        max_vehicles=fleet.most,
        max_duration=fleet.max_duration,
        open_routes=kind == "OVRP",
        depots=len(depots),
        vehicle_types=fleet.types,
        groups=tuple(tuple(map(nodes.__getitem__, group)) for group in groups),
        penalty={customer: float(prize) for customer, prize in enumerate(prizes) if prize},
        # Solutions with several depots count all nodes from 0, in the file's order.
        names=order if len(depots) > 1 else None,
        conventions=replace(conventions, vehicles=fleet.order, ids=tuple(in_order)),
        notes=tuple(notes),
        **by_node,
    )
    data = _with_route_length(entries, data)
    return _with_backhauls(entries, data, in_order) if kind == "VRPB" else data


def _type(entries: Entries) -> str:
    kind = "CVRP"
    if entry := entries.get("TYPE"):
        kind = replace(entry, value=entry.value.partition("(")[0].strip()).choice(_TYPES)
    if BOTH_WAYS in entries and kind not in _BOTH_WAYS:
        raise entries[BOTH_WAYS].line.error(
            f"{BOTH_WAYS} is supported only with the TYPE {', '.join(_BOTH_WAYS)}"
        )
    return kind


def _node_ids(entries: Entries) -> range:
    dimension = entries["DIMENSION"]
    size = dimension.line.whole(dimension.value, "DIMENSION", least=1)
    node_count(size, f"line {dimension.line.number}: DIMENSION")
    # The standard counts from 1, but files written from Python often count from 0.
    keys = ("DEMAND_SECTION", "NODE_COORD_SECTION", "TIME_WINDOW_SECTION", BOTH_WAYS)
    rows = next((entries[key].rows for key in keys if key in entries), [])
    first = 0 if any(row.text.split()[0] == "0" for row in rows) else 1
    return range(first, first + size)


def _coordinates(entries: Entries, ids: range) -> Array | None:
    section = entries.get("NODE_COORD_SECTION") or entries.get("DISPLAY_DATA_SECTION")
    return node_table(section, ids, ("x", "y"), signed=True).values if section else None


def _depots(entries: Entries, ids: range) -> list[int]:
    if "DEPOT_SECTION" not in entries and "EOF" in entries:
        return [ids[0]]  # without EOF as well, the file may have been cut short
    section = entries["DEPOT_SECTION"]
    named = [
        (line.whole(word, "the depot's node id", least=-1), line)
        for line in section.rows
        for word in line.text.split()
    ]
    depots: list[int] = []
    for depot, line in named[:-1] if named and named[-1][0] == -1 else named:
        if depot not in ids:
            raise line.error(f"there is no node {depot}: DIMENSION is {len(ids)}")
        if depot in depots:
            raise line.error(f"the depot {depot} is given twice")
        depots.append(depot)
    if not depots:
        raise section.line.error("DEPOT_SECTION names no depot")
    return depots


def _by_node(
    entries: Entries, sections: NodeSections, kind: str, notes: list[str]
) -> dict[str, Any]:
    """Return the fields that have a value for each node, and the prizes."""
    fields: dict[str, Any] = {
        "service_time": sections.service_times(),
        "release": sections.column("RELEASE_TIME_SECTION", "release time"),
        "prize": sections.column("PRIZE_SECTION", "prize"),
    }
    keys = [key for key in ("DEMAND_SECTION", "LINEHAUL_SECTION") if key in entries]
    if len(keys) > 1:
        raise entries[keys[1]].line.error(f"give {keys[0]} or {keys[1]}, not both")
    loads = entries.keys() & {*keys, "BACKHAUL_SECTION", "CAPACITY", "CAPACITY_SECTION"}
    has_loads = bool(loads) or kind not in _LOAD_IS_OPTIONAL
    if BOTH_WAYS in entries:
        fields |= sections.both_ways(notes)
    else:
        if has_loads:
            fields["demand"] = sections.loads((*keys, "DEMAND_SECTION")[0], "demand")
        if "BACKHAUL_SECTION" in entries or kind in ("VRPB", *_BOTH_WAYS):
            fields["pickup"] = sections.loads("BACKHAUL_SECTION", "backhaul")
        if "TW" in kind or "TIME_WINDOW_SECTION" in entries:
            fields["time_windows"] = sections.time_windows()
    if has_loads and "CAPACITY_SECTION" not in entries:
        entries.require("CAPACITY")
    return fields


def _lkh_scale(entries: Entries, kind: str) -> Conventions:
    """LKH counts in whole numbers, and its collection holds Dethloff's distances enlarged."""
    metric = metrics.metric_of(entries)
    if "SCALE" in entries or metric == "EXACT_2D":
        scale = metrics.scale_of(entries) if "SCALE" in entries else 1000
        return Conventions(cost_scale=scale, rounds_legs=True)
    return Conventions(cost_scale=1e-4 if kind == "VRPSPD" and metric == "EXPLICIT" else 1)


def _with_route_length(entries: Entries, data: RoutingData) -> RoutingData:
    """DISTANCE counts service, as in the CMT files. No convention says that it counts waiting."""
    limits, timed = [data.max_duration], data.time_windows is not None or data.release is not None
    if (entry := entries.get("DISTANCE")) and (limit := entry.line.value(entry.value, entry.key)):
        if timed:
            raise entry.line.error(
                "DISTANCE with time windows is not supported; VEHICLES_MAX_DURATION limits travel, "
                "service and waiting together, and VEHICLES_MAX_DISTANCE travel alone"
            )
        if "VEHICLES_MAX_DURATION_SECTION" in entries:
            raise entry.line.error("give DISTANCE or VEHICLES_MAX_DURATION_SECTION, not both")
        limits.append(limit)
    types = data.vehicle_types
    if len(types) == 1 and not timed and not np.any(data.service_time):
        only = replace(types[0], max_distance=None)
        if only == VehicleType("default"):  # a distance is then a duration, and needs no type
            limits, types = [*limits, types[0].max_distance], ()
    longest = min((own for own in limits if own is not None), default=None)
    return replace(data, max_duration=longest, vehicle_types=types)


def _with_backhauls(entries: Entries, data: RoutingData, ids: list[int]) -> RoutingData:
    """Make those customers backhauls that have something to be picked up."""
    assert data.demand is not None and data.pickup is not None
    section = entries["BACKHAUL_SECTION"]
    if data.demand.shape != data.pickup.shape:
        raise section.line.error("BACKHAUL_SECTION must have as many columns as the demands")
    backhauls = np.unique(np.nonzero(data.pickup)[0]).tolist()
    for node in backhauls:
        if data.demand[node].any():
            raise section.line.error(
                f"node {ids[node]} has a demand and a backhaul, which needs the TYPE VRPSPD"
            )
    demand = data.demand + data.pickup
    return replace(data, demand=demand, pickup=None, backhauls=frozenset(backhauls))
