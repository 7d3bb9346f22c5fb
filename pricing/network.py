"""The graph on which paths are sought, and the resources that limit them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pricing.checking import check_resources
from pricing.custom import CustomResource, ResourceError
from pricing.rounding import EXACT_HALVES, noise

Floats = NDArray[np.float64]

MAX_VERTICES = 2**15 - 1  # paths are stored as 16-bit numbers
TYPICAL_WAITING = 4  # visits that an arc delays, for judging which arcs are near


@dataclass(frozen=True, eq=False)
class Resource:
    """A quantity that grows along a path and must stay within a window at each vertex.

    A path leaves vertex 0 with ``lower[0]``. Arc (i, j) takes the value from r to
    ``max(r + consumption[i, j], lower[j])``, which may not exceed ``upper[j]``.
    Load, time and route length all have this form.

    Attributes
    ----------
    consumption
        Shape (V, V), finite and non-negative.
    lower, upper
        Shape (V,), finite and non-negative. ``upper[0]`` limits the value on return.
    """

    consumption: Floats
    lower: Floats
    upper: Floats

    def __post_init__(self) -> None:
        size = np.size(self.lower)
        _freeze(self, "resource", consumption=(size, size), lower=(size,), upper=(size,))

    @classmethod
    def load(cls, demand: ArrayLike, capacity: float) -> "Resource":
        """Return a limit on the sum of the visits' demands. ``demand[0]`` is ignored."""
        # Half on the arc in and half on the arc out, so that a path and its reverse are alike.
        half = np.array(demand, np.float64) / 2
        half[0] = 0
        return cls(half[:, None] + half, half, np.maximum(capacity - half, 0))

    @classmethod
    def time(cls, travel: ArrayLike, windows: ArrayLike, service: ArrayLike = 0) -> "Resource":
        """Return time windows, of shape (V, 2), on the start of service. Waiting is allowed."""
        limits = np.array(windows, np.float64)
        if limits.ndim != 2 or limits.shape[1] != 2:
            raise ValueError(f"resource: windows has shape {limits.shape}, expected (V, 2)")
        return cls(np.add(travel, np.reshape(service, (-1, 1))), limits[:, 0], limits[:, 1])

    @cached_property
    def tolerance(self) -> float:
        """The excess that is put down to floating-point rounding; none on (half-)integer data."""
        parts = (self.consumption, self.lower, self.upper)
        horizon = float(self.upper.max())
        if horizon < EXACT_HALVES and all((2 * part == np.rint(2 * part)).all() for part in parts):
            return 0.0
        return noise(len(self.upper)) * horizon


@dataclass(frozen=True, eq=False)
class Shifts:
    """Makes a network's first resource a clock with one working shift a day.

    A visit to j starts at most ``latest_start[j]`` into a day, or else waits for the next day.
    A visit on day d costs ``d * cost_per_day[j]``. Vertex 0 is exempt from both rules.
    """

    day_length: float
    latest_start: Floats
    cost_per_day: Floats

    def __post_init__(self) -> None:
        shape = (np.size(self.latest_start),)
        _freeze(self, "shifts", latest_start=shape, cost_per_day=shape)
        if (self.latest_start[1:] >= self.day_length).any():
            raise ValueError("shifts: latest_start must be less than day_length")


@dataclass(frozen=True, eq=False)
class Latency:
    """A cumulative cost: each visit j costs ``weight[j]`` times the path's `time` up to it.

    Attributes
    ----------
    time, weight
        Shapes (V, V) and (V,), finite and non-negative. ``weight[0]`` prices the return.
    """

    time: Floats
    weight: Floats

    def __post_init__(self) -> None:
        size = np.size(self.weight)
        _freeze(self, "latency", time=(size, size), weight=(size,))


@dataclass(frozen=True, eq=False)
class Network:
    """A directed graph whose paths start and end at vertex 0 and visit at least one other.

    Row 0 of a matrix describes the start and column 0 the end, so the two may be different places.

    Attributes
    ----------
    cost
        Shape (V, V); infinite where there is no arc. The diagonal is ignored.
    resources
        Labels are ordered by the first, so put the tightest there. By default, a limit of V - 1
        visits.
    shifts
        Day shifts on the first resource, if any.
    latency
        A cumulative cost, if any.
    names
        What a `Pricer` calls the vertices; their numbers by default.
    """

    cost: Floats
    resources: Sequence[Resource | CustomResource] = ()
    shifts: Shifts | None = None
    latency: Latency | None = None
    names: Sequence[Hashable] | None = None

    def __post_init__(self) -> None:
        cost = np.array(self.cost, dtype=np.float64, order="C")
        if cost.ndim != 2 or not 0 < cost.shape[0] == cost.shape[1] <= MAX_VERTICES:
            raise ValueError(
                f"network: cost has shape {cost.shape}, expected a square matrix "
                f"of 1 to {MAX_VERTICES} rows"
            )
        np.fill_diagonal(cost, np.inf)
        if not (cost > -np.inf).all():
            raise ValueError("network: cost holds NaN or minus infinity")
        resources = tuple(self.resources) or (visit_limit(len(cost)),)
        vars(self).update(cost=cost, resources=resources)
        self._require_one_size()
        first = resources[0]
        if self.shifts is not None and (self.latency or isinstance(first, CustomResource)):
            raise ValueError("network: shifts need an ordinary first resource, and no latency")
        if isinstance(first, CustomResource):
            starts = [part.initial[0] for part in (first, first.reverse) if part is not None]
            if not (min(starts) >= 0 and max(starts) <= first.limit < np.inf):
                raise ResourceError(f"{first} comes first, so state[0] must lie from 0 to a limit")
        if any(isinstance(resource, CustomResource) for resource in resources):
            check_resources(self, rounds=1, paths=6)

    def _require_one_size(self) -> None:
        sizes = {}
        for index, resource in enumerate(self.resources):
            if isinstance(resource, Resource):
                sizes[f"resources[{index}]"] = len(resource.lower)
            elif not isinstance(resource, CustomResource):
                raise ValueError(f"network: resources[{index}] is no resource, but {resource!r}")
        if self.shifts is not None:
            sizes["shifts"] = len(self.shifts.latest_start)
        if self.latency is not None:
            sizes["latency"] = len(self.latency.weight)
        if self.names is not None:
            sizes["names"] = len(self.names) if len(set(self.names)) == len(self.names) else -1
        for part, size in sizes.items():
            if size != self.size:
                raise ValueError(f"network: {part} must describe {self.size} distinct vertices")

    @property
    def size(self) -> int:
        """The number of vertices, with vertex 0."""
        return len(self.cost)

    @cached_property
    def main(self) -> Resource:
        """The first resource; for a custom one, just the range of its first component."""
        first, size = self.resources[0], self.size
        if isinstance(first, Resource):
            return first
        return Resource(np.zeros((size, size)), np.zeros(size), np.full(size, first.limit))

    @cached_property
    def tolerance(self) -> float:
        """The excess of the first resource that labelling puts down to rounding."""
        main = self.main
        if self.shifts is None and main is self.resources[0]:
            return main.tolerance
        # Finding the day, or a custom step, rounds whole numbers too, though never by a half.
        horizon = float(main.upper.max())
        whole = main.tolerance == 0 and horizon < EXACT_HALVES / 4
        return min(noise(self.size) * horizon, 0.2 if whole else np.inf)

    @cached_property
    def latest_start(self) -> Floats:
        """That of the shifts, but so far from midnight that rounding cannot change the day."""
        if self.shifts is None:
            return np.zeros(self.size)
        return np.minimum(self.shifts.latest_start, self.shifts.day_length - 4 * self.tolerance)

    @property
    def arc_costs_only(self) -> bool:
        """Whether a path is sure to cost no more than its arcs."""
        ordinary = all(isinstance(resource, Resource) for resource in self.resources)
        return ordinary and self.shifts is None and self.latency is None

    @cached_property
    def typical_delay(self) -> Floats | float:
        """Roughly what each arc adds to the cumulative cost."""
        if self.latency is None:
            return 0.0
        return self.latency.time * (TYPICAL_WAITING * float(self.latency.weight.mean()))

    @cached_property
    def proximity(self) -> Floats:
        """Roughly what each arc costs, to tell near from far."""
        return self.cost if self.latency is None else self.cost + self.typical_delay

    @cached_property
    def symmetric(self) -> bool:
        """Whether every path is as feasible and as costly as its reverse."""
        return (
            self.arc_costs_only
            and np.array_equal(self.cost, self.cost.T)
            and all(
                isinstance(resource, Resource)
                and np.array_equal(resource.consumption, resource.consumption.T)
                and (resource.lower + resource.upper == resource.upper[0]).all()
                for resource in self.resources
            )
        )


def visit_limit(size: int) -> Resource:
    """Return a count of visits that no elementary path exceeds."""
    return Resource.load(np.ones(size), size - 1)


def _freeze(owner: object, kind: str, **shapes: tuple[int, ...]) -> None:
    """Replace fields by validated float copies."""
    for name, shape in shapes.items():
        values = np.array(getattr(owner, name), dtype=np.float64, order="C")
        if values.shape != shape:
            raise ValueError(f"{kind}: {name} has shape {values.shape}, expected {shape}")
        valid = np.isfinite(values) & (values >= 0)
        if not valid.all():
            place = np.argwhere(~valid)[0].tolist()
            raise ValueError(
                f"{kind}: {name}{place} is {values[tuple(place)]}, but must be finite and "
                "non-negative, so that the quantity is monotone along a path"
            )
        object.__setattr__(owner, name, values)
