"""Kernels for a dense simplex tableau that takes one more row at a time.

Entry (i, j) says how basic variable i moves with non-basic variable j. A pivot subtracts an outer
product from it. The factors are kept instead, so that the next row can start from the same tableau.
Single precision will do, since the results only rank candidates.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from master.columns import Floats
from master.jit import helper, kernel
from master.rows import Matrix

Singles = NDArray[np.float32]
Real = float | np.float32
FEASIBLE, SMALLEST_PIVOT = 1e-4, 1e-3
FREE = 1e-4  # among reduced costs as small as this, the largest pivot wins


class Tableau(NamedTuple):
    """M basic variables, the last of which is the new row's sum, and N non-basic ones."""

    by_row: Singles  # (M, N)
    by_column: Singles  # (N, M)


class Point(NamedTuple):
    """A dual feasible basic solution."""

    below: Singles  # (M,): how far a basic variable may fall; negative if it has to rise
    above: Singles  # (M,)
    norms: Singles  # (M,): of the tableau's rows, squared; estimates after the first pivot
    costs: Singles  # (N,): reduced costs, for a step in the direction that the variable can take
    ways: Singles  # (N,): that direction, or 0
    spans: Singles  # (N,): how far it can go


@kernel
def exchange_all(basic: Floats, tight: NDArray[np.bool_], places: NDArray[np.int64]) -> bool:
    """Swap each basic column for a tight row, whose number goes to `places`; False if singular.

    basic[c] then says how the basic variables move with the sum of that row.
    """
    for column in range(len(basic)):
        own, place, largest = basic[column], -1, 1e-9
        for row in range(len(own)):
            if tight[row] and abs(own[row]) > largest:
                place, largest = row, abs(own[row])
        if place < 0:
            return False
        tight[place], places[column], inverse = False, place, 1 / own[place]
        own[place] = 1.0
        for row in range(len(own)):
            own[row] *= inverse
        for other in range(len(basic)):
            factor = basic[other, place]
            if other != column and factor != 0:
                basic[other, place] = 0.0
                _subtract(basic[other], factor, own)
    return True


@helper
def _subtract(target: NDArray[np.floating], factor: Real, source: NDArray[np.floating]) -> None:
    for index in range(len(target)):
        target[index] -= factor * source[index]


@kernel
def subtract_products(target: Singles, factors: Matrix, sources: Singles) -> None:
    """Subtract ``factors @ sources``, where most factors are 0."""
    for row in range(len(factors)):
        for term in range(len(sources)):
            if factors[row, term] != 0:
                _subtract(target[row], np.float32(factors[row, term]), sources[term])


@kernel
def dual_simplex(
    tableau: Tableau, point: Point, lefts: Singles, rights: Singles, enough: float
) -> tuple[float, int]:
    """Pivot once for each row of the scratch arrays at most; return the gain and the pivots."""
    below, above, norms, costs, ways, spans = point
    gain = 0.0
    for step in range(len(lefts)):
        leaving = _most_infeasible(point)
        if leaving < 0 or gain >= enough:
            return gain, step
        row, column = rights[step], lefts[step]
        _current(tableau.by_row, lefts, rights, step, leaving)
        sign = np.float32(1 if below[leaving] < 0 else -1)
        entering = _ratio_test(point, row, sign)
        if entering < 0:
            return enough, step
        _current(tableau.by_column, rights, lefts, step, entering)

        pivot, need = row[entering], -min(below[leaving], above[leaving])
        move, price = sign * need / pivot, costs[entering] / abs(pivot)
        gain += price * need
        norm = np.float32(1)
        for j in range(len(row)):
            costs[j] = max(costs[j] - price * sign * ways[j] * row[j], np.float32(0))
            norm += abs(ways[j]) * row[j] * row[j]
        norm /= pivot * pivot
        span = below[leaving] + above[leaving]
        for i in range(len(column)):
            below[i] += move * column[i]
            above[i] -= move * column[i]
            norms[i] = max(norms[i], norm * column[i] * column[i])

        norms[leaving], below[leaving], above[leaving] = (
            norm,
            abs(move),
            spans[entering] - abs(move),
        )
        if ways[entering] < 0:
            below[leaving], above[leaving] = above[leaving], below[leaving]
        costs[entering], ways[entering], spans[entering] = price, sign * (span > FEASIBLE), span
        column[leaving] += 1
        row[entering] -= 1
        for i in range(len(column)):
            column[i] /= pivot
    return gain, len(lefts)


@helper
def _most_infeasible(point: Point) -> int:
    worst, score = -1, 0.0
    for i in range(len(point.below)):
        room = min(point.below[i], point.above[i])
        if room < -FEASIBLE and room * room > score * point.norms[i]:
            worst, score = i, room * room / point.norms[i]
    return worst


@helper
def _current(first: Singles, factors: Singles, lines: Singles, step: int, index: int) -> None:
    """Write a line of the tableau, as the pivots so far have changed it, into lines[step]."""
    line, original = lines[step], first[index]
    for place in range(len(line)):
        line[place] = original[place]
    for earlier in range(step):
        if factors[earlier, index] != 0:
            _subtract(line, factors[earlier, index], lines[earlier])


@helper
def _ratio_test(point: Point, row: Singles, sign: Real) -> int:
    best, steepest = -1, np.float32(1e-12)
    for j in range(len(row)):
        slope, cost = sign * point.ways[j] * row[j], point.costs[j] + np.float32(FREE)
        if slope - np.float32(SMALLEST_PIVOT) > steepest * cost:
            best, steepest = j, (slope - np.float32(SMALLEST_PIVOT)) / cost
    return best
