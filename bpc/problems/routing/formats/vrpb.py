"""Routing with backhauls: the files of Goetschalckx and Jacobs-Blecha, and of Toth and Vigo."""

from collections.abc import Iterator

import numpy as np

from bpc.framework import InputError
from bpc.framework.files import Rows, euclidean, table
from bpc.framework.inputs import node_count
from bpc.framework.tables import Cell, Column, Layout, Row, Table, parse_table, table_notes
from bpc.problems.routing.formats.data import RoutingData, located

_NODES = Layout(
    "nodes",
    (
        *(Column(name) for name in ("node id", "type", "x", "y", "demand")),
        *(Column(name, required=False) for name in ("q", "k", "l", "b")),
    ),
    unsupported=(
        *("ready time", "due time", "due date", "earliest", "latest", "time window"),
        *("service", "service time", "duration", "pickup", "prize", "penalty", "fixed cost"),
    ),
)
# By the type of the depot, which tells the two sets apart. Linehauls and backhauls count on.
_ROUNDINGS = {0: "none", -1: "nearest"}


def parse_vrpb(text: str, name: str) -> RoutingData:
    """Read the text of a file of bare numbers. Customers are numbered in its order."""
    rows = Rows(text)
    count = rows.nodes("the number of customers", depots=1)
    depots = rows.take("the second line", ("depots",))
    if depots.whole("depots") != 1:
        raise depots.line.error("only one depot is supported")
    vehicles = rows.count("the number of vehicles", least=1)
    depot = rows.take("node 0", ("x", "y", "demand", "capacity"))
    depot.require_depot("demand")
    columns = ("x", "y", "delivery", "pickup", "depot")
    customers = [rows.take(f"customer {i + 1}", columns) for i in range(count)]
    rows.finish()
    for customer in customers:
        if customer.values["delivery"] and customer.values["pickup"]:
            raise customer.line.error("a customer with a delivery and a pickup is not supported")
        if customer.values["depot"]:
            raise customer.line.error(f"the last value of {customer.what} must be 0")
    loads = table(customers, "delivery", "pickup").reshape(count, 2)
    return RoutingData(
        name=name,
        demand=np.append(0, loads.sum(axis=1)),
        capacity=depot.values["capacity"],
        vehicles=vehicles,
        backhauls=frozenset(i for i, row in enumerate(customers, 1) if row.values["pickup"]),
        **located([depot, *customers]),
    )


def parse_vrpb_csv(text: str, name: str) -> RoutingData:
    """Read the text of a table. Customers are numbered from 1 in the order of their ids."""
    nodes = parse_table(text, "the table", "the table", _NODES)
    node_count(len(nodes.rows), nodes.header_place)
    by_id: dict[int, Row] = {}
    for row in nodes:
        first = by_id.setdefault(_whole(row["node id"]), row)
        if first is not row:
            raise row["node id"].error(f"this id is given twice, first at {first.place}")
    rows = [by_id[node] for node in sorted(by_id)]
    depots = [row for row in rows if not row["q"].blank]
    if len(depots) != 1:
        raise InputError(
            f"{nodes.header_place}: one row, the depot's, must give the capacity Q, "
            f"but {len(depots)} do"
        )
    depot = depots[0]
    rows = [depot, *(row for row in rows if row is not depot)]
    base = _whole(depot["type"], least=-1)
    if base not in _ROUNDINGS:
        raise depot["type"].error("the depot's type must be 0 or -1")
    if depot["demand"].amount():
        raise depot["demand"].error("the depot's demand must be 0")
    points = np.array([(row["x"].signed(), row["y"].signed()) for row in rows])
    return RoutingData(
        name=name,
        distance=euclidean(points),
        default_rounding=_ROUNDINGS[base],
        demand=np.array([row["demand"].amount() for row in rows]),
        capacity=depot["q"].amount(),
        coordinates=points,
        vehicles=_whole(depot["k"], least=1),
        backhauls=_backhauls(rows, base),
        notes=(*_unread_counts(nodes, depot), *table_notes(nodes)),
    )


def _unread_counts(nodes: Table, depot: Row) -> Iterator[str]:
    """Name the customers' rows that contradict a count which only the depot's row gives."""
    for column in ("k", "l", "b"):
        cell = depot[column]
        if numbers := [row.number for row in nodes if row[column].value not in ("", cell.value)]:
            yield (
                f"{nodes.title}: {cell.heading.text!r} was read in the depot's row only, "
                f"and not on {nodes.rows_named(numbers)}"
            )


def _backhauls(rows: list[Row], base: int) -> frozenset[int]:
    backhauls = set()
    for number, row in enumerate(rows[1:], 1):
        kind = row["type"].signed()
        if kind not in (base + 1, base + 2):
            raise row["type"].error(f"expected {base + 1} (linehaul) or {base + 2} (backhaul)")
        if kind == base + 2:
            backhauls.add(number)
    counts = {"l": len(rows) - 1 - len(backhauls), "b": len(backhauls)}
    for (column, count), noun in zip(counts.items(), ("linehaul", "backhaul"), strict=True):
        cell = rows[0][column]
        if not cell.blank and cell.amount() != count:
            raise cell.error(f"{cell.text()} {noun}s are stated, but the table has {count}")
    return frozenset(backhauls)


def _whole(cell: Cell, least: int = 0) -> int:
    value = cell.signed()
    if not value.is_integer() or value < least:
        raise cell.error(f"expected a whole number of at least {least}, found {cell.text()}")
    return int(value)
