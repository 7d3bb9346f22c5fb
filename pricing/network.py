"""The graph on which paths are sought, and the resources that limit them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pricing.checking import check_resources
from pricing.custom import CustomResource, ResourceError
from pricing.cycles import has_cycle
from pricing.fields import Floats, Ints, freeze
from pricing.rounding import EXACT_HALVES, noise
from pricing.shifts import Shifts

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
    resets
        The vertices j, such as a place to reload, after which the value is ``lower[j]`` again.
        It must still arrive within ``upper[j]``.
    """

    consumption: Floats
    lower: Floats
    upper: Floats
    resets: Sequence[int] = ()

    def __post_init__(self) -> None:
        size = np.size(self.lower)
        freeze(self, "resource", consumption=(size, size), lower=(size,), upper=(size,))
        resets = tuple(_numbers(self.resets, "resource: resets").tolist())
        if not all(0 < vertex < size for vertex in resets):
            raise ValueError(f"resource: resets must be vertices from 1 to {size - 1}: {resets}")
        object.__setattr__(self, "resets", resets)

    @classmethod
    def load(cls, demand: ArrayLike, capacity: float, resets: Sequence[int] = ()) -> "Resource":
        """Return a limit on the sum of the visits' demands.

        Parameters
        ----------
        demand
            Shape (V,). ``demand[0]`` is ignored.
        capacity
            The limit.
        resets
            The vertices at which the sum starts again. They have no demand.
        """
        # Half on the arc in and half on the arc out, so that a path and its reverse are alike.
        half = np.array(demand, np.float64) / 2
        half[0] = 0
        load = cls(half[:, None] + half, half, np.maximum(capacity - half, 0), resets)
        if half[list(load.resets)].any():
            raise ValueError("resource: a vertex that resets a load cannot have a demand")
        return load

    @classmethod
    def time(cls, travel: ArrayLike, windows: ArrayLike, service: ArrayLike = 0) -> "Resource":
        """Return time windows on the start of service. Waiting is allowed.

        Parameters
        ----------
        travel
            Shape (V, V): the time of each arc.
        windows
            Shape (V, 2). ``windows[0]`` holds the departure and the latest return.
        service
            The time spent at each vertex, or one time for all.
        """
        limits = np.array(windows, np.float64)
        if limits.ndim != 2 or limits.shape[1] != 2:
            raise ValueError(f"resource: windows has shape {limits.shape}, expected (V, 2)")
        return cls(np.add(travel, np.reshape(service, (-1, 1))), limits[:, 0], limits[:, 1])

    @cached_property
    def restarts(self) -> NDArray[np.bool_]:
        """Shape (V,): whether each vertex resets."""
        return np.isin(np.arange(len(self.lower)), self.resets)

    @cached_property
    def tolerance(self) -> float:
        """The excess that is put down to floating-point rounding; none on (half-)integer data."""
        parts = (self.consumption, self.lower, self.upper)
        horizon = float(self.upper.max())
        if horizon < EXACT_HALVES and all((2 * part == np.rint(2 * part)).all() for part in parts):
            return 0.0
        return noise(len(self.upper)) * horizon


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
        freeze(self, "latency", time=(size, size), weight=(size,))


@dataclass(frozen=True, eq=False)
class Network:
    """A directed graph whose paths start and end at vertex 0 and visit at least one other.

    Row 0 of a matrix describes the start and column 0 the end, so the two may be different places.

    Attributes
    ----------
    cost
        Shape (V, V); infinite where there is no arc. The diagonal is ignored.
    resources
        Labels are ordered by the first, so put the tightest there. If there is none, or if the
        first resets, a limit of one visit for each item comes first.
    shifts
        Day shifts on the first resource, if any.
    latency
        A cumulative cost, if any.
    names
        What a `Pricer` calls the vertices; their numbers by default.
    items
        Shape (V,): the item that each vertex serves, numbered from 1, or 0 for none. By default,
        vertex j serves item j. An elementary path serves no item twice, but may pass a vertex
        without one any number of times, so a resource must end the cycles of those.
    """

    cost: Floats
    resources: Sequence[Resource | CustomResource] = ()
    shifts: Shifts | None = None
    latency: Latency | None = None
    names: Sequence[Hashable] | None = None
    items: Any = None

    def __post_init__(self) -> None:
        cost = np.array(self.cost, dtype=np.float64, order="C")
        if cost.ndim != 2 or not 0 < cost.shape[0] == cost.shape[1] <= MAX_VERTICES:
            raise ValueError(
                f"network: cost has shape {cost.shape}, expected a square matrix "
                f"of 1 to {MAX_VERTICES} rows"
            )
        items = _items(self.items, len(cost))
        np.fill_diagonal(cost, np.inf)
        cost[(items[:, None] == items) & (items > 0)] = np.inf
        if not (cost > -np.inf).all():
            raise ValueError("network: cost holds NaN or minus infinity")
        resources = tuple(self.resources)
        if not resources or getattr(resources[0], "resets", None):
            if resources and self.shifts is not None:
                raise ValueError("network: a clock with shifts cannot be reset")
            resources = (visit_limit(items), *resources)
        vars(self).update(cost=cost, resources=resources, items=items)
        self._require_one_size()
        self._require_an_end()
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

    def _require_an_end(self) -> None:
        among = np.ix_(self.free, self.free)
        idle = np.isfinite(self.cost[among])
        for resource in self.resources:
            if isinstance(resource, CustomResource):
                return
            if not resource.resets:
                idle &= resource.consumption[among] == 0
        if has_cycle(idle):
            raise ValueError(
                "network: vertices that serve no item form a cycle that consumes no resource; "
                "remove one of its arcs, or let them consume one that is never reset"
            )

    @property
    def size(self) -> int:
        """The number of vertices, with vertex 0."""
        return len(self.cost)

    @cached_property
    def free(self) -> Ints:
        """The vertices, other than 0, that serve no item."""
        return np.flatnonzero(self.items[1:] == 0) + 1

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
        """Roughly what each arc costs."""
        return self.cost if self.latency is None else self.cost + self.typical_delay

    @cached_property
    def nearness(self) -> Floats:
        """What tells near from far: `proximity` or, if that is all one, the first resource."""
        between = self.proximity[1:, 1:]
        if between.min(initial=np.inf) < between.max(initial=-np.inf, where=between < np.inf):
            return self.proximity
        return np.where(np.isfinite(self.cost), self.main.consumption, np.inf)

    @cached_property
    def symmetric(self) -> bool:
        """Whether every path is as feasible and as costly as its reverse."""
        return self._is_reversed_by(np.arange(self.size))

    @cached_property
    def mirror(self) -> Ints | None:
        """What each vertex becomes in a path's reverse, if that is as feasible and as costly.

        A vertex stays itself, or the two vertices of an item swap, as a street's directions do.
        """
        swapped = np.arange(self.size)
        if self.symmetric:
            return swapped
        order = np.argsort(self.items, kind="stable")
        pairs = order[(np.bincount(self.items)[self.items[order]] == 2) & (self.items[order] > 0)]
        swapped[pairs[::2]], swapped[pairs[1::2]] = pairs[1::2], pairs[::2]
        return swapped if len(pairs) and self._is_reversed_by(swapped) else None

    def _is_reversed_by(self, mirror: Ints) -> bool:
        return (
            self.arc_costs_only
            and is_mirrored(self.cost, mirror)
            and all(
                isinstance(resource, Resource)
                and is_mirrored(resource.consumption, mirror)
                and (resource.lower[mirror] + resource.upper == resource.upper[0]).all()
                and (resource.restarts[mirror] == resource.restarts).all()
                for resource in self.resources
            )
        )


def is_mirrored(matrix: NDArray[Any], mirror: Ints) -> bool:
    """Whether each arc has the entry of the arc that takes its place in a path's reverse."""
    return np.array_equal(mirrored(matrix, mirror), matrix.T)


def mirrored(matrix: NDArray[Any], mirror: Ints) -> NDArray[Any]:
    """Return a (V, V) matrix with its vertices replaced by their mirrors."""
    unchanged = (mirror[1:] > mirror[:-1]).all()
    return matrix if unchanged else matrix.take(mirror, 0).take(mirror, 1)


def visit_limit(items: Ints) -> Resource:
    """Return a count of the visits to items that no elementary path exceeds."""
    return Resource.load(items > 0, len(np.unique(items)) - 1)


def _items(given: ArrayLike | None, size: int) -> Ints:
    items = np.arange(size) if given is None else _numbers(given, "network: items")
    if items.shape != (size,) or items[0] or not 0 <= items.min() <= items.max() < MAX_VERTICES:
        raise ValueError(
            f"network: items must give each of the {size} vertices a number from 1 to "
            f"{MAX_VERTICES - 1}, or 0 if it serves none, as vertex 0 does"
        )
    return items


def _numbers(values: ArrayLike, place: str) -> Ints:
    numbers = np.array(values)
    if numbers.ndim != 1 or (len(numbers) and numbers.dtype.kind not in "iu"):
        raise ValueError(f"{place} must be a list of whole numbers, not {values!r}")
    return numbers.astype(np.int64)
