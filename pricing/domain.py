"""The part of a network that is still in use, after fixing and branching."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pricing.network import Floats, Network, Resource


@dataclass(frozen=True, eq=False)
class Domain:
    """Windows on a network's first resource, for each vertex and each arc.

    Backward labelling measures a resource from the far end, as the network's largest upper bound
    minus the latest value that is still feasible. Both directions then count upwards.

    Attributes
    ----------
    lower, upper
        Shape (V,): the vertices' windows.
    first_forward, first_backward
        Shape (V, V), indexed by (tail, head) in that direction: the least value at the tail with
        which the arc is of use; infinite for an arc that is gone.
    resources
        Further ones that paths must respect.
    """

    lower: Floats
    upper: Floats
    first_forward: Floats
    first_backward: Floats
    resources: tuple[Resource, ...] = ()

    @classmethod
    def whole(cls, network: Network) -> "Domain":
        """Return the domain that excludes nothing."""
        first = np.where(np.isfinite(network.cost), 0.0, np.inf)
        main = network.main
        return cls(main.lower, main.upper, first, first.T.copy())

    @cached_property
    def arcs(self) -> NDArray[np.bool_]:
        """Shape (V, V): the arcs that remain."""
        return np.isfinite(self.first_forward) & np.isfinite(self.first_backward.T)

    def without_arcs(self, arcs: NDArray[np.bool_]) -> "Domain":
        """Return the domain without the arcs marked in a (V, V) matrix."""
        return replace(
            self,
            first_forward=np.where(arcs, np.inf, self.first_forward),
            first_backward=np.where(arcs.T, np.inf, self.first_backward),
        )

    def with_windows(self, lower: Floats, upper: Floats) -> "Domain":
        """Return the domain with the vertices' windows narrowed to at most the given ones."""
        return replace(
            self, lower=np.maximum(self.lower, lower), upper=np.minimum(self.upper, upper)
        )
