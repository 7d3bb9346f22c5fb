"""Vehicle routing, with features that combine."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bpc.framework import InputError, Problem
from bpc.framework.checks import total
from bpc.framework.inputs import (
    Array,
    Labels,
    Span,
    Times,
    array,
    count_limit,
    distances,
    limit,
    listed,
    network_size,
    number,
    remarks,
    side,
    travel_times,
    uniquely_named,
    whole_number,
    with_the_same_arcs,
)
from bpc.problems.routing.combinations import refuse_unsupported
from bpc.problems.routing.conventions import Conventions
from bpc.problems.routing.customers import (
    Request,
    Windows,
    checked_groups,
    checked_names,
    checked_releases,
    checked_requests,
    checked_several,
    checked_windows,
    customer,
    node_values,
    prices,
    zero_at_depots,
)
from bpc.problems.routing.fleet import (
    fitted,
    unused_ends,
    with_shared_limits,
)
from bpc.problems.routing.loads import checked_loads
from bpc.problems.routing.locks import Lock, checked_locks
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
    demand, pickup
        Load that each node gets from the depot, and load that it sends there; zero at depots.
        With K kinds of load, such as weight and volume, they have shape (N, K).
    capacity
        Greatest load of a vehicle on any leg, for each kind. No limit by default.
    load_cost
        A leg also costs this, times its distance, times the first kind of load on board.
    release
        When each customer's goods are ready. A trip leaves its depot no earlier.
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
    locked
        Routes, or their beginnings, that must stay as they are.
    names
        What visits call the nodes, in place of their numbers: N different texts or numbers.
    conventions
        How solutions are written, which only a reader gives.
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
    capacity: Any  # a number, a tuple with one for each of several kinds of load, or None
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
    pickup: Array | None
    load_cost: float
    release: Array | None
    locked: tuple[Lock, ...]
    names: tuple[Any, ...] | None
    conventions: Conventions

    def __init__(
        self,
        distance: ArrayLike,
        *,
        demand: ArrayLike | None = None,
        capacity: float | ArrayLike | None = None,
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
        pickup: ArrayLike | None = None,
        load_cost: float = 0.0,
        release: ArrayLike | None = None,
        locked: Iterable[Lock] = (),
        names: Sequence[Any] | None = None,
        conventions: Conventions | None = None,
    ) -> None:
        nodes = side(distance, "distance")
        notes = list(remarks(notes))
        labels, times = Labels(notes), Times()
        matrix = distances(labels.first_matrix(distance, "distance"), "distance", nodes, rounding)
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
            travel_time = travel_times(travel_time, "travel_time", nodes, labels, times)
            matrix, travel_time = with_the_same_arcs(matrix, travel_time)
        demand, weight = labels.rows(demand, "demand"), labels.rows(weight, "weight")
        pickup, release = labels.rows(pickup, "pickup"), labels.rows(release, "release")
        demand, pickup, capacity = checked_loads(demand, pickup, capacity, nodes)
        service_time = times.spans(labels.rows(service_time, "service_time"), "service_time", 1)
        time_windows = labels.rows(time_windows, "time_windows")
        penalty = labels.mapping(penalty, "penalty")
        lateness_cost = labels.mapping(lateness_cost, "lateness_cost")
        several = checked_several(several_windows, n, labels, times)
        if time_windows is not None:
            time_windows = checked_windows(time_windows, nodes, several, times)
        requests = checked_requests(requests, n, demand[0].size)
        kinds = uniquely_named(vehicle_types, VehicleType, "vehicle_types")
        vars(self).update(
            distance=matrix,
            demand=zero_at_depots(demand, "demand", n),
            pickup=None if pickup is None else zero_at_depots(pickup, "pickup", n),
            capacity=capacity,
            load_cost=number(load_cost, "load_cost"),
            release=checked_releases(release, nodes, n, times),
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
            backhauls=frozenset(
                customer(c, "backhauls", n) for c in listed(backhauls, "backhauls")
            ),
            requests=requests,
            fewest_vehicles=bool(fewest_vehicles),
            penalty=prices(penalty, "penalty", nodes, n, requests),
            lateness_cost=prices(lateness_cost, "lateness_cost", nodes, n),
            multi_trip=bool(multi_trip),
            groups=checked_groups(groups, n),
            names=checked_names(labels.rows(names, "names"), nodes),
            conventions=conventions or Conventions(),
        )
        has_times = travel_time is not None
        vars(self)["vehicle_types"] = tuple(
            fitted(k, self, has_times, labels, times) for k in kinds
        )
        vars(self)["locked"] = checked_locks(locked, self)
        ways = 3 if any(kind.rest for kind in kinds) else 1  # a break adds two vertices to each
        network_size(len(self.fleet) + len(self.locked), ways * (n + 1), "vehicle types")
        for kind, given in zip_longest(self.fleet, kinds) if self._counts_time() else ():
            if not has_times and (given is None or given.travel_time is None):
                times.spans(self.distance_of(kind), "distance, which stands in for travel_time,", 2)
        vars(self)["notes"] = remarks([*notes, *times.notes(), *unused_ends(self)])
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
        locked = {self.nodes[visit] for lock in self.locked for visit in lock.visits}
        spared = (choices | self.penalty.keys()) - locked
        return tuple(c for c in range(1, self.customers + 1) if c not in spared)

    @cached_property
    def fleet(self) -> tuple[VehicleType, ...]:
        """The vehicle types, or the default ones, with the problem's limits where they set none."""
        types = self.vehicle_types or [
            VehicleType("default" if self.depots == 1 else f"depot {node}", depot=node)
            for node in self.depot_nodes
        ]
        return tuple(with_shared_limits(kind, self) for kind in types)

    @cached_property
    def nodes(self) -> dict[Any, int]:
        """The node that each visit stands for."""
        return {self.called(node): node for node in range(len(self.distance))}

    @property
    def kinds_of_load(self) -> int:
        """Their number."""
        return int(self.demand[0].size)

    @cached_property
    def goods(self) -> tuple[Array, Array, Array]:
        """What each node gets from a depot, sends there, and adds by a request; shapes (N, K)."""
        demand = self.demand.reshape(len(self.demand), -1)
        back = np.isin(np.arange(len(demand)), list(self.backhauls))[:, None]
        pickup = (
            np.zeros(demand.shape) if self.pickup is None else self.pickup.reshape(demand.shape)
        )
        requested = np.zeros(demand.shape)
        for request in self.requests:
            load = np.ravel(request.load)
            requested[request.pickup, : len(load)] = load
            requested[request.delivery] = -requested[request.pickup]
        sent = demand * back + pickup
        for node, kind in np.argwhere(demand * back * pickup):  # so that 0.1 and 0.2 make 0.3
            sent[node, kind] = total([demand[node, kind], pickup[node, kind]])
        return demand * ~back, sent, requested

    @property
    def has_waiting(self) -> bool:
        """Whether a vehicle may have to wait on its route."""
        rests = any(kind.rest for kind in self.fleet)
        return rests or self.time_windows is not None or self.release is not None

    @property
    def has_clock(self) -> bool:
        """Whether any rule speaks of a time of day."""
        return self.has_waiting or any(kind.shift for kind in self.fleet)

    def called(self, node: int) -> Any:
        """Return the visit that stands for a node."""
        return int(node) if self.names is None else self.names[node]

    def distance_of(self, kind: VehicleType) -> Array:
        """Return the distances of a type of vehicle."""
        return self.distance if kind.distance is None else kind.distance

    def travel_time_of(self, kind: VehicleType) -> Array:
        """Return its travel times."""
        return self.travel_time if kind.travel_time is None else kind.travel_time

    def arcs_of(self, kind: VehicleType, matrix: Array, nodes: ArrayLike) -> Array:
        """Return a matrix between nodes that begin with a type's start. Column 0 is its end."""
        tails = np.asarray(nodes)
        part = matrix[np.ix_(tails, np.append(kind.ends[1], tails[1:]))]
        if self.open_routes:
            part[:, 0] = 0
        return part

    def capacity_of(self, kind: VehicleType) -> list[float]:
        """Return its capacity for each kind of load, which may be infinite."""
        capacity = math.inf if kind.capacity is None else kind.capacity
        return np.broadcast_to(capacity, self.kinds_of_load).tolist()

    def windows_of(self, node: int) -> Windows:
        """Return a node's windows, in order of time."""
        if self.time_windows is None:
            return ((0.0, math.inf),)
        return self.several_windows.get(node, (tuple(self.time_windows[node].tolist()),))

    def hours_of(self, kind: VehicleType) -> tuple[tuple[float, float], tuple[float, float]]:
        """Return the windows in which a type's routes leave, and end. Either may be empty."""
        begins, ends = kind.shift or (0.0, math.inf)
        (opens, closes), (earliest, latest) = (self.windows_of(node)[0] for node in kind.ends)
        end = 0.0 if self.open_routes else earliest, min(latest, ends)
        return (max(opens, begins), min(closes, end[1])), end

    def __repr__(self) -> str:
        return f"RoutingProblem(name={self.name!r}, customers={self.customers})"

    def _counts_time(self) -> bool:
        limited = any(kind.max_duration is not None or kind.time_cost for kind in self.fleet)
        return limited or self.has_clock or self.objective == "cumulative"
