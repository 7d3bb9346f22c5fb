"""Shortest paths without resources."""

import numpy as np

from pricing.network import Floats

# Above this many vertices, all shortest paths would take longer than a time limit may be overrun.
MAX_CLOSURE = 500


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


def least_times(legs: Floats) -> Floats:
    """Return lower bounds on the time from each vertex to each other, by way of any but 0."""
    least = legs.copy()
    if len(legs) <= MAX_CLOSURE:
        for between in range(1, len(legs)):
            np.minimum(least, least[:, between, None] + least[between], out=least)
    else:
        np.fill_diagonal(least, np.inf)
        np.minimum(least, least[:, 1:].min(axis=1)[:, None] + least[1:].min(axis=0), out=least)
    np.fill_diagonal(least, 0)
    return least
