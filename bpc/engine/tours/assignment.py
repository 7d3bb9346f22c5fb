"""The assignment relaxation, in which each vertex has a successor but subtours are allowed."""

import numpy as np
from numpy.typing import NDArray

from pricing.budget import Budget
from pricing.jit import hot_kernel
from pricing.network import Floats


def assignment_duals(cost: Floats, budget: Budget) -> tuple[Floats, Floats] | None:
    """Return the best prices for leaving and entering a vertex that no arc costs less than.

    Returns None if there is no assignment, and so no tour.
    """
    size = len(cost)
    leaving, entering, distance = np.zeros((3, size))
    tail_of, reached_from = np.full((2, size), -1)
    for tail in range(size):
        done = np.zeros(size, np.bool_)
        if not _augment(cost, tail, leaving, entering, tail_of, reached_from, distance, done):
            return None
        budget.spend(2 * size * int(done.sum()))
    return leaving, entering


@hot_kernel
def _augment(
    cost: Floats,
    start: int,
    leaving: Floats,
    entering: Floats,
    tail_of: NDArray[np.int64],
    reached_from: NDArray[np.int64],
    distance: Floats,
    done: NDArray[np.bool_],
) -> bool:
    """Give `start` a successor, by the shortest alternating path to a vertex without a tail."""
    for head in range(len(cost)):
        distance[head] = np.inf
    tail, last, length = start, -1, 0.0
    while tail >= 0:
        nearest = -1
        for head in range(len(cost)):
            if not done[head]:
                through = length + cost[tail, head] - leaving[tail] - entering[head]
                if through < distance[head]:
                    distance[head], reached_from[head] = through, last
                if nearest < 0 or distance[head] < distance[nearest]:
                    nearest = head
        tail, last, length = tail_of[nearest], nearest, distance[nearest]
        if length == np.inf:
            return False
        done[last] = True

    leaving[start] += length
    for head in range(len(cost)):
        if done[head] and head != last:
            leaving[tail_of[head]] += length - distance[head]
            entering[head] -= length - distance[head]
    while last >= 0:
        previous = reached_from[last]
        tail_of[last] = tail_of[previous] if previous >= 0 else start
        last = previous
    return True
