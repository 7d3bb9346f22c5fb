"""Routing in two levels: trucks supply satellites, whose vehicles serve the customers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from numpy.typing import ArrayLike

from bpc.framework import InputError, Problem
from bpc.framework.inputs import (
    MAX_NODES,
    Array,
    Labels,
    column,
    count_limit,
    for_each,
    limit,
    number,
    remarks,
    side,
    whole_number,
)
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.vehicles import VehicleType

T = TypeVar("T")

TRUCK = "truck"  # the vehicle of a first-level route
MAX_SATELLITES = 12  # the model has a variable for each set of them


@dataclass(frozen=True, eq=False, init=False, repr=False)
class TwoEchelonProblem(Problem):
    """Trucks take goods from a depot to satellites, and smaller vehicles on to the customers.

    Node 0 is the depot, nodes 1 to n are the customers, and the satellites follow. They are named
    "satellite 1" and so on. Several trucks may supply one satellite, which receives exactly what
    its vehicles deliver; each customer is visited once. A limit of None or infinity is none.

    Parameters
    ----------
    distance
        A square matrix over all nodes. It need not be symmetric or obey the triangle inequality.
        Infinity or a NumPy mask means that there is no arc.
    satellites
        Their number, at most 12.
    demand
        One value for each node; 0 for the depot and the satellites.
    capacity, max_vehicles
        Of the small vehicles: the load of one, and their number at all satellites together.
    fixed_cost, distance_cost
        A small vehicle's route costs ``fixed_cost + distance_cost * distance``.
    truck_capacity, max_trucks, truck_fixed_cost, truck_distance_cost
        The same for the trucks.
    satellite_capacity, satellite_vehicles, handling_cost
        The most goods that pass through a satellite, its most vehicles, and its cost for a unit of
        goods. Each is one value for all satellites, or a list.
    coordinates
        Shape (nodes, 2), for plots only.
    name
        Shown in results.
    rounding
        "nearest", "trunc1" or "none"; applied to `distance`.
    notes
        Remarks on the input, such as a column that its reader did not use. Results repeat them.

    Raises
    ------
    InputError
        If a value is not valid. Valid data that admit no solution are not an error.
    """

    distance: Array
    satellites: int
    demand: Array
    capacity: float | None
    max_vehicles: int | None
    fixed_cost: float
    distance_cost: float
    truck_capacity: float | None
    max_trucks: int | None
    truck_fixed_cost: float
    truck_distance_cost: float
    satellite_capacity: tuple[float | None, ...]
    satellite_vehicles: tuple[int | None, ...]
    handling_cost: tuple[float, ...]
    coordinates: Array | None
    name: str
    rounding: str
    notes: tuple[str, ...]

    def __init__(
        self,
        distance: ArrayLike,
        *,
        satellites: int,
        demand: ArrayLike,
        capacity: float | None = None,
        max_vehicles: int | None = None,
        fixed_cost: float = 0.0,
        distance_cost: float = 1.0,
        truck_capacity: float | None = None,
        max_trucks: int | None = None,
        truck_fixed_cost: float = 0.0,
        truck_distance_cost: float = 1.0,
        satellite_capacity: ArrayLike | Sequence[float | None] | None = None,
        satellite_vehicles: ArrayLike | Sequence[int | None] | None = None,
        handling_cost: ArrayLike = 0.0,
        coordinates: ArrayLike | None = None,
        name: str = "",
        rounding: str = "none",
        notes: Iterable[str] = (),
    ) -> None:
        nodes = side(distance, "distance")
        count = whole_number(satellites, "satellites", least=1)
        if count > MAX_SATELLITES:
            raise InputError(f"{count} satellites are beyond the limit of {MAX_SATELLITES}")
        if count >= nodes:
            raise InputError(
                f"distance covers only {nodes} nodes, too few for a depot and {count} more"
            )
        notes = list(remarks(notes))
        labels = Labels(notes)
        labels.first_matrix(distance, "distance")

        def each(values: Any, place: str, check: Callable[[Any, str], T]) -> tuple[T, ...]:
            return for_each(count, labels.rows(column(values), place, nodes - count), place, check)

        vars(self).update(
            distance=distance,
            satellites=count,
            demand=demand,
            capacity=limit(capacity, "capacity"),
            max_vehicles=max_vehicles,
            fixed_cost=number(fixed_cost, "fixed_cost"),
            distance_cost=number(distance_cost, "distance_cost"),
            truck_capacity=limit(truck_capacity, "truck_capacity"),
            max_trucks=count_limit(max_trucks, "max_trucks"),
            truck_fixed_cost=number(truck_fixed_cost, "truck_fixed_cost"),
            truck_distance_cost=number(truck_distance_cost, "truck_distance_cost"),
            satellite_capacity=each(satellite_capacity, "satellite_capacity", limit),
            satellite_vehicles=each(satellite_vehicles, "satellite_vehicles", count_limit),
            handling_cost=each(handling_cost, "handling_cost", number),
            coordinates=coordinates,
            name=name,
            rounding=rounding,
        )
        # The second level validates what the two have in common.
        shared = ("distance", "demand", "max_vehicles", "coordinates", "name")
        vars(self).update({key: getattr(self.second_level, key) for key in shared})
        vars(self)["notes"] = remarks([*notes, *self.second_level.notes])
        if self.truck_capacity and self.demand.sum() > MAX_NODES * self.truck_capacity:
            raise InputError(
                f"truck_capacity is {self.truck_capacity:.12g}, so the demand fills more trucks "
                f"than the limit of {MAX_NODES}"
            )

    @property
    def customers(self) -> int:
        """The number of customers."""
        return len(self.distance) - 1 - self.satellites

    @cached_property
    def satellite_nodes(self) -> dict[str, int]:
        """The node of each satellite, by name and in order."""
        return {satellite_name(k): self.customers + k for k in range(1, self.satellites + 1)}

    @cached_property
    def second_level(self) -> RoutingProblem:
        """The small vehicles alone, as if goods were at each satellite for free and without end."""
        sites = zip(self.satellite_nodes.items(), self.satellite_vehicles, strict=True)
        costs: dict[str, Any] = {"fixed_cost": self.fixed_cost, "distance_cost": self.distance_cost}
        return RoutingProblem(
            self.distance,
            depots=1 + self.satellites,
            demand=self.demand,
            capacity=self.capacity,
            max_vehicles=self.max_vehicles,
            vehicle_types=[
                VehicleType(name, depot=node, max_count=most, **costs)
                for (name, node), most in sites
            ],
            coordinates=self.coordinates,
            name=self.name,
            rounding=self.rounding,
        )

    def __repr__(self) -> str:
        sizes = f"customers={self.customers}, satellites={self.satellites}"
        return f"TwoEchelonProblem(name={self.name!r}, {sizes})"


def satellite_name(number: int) -> str:
    """Return what routes call a satellite. They are numbered from 1."""
    return f"satellite {number}"
