"""Chooses the cycles that the ng sets are to forbid."""

from collections import defaultdict

import numpy as np

from pricing.labeller import Labeller
from pricing.layout import idle_arcs
from pricing.network import Floats, Network
from pricing.ng import Neighbourhoods, forbid_cycles, nearest_neighbourhoods, remember

MAX_GROUP = 12
FIRST_NEIGHBOURS, MOST_NEIGHBOURS = 4, 24
GROWTH = 1.5  # new members for each vertex at a time; labelling slows down quickly with them


def new_labeller(network: Network) -> Labeller:
    """Return a labeller whose ng sets forbid all cycles that take no time, if they can.

    That costs far less than a count of visits, the other way to make labelling end.
    """
    ng, reaches = nearest_neighbourhoods(network, FIRST_NEIGHBOURS), idle_arcs(network)
    reaches[0] = reaches[:, 0] = False
    for via in range(1, network.size):
        reaches[reaches[:, via]] |= reaches[via]
    together = reaches & reaches.T
    if not 0 < together.sum(axis=1).max() <= MAX_GROUP:
        return Labeller(network, ng)
    for vertex, other in np.argwhere(together & (ng.bit == 0)).tolist():
        remember(ng, vertex, other)
    return Labeller(network, ng, count_visits=False)


def forbid_worst_cycles(ng: Neighbourhoods, paths: list[list[int]], weights: Floats) -> bool:
    """Forbid some short cycles of the paths that have weight; return whether any set grew."""
    worth: defaultdict[tuple[int, ...], float] = defaultdict(float)
    for row in np.flatnonzero(weights):
        path, seen = paths[row], dict[int, int]()
        for position, vertex in enumerate(path):
            if vertex in seen:
                worth[tuple(path[seen[vertex] : position + 1])] += weights[row]
            seen[vertex] = position
    before = ng.sizes.sum()
    for cycle in sorted(worth, key=lambda cycle: -worth[cycle] / len(cycle) ** 2):
        forbid_cycles(ng, list(cycle), MOST_NEIGHBOURS)
        if ng.sizes.sum() - before >= GROWTH * len(ng.sizes):
            break
    return bool(ng.sizes.sum() > before)
