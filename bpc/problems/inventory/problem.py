"""Customers whose stock the supplier keeps up."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bpc.framework import InputError, Problem
from bpc.framework.inputs import (
    Array,
    Nodes,
    array,
    count_limit,
    for_each,
    is_list,
    limit,
    number,
    unwrapped,
    zero_at,
)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class InventoryProblem(Problem):
    """Deliveries keep each customer's stock within its limits, at least cost of travel and stock.

    Node 0 is the depot, and the others are the customers. On each day the depot produces, the
    vehicles deliver, and the customers use. A delivery must fit the customer's tank when it
    arrives. The stock that is left at the end of each day is paid for. A customer gets at most one
    visit a day, and a vehicle drives one route. A limit of None or infinity is none.

    Parameters
    ----------
    distance
        A square matrix over all nodes, which is also the cost. It need not be symmetric or obey
        the triangle inequality. Infinity or a NumPy mask means that there is no arc.
    days
        Their number.
    stock, holding_cost
        For each node, with the depot: what it holds before day 1, and the cost of a unit for a day.
    use
        For each node, what it uses in a day, or a list of that by day; 0 at the depot.
    max_stock, min_stock
        For each node, the size of its tank, and what must be left at the end of a day; 0 at the
        depot, which has room for anything and may not run short.
    production
        What the depot gains in a day, or a list of that by day.
    capacity, max_vehicles
        The load of a route, and the number of routes on a day.
    coordinates
        Shape (nodes, 2), for plots only.
    name
        Shown in results.
    rounding
        "nearest", "trunc1" or "none"; applied to `distance`.
    notes
        Remarks on the input. Results repeat them.

    Raises
    ------
    InputError
        If a value is not valid. Valid data that admit no solution are not an error.
    """

    distance: Array
    days: int
    stock: Array
    use: Array  # (nodes, days)
    max_stock: Array
    min_stock: Array
    holding_cost: Array
    production: tuple[float, ...]
    capacity: float | None
    max_vehicles: int | None
    coordinates: Array | None
    name: str
    rounding: str
    notes: tuple[str, ...]

    def __init__(
        self,
        distance: ArrayLike,
        *,
        days: int,
        stock: ArrayLike,
        use: ArrayLike,
        max_stock: ArrayLike,
        min_stock: ArrayLike | None = None,
        holding_cost: ArrayLike | None = None,
        production: ArrayLike = 0,
        capacity: float | None = None,
        max_vehicles: int | None = None,
        coordinates: ArrayLike | None = None,
        name: str = "",
        rounding: str = "none",
        notes: Iterable[str] = (),
    ) -> None:
        nodes = Nodes(distance, "distance", rounding, notes)
        days = nodes.days(days)
        vars(self).update(
            distance=nodes.distance,
            days=days,
            stock=nodes.amounts(stock, "stock", depots=()),
            use=_by_day(nodes, use, days),
            max_stock=nodes.amounts(max_stock, "max_stock"),
            min_stock=nodes.amounts(min_stock, "min_stock"),
            holding_cost=nodes.amounts(holding_cost, "holding_cost", depots=()),
            production=for_each(days, production, "production", number),
            capacity=limit(capacity, "capacity"),
            max_vehicles=count_limit(max_vehicles, "max_vehicles", least=1),
            coordinates=nodes.coordinates(coordinates),
            name=str(name),
            rounding=rounding,
            notes=nodes.notes(),
        )
        for place, values in ("stock", self.stock), ("min_stock", self.min_stock):
            for node in np.flatnonzero(values[1:] > self.max_stock[1:]) + 1:
                raise InputError(
                    f"{place}[{node}] is {values[node]:.12g}, "
                    f"more than max_stock[{node}], which is {self.max_stock[node]:.12g}"
                )

    @property
    def customers(self) -> int:
        """The number of customers."""
        return len(self.distance) - 1

    def __repr__(self) -> str:
        return f"InventoryProblem(name={self.name!r}, customers={self.customers}, days={self.days})"


def _by_day(nodes: Nodes, use: Any, days: int) -> Array:
    rows = unwrapped(nodes.labels.rows(use, "use"))
    if is_list(rows) and len(rows) and is_list(rows[-1]):
        return zero_at(array(rows, "use", (nodes.size, days)), "use", (0,))
    return np.broadcast_to(nodes.amounts(rows, "use")[:, None], (nodes.size, days))
