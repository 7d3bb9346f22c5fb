"""What a routing file holds, and the problem that it becomes under the user's options."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bpc.framework import InputError
from bpc.framework.files import (
    FilePath,
    Row,
    content_lines,
    euclidean,
    naming,
    read_text,
    rounding_notes,
    table,
)
from bpc.framework.inputs import Array, array
from bpc.problems.routing.conventions import Conventions
from bpc.problems.routing.customers import Request
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.vehicles import VehicleType

_VEHICLES_IN_NAME = re.compile(r"[-_]k(\d{1,9})(?![a-z\d])", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of `bpc.read` that change the problem. A default leaves the file's own rule."""

    vehicles: int | None = None
    max_vehicles: int | None = None
    fewest_vehicles: bool = False
    rounding: str | None = None
    customers: int | None = None
    objective: str | None = None
    weights: FilePath | ArrayLike | None = None
    ignore_capacity: bool = False
    open_routes: bool = False
    max_duration: float | None = None
    multi_trip: bool = False
    penalty: float | None = None
    capacity: float | None = None


@dataclass(frozen=True)
class RoutingData:
    """The fields of a `RoutingProblem`, in its order of nodes, with the distances unrounded."""

    name: str
    distance: Array
    default_rounding: str = "none"
    demand: Array | None = None
    capacity: Any = None
    time_windows: Array | None = None
    service_time: Array | None = None
    coordinates: Array | None = None
    vehicles: int | None = None
    max_vehicles: int | None = None
    fewest_vehicles: bool = False
    max_duration: float | None = None
    open_routes: bool = False
    depots: int = 1
    vehicle_types: tuple[VehicleType, ...] = ()
    backhauls: frozenset[int] = frozenset()
    requests: tuple[Request, ...] = ()
    groups: tuple[tuple[int, ...], ...] = ()
    pickup: Array | None = None
    release: Array | None = None
    travel_time: Array | None = None
    penalty: Mapping[int, float] = field(default_factory=dict)
    names: Any = None
    conventions: Conventions = field(default_factory=Conventions)
    notes: tuple[str, ...] = ()

    @property
    def customers(self) -> int:
        """The number of customers."""
        return len(self.distance) - self.depots

    def problem(self, options: Options) -> RoutingProblem:
        """Return the problem under the user's options."""
        data = self._with_fleet_rule(options)
        if options.customers is not None:
            data = data._first(options.customers)
        if options.ignore_capacity or options.capacity is not None:
            data = data._with_limit(capacity=None if options.ignore_capacity else options.capacity)
        if options.max_duration is not None:
            data = data._with_limit(max_duration=options.max_duration)
        rounding = data.default_rounding if options.rounding is None else options.rounding
        notes = [*data.notes, *rounding_notes(data.distance, rounding)]
        if options.rounding is None and rounding == "nearest" and data.time_windows is not None:
            notes.append(
                "distances are rounded to whole numbers, as the file's type says, but published "
                "values with time windows use trunc1; to compare, give --rounding trunc1"
            )
        arguments: dict[str, Any] = vars(data) | {
            "rounding": rounding,
            "notes": notes,
            "objective": "distance" if options.objective is None else options.objective,
            "weight": data._weights(options, self.customers),
            "open_routes": data.open_routes or options.open_routes,
            "fewest_vehicles": data.fewest_vehicles or options.fewest_vehicles,
            "penalty": data.penalty if options.penalty is None else options.penalty,
            "multi_trip": options.multi_trip,
        }
        del arguments["default_rounding"]
        return RoutingProblem(**arguments)

    def _with_fleet_rule(self, options: Options) -> "RoutingData":
        exactly, at_most = options.vehicles, options.max_vehicles
        if exactly is None and at_most is None:
            if options.objective != "cumulative" or self.vehicles or options.fewest_vehicles:
                return self
            match = _VEHICLES_IN_NAME.search(self.name)
            if match is None and (self.max_vehicles or self.vehicle_types):
                return self
            if match is None:
                raise InputError(
                    "the cumulative objective needs the number of vehicles, and the name "
                    f"{self.name!r} has none (as in A-n32-k5); give --vehicles"
                )
            exactly = int(match[1])
        return replace(self, vehicles=exactly, max_vehicles=at_most, fewest_vehicles=False)

    def _with_limit(self, **limit: Any) -> "RoutingData":
        """Give all vehicles one limit, in place of their own."""
        unset: dict[str, Any] = dict.fromkeys(limit)
        kinds = tuple(replace(kind, **unset) for kind in self.vehicle_types)
        return replace(self, vehicle_types=kinds, **limit)

    def _first(self, count: int) -> "RoutingData":
        """Keep the depots and the first customers."""
        if count > self.customers:
            raise InputError(f"cannot keep {count} customers: the file has {self.customers}")
        for request in self.requests:
            if (request.pickup <= count) != (request.delivery <= count):
                raise InputError(
                    f"cannot keep {count} customers: that would part the pickup {request.pickup} "
                    f"from its delivery {request.delivery}"
                )
        kept = [*range(count + 1), *range(self.customers + 1, len(self.distance))]
        arcs, ids = np.ix_(kept, kept), self.conventions.ids
        keys = (
            "demand",
            "pickup",
            "release",
            "time_windows",
            "service_time",
            "coordinates",
            "names",
        )
        by_node: dict[str, Any] = {
            key: np.asarray(values)[kept]
            for key in keys
            if (values := getattr(self, key)) is not None
        }

        def smaller(kind: VehicleType) -> VehicleType:
            return replace(
                kind,
                depot=kept.index(kind.depot),
                start=kind.start and kept.index(kind.start),
                end=kind.end and kept.index(kind.end),
                reload_at=[*map(kept.index, kind.reload_at)],
                customers=kind.customers and [c for c in kind.customers if c <= count],
                travel_time=None if kind.travel_time is None else kind.travel_time[arcs],
            )

        return replace(
            self,
            distance=self.distance[arcs],
            travel_time=None if self.travel_time is None else self.travel_time[arcs],
            vehicle_types=tuple(map(smaller, self.vehicle_types)),
            penalty={customer: own for customer, own in self.penalty.items() if customer <= count},
            conventions=replace(self.conventions, ids=ids and tuple(ids[node] for node in kept)),
            backhauls=frozenset(customer for customer in self.backhauls if customer <= count),
            requests=tuple(request for request in self.requests if request.pickup <= count),
            groups=tuple(filter(None, (tuple(c for c in g if c <= count) for g in self.groups))),
            **by_node,
        )

    def _weights(self, options: Options, customers_in_file: int) -> Array | None:
        source = options.weights
        if source is None:
            return None
        if options.objective != "cumulative":
            raise InputError("weights count only with --objective cumulative")
        if isinstance(source, str) and source == "demand":
            if self.demand is None:
                raise InputError("the weights cannot be the demands: this problem has none")
            return self.demand
        place, values = "weights", source
        if isinstance(source, str | os.PathLike):
            place, values = f"the weights in {source}", _read_weights(source)
        weights = array(values, place, (customers_in_file,))
        return np.pad(weights[: self.customers], (1, self.depots - 1))


def _read_weights(path: str | os.PathLike[str]) -> Any:
    text = read_text(path, holds_names=lambda text: False)
    with naming(path):
        lines = content_lines(text)
        return [line.value(word, "a weight") for line in lines for word in line.text.split()]


def located(rows: Sequence[Row]) -> dict[str, Any]:
    """Return the fields of `RoutingData` that follow from the columns x and y."""
    points = table(rows, "x", "y")
    return {"coordinates": points, "distance": euclidean(points)}
