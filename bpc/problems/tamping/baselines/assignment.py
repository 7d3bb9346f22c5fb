"""Kernels for the assignment bound on a tour, and Christofides' improvement of it."""

from typing import NamedTuple

import numpy as np

from bpc.framework.kernels import hot_kernel, inlined
from bpc.problems.tamping.baselines.instance import Floats, Ints

NONE = -1


class Assignment(NamedTuple):
    """A square assignment problem in the top left corner of `cost`, with its working arrays."""

    cost: Floats
    contracted: Floats  # costs between cycles
    row_price: Floats
    column_price: Floats
    column_of: Ints
    row_of: Ints
    distance: Floats  # of each column, in the search for an augmenting path
    previous_row: Ints
    columns: Ints  # those that the search has not yet scanned come first
    cycle: Ints


def new_assignment(size: int) -> Assignment:
    """Return room for problems with up to `size` rows, set for a cold start."""
    return Assignment(
        cost=np.empty((size, size)),
        contracted=np.empty((size, size)),
        row_price=np.zeros(size),
        column_price=np.zeros(size),
        column_of=np.full(size, NONE, dtype=np.int64),
        row_of=np.empty(size, dtype=np.int64),
        distance=np.empty(size),
        previous_row=np.empty(size, dtype=np.int64),
        columns=np.empty(size, dtype=np.int64),
        cycle=np.empty(size, dtype=np.int64),
    )


@hot_kernel
def assign(work: Assignment, size: int, total: float, enough: float) -> float:
    """Add the cost of the best assignment to `total`; give up once that is proven to be `enough`.

    `column_price` and `column_of` are a warm start: any finite prices and any guess will do.
    """
    cost, column_price, column_of, row_of = (
        work.cost,
        work.column_price,
        work.column_of,
        work.row_of,
    )
    for row in range(size):
        least = np.inf
        for column in range(size):
            least = min(least, cost[row, column] - column_price[column])
        work.row_price[row] = least
        total += least + column_price[row]
        row_of[row] = NONE
    if total >= enough:
        return total
    for row in range(size):
        guess = column_of[row]
        column_of[row] = NONE
        is_free = guess != NONE and row_of[guess] == NONE
        if is_free and cost[row, guess] - column_price[guess] == work.row_price[row]:
            column_of[row], row_of[guess] = guess, row
    for row in range(size):
        if column_of[row] == NONE:
            total = _augment(work, size, row, total, enough)
            if total >= enough:
                break
    return total


@inlined
def _augment(work: Assignment, size: int, source: int, total: float, enough: float) -> float:
    """Assign one more row along a shortest path of reduced costs, and add its length to `total`."""
    distance, columns = work.distance, work.columns
    for column in range(size):
        distance[column] = np.inf
        columns[column] = column
    row, length, unscanned, end = source, 0.0, size, 0
    while row != NONE:
        offset = length - work.row_price[row]
        length, nearest = np.inf, 0
        for place in range(unscanned):
            column = columns[place]
            through_row = offset + work.cost[row, column] - work.column_price[column]
            if through_row < distance[column]:
                distance[column] = through_row
                work.previous_row[column] = row
            if distance[column] < length:
                length, nearest = distance[column], place
        if total + length >= enough:
            return total + length
        unscanned -= 1
        end = columns[nearest]
        columns[nearest], columns[unscanned] = columns[unscanned], end
        row = work.row_of[end]
    work.row_price[source] += length
    for place in range(unscanned + 1, size):
        column = columns[place]
        work.column_price[column] -= length - distance[column]
        work.row_price[work.row_of[column]] += length - distance[column]
    while row != source:
        row = work.previous_row[end]
        work.row_of[end] = row
        end, work.column_of[row] = work.column_of[row], end
    return total + length


@hot_kernel
def connect_cycles(work: Assignment, size: int, total: float, enough: float) -> float:
    """Add to `total` what it takes to join the cycles of a finished assignment.

    A tour passes through every cycle, perhaps more than once. So its reduced cost is at least that
    of an assignment among the cycles, with shortest paths of reduced costs between them.
    """
    while total < enough:
        size = _contract(work, size)
        if size == 1:
            break
        total = assign(work, size, total, enough)
    return total


@inlined
def _contract(work: Assignment, size: int) -> int:
    """Replace the problem by the one among its cycles, and return their number."""
    cycle, between = work.cycle, work.contracted
    for node in range(size):
        cycle[node] = NONE
    cycles = 0
    for first in range(size):
        if cycle[first] == NONE:
            node = first
            while cycle[node] == NONE:
                cycle[node] = cycles
                node = work.column_of[node]
            cycles += 1
    if cycles == 1:
        return 1
    for tail in range(cycles):
        for head in range(cycles):
            between[tail, head] = np.inf
    for row in range(size):
        tail, price = cycle[row], work.row_price[row]
        for column in range(size):
            reduced = work.cost[row, column] - price - work.column_price[column]
            between[tail, cycle[column]] = min(between[tail, cycle[column]], max(reduced, 0.0))
    for via in range(cycles):
        for tail in range(cycles):
            first_leg = between[tail, via]
            for head in range(cycles):
                between[tail, head] = min(between[tail, head], first_leg + between[via, head])
    for tail in range(cycles):
        for head in range(cycles):
            work.cost[tail, head] = between[tail, head]
        work.cost[tail, tail] = np.inf
        work.column_price[tail] = 0.0
        work.column_of[tail] = NONE
    return cycles
