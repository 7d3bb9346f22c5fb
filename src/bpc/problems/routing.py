"""Vehicle routing from one depot, with optional capacity and time windows."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bpc.errors import InputError
from bpc.problems.rounding import rounded
from bpc.problems.validation import Array, array, number, square_matrix, whole_number


@dataclass(frozen=True, eq=False, init=False, repr=False)
class RoutingProblem:
    """Serve each customer once, at least total distance, with routes from and to one depot.

    Node 0 is the depot and nodes 1 to n are the customers. Arrays cover all n + 1 nodes, and are
    kept as read-only float64 copies.

    Parameters
    ----------
    distance
        Cost of travel, shape (n + 1, n + 1). It may be asymmetric and break the triangle
        inequality. The diagonal is not used, and is stored as zero.
    demand
        Load of each node, zero at the depot. Zeros by default.
    capacity
        Greatest load of a route. No limit by default.
    time_windows
        Earliest and latest start of service, shape (n + 1, 2). A vehicle that is early waits.
        The depot's window bounds the departure and the return.
    service_time
        Time spent at each node, zero at the depot. Zeros by default.
    travel_time
        Time of travel. The rounded `distance` by default.
    vehicles
        Use exactly this many routes, none of them empty.
    max_vehicles
        Use at most this many routes.
    coordinates
        Positions for plots, shape (n + 1, 2).
    name
        Name of the instance in results.
    rounding
        Applied to `distance`: "nearest" integer, "trunc1" (truncate to one decimal) or "none".

    Raises
    ------
    InputError
        If a value is not valid. Valid data that admit no solution are not an error.
    """

    distance: Array
    demand: Array
    capacity: float | None
    time_windows: Array | None
    service_time: Array
    travel_time: Array
    vehicles: int | None
    max_vehicles: int | None
    coordinates: Array | None
    name: str
    rounding: str

    def __init__(
        self,
        distance: ArrayLike,
        *,
        demand: ArrayLike | None = None,
        capacity: float | None = None,
        time_windows: ArrayLike | None = None,
        service_time: ArrayLike | None = None,
        travel_time: ArrayLike | None = None,
        vehicles: int | None = None,
        max_vehicles: int | None = None,
        coordinates: ArrayLike | None = None,
        name: str = "",
        rounding: str = "none",
    ) -> None:
        matrix = rounded(square_matrix(distance, "distance"), rounding)
        np.fill_diagonal(matrix, 0)
        matrix.flags.writeable = False
        nodes = len(matrix)
        if vehicles is not None and max_vehicles is not None:
            raise InputError("give vehicles (exactly) or max_vehicles (at most), not both")
        if coordinates is not None:
            coordinates = array(coordinates, "coordinates", (nodes, 2), signed=True)
        if travel_time is not None:
            travel_time = array(travel_time, "travel_time", matrix.shape)
        vars(self).update(
            distance=matrix,
            demand=_customer_values(demand, "demand", nodes),
            capacity=None if capacity is None else number(capacity, "capacity"),
            time_windows=None if time_windows is None else _windows(time_windows, nodes),
            service_time=_customer_values(service_time, "service_time", nodes),
            travel_time=matrix if travel_time is None else travel_time,
            vehicles=_fleet_size(vehicles, "vehicles"),
            max_vehicles=_fleet_size(max_vehicles, "max_vehicles"),
            coordinates=coordinates,
            name=str(name),
            rounding=rounding,
        )

    @property
    def customers(self) -> int:
        """The number of customers."""
        return len(self.distance) - 1

    def __repr__(self) -> str:
        return f"RoutingProblem(name={self.name!r}, customers={self.customers})"


def _customer_values(values: ArrayLike | None, place: str, nodes: int) -> Array:
    result = array(np.zeros(nodes) if values is None else values, place, (nodes,))
    if result[0] != 0:
        raise InputError(f"{place}[0] is the depot's and must be 0, not {result[0]:.12g}")
    return result


def _windows(values: ArrayLike, nodes: int) -> Array:
    windows = array(values, "time_windows", (nodes, 2))
    for node, (opens, closes) in enumerate(windows):
        if opens > closes:
            raise InputError(
                f"time_windows[{node}] closes at {closes:.12g}, before it opens at {opens:.12g}"
            )
    return windows


def _fleet_size(value: int | None, place: str) -> int | None:
    return None if value is None else whole_number(value, place, least=1)
