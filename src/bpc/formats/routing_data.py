"""What a routing file holds, before the user's options are applied."""

from dataclasses import dataclass

import numpy as np

from bpc.errors import InputError
from bpc.problems import RoutingProblem
from bpc.problems.validation import Array


@dataclass(frozen=True)
class RoutingData:
    """The fields of a `RoutingProblem`, depot first, with the distances still unrounded."""

    name: str
    distance: Array
    demand: Array
    default_rounding: str
    capacity: float | None = None
    time_windows: Array | None = None
    service_time: Array | None = None
    coordinates: Array | None = None
    max_vehicles: int | None = None

    def problem(
        self,
        vehicles: int | None,
        max_vehicles: int | None,
        rounding: str | None,
        customers: int | None,
    ) -> RoutingProblem:
        """Return the problem under the user's options. None leaves the file's own rule."""
        available = len(self.distance) - 1
        if customers is not None and customers > available:
            raise InputError(f"cannot keep {customers} customers: the file has {available}")
        kept = slice(1 + (available if customers is None else customers))

        def first(values: Array | None) -> Array | None:
            return None if values is None else values[kept]

        if vehicles is None and max_vehicles is None:
            max_vehicles = self.max_vehicles
        return RoutingProblem(
            self.distance[kept, kept],
            demand=first(self.demand),
            capacity=self.capacity,
            time_windows=first(self.time_windows),
            service_time=first(self.service_time),
            vehicles=vehicles,
            max_vehicles=max_vehicles,
            coordinates=first(self.coordinates),
            name=self.name,
            rounding=self.default_rounding if rounding is None else rounding,
        )


def offsets(coordinates: Array) -> tuple[Array, Array]:
    """Return the matrices of horizontal and vertical distances between points."""
    x, y = coordinates.T
    return np.abs(x[:, None] - x), np.abs(y[:, None] - y)


def euclidean(coordinates: Array) -> Array:
    """Return the matrix of straight-line distances between points."""
    dx, dy = offsets(coordinates)
    return np.sqrt(dx * dx + dy * dy)  # unlike hypot, exact wherever the distance is whole
