"""Bounds on the rest of a path that custom resources work out for the prices of one call."""

import numpy as np

from pricing.budget import Budget
from pricing.custom import CustomResource, uncompiled
from pricing.linking import FIRST_ROW, Table, link
from pricing.network import Floats

# Exact pricing tries these shares of the way from the least possible cost up to its threshold.
DEPTHS = (1 / 64, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4)


class Outlook:
    """The bounds of some resources, each given with the first row of its state.

    Attributes
    ----------
    table
        For the kernels, with each `bound` in the place of an `extend`. It lives as long as this.
    least
        No path costs less.
    """

    def __init__(
        self,
        resources: list[tuple[CustomResource, int]],
        arcs: Floats,
        weight: float,
        budget: Budget,
    ) -> None:
        self._linked, self.least = [], -np.inf
        for resource, _ in resources:
            assert resource.prepare is not None and resource.bound is not None
            tables, work = resource.prepare(arcs, weight)
            budget.spend(work)
            self._linked.append(CustomResource(resource.bound, resource.initial, tables))
            bound, heads = uncompiled(resource.bound), np.flatnonzero(np.isfinite(arcs[0])).tolist()
            firsts = (bound(resource.initial, 0, head, tables) for head in heads)
            self.least = max(self.least, min(firsts, default=np.inf))
        self.table: Table = link(self._linked)
        self.table[:, FIRST_ROW] = [row for _, row in resources]

    def thresholds(self, last: float) -> list[float]:
        """Return rising thresholds, so that few of the paths under the `last` need be made."""
        if not -np.inf < self.least < last < np.inf:
            return [last]
        return [*(self.least + share * (last - self.least) for share in DEPTHS), last]
