"""The files of Golden and of Taillard for a mixed fleet."""

from bpc.framework.files import Row, Rows, table
from bpc.problems.routing.formats.data import RoutingData, located
from bpc.problems.routing.vehicles import VehicleType

_TYPE = ("capacity", "fixed cost", "cost per distance", "least count", "greatest count")


def parse_hfvrp(text: str, name: str) -> RoutingData:
    """Read the text of a file. Its vehicle types are named "type 1" and so on."""
    rows = Rows(text)
    count = rows.nodes("the number of customers", depots=1)
    nodes = []
    for number in range(count + 1):
        nodes.append(rows.take(f"node {number}", ("id", "x", "y", "demand")))
        nodes[-1].require_number(number)
    nodes[0].require_depot("demand")
    kinds = tuple(
        _vehicle_type(rows.take(f"type {number + 1}", _TYPE), count)
        for number in range(rows.nodes("the number of vehicle types"))
    )
    rows.finish()
    return RoutingData(
        name=name, demand=table(nodes, "demand"), vehicle_types=kinds, **located(nodes)
    )


def _vehicle_type(row: Row, customers: int) -> VehicleType:
    least = row.whole("least count")
    most = row.whole("greatest count", least=least)
    return VehicleType(
        row.what,
        capacity=row.values["capacity"],
        fixed_cost=row.values["fixed cost"],
        distance_cost=row.values["cost per distance"],
        min_count=least,
        max_count=most if most < customers else None,  # how these files say "any number"
    )
