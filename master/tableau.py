"""Kernels for a dense simplex tableau.

Entry (i, j) says how basic variable i moves with non-basic variable j. A pivot subtracts an outer
product from it. The factors are kept instead, so that another trial can start from the same
tableau. Single precision will do, since the results prove nothing.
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


class Point(NamedTuple):
    """A dual feasible basic solution, of M basic variables and N others."""

    below: Singles  # (M,): how far a basic variable may fall; negative if it has to rise
    above: Singles  # (M,)
    norms: Singles  # (M,): of the tableau's rows, squared; estimates after the first pivot
    costs: Singles  # (N,): reduced costs, for a step in the direction that the variable can take
    ways: Singles  # (N,): that direction, or 0
    spans: Singles  # (N,): how far it can go
    basic: NDArray[np.int64]  # (M,): the variables' numbers; rows come after the columns
    others: NDArray[np.int64]  # (N,)

    def copy(self) -> "Point":
        """Return a point that changes independently."""
        return Point._make(part.copy() for part in self)

    def with_others(self, kept: NDArray[np.uint32]) -> "Point":
        """Return this point with only some of the non-basic variables."""
        costs, ways, spans = self.costs[kept], self.ways[kept], self.spans[kept]
        return self._replace(costs=costs, ways=ways, spans=spans, others=self.others[kept])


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
    tableau: Singles, point: Point, lefts: Singles, rights: Singles, enough: float
) -> tuple[float, int]:
    """Pivot once for each row of the scratch arrays at most; return the gain and the pivots."""
    below, above, norms, costs, ways, spans, basic, others = point
    gain = 0.0
    for step in range(len(lefts)):
        leaving = _most_infeasible(point)
        if leaving < 0 or gain >= enough:
            return gain, step
        row, column = rights[step], lefts[step]
        for j in range(len(row)):
            row[j] = tableau[leaving, j]
        _subtract_terms(row, lefts, leaving, rights, step)
        sign = np.float32(1 if below[leaving] < 0 else -1)
        entering = _ratio_test(point, row, sign)
        if entering < 0:
            return enough, step
        for i in range(len(column)):
            column[i] = tableau[i, entering]
        _subtract_terms(column, rights, entering, lefts, step)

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
        basic[leaving], others[entering] = others[entering], basic[leaving]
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
def _subtract_terms(
    line: Singles, factors: Singles, index: int, lines: Singles, count: int
) -> None:
    """Subtract ``factors[:count, index] @ lines[:count]``, by fours to spare loads and stores."""
    for k in range(0, count - 3, 4):
        a, b = factors[k, index], factors[k + 1, index]
        c, d = factors[k + 2, index], factors[k + 3, index]
        if a != 0 or b != 0 or c != 0 or d != 0:
            one, two, three, four = lines[k], lines[k + 1], lines[k + 2], lines[k + 3]
            for j in range(len(line)):
                line[j] -= a * one[j] + b * two[j] + c * three[j] + d * four[j]
    for k in range(count - count % 4, count):
        _subtract(line, factors[k, index], lines[k])


@kernel
def apply_pivots(
    tableau: Singles,
    kept: NDArray[np.uint32],
    lefts: Singles,
    rights: Singles,
    target: Singles,
    norms: Singles,
) -> None:
    """Write some columns of the tableau after the pivots. `rights` has only those columns."""
    for i in range(len(tableau)):
        line, source, norm = target[i], tableau[i], np.float32(1)
        for j in range(len(line)):
            line[j] = source[kept[j]]
        _subtract_terms(line, lefts, i, rights, len(lefts))
        for j in range(len(line)):
            norm += line[j] * line[j]
        norms[i] = norm


@helper
def _ratio_test(point: Point, row: Singles, sign: Real) -> int:
    best, steepest = -1, np.float32(1e-12)
    for j in range(len(row)):
        slope, cost = sign * point.ways[j] * row[j], point.costs[j] + np.float32(FREE)
        if slope - np.float32(SMALLEST_PIVOT) > steepest * cost:
            best, steepest = j, (slope - np.float32(SMALLEST_PIVOT)) / cost
    return best
