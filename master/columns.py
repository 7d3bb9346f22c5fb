"""Routes as columns of the master."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from master.jit import kernel

Floats = NDArray[np.float64]
Paths = NDArray[np.int16]


@dataclass(frozen=True, eq=False)
class Columns:
    """Routes in parallel arrays.

    Attributes
    ----------
    paths
        One route a row: the vertices that it visits, then at least one 0.
    fleets, costs
        Each route's kind of vehicle, and its cost.
    """

    paths: Paths
    fleets: NDArray[np.int64]
    costs: Floats

    @classmethod
    def of_fleet(cls, fleet: int, paths: Paths, costs: Floats) -> "Columns":
        """Return routes that all belong to one fleet."""
        return cls(paths, np.full(len(paths), fleet, np.int64), costs)

    @classmethod
    def joined(cls, parts: Iterable["Columns"]) -> "Columns":
        """Return the routes of all parts, in order."""
        parts = [cls.of_fleet(0, np.zeros((0, 1), np.int16), np.zeros(0)), *parts]
        width = max(part.paths.shape[1] for part in parts)
        paths = np.zeros((sum(map(len, parts)), width), np.int16)
        first = 0
        for part in parts:
            paths[first : first + len(part), : part.paths.shape[1]] = part.paths
            first += len(part)
        fleets = np.concatenate([part.fleets for part in parts])
        return cls(paths, fleets, np.concatenate([part.costs for part in parts]))

    def __len__(self) -> int:
        return len(self.costs)

    def __getitem__(self, selection: Any) -> "Columns":
        paths = self.paths[selection]
        width = int(paths.any(axis=0).sum()) + 1
        paths = np.ascontiguousarray(paths[:, :width])
        return Columns(paths, self.fleets[selection], self.costs[selection])

    def distinct(self) -> "Columns":
        """Return each route once."""
        return self[np.sort(np.unique(self.keys, return_index=True)[1])]

    def among(self, keys: NDArray[np.int64]) -> NDArray[np.bool_]:
        """Tell which routes have one of these keys. `np.isin` takes several times as long."""
        keys = np.sort(keys)
        return keys.searchsorted(self.keys, "right") > keys.searchsorted(self.keys)

    def visits(self, column: int) -> tuple[int, ...]:
        """Return one route's vertices."""
        path = self.paths[column]
        return tuple(path[path > 0].tolist())

    def visit_counts(self, size: int) -> NDArray[np.int64]:
        """Return how often each route visits each vertex; vertex 0 once."""
        cells = np.arange(len(self))[:, None] * size + self.paths
        counts = np.bincount(cells.ravel(), minlength=len(self) * size).reshape(-1, size)
        counts[:, 0] = 1
        return counts

    @cached_property
    def keys(self) -> NDArray[np.int64]:
        """A hash of each route's fleet and visits."""
        keys = self.fleets + 1
        _hash_paths(self.paths, keys)
        return keys

    def flows(self, values: Floats, fleets: int, size: int) -> Floats:
        """Return how much each fleet uses each arc, in shape (fleets, size, size)."""
        heads = self.paths.astype(np.int64)
        tails = np.roll(heads, 1, axis=1)
        arcs = (self.fleets[:, None] * size + tails) * size + heads
        weights = values[:, None] * (tails + heads > 0)
        totals = np.bincount(arcs.ravel(), weights.ravel(), fleets * size * size)
        return totals.reshape(fleets, size, size).astype(np.float64)


def padded(routes: Sequence[Sequence[int]]) -> Paths:
    """Return lists of vertices as rows of a path array."""
    paths = np.zeros((len(routes), max(map(len, routes), default=0) + 1), np.int16)
    for row, route in zip(paths, routes, strict=True):
        row[: len(route)] = route
    return paths


@kernel
def _hash_paths(paths: Paths, keys: NDArray[np.int64]) -> None:
    for row in range(len(paths)):
        key = keys[row]
        for position in range(paths.shape[1]):
            if paths[row, position] == 0:
                break
            key = (key * 0x2545F4914F6CDD1D) ^ (key >> 29)
            key += paths[row, position] * 0x1E3779B97F4A7C15
        keys[row] = key
