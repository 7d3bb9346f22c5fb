"""What the master covers, and how the vertices of each fleet's network stand for that."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from master.columns import Columns


class Items:
    """Maps vertices to *nodes*: 0, the items from 1, and one more for vertices that serve none.

    Cuts and most branching decisions are written on nodes, and so hold for all networks at once.

    Parameters
    ----------
    served
        For each fleet, the item of each vertex; 0 for none.
    count
        The number of items.

    Attributes
    ----------
    size, vertices
        The number of nodes, and that of the vertices of the largest network.
    has_free
        Whether some vertex other than 0 serves no item.
    visits
        About the most that a solution has.
    is_plain
        Whether vertex j is item j in every network.
    nodes
        For each fleet, the node of each vertex.
    like
        For each fleet, the first one that has the same vertices.
    """

    def __init__(self, served: Sequence[NDArray[np.int64]], count: int) -> None:
        self.count, self.vertices = count, max(map(len, served))
        self.nodes = [np.append(0, np.where(own[1:] > 0, own[1:], count + 1)) for own in served]
        self.has_free = any(nodes.max() > count for nodes in self.nodes)
        self.size = count + 1 + self.has_free
        self.visits = self.size * (3 if self.has_free else 1)
        self.is_plain = all(np.array_equal(own, np.arange(count + 1)) for own in served)
        first: dict[bytes, int] = {}
        self.like = [first.setdefault(nodes.tobytes(), k) for k, nodes in enumerate(self.nodes)]
        self._table = np.zeros((len(served), self.vertices), np.int16)
        for row, nodes in zip(self._table, self.nodes, strict=True):
            row[: len(nodes)] = nodes

    def on_nodes(self, columns: Columns) -> Columns:
        """Return routes with the node of each visit in place of its vertex."""
        if self.is_plain:
            return columns
        return replace(columns, paths=self._table[columns.fleets[:, None], columns.paths])

    def on_vertices(self, by_nodes: NDArray[Any], fleet: int) -> NDArray[Any]:
        """Return an array, whose first two axes are nodes, for the arcs of a fleet's network."""
        if self.is_plain:
            return by_nodes
        return by_nodes.take(self.nodes[fleet], 0).take(self.nodes[fleet], 1)

    def served(self, columns: Columns) -> NDArray[np.int64]:
        """Return how often each route serves each item, in shape (routes, count)."""
        return self.on_nodes(columns).visit_counts(self.size)[:, 1 : self.count + 1]

    def elementary(self, columns: Columns) -> NDArray[np.bool_]:
        """Tell which routes serve no item twice."""
        ordered = np.sort(self.on_nodes(columns).paths, axis=1)
        is_item = (ordered > 0) & (ordered <= self.count)
        return ~((ordered[:, 1:] == ordered[:, :-1]) & is_item[:, 1:]).any(axis=1)
