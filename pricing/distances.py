"""Shortest paths without resources."""

import numpy as np

from pricing.network import Floats


def distances_from_start(lengths: Floats) -> Floats:
    """Return the length of the shortest path from vertex 0 to each, by Dijkstra's algorithm.

    No length may be negative. The first entry is that of the shortest way back.
    """
    distances, closed = lengths[0].copy(), np.zeros(len(lengths))
    for _ in range(len(lengths)):
        vertex = (distances + closed).argmin()
        closed[vertex] = np.inf
        np.minimum(distances, distances[vertex] + lengths[vertex], out=distances)
    return distances
