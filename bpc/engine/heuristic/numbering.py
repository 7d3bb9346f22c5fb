"""One numbering of the vertices of all networks, in which a visit can move between fleets.

Vertex i is the first way to serve item i. The items' further ways follow, and then the vertices
that serve no item. A network that lacks a vertex has no arcs there.
"""

import numpy as np

from bpc.engine.formulation import Formulation
from pricing.network import Ints, Latency, Network, Resource


class Numbering:
    """Translates between the common numbers and each network's own.

    Attributes
    ----------
    item, next_way
        Of each vertex: its item or 0, and that item's next vertex or 0.
    first_free
        The vertices from this one on serve no item.
    own, common
        For each fleet: its network's number of each vertex, or 0; and the reverse.
    """

    def __init__(self, formulation: Formulation) -> None:
        ranked = [_ranked(fleet.network.items) for fleet in formulation.fleets]
        firsts = [(item, 0) for item in range(formulation.items + 1)]
        further = set().union(*ranked) - set(firsts)
        keys = [*firsts, *sorted(further, key=lambda key: (key[0] == 0, key))]
        number = {key: vertex for vertex, key in enumerate(keys)}
        self.item = np.array([item for item, _ in keys])
        self.next_way = np.array([item and number.get((item, k + 1), 0) for item, k in keys])
        self.first_free = int(np.count_nonzero(self.item)) + 1
        self.common = [np.array([number[key] for key in own]) for own in ranked]
        self.own = np.zeros((len(ranked), len(keys)), np.int64)
        for own, common in zip(self.own, self.common, strict=True):
            own[common] = np.arange(len(common))

    def renumbered(self, network: Network, fleet: int) -> Network:
        """Return a fleet's network in the common numbers. Its custom resources are left out."""
        own = self.own[fleet]
        if np.array_equal(own, np.arange(network.size)):
            return network
        arcs, exists = np.ix_(own, own), (own > 0) | (np.arange(len(own)) == 0)
        resources = [
            Resource(r.consumption[arcs], r.lower[own], r.upper[own], self._resets(r, fleet))
            for r in network.resources
            if isinstance(r, Resource)
        ]
        shifts, latency = network.shifts, network.latency
        if latency is not None:
            latency = Latency(latency.time[arcs], latency.weight[own])
        # Each vertex is its own item here, so nothing is asked of the cycles among them.
        cost = np.where(exists[:, None] & exists, network.cost[arcs], np.inf)
        return Network(cost, resources, shifts and shifts.of(own), latency)

    def _resets(self, resource: Resource, fleet: int) -> list[int]:
        return [int(self.common[fleet][vertex]) for vertex in resource.resets]


def _ranked(items: Ints) -> list[tuple[int, int]]:
    """Return each vertex's item, and how many earlier vertices have it."""
    seen: dict[int, int] = {}
    ranked = []
    for item in items.tolist():
        seen[item] = seen.get(item, -1) + 1
        ranked.append((item, seen[item]))
    return ranked
