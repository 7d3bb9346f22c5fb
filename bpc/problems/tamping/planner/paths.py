"""Shortest paths by two weights: least in the first, and among those, least in the second."""

import heapq

import numpy as np
from numpy.typing import NDArray

from bpc.framework.kernels import kernel

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def shortest_paths(
    size: int, tails: Integers, heads: Integers, first: Floats, second: Floats, stops: Integers
) -> tuple[Floats, Floats]:
    """Return both weights of the best path between each pair of stops; infinite if it has none.

    The graph has ``size`` vertices, and an arc for each entry of the next four arrays.
    """
    order = np.argsort(tails, kind="stable")
    offsets = np.searchsorted(tails[order], np.arange(size + 1))
    first, first_scale = _as_integers(first[order])
    second, second_scale = _as_integers(second[order])
    heads = heads[order]
    firsts, seconds = np.empty((2, len(stops), len(stops)))
    for row, source in enumerate(stops):  # a call for each source, so that Ctrl-C is seen
        to_first, to_second = _dijkstra(offsets, heads, first, second, source)
        firsts[row] = to_first[stops] / first_scale
        seconds[row] = to_second[stops] / second_scale
    return firsts, seconds


def _as_integers(weights: Floats) -> tuple[Floats, float]:
    """Scale decimals to whole numbers where that loses nothing.

    Sums are then exact: paths of 0.1 + 0.2 and of 0.3 tie, and rounding cannot push a job that
    just fits out of its shift.
    """
    for decimals in range(7):
        scaled = weights * 10.0**decimals
        if np.allclose(scaled, np.rint(scaled), rtol=1e-14, atol=0):
            return np.rint(scaled), 10.0**decimals
    return weights, 1.0


@kernel
def _dijkstra(
    offsets: Integers, heads: Integers, first: Floats, second: Floats, source: int
) -> tuple[Floats, Floats]:
    size = len(offsets) - 1
    to_first = np.full(size, np.inf)
    to_second = np.full(size, np.inf)
    to_first[source] = to_second[source] = 0.0
    heap = [(0.0, 0.0, source)]
    while heap:
        a, b, tail = heapq.heappop(heap)
        if a != to_first[tail] or b != to_second[tail]:
            continue  # a better path has been found since this one was queued
        for arc in range(offsets[tail], offsets[tail + 1]):
            head = heads[arc]
            next_a, next_b = a + first[arc], b + second[arc]
            if next_a < to_first[head] or (next_a == to_first[head] and next_b < to_second[head]):
                to_first[head], to_second[head] = next_a, next_b
                heapq.heappush(heap, (next_a, next_b, head))
    return to_first, to_second
