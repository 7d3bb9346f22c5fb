"""Turns a caller's costs, duals and cuts into the labeller's prices."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pricing.labeller import Prices
from pricing.network import Floats, Ints, Network
from pricing.penalties import Penalties, pack

MAX_DENOMINATOR = 64


class SubsetRow(NamedTuple):
    """A penalty that a path pays for every `denominator` visits to some vertices.

    Attributes
    ----------
    denominator
        The number of visits for which the penalty is paid once.
    vertices
        Those that count; in a network with `items`, the items. One listed twice counts double.
    penalty
        Not negative: minus the dual of a subset-row cut.
    memory
        If given, the count returns to 0 at each vertex that is neither here nor in `vertices`.
        A vertex without an item leaves the count as it is.
    """

    vertices: Sequence[Hashable]
    penalty: float
    denominator: int = 2
    memory: Collection[Hashable] | None = None


@dataclass(frozen=True)
class Ends:
    """The name of vertex 0 where paths start and end at different places."""

    source: Hashable
    target: Hashable


class Terms:
    """Validates arguments, and translates the names of a network's vertices and items."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.names = tuple(range(network.size) if network.names is None else network.names)
        self._numbers = {name: vertex for vertex, name in enumerate(self.names)}
        self._by_item = not np.array_equal(network.items, np.arange(network.size))
        self._ends = self.names[0] if isinstance(self.names[0], Ends) else None
        if self._ends is not None:
            self._numbers |= {self._ends.source: 0, self._ends.target: 0}

    def vertex(self, name: Hashable, place: str) -> int:
        """Return a vertex's number."""
        if name not in self._numbers:
            raise ValueError(f"{place}: there is no vertex {name!r}")
        return self._numbers[name]

    def serving(self, name: Hashable, place: str) -> Ints:
        """Return the vertices that serve an item. Unless there are `items`, it is a vertex."""
        if not self._by_item:
            return np.array([self.vertex(name, place)])
        if not isinstance(name, Integral) or name < 0:
            raise ValueError(f"{place}: items are whole numbers from 1, not {name!r}")
        return np.flatnonzero(self.network.items == name) if name else np.zeros(1, np.int64)

    def visits(self, names: Iterable[Hashable], place: str) -> list[int]:
        """Return the numbers of vertices, none of which may be vertex 0."""
        vertices = [self.vertex(name, place) for name in names]
        if 0 in vertices:
            raise ValueError(f"{place}: leave out the ends of the path, which are no visits")
        return vertices

    def prices(
        self,
        costs: ArrayLike | None,
        duals: ArrayLike | Mapping[Hashable, float] | None,
        forbidden: Iterable[tuple[Hashable, Hashable]],
        cuts: Sequence[SubsetRow],
    ) -> Prices:
        """Return the reduced costs of arcs, and the packed penalties."""
        own = self.network.cost
        arcs = own.copy() if costs is None else np.array(costs, np.float64, order="C")
        if arcs.shape != own.shape:
            raise ValueError(f"costs has shape {arcs.shape}, expected {own.shape}")
        arcs[np.isinf(own)] = np.inf
        if not arcs.min() > -np.inf:
            raise ValueError("costs holds NaN or minus infinity")
        if duals is not None:
            half = self._duals(duals) / 2
            arcs -= half[:, None] + half
        for tail, head in forbidden:
            arc = self.vertex(tail, "forbidden"), self.vertex(head, "forbidden")
            # No path leaves its target or enters its source.
            if self._ends is None or (tail != self._ends.target and head != self._ends.source):
                arcs[arc] = np.inf
        return Prices(arcs, pack(self._penalties(cuts) if cuts else None, len(arcs)))

    def _duals(self, duals: ArrayLike | Mapping[Hashable, float]) -> Floats:
        size = self.network.size
        if isinstance(duals, Mapping):
            values = np.zeros(size)
            for name, dual in duals.items():
                values[self.serving(name, "duals")] += dual
        else:
            values, items = np.asarray(duals, np.float64), self.network.items
            size = int(items.max()) + 1
            # A master may have further items, which this network does not serve.
            if values.ndim == 1 and (len(values) == size or (self._by_item and len(values) > size)):
                values = values[items]
                values[self.network.free] = 0
            else:
                values = np.full(1, np.nan)
        if not np.isfinite(values).all():
            raise ValueError(f"duals must be {size} finite numbers, the first for vertex 0")
        return values

    def _penalties(self, cuts: Sequence[SubsetRow]) -> Penalties:
        size = self.network.size
        numerators, inside = np.zeros((size, len(cuts)), np.int64), np.ones((size, len(cuts)), bool)
        for index, cut in enumerate(cuts):
            place = f"cuts[{index}]"
            for name in cut.vertices:
                numerators[self.serving(name, place), index] += 1
            if numerators[0, index]:
                raise ValueError(f"{place}: leave out the ends of the path, which are no visits")
            if not 0 <= cut.penalty < np.inf:
                raise ValueError(f"{place}: the penalty must be 0 or more, not {cut.penalty}")
            if cut.denominator not in range(numerators[:, index].max() + 1, MAX_DENOMINATOR + 1):
                raise ValueError(
                    f"{place}: the denominator must exceed how often a vertex is listed, "
                    f"and be at most {MAX_DENOMINATOR}"
                )
            if cut.memory is not None:
                inside[:, index] = numerators[:, index] > 0
                for name in cut.memory:
                    inside[self.serving(name, place), index] = True
        inside[0], inside[self.network.free] = False, True
        return Penalties(
            np.array([cut.penalty for cut in cuts], np.float64),
            numerators.astype(np.int8),
            np.array([cut.denominator for cut in cuts], np.int8),
            inside,
            np.zeros((len(inside), len(inside)), np.int32),
            np.zeros((1, len(cuts)), np.int8),
        )
