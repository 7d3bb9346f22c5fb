"""The files of the DIMACS challenge on inventory routing."""

from collections.abc import Sequence
from typing import Any

from bpc.framework.files import Line, Rows, euclidean, rounding_notes, table
from bpc.problems.inventory.problem import InventoryProblem

_HEADER = ("nodes", "days", "capacity", "vehicles")
_DEPOT = ("id", "x", "y", "stock", "production", "holding cost")
_CUSTOMER = ("id", "x", "y", "stock", "most stock", "least stock", "use", "holding cost")


def looks_like_irp(lines: Sequence[Line]) -> bool:
    """Whether a file begins with lines as long as the header and the depot's."""
    widths = [len(line.text.split()) for line in lines[:2]]
    return widths == [len(_HEADER), len(_DEPOT)] and lines[0].text.lstrip("+")[:1].isdecimal()


def parse_irp(text: str, name: str, rounding: str = "nearest", **options: Any) -> InventoryProblem:
    """Read the text of a file."""
    rows = Rows(text)
    header = rows.take("the header", _HEADER)
    header.limit_nodes(count := header.whole("nodes", least=1))
    depot = rows.take("the depot", _DEPOT)
    customers = [rows.take(f"node {number}", _CUSTOMER) for number in range(1, count)]
    rows.finish()
    for number, node in enumerate(nodes := [depot, *customers]):
        node.require_number(number)
    for node in customers:
        for column in "stock", "least stock":
            if node.values[column] > node.values["most stock"]:
                raise node.line.error(f"the {column} of {node.what} is above its most stock")
    coordinates = table(nodes, "x", "y")
    distance = euclidean(coordinates)
    stated: dict[str, Any] = {"max_vehicles": header.whole("vehicles", least=1)}

    def of_customers(column: str) -> list[float]:
        return [0, *(node.values[column] for node in customers)]

    return InventoryProblem(
        distance,
        days=header.whole("days", least=1),
        stock=table(nodes, "stock"),
        use=of_customers("use"),
        max_stock=of_customers("most stock"),
        min_stock=of_customers("least stock"),
        holding_cost=table(nodes, "holding cost"),
        production=depot.values["production"],
        capacity=header.values["capacity"],
        coordinates=coordinates,
        name=name,
        rounding=rounding,
        notes=rounding_notes(distance, rounding),
        **stated | options,
    )
