"""Lin's 3-opt within one route, by the best feasible move each time."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from bpc.problems.routing.baselines.instance import Instance

# Two stretches that follow each other: whether they change places, and the direction of each.
_MOVES = [move for move in product((False, True), (1, -1), (1, -1)) if move != (False, 1, 1)]


def three_opt(instance: Instance, route: list[int]) -> list[int]:
    """Return a route that no exchange of three arcs makes shorter."""
    while shorter := next(filter(instance.allows, _shorter(instance, route)), None):
        route = shorter
    return route


def _shorter(instance: Instance, route: list[int]) -> Iterator[list[int]]:
    """Yield the shorter routes, the shortest first. They lack the arcs after stops i, j and k."""
    distance, path = instance.distance, np.array([0, *route, 0])
    arcs = distance[path[:-1], path[1:]]
    turning = np.append(0, np.cumsum(distance[path[1:], path[:-1]] - arcs))
    noise, found = 1e-12 * arcs.sum(), list[tuple[float, int, int, int, int]]()
    for i in range(len(route) - 1):
        if instance.is_out_of_time:
            return
        j, k = np.add(np.triu_indices(len(route) - i, 1), i + 1)
        stretches = (np.full(len(j), i + 1), j), (j + 1, k)
        for move, (swap, *ways) in enumerate(_MOVES):
            change, tail = -(arcs[i] + arcs[j] + arcs[k]), path[i]
            for (first, last), way in [*zip(stretches, ways, strict=True)][:: -1 if swap else 1]:
                entry, leaving = (first, last)[::way]
                change += distance[tail, path[entry]] + (turning[last] - turning[first]) * (way < 0)
                tail = path[leaving]
            change += distance[tail, path[k + 1]]
            found += ((change[n], i, j[n], k[n], move) for n in np.flatnonzero(change < -noise))
    for _, i, end, last, move in sorted(found):
        if instance.is_out_of_time:
            return
        swap, one, other = _MOVES[move]
        parts = [route[i:end][::one], route[end:last][::other]]
        yield [*route[:i], *parts[swap], *parts[not swap], *route[last:]]
