"""Vehicle routing, with features that combine."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bpc.framework import InputError, Problem
from bpc.framework.inputs import (
    Array,
    Labels,
    Span,
    Times,
    array,
    between_nodes,
    count_limit,
    limit,
    listed,
    network_size,
    remarks,
    rounded,
    side,
    uniquely_named,
    whole_number,
    with_the_same_arcs,
)
from bpc.problems.routing.combinations import refuse_unsupported
from bpc.problems.routing.customers import (
    Request,
    Windows,
    checked_groups,
    checked_requests,
    checked_several,
    checked_windows,
    customer,
    node_values,
    prices,
)
from bpc.problems.routing.vehicles import VehicleType

OBJECTIVES = ("distance", "cumulative")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class RoutingProblem(Problem):
    """Serve each customer once, at least total cost, with routes that start at a depot.

    Node 0 is a depot, nodes 1 to n are the customers, and any further depots follow them. Arrays
    cover all N nodes, and are kept as read-only float64 copies. Infinity as a limit means none,
    and is stored as None.

    A DataFrame or Series may stand for any array, list or mapping. One that has the labels of
    `distance` is put in their order; otherwise position decides. Times are all numbers of one
    unit, or all time spans, which become seconds; windows may then be dates.

    Parameters
    ----------
    distance
        Cost of travel, shape (N, N). It may be asymmetric and break the triangle inequality.
        The diagonal is not used, and is stored as zero. Infinity or a NumPy mask, here or in
        `travel_time`, means that there is no arc, and is stored as infinity in both.
    demand
        Load that each node gets from the depot, zero at depots. Zeros by default.
    capacity
        Greatest load of a vehicle. No limit by default.
    time_windows
        Earliest and latest start of service, shape (N, 2). A vehicle that is early waits. A
        depot's window bounds the departure and the end of its routes. A window whose closing
        time is infinite or masked never closes.
    several_windows
        The customers that have a choice of windows, each with its list of them. Their span
        replaces the customer's row of `time_windows`.
    service_time
        Time spent at each node, zero at depots. Zeros by default.
    travel_time
        Time of travel. The rounded `distance` by default.
    vehicles, max_vehicles
        Use exactly, or at most, this many routes in all. No route is empty.
    coordinates
        Positions for plots, shape (N, 2).
    name
        Name of the instance in results.
    rounding
        Applied to `distance`: "nearest" integer, "trunc1" (truncate to one decimal) or "none".
    objective
        "distance", or "cumulative": the sum over customers of `weight` times the time at which
        service starts, in place of the distance. That needs a limit on the number of routes.
    weight
        For the cumulative objective, zero at depots. One for each customer by default.
    max_duration
        Longest time from a route's departure to its end: travel, service and waiting. A vehicle
        may put off its departure to wait less.
    open_routes
        A route ends when its last service ends, and does not return.
    depots
        The number of depots.
    vehicle_types
        By default, any number of vehicles named "default"; with several depots, of vehicles
        named "depot 0" and so on after their node.
    backhauls
        Customers whose `demand` is taken to the depot. A route serves them after all of its
        other customers, of which it must have one.
    requests
        Loads to take from one customer to another.
    fewest_vehicles
        Use as few routes as possible, and only then minimise the cost.
    penalty
        The customers that may be left out, each with the cost of that; or one cost for all.
        An infinite cost makes a customer required.
    lateness_cost
        The customers whose service may start after their last window closes, each with the cost
        of a unit of lateness; or one cost for all. An infinite cost keeps a window hard.
    multi_trip
        Each of `max_vehicles` vehicles may drive several routes, whose durations add up to at
        most `max_duration`. A route's vehicle is then "vehicle 1", "vehicle 2" and so on.
    groups
        Sets of customers, of each of which exactly one is served. No two share a customer.
    notes
        Remarks on the input, such as a column that its reader did not use. Results repeat them.

    Raises
    ------
    InputError
        If a value is not valid, or features do not combine. Valid data that admit no solution
        are not an error.
    """

    distance: Array
    demand: Array
    capacity: float | None
    time_windows: Array | None
    several_windows: Mapping[int, Windows]
    service_time: Array
    travel_time: Array
    vehicles: int | None
    max_vehicles: int | None
    coordinates: Array | None
    name: str
    rounding: str
    objective: str
    weight: Array | None
    max_duration: float | None
    open_routes: bool
    depots: int
    vehicle_types: tuple[VehicleType, ...]
    backhauls: frozenset[int]
    requests: tuple[Request, ...]
    fewest_vehicles: bool
    penalty: Mapping[int, float]
    lateness_cost: Mapping[int, float]
    multi_trip: bool
    notes: tuple[str, ...]
    groups: tuple[tuple[int, ...], ...]

    def __init__(
        self,
        distance: ArrayLike,
        *,
        demand: ArrayLike | None = None,
        capacity: float | None = None,
        time_windows: ArrayLike | None = None,
        several_windows: Mapping[int, ArrayLike] | None = None,
        service_time: ArrayLike | None = None,
        travel_time: ArrayLike | None = None,
        vehicles: int | None = None,
        max_vehicles: int | None = None,
        coordinates: ArrayLike | None = None,
        name: str = "",
        rounding: str = "none",
        objective: str = "distance",
        weight: ArrayLike | None = None,
        max_duration: float | Span | None = None,
        open_routes: bool = False,
        depots: int = 1,
        vehicle_types: Iterable[VehicleType] = (),
        backhauls: Iterable[int] = (),
        requests: Iterable[Request] = (),
        fewest_vehicles: bool = False,
        penalty: Mapping[int, float] | float | None = None,
        lateness_cost: Mapping[int, float] | float | None = None,
        multi_trip: bool = False,
        groups: Iterable[Iterable[int]] = (),
        notes: Iterable[str] = (),
    ) -> None:
        nodes = side(distance, "distance")
        notes = list(remarks(notes))
        labels, times = Labels(notes), Times()
        distance = labels.first_matrix(distance, "distance")
        matrix = rounded(between_nodes(distance, "distance", nodes), rounding)
        np.fill_diagonal(matrix, 0)
        matrix.flags.writeable = False
        depots = whole_number(depots, "depots", least=1)
        if depots > nodes:
            raise InputError(f"depots is {depots}, but distance covers only {nodes} nodes")
        n = nodes - depots
        max_vehicles = count_limit(max_vehicles, "max_vehicles", least=1)
        if vehicles is not None and max_vehicles is not None:
            raise InputError("give vehicles (exactly) or max_vehicles (at most), not both")
        if objective not in OBJECTIVES:
            raise InputError(f"objective must be {' or '.join(OBJECTIVES)}, not {objective!r}")
        if coordinates is not None:
            coordinates = labels.rows(coordinates, "coordinates")
            coordinates = array(coordinates, "coordinates", (nodes, 2), signed=True)
        if travel_time is not None:
            travel_time = times.spans(labels.matrix(travel_time, "travel_time"), "travel_time", 2)
            travel_time = between_nodes(travel_time, "travel_time", nodes)
            matrix, travel_time = with_the_same_arcs(matrix, travel_time)
        demand, weight = labels.rows(demand, "demand"), labels.rows(weight, "weight")
        service_time = times.spans(labels.rows(service_time, "service_time"), "service_time", 1)
        time_windows = labels.rows(time_windows, "time_windows")
        penalty = labels.mapping(penalty, "penalty")
        lateness_cost = labels.mapping(lateness_cost, "lateness_cost")
        several = checked_several(several_windows, n, labels, times)
        if time_windows is not None:
            time_windows = checked_windows(time_windows, nodes, several, times)
        requests = checked_requests(requests, n)
        kinds = uniquely_named(vehicle_types, VehicleType, "vehicle_types")
        vars(self).update(
            distance=matrix,
            demand=node_values(demand, "demand", nodes, n),
            capacity=limit(capacity, "capacity"),
            time_windows=time_windows,
            several_windows=several,
            service_time=node_values(service_time, "service_time", nodes, n),
            travel_time=matrix if travel_time is None else travel_time,
            vehicles=None if vehicles is None else whole_number(vehicles, "vehicles", least=1),
            max_vehicles=max_vehicles,
            coordinates=coordinates,
            name=str(name),
            rounding=rounding,
            objective=objective,
            weight=None if weight is None else node_values(weight, "weight", nodes, n),
            max_duration=limit(times.spans(max_duration, "max_duration"), "max_duration"),
            open_routes=bool(open_routes),
            depots=depots,
            vehicle_types=tuple(_with_plain_times(kind, times) for kind in kinds),
            backhauls=frozenset(
                customer(c, "backhauls", n) for c in listed(backhauls, "backhauls")
            ),
            requests=requests,
            fewest_vehicles=bool(fewest_vehicles),
            penalty=prices(penalty, "penalty", nodes, n, requests),
            lateness_cost=prices(lateness_cost, "lateness_cost", nodes, n),
            multi_trip=bool(multi_trip),
            groups=checked_groups(groups, n),
        )
        self._check_fleet()
        if travel_time is None and self._counts_time():
            times.spans(matrix, "distance, which stands in for travel_time,", 2)
        vars(self)["notes"] = remarks([*notes, *times.notes()])
        refuse_unsupported(self)

    @property
    def customers(self) -> int:
        """The number of customers."""
        return len(self.distance) - self.depots

    @property
    def depot_nodes(self) -> tuple[int, ...]:
        """The nodes that are depots."""
        return (0, *range(self.customers + 1, len(self.distance)))

    @cached_property
    def required(self) -> tuple[int, ...]:
        """The customers that every solution serves."""
        choices = {member for group in self.groups if len(group) > 1 for member in group}
        spared = choices | self.penalty.keys()
        return tuple(c for c in range(1, self.customers + 1) if c not in spared)

    @cached_property
    def fleet(self) -> tuple[VehicleType, ...]:
        """The vehicle types, or the default ones, with the problem's limits where they set none."""
        types = self.vehicle_types or [
            VehicleType("default" if self.depots == 1 else f"depot {node}", depot=node)
            for node in self.depot_nodes
        ]
        return tuple(
            dataclasses.replace(
                kind,
                capacity=_own_or_shared(kind.capacity, self.capacity),
                max_duration=_own_or_shared(kind.max_duration, self.max_duration),
            )
            for kind in types
        )

    def __repr__(self) -> str:
        return f"RoutingProblem(name={self.name!r}, customers={self.customers})"

    def _counts_time(self) -> bool:
        limited = any(kind.max_duration is not None for kind in self.fleet)
        return limited or self.time_windows is not None or self.objective == "cumulative"

    def _check_fleet(self) -> None:
        network_size(len(self.vehicle_types) or self.depots, self.customers + 1, "vehicle types")
        for kind in self.vehicle_types:
            place = f"vehicle type {kind.name!r}"
            if kind.depot not in self.depot_nodes:
                nodes = ", ".join(map(str, self.depot_nodes))
                raise InputError(f"{place}: node {kind.depot} is not among the depots ({nodes})")
            for allowed in kind.customers or ():
                customer(allowed, place, self.customers)


def _with_plain_times(kind: VehicleType, times: Times) -> VehicleType:
    longest = times.spans(kind.max_duration, f"the max_duration of vehicle type {kind.name!r}")
    return kind if longest is kind.max_duration else dataclasses.replace(kind, max_duration=longest)


def _own_or_shared(own: float | None, shared: float | None) -> float | None:
    return shared if own is None else None if own == np.inf else own
