"""What a CVRPLIB file says of each node, in the order of the file's ids."""

from typing import Any

import numpy as np

from bpc.framework.files import Entries, NodeTable, node_table
from bpc.framework.inputs import MAX_TIME, Array

GROUPS, BOTH_WAYS = "MUTUALLY_EXCLUSIVE_GROUP_SECTION", "PICKUP_AND_DELIVERY_SECTION"
_NO_WINDOW = 1e7  # files for LKH write this for a window that never closes


class NodeSections:
    """Reads the sections that have a row for each of the `ids`. `depots` are among those."""

    def __init__(self, entries: Entries, ids: range, depots: list[int]) -> None:
        self._entries, self._ids, self._depots = entries, ids, depots

    def loads(self, key: str, noun: str) -> Array:
        """Return a section with a column for each kind of load; with one kind, a vector."""
        rows = self._entries[key].rows
        kinds = max(len(rows[0].text.split()) - 1, 1) if rows else 1
        values = self._of_customers(
            node_table(self._entries[key], self._ids, (noun,) * kinds), noun
        )
        return values if kinds > 1 else values[:, 0]

    def column(self, key: str, noun: str) -> Array | None:
        """Return a section of one value, which is 0 for the depots, if it is there."""
        if key not in self._entries:
            return None
        table = node_table(self._entries[key], self._ids, (noun,), limit=MAX_TIME)
        return self._of_customers(table, noun)[:, 0]

    def time_windows(self) -> Array:
        """Return the earliest and the latest start of each service."""
        columns = ("earliest time", "latest time")
        section = self._entries["TIME_WINDOW_SECTION"]
        return _in_order(node_table(section, self._ids, columns, limit=MAX_TIME))

    def service_times(self) -> Array:
        """Return those of a section, or the one that all customers have."""
        common = self._entries.get("SERVICE_TIME")
        times = self.column("SERVICE_TIME_SECTION", "service time")
        if times is None:
            value = common.line.value(common.value, common.key) if common else 0.0
            return np.where(np.isin(self._ids, self._depots), 0.0, value)
        if common is not None:
            raise common.line.error("give SERVICE_TIME or SERVICE_TIME_SECTION, not both")
        return times

    def both_ways(self, notes: list[str]) -> dict[str, Any]:
        """Return the fields of a problem with simultaneous pickup and delivery."""
        section = self._entries[BOTH_WAYS]
        for key in ("DEMAND_SECTION", "BACKHAUL_SECTION", "TIME_WINDOW_SECTION"):
            if key in self._entries:
                raise self._entries[key].line.error(f"give {key} or {BOTH_WAYS}, not both")
        columns = ("demand", "earliest time", "latest time", "service time", "pickup", "delivery")
        values, lines = node_table(section, self._ids, columns, limit=MAX_TIME)
        if values[:, 0].any():
            notes.append(f"the second column of {BOTH_WAYS} was not read")
        windows = _in_order(NodeTable(values[:, 1:3], lines))
        service, pickup, demand = (
            self._of_customers(NodeTable(values[:, [k]], lines), columns[k])[:, 0]
            for k in (3, 4, 5)
        )
        if service.any() and self.service_times().any():
            raise section.line.error(f"{BOTH_WAYS} has service times, so give no others")
        return {
            "demand": demand,
            "pickup": pickup,
            "service_time": service + self.service_times(),
            "time_windows": None if (windows == (0, _NO_WINDOW)).all() else windows,
        }

    def groups(self) -> list[list[int]]:
        """A row has a group's number, and then the node ids of its members."""
        section, groups, seen = self._entries[GROUPS], [], dict[int, int]()
        for line in section.rows:
            _, *members = (line.whole(word, "a group or node id") for word in line.text.split())
            if not members:
                raise line.error("a group needs its number, and then at least one node")
            for node in members:
                if node not in self._ids or node in self._depots:
                    raise line.error(f"node {node} is no customer, so it cannot be in a group")
                if node in seen:
                    raise line.error(f"node {node} is already in the group on line {seen[node]}")
                seen[node] = line.number
            groups.append(members)
        if not groups:
            raise section.line.error(f"{GROUPS} has no group")
        return groups

    def _of_customers(self, table: NodeTable, noun: str) -> Array:
        for depot in self._depots:
            if table.values[row := self._ids.index(depot)].any():
                raise table.lines[row].error(f"node {depot} is the depot, so its {noun} must be 0")
        return table.values


def _in_order(windows: NodeTable) -> Array:
    for (opens, closes), line in zip(windows.values, windows.lines, strict=True):
        if opens > closes:
            raise line.error(f"the window closes at {closes:.15g}, before it opens at {opens:.15g}")
    return windows.values
