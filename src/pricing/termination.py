"""Makes labelling finite where cycles consume nothing, or next to nothing."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pricing.network import Network, Resource

# A cycle is idle if a path could run through its arcs this many times for each vertex.
IDLE_LAPS = 200


def with_visit_limit(network: Network) -> tuple[Network, int]:
    """Add a count of visits as second resource if the first one leaves idle cycles.

    No elementary path is lost. Also returns how many resources labelling needs in order to end.
    """
    main, size = network.resources[0], network.size
    idle = np.isfinite(network.cost) & (main.consumption * IDLE_LAPS * size <= main.upper.max())
    if not has_cycle(idle[1:, 1:]):
        return network, 1
    half = np.minimum(np.arange(size), 1) / 2
    visits = Resource(half[:, None] + half, half, size - 1 - half)
    return replace(network, resources=(main, visits, *network.resources[1:])), 2


def has_cycle(arcs: NDArray[np.bool_]) -> bool:
    """Peel off vertices without a successor; a cycle is what remains."""
    while len(arcs):
        onward = arcs.any(axis=1)
        if onward.all():
            return True
        arcs = arcs[onward][:, onward]
    return False
