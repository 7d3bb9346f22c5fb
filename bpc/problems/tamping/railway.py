"""What the planner's tables know of the places, beyond the matrices. It is only shown."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

Point = tuple[float, float]
TIE = 1e-9  # the weight of a track's second figure, which only decides between equal paths


@dataclass(frozen=True, eq=False)
class Railway:
    """Places and junctions, numbered so that a problem's locations come first.

    Attributes
    ----------
    names
        Of the locations.
    tracks
        For each direction that can be driven, the figure that a path minimises, and the second.
    junctions
        The coordinates of the other points, as far as they are known.
    """

    names: Sequence[str]
    tracks: Mapping[tuple[int, int], tuple[float, float]]
    junctions: Mapping[int, Point]

    def way(self, start: int, end: int) -> list[int]:
        """Return the points that a machine passes from one location to another."""
        import networkx as nx  # which is slow to import

        return list(nx.bidirectional_dijkstra(self._graph, start, end)[1])

    @cached_property
    def _graph(self) -> Any:
        import networkx as nx

        graph = nx.empty_graph(len(self.names), nx.DiGraph)
        graph.add_weighted_edges_from(self._weights())
        return graph

    def _weights(self) -> Iterator[tuple[int, int, float]]:
        for (tail, head), (first, second) in self.tracks.items():
            yield tail, head, first + TIE * second
