"""The ng sets of a search. All nodes share them, and so do fleets that have the same vertices."""

import numpy as np

from bpc.engine.formulation import Formulation
from master.columns import Columns
from master.items import Items
from pricing.network import Ints
from pricing.ng import forbid_cycles, nearest_neighbourhoods, shrink

Sizes = dict[int, Ints]


class NgSets:
    """They change in place, so the pricers see every change."""

    def __init__(self, formulation: Formulation, items: Items, size: int) -> None:
        self._items = items
        self._sets = {
            fleet: nearest_neighbourhoods(formulation.fleets[fleet].network, size)
            for fleet in sorted(set(items.like))
        }
        self.of_fleet = [self._sets[first] for first in items.like]

    def sizes(self) -> Sizes:
        """Return what `shrink` can go back to."""
        return {fleet: ng.sizes.copy() for fleet, ng in self._sets.items()}

    def shrink(self, sizes: Sizes) -> None:
        """Take back the members that were added since."""
        for fleet, ng in self._sets.items():
            shrink(ng, sizes[fleet])

    def forbid_cycles(self, routes: Columns, step: int, most: int) -> bool:
        """Grow each set by up to `step` members, to `most`; return whether any grew."""
        limits = {fleet: np.minimum(sizes + step, most) for fleet, sizes in self.sizes().items()}
        grew = False
        for column in np.flatnonzero(~self._items.elementary(routes)).tolist():
            fleet = self._items.like[routes.fleets[column]]
            grew |= forbid_cycles(self._sets[fleet], list(routes.visits(column)), limits[fleet])
        return grew

    def adopt(self, other: "NgSets") -> None:
        """Become like the sets of another search on the same formulation."""
        for own, given in zip(self._sets.values(), other._sets.values(), strict=True):
            own.members[:], own.sizes[:], own.bit[:] = given.members, given.sizes, given.bit
