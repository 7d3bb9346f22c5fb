"""Arc routing on a network of streets."""

import dataclasses
import reprlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bpc.framework import InputError, Problem
from bpc.framework.inputs import (
    Array,
    Span,
    Times,
    array,
    count_limit,
    is_list,
    label,
    limit,
    listed,
    network_size,
    node_count,
    number,
    remarks,
    uniquely_named,
    unwrapped,
    whole_number,
)
from bpc.problems.arc_routing.from_graph import graph_arguments
from bpc.problems.arc_routing.vehicles import VehicleClass
from bpc.problems.arc_routing.ways import Junction, Step, Ways


@dataclass(frozen=True, eq=False, init=False, repr=False)
class ArcRoutingProblem(Problem):
    """Serve each required street once, at least total cost, with routes from a depot and back.

    Between two services a vehicle takes the cheapest way over the streets that it may travel,
    and the fastest of those. Arrays have an entry for each street.

    Parameters
    ----------
    streets
        The two junctions of each street, shape (M, 2): whole numbers or names.
    cost
        Of travelling a street without serving it.
    depot
        The junction where routes start and end.
    demand
        What serving a street adds to the load. Zeros by default.
    required
        Whether a street must be served. By default, those that have a demand.
    one_way
        Whether a street may be used only from its first junction to its second. None by default.
    service_cost
        Of serving a street, with the drive along it. Its `cost` by default.
    time, service_time
        Of travelling and of serving a street. By default `cost`, and `time`.
    capacity, max_duration
        The most that a vehicle carries, and the length of its working day. No limits by default.
    vehicles, max_vehicles
        Use exactly, or at most, this many routes. Classes have counts of their own instead.
    vehicle_classes
        By default, one that is named "default".
    disposal_sites, disposal_time
        Junctions at which a vehicle unloads, and how long that takes. If there are any, it may
        make several trips, and must unload before it goes home.
    coordinates
        The position of each junction, for plots.
    name
        Name of the instance in results.
    notes
        Remarks on the input. Results repeat them.

    Raises
    ------
    InputError
        If a value is not valid. Valid data that admit no solution are not an error.
    """

    streets: tuple[tuple[Junction, Junction], ...]
    cost: Array
    depot: Junction
    demand: Array
    required: NDArray[np.bool_]
    one_way: NDArray[np.bool_]
    service_cost: Array
    time: Array
    service_time: Array
    capacity: float | None
    max_duration: float | None
    vehicles: int | None
    max_vehicles: int | None
    vehicle_classes: tuple[VehicleClass, ...]
    disposal_sites: tuple[Junction, ...]
    disposal_time: float
    coordinates: Mapping[Junction, tuple[float, float]] | None
    name: str
    notes: tuple[str, ...]

    def __init__(
        self,
        streets: Any,
        cost: ArrayLike,
        *,
        depot: Junction,
        demand: ArrayLike | None = None,
        required: ArrayLike | None = None,
        one_way: ArrayLike | None = None,
        service_cost: ArrayLike | None = None,
        time: ArrayLike | None = None,
        service_time: ArrayLike | None = None,
        capacity: float | None = None,
        max_duration: float | Span | None = None,
        vehicles: int | None = None,
        max_vehicles: int | None = None,
        vehicle_classes: Iterable[VehicleClass] = (),
        disposal_sites: Iterable[Junction] = (),
        disposal_time: float | Span = 0,
        coordinates: Mapping[Junction, ArrayLike] | None = None,
        name: str = "",
        notes: Iterable[str] = (),
    ) -> None:
        streets = tuple(_ends(s, f"streets[{k}]") for k, s in enumerate(_rows(streets)))
        count, times = len(streets), Times()

        def each(values: Any, place: str, default: Array) -> Array:
            values = times.spans(values, place, 1) if "time" in place else values
            return array(default if values is None else values, place, (count,))

        cost, demand = array(cost, "cost", (count,)), each(demand, "demand", np.zeros(count))
        travel = each(time, "time", cost)
        sites = (_junction(s, "disposal_sites") for s in listed(disposal_sites, "disposal_sites"))
        vars(self).update(
            streets=streets,
            cost=cost,
            depot=_junction(depot, "depot"),
            demand=demand,
            required=_flags(demand > 0 if required is None else required, "required", count),
            one_way=_flags([False] * count if one_way is None else one_way, "one_way", count),
            service_cost=each(service_cost, "service_cost", cost),
            time=travel,
            service_time=each(service_time, "service_time", travel),
            capacity=limit(capacity, "capacity"),
            max_duration=limit(times.spans(max_duration, "max_duration"), "max_duration"),
            vehicles=None if vehicles is None else whole_number(vehicles, "vehicles", least=1),
            max_vehicles=count_limit(max_vehicles, "max_vehicles", least=1),
            vehicle_classes=uniquely_named(vehicle_classes, VehicleClass, "vehicle_classes"),
            disposal_sites=tuple(dict.fromkeys(sites)),
            disposal_time=number(times.spans(disposal_time, "disposal_time"), "disposal_time"),
            name=str(name),
        )
        self._validate()
        for kind in self.vehicle_classes:
            times.spans(kind.max_duration, f"the max_duration of vehicle class {kind.name!r}")
        if time is None and any(kind.max_duration is not None for kind in self.fleet):
            times.spans(cost, "cost, which stands in for time,", 1)
        vars(self).update(
            coordinates=None if coordinates is None else self._positions(coordinates),
            notes=remarks([*remarks(notes), *times.notes(), *self._surprises()]),
        )

    @classmethod
    def from_networkx(
        cls, graph: Any, *, attributes: Mapping[str, str] | None = None, **arguments: Any
    ) -> "ArcRoutingProblem":
        """Return the problem on a graph, whose edges are the streets in the order of `graph.edges`.

        Parameters
        ----------
        graph
            Its edges carry the arrays of the constructor as attributes. Those of a directed graph
            are one-way unless they say otherwise. A node's position is its "pos", or its "x" and
            "y". A node that is no whole number is named by its text.
        attributes
            The names of those attributes where they differ, as in ``{"cost": "length"}``.
        **arguments
            The other arguments of the constructor, such as `depot`.
        """
        return cls(**graph_arguments(graph, attributes or {}, arguments))

    @cached_property
    def junctions(self) -> tuple[Junction, ...]:
        """The ends of all streets, in the order of first mention."""
        return tuple(dict.fromkeys(end for street in self.streets for end in street))

    @cached_property
    def fleet(self) -> tuple[VehicleClass, ...]:
        """The classes, or the default one, with the problem's limits where they set none."""
        fewest, most = self.vehicles or 0, self.vehicles or self.max_vehicles
        fleet = self.vehicle_classes or [VehicleClass("default", min_count=fewest, max_count=most)]
        filled = []
        for kind in fleet:
            limits: dict[str, Any] = {}
            for key in ("capacity", "max_duration"):
                own = getattr(kind, key)
                limits[key] = getattr(self, key) if own is None else limit(own, key)
            filled.append(dataclasses.replace(kind, **limits))
        return tuple(filled)

    @cached_property
    def services(self) -> dict[tuple[Any, ...], Step]:
        """Each way to serve a required street, by its name as a visit.

        That is (from, to), with the street's index as a third part where two would be alike.
        """
        steps = list(self._steps(np.flatnonzero(self.required).tolist()))
        alike = Counter(step[:2] for step in steps)
        return {step if alike[step[:2]] > 1 else step[:2]: step for step in steps}

    @cached_property
    def ways(self) -> dict[str, Ways]:
        """Those of each class."""
        streets, cost, time = range(len(self.streets)), self.cost.tolist(), self.time.tolist()
        return {
            kind.name: Ways(self._steps(filter(kind.may_travel, streets)), cost, time)
            for kind in self.fleet
        }

    def __repr__(self) -> str:
        return f"ArcRoutingProblem(name={self.name!r}, streets={len(self.streets)})"

    def _steps(self, streets: Iterable[int]) -> Iterator[Step]:
        for street in streets:
            start, end = self.streets[street]
            yield start, end, street
            if not self.one_way[street] and start != end:
                yield end, start, street

    def _validate(self) -> None:
        node_count(len(self.junctions), "the junctions")
        for noun, places in (("depot", [self.depot]), ("disposal site", self.disposal_sites)):
            for place in places:
                if place not in self.junctions:
                    raise InputError(f"the {noun} {place!r} is not the end of any street")
        if sum(map(bool, (self.vehicles, self.max_vehicles, self.vehicle_classes))) > 1:
            raise InputError(
                "give only one of vehicles (exactly), max_vehicles (at most) and vehicle_classes "
                "(which have their own counts)"
            )
        for kind in self.vehicle_classes:
            last = max([*(kind.serves or ()), *(kind.travels or ())], default=0)
            if last >= len(self.streets):
                raise InputError(
                    f"vehicle class {kind.name!r}: there is no street {last}; "
                    f"the last is {len(self.streets) - 1}"
                )
        stops = 1 + len(self.services) + len(self.disposal_sites)
        network_size(len(self.fleet), node_count(stops, "the directions of service"), "classes")

    def _surprises(self) -> Iterator[str]:
        if idle := np.flatnonzero((self.demand > 0) & ~self.required).tolist():
            yield f"the demands of streets {reprlib.repr(idle)} are not used: they are not required"
        if self.disposal_time and not self.disposal_sites:
            yield "disposal_time is not used: there is no disposal site"
        alike = np.allclose(self.time * self.cost.sum(), self.cost * self.time.sum())
        if not alike and any(kind.max_duration is not None for kind in self.fleet):
            yield "vehicles take the cheapest ways, even where a faster one would save their day"

    def _positions(self, given: Any) -> dict[Junction, tuple[float, float]]:
        if not isinstance(given, Mapping):
            raise InputError(f"coordinates must map junctions to (x, y), not {reprlib.repr(given)}")
        positions = {}
        for junction in self.junctions:
            if junction not in given:
                raise InputError(f"coordinates lacks the junction {junction!r}")
            x, y = array(given[junction], f"coordinates[{junction!r}]", (2,), signed=True).tolist()
            positions[junction] = x, y
        return positions


def _rows(streets: Any) -> tuple[Any, ...]:
    return listed(unwrapped(streets), "streets")


def _ends(street: Any, place: str) -> tuple[Junction, Junction]:
    if not is_list(street) or len(street) != 2:
        raise InputError(f"{place} must be a pair of junctions, not {reprlib.repr(street)}")
    return _junction(street[0], place), _junction(street[1], place)


def _junction(value: Any, place: str) -> Junction:
    place += ": a junction"
    return label(value, place) if isinstance(value, str) else whole_number(value, place)


def _flags(values: Any, place: str, count: int) -> NDArray[np.bool_]:
    entries = [int(v) if isinstance(v, bool | np.bool_) else v for v in listed(values, place)]
    numbers = array(entries, place, (count,))
    if len(wrong := np.flatnonzero((numbers != 0) & (numbers != 1))):
        raise InputError(f"{place}[{wrong[0]}] must be true or false, not {numbers[wrong[0]]:g}")
    flags = numbers > 0
    flags.flags.writeable = False
    return flags
