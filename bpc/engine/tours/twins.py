"""Breaks the symmetry between customers that differ in nothing but their windows."""

import numpy as np
from numpy.typing import NDArray

from pricing.budget import Budget
from pricing.network import Floats, Resource

Marks = NDArray[np.bool_]


def twin_rules(cost: Floats, clock: Resource, budget: Budget) -> tuple[Marks, Marks]:
    """Return the pairs (i, j) in which i may be put before j, and the arcs that may be dropped.

    Rank the customers by their windows. A tour that breaks one of the rules stays feasible, at the
    same cost, if the two swap places, and then has fewer pairs out of rank. So some optimal tour
    keeps all the rules.
    """
    size, time = len(cost), clock.consumption
    # No feasible tour has a late arc, either before or after a swap, so its cost says nothing.
    late = clock.lower[:, None] + time > clock.upper + clock.tolerance
    before, needless = np.zeros((2, size, size), np.bool_)
    ranked = np.lexsort((clock.upper[1:], clock.lower[1:])) + 1
    for rank, first in enumerate(ranked):
        others = ranked[rank + 1 :]
        others = others[(time[0, others] == time[0, first]) & (time[others, 0] == time[first, 0])]
        # Row k renumbers the vertices as a swap with others[k] does.
        swapped = np.tile(np.arange(size), (len(others), 1))
        swapped[np.arange(len(others)), others] = first
        alike = np.ones(swapped.shape, np.bool_)
        for times, costs, lates in ((time, cost, late), (time.T, cost.T, late.T)):
            image = others[:, None], swapped
            alike &= times[image] == times[first]
            alike &= (costs[image] == costs[first]) | lates[image] | lates[first]
        alike[:, first] = True
        twins = others[alike.all(axis=1)]
        before[first, twins] = clock.upper[first] <= clock.upper[twins]
        needless[twins, first] = time[twins, first] == 0
        budget.spend(50 * swapped.size)
    return before, needless
