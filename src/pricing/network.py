"""The graph on which paths are sought, and the resources that limit them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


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
        size = len(self.lower)
        shapes = {"consumption": (size, size), "lower": (size,), "upper": (size,)}
        for name, shape in shapes.items():
            values = np.array(getattr(self, name), dtype=np.float64, order="C")
            if values.shape != shape:
                raise ValueError(f"resource: {name} has shape {values.shape}, expected {shape}")
            if not (np.isfinite(values) & (values >= 0)).all():
                raise ValueError(f"resource: {name} must be finite and non-negative")
            object.__setattr__(self, name, values)

    @cached_property
    def tolerance(self) -> float:
        """The excess that is put down to floating-point rounding; none on (half-)integer data."""
        parts = (self.consumption, self.lower, self.upper)
        if all((2 * part == np.rint(2 * part)).all() for part in parts):
            return 0.0
        return 1e-12 * float(self.upper.max())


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
        for name in ("latest_start", "cost_per_day"):
            values = np.array(getattr(self, name), dtype=np.float64)
            if not (np.isfinite(values) & (values >= 0)).all():
                raise ValueError(f"shifts: {name} must be finite and non-negative")
            object.__setattr__(self, name, values)
        if (self.latest_start[1:] >= self.day_length).any():
            raise ValueError("shifts: latest_start must be less than day_length")


@dataclass(frozen=True, eq=False)
class Network:
    """A directed graph whose paths start and end at vertex 0 and visit at least one other.

    Row 0 of a matrix describes the start and column 0 the end, so the two may be different places.

    Attributes
    ----------
    cost
        Shape (V, V); infinite where there is no arc. The diagonal is ignored.
    resources
        At least one. Labels are ordered by the first, so put the tightest there.
    shifts
        Day shifts on the first resource, if any.
    """

    cost: Floats
    resources: tuple[Resource, ...]
    shifts: Shifts | None = None

    def __post_init__(self) -> None:
        cost = np.array(self.cost, dtype=np.float64, order="C")
        if cost.ndim != 2 or cost.shape[0] != cost.shape[1]:
            raise ValueError(f"network: cost has shape {cost.shape}, expected a square matrix")
        np.fill_diagonal(cost, np.inf)
        if not (cost > -np.inf).all():
            raise ValueError("network: cost holds NaN or minus infinity")
        if not self.resources:
            raise ValueError("network: at least one resource is needed")
        sizes = [len(resource.lower) for resource in self.resources]
        if self.shifts is not None:
            sizes += [len(self.shifts.latest_start), len(self.shifts.cost_per_day)]
        if set(sizes) != {len(cost)}:
            raise ValueError(f"network: resources and shifts must describe {len(cost)} vertices")
        object.__setattr__(self, "cost", cost)

    @property
    def size(self) -> int:
        """The number of vertices, with vertex 0."""
        return len(self.cost)

    @cached_property
    def symmetric(self) -> bool:
        """Whether every path is as feasible and as costly as its reverse."""
        return (
            self.shifts is None
            and np.array_equal(self.cost, self.cost.T)
            and all(
                np.array_equal(resource.consumption, resource.consumption.T)
                and (resource.lower + resource.upper == resource.upper[0]).all()
                for resource in self.resources
            )
        )
