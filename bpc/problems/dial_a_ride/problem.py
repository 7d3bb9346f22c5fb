"""Passengers who ask to be taken from one place to another."""

from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from bpc.framework import Problem
from bpc.framework.inputs import Array, Nodes, Span, count_limit, for_each, limit, number


@dataclass(frozen=True, eq=False, init=False, repr=False)
class DialARideProblem(Problem):
    """Vehicles pick passengers up and set them down, and no ride may last too long.

    With n requests, node 0 is the depot, node i is the pickup of request i, and node n + i its
    delivery. A further node 2n + 1, if there is one, is where routes end. A vehicle may wait
    anywhere, and leave the depot late. A limit of None or infinity is none.

    Parameters
    ----------
    distance
        A square matrix over all nodes, which is also the cost. It need not be symmetric or obey
        the triangle inequality. Infinity or a NumPy mask means that there is no arc.
    load, max_ride
        The seats that a request takes, and its longest ride: from the end of the service at its
        pickup to the start of that at its delivery. Each is one value for all, or a list of n.
    capacity, max_vehicles
        The seats of a vehicle, and the number of vehicles.
    max_duration
        The longest time from a route's departure to its end.
    time_windows
        Shape (nodes, 2): when service may start, a route may leave, and it may end.
    service_time
        One value for each node; 0 at the depot.
    travel_time
        A matrix like `distance`, which is the default. All times may be time spans.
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
    load: tuple[float, ...]
    max_ride: tuple[float | None, ...]
    capacity: float | None
    max_vehicles: int | None
    max_duration: float | None
    time_windows: Array
    service_time: Array
    travel_time: Array
    coordinates: Array | None
    name: str
    rounding: str
    notes: tuple[str, ...]

    def __init__(
        self,
        distance: ArrayLike,
        *,
        load: ArrayLike = 1,
        max_ride: ArrayLike | Span | None = None,
        capacity: float | None = None,
        max_vehicles: int | None = None,
        max_duration: float | Span | None = None,
        time_windows: ArrayLike | None = None,
        service_time: ArrayLike | None = None,
        travel_time: ArrayLike | None = None,
        coordinates: ArrayLike | None = None,
        name: str = "",
        rounding: str = "none",
        notes: Iterable[str] = (),
    ) -> None:
        nodes = Nodes(distance, "distance", rounding, notes)
        requests = (nodes.size - 1) // 2
        depots = 0, *range(2 * requests + 1, nodes.size)
        vars(self).update(
            travel_time=nodes.travel_time(travel_time),
            distance=nodes.distance,
            load=for_each(requests, load, "load", number),
            max_ride=for_each(requests, max_ride, "max_ride", nodes.longest),
            capacity=limit(capacity, "capacity"),
            max_vehicles=count_limit(max_vehicles, "max_vehicles", least=1),
            max_duration=nodes.longest(max_duration, "max_duration"),
            time_windows=nodes.windows(time_windows, "time_windows"),
            service_time=nodes.durations(service_time, "service_time", depots),
            coordinates=nodes.coordinates(coordinates),
            name=str(name),
            rounding=rounding,
            notes=nodes.notes(),
        )

    @property
    def requests(self) -> int:
        """The number of requests."""
        return len(self.load)

    @property
    def stops(self) -> range:
        """The pickups and then the deliveries."""
        return range(1, 2 * self.requests + 1)

    @property
    def end(self) -> int:
        """The node at which routes end."""
        return (len(self.stops) + 1) % len(self.distance)

    def __repr__(self) -> str:
        return f"DialARideProblem(name={self.name!r}, requests={self.requests})"
