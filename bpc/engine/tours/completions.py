"""Lower bounds on the cost of finishing a partial tour."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.network import Floats
from pricing.ng import Neighbourhoods
from pricing.rounding import noise
from pricing.simd import LANES
from pricing.sweep import Sweep


class Completions(NamedTuple):
    """Backward ng-labels, by vertex and then by reduced cost: bounds on finishing a tour."""

    arcs: Floats  # (V, V): reduced costs
    offset: float  # a tour costs at least this plus its reduced cost
    first: NDArray[np.int64]  # (V + 1,): where each vertex's labels start
    cost: Floats
    deadline: Floats  # the latest time at the vertex
    reach: Floats  # the latest deadline among the vertex's labels so far
    memory: NDArray[np.int64]  # one bit for each member
    members: NDArray[np.int32]  # (V, _): the ng sets
    sizes: NDArray[np.int64]  # (V,)


def from_labels(
    backward: Sweep, ng: Neighbourhoods, arcs: Floats, offset: float, horizon: float
) -> Completions:
    """Return the labels of a backward sweep, whose times count back from `horizon`."""
    labels = backward.settled.labels
    stored = np.flatnonzero(~np.isnan(labels.cost[: backward.blocks * LANES]))
    vertex = backward.settled.vertex[stored // LANES]
    order = stored[np.lexsort((labels.cost[stored], vertex))]
    ends = np.cumsum(np.bincount(vertex, minlength=len(arcs)))
    deadline = horizon - labels.used[0, order]
    return Completions(
        arcs=arcs,
        offset=offset,
        first=np.append(0, ends),
        cost=labels.cost[order],
        deadline=deadline,
        reach=np.concatenate([np.maximum.accumulate(part) for part in np.split(deadline, ends)]),
        memory=labels.memory[order],
        members=ng.members.copy(),
        sizes=ng.sizes.copy(),
    )


def free_completions(cost: Floats, leaving: Floats, entering: Floats) -> Completions:
    """Return completions of no reduced cost, under prices that no arc costs less than."""
    size, never = len(cost), np.full(len(cost), np.inf)
    return Completions(
        arcs=cost - leaving[:, None] - entering,
        offset=safe_sum(np.append(leaving, entering)),
        first=np.arange(size + 1),
        cost=np.zeros(size),
        deadline=never,
        reach=never,
        memory=np.zeros(size, np.int64),
        members=np.zeros((size, 1), np.int32),
        sizes=np.zeros(size, np.int64),
    )


def safe_sum(duals: Floats) -> float:
    """Return the duals' sum, less the rounding error of reduced costs that are made with them."""
    return float(duals.sum() - noise(len(duals)) * np.abs(duals).sum())
