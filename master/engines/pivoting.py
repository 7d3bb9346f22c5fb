"""The kernels of the dense simplex method.

The variables are the columns and, numbered after them, the sums of the rows. M of them are basic.
Each of the others that is in play has a *slot*: a line that says how the basic ones move with it.
A row that is not basic always has one, so these lines hold the inverse of the basis.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from master.columns import Floats
from master.jit import helper, kernel
from master.rows import Matrix

Ints = NDArray[np.int64]

OPTIMAL, PAUSED, STUCK = range(3)
EMPTY = -1
VECTOR = 16  # a loop over so many cells leaves none to be done one by one
FEASIBLE, PRICED, SMALLEST_PIVOT, NEGLIGIBLE = 1e-9, 2e-8, 1e-7, 1e-14


class Variables(NamedTuple):
    """By number."""

    costs: Floats
    lower: Floats
    upper: Floats
    values: Floats  # of those that are not basic


class Tableau(NamedTuple):
    """A basic solution, with S slots."""

    lines: Floats  # (S, M), and zeros up to a multiple of VECTOR
    others: Ints  # (S,): each slot's variable, or EMPTY
    reduced: Floats  # (S,)
    line_norms: Floats  # (S,): squared, for the steepest edge of the primal method
    basic: Ints  # (M,)
    values: Floats  # (M,)
    place_norms: Floats  # (M,): likewise for the dual method
    counts: Ints  # pivots, and lines that were worked on


@kernel
def invert(tableau: Tableau, tight: NDArray[np.bool_]) -> None:
    """Exchange each column in a slot for a tight row. One that depends on the others stays."""
    for slot in range(len(tableau.others)):
        if tableau.others[slot] == EMPTY:
            break
        line, place, largest = tableau.lines[slot], -1, SMALLEST_PIVOT
        for row in range(len(tight)):
            if tight[row] and abs(line[row]) > largest:
                place, largest = row, abs(line[row])
        if place >= 0:
            tight[place] = False
            _exchange(tableau, slot, place, False)


@kernel
def admit(tableau: Tableau, matrix: Matrix, wanted: NDArray[np.bool_], homes: Ints) -> None:
    """Let just the wanted columns have slots. `homes` is scratch, with a cell for each row."""
    lines, others, first_row = tableau.lines, tableau.others, len(matrix)
    for place in range(len(homes)):
        if tableau.basic[place] >= first_row:
            homes[tableau.basic[place] - first_row] = ~place
    for slot in range(len(others)):
        if others[slot] >= first_row:
            homes[others[slot] - first_row] = slot
        elif others[slot] != EMPTY and wanted[others[slot]]:
            wanted[others[slot]] = False
        else:
            others[slot] = EMPTY
    slot = 0
    for column in range(len(wanted)):
        if not wanted[column]:
            continue
        while others[slot] != EMPTY:
            slot += 1
        others[slot], line = column, lines[slot]
        for place in range(len(line)):
            line[place] = 0.0
        for row in range(len(homes)):
            entry = np.float64(matrix[column, row])
            if entry != 0 and homes[row] < 0:
                line[~homes[row]] += entry
            elif entry != 0:
                _subtract(line, entry, lines[homes[row]])
                tableau.counts[1] += 1


@kernel
def find_values(tableau: Tableau, variables: Variables) -> None:
    """Work out the values afresh, and the norms of the dual method."""
    values, norms = tableau.values, tableau.place_norms
    for place in range(len(values)):
        values[place], norms[place] = 0.0, 1.0
    for slot in range(len(tableau.others)):
        if tableau.others[slot] != EMPTY:
            value, line = variables.values[tableau.others[slot]], tableau.lines[slot]
            for place in range(len(values)):
                values[place] += value * line[place]
                norms[place] += line[place] * line[place]
            tableau.counts[1] += 1


@kernel
def find_reduced_costs(tableau: Tableau, costs: Floats, basic_costs: Floats) -> None:
    """Work out the reduced costs afresh, and the norms of the primal method."""
    for slot in range(len(tableau.others)):
        if tableau.others[slot] != EMPTY:
            reduced, norm, line = costs[tableau.others[slot]], 1.0, tableau.lines[slot]
            for place in range(len(basic_costs)):
                reduced += basic_costs[place] * line[place]
                norm += line[place] * line[place]
            tableau.reduced[slot], tableau.line_norms[slot] = reduced, norm
            tableau.counts[1] += 1


@kernel
def primal(tableau: Tableau, variables: Variables, most: int) -> int:
    """Pivot from a feasible solution to the best one over the slots."""
    values = tableau.values
    for _ in range(most):
        slot, steepest = -1, 0.0
        for own in range(len(tableau.others)):
            slope = tableau.reduced[own] * _way(tableau, variables, own)
            if slope < -PRICED and slope * slope > steepest * tableau.line_norms[own]:
                slot, steepest = own, slope * slope / tableau.line_norms[own]
        if slot < 0:
            return OPTIMAL
        entering, line, way = (
            tableau.others[slot],
            tableau.lines[slot],
            _way(tableau, variables, slot),
        )
        # Two passes (Harris 1973): of the steps that nearly tie, take that with the largest pivot.
        reach = span = variables.upper[entering] - variables.lower[entering]
        for place in range(len(values)):
            if abs(line[place]) > SMALLEST_PIVOT:
                room = _room(tableau, variables, place, way * line[place])
                reach = min(reach, (room + FEASIBLE) / abs(line[place]))
        if reach == np.inf:
            return STUCK
        leaving, largest, step = -1, SMALLEST_PIVOT, span
        for place in range(len(values) if reach < span else 0):
            if abs(line[place]) > largest:
                room = _room(tableau, variables, place, way * line[place])
                if room <= reach * abs(line[place]):
                    leaving, largest, step = place, abs(line[place]), room / abs(line[place])
        if leaving < 0:
            _move(tableau, slot, way * span)
            variables.values[entering] = (variables.upper if way > 0 else variables.lower)[entering]
            tableau.counts[0] += 1
        else:
            _pivot(tableau, variables, slot, leaving, way * step, way * line[leaving] > 0, False)
    return PAUSED


@kernel
def dual(tableau: Tableau, variables: Variables, noise: Floats, most: int) -> int:
    """Pivot to a feasible solution. Reduced costs first rise to their noise, if they are less."""
    values, basic, reduced = tableau.values, tableau.basic, tableau.reduced
    for slot in range(len(reduced)):
        way = _way(tableau, variables, slot)
        reduced[slot] = way * max(way * reduced[slot], noise[slot])
    for _ in range(most):
        place, steepest, need = -1, 0.0, 0.0
        for own in range(len(values)):
            lower, upper = variables.lower[basic[own]], variables.upper[basic[own]]
            off = min(max(values[own], lower), upper) - values[own]
            if abs(off) > FEASIBLE and off * off > steepest * tableau.place_norms[own]:
                place, steepest, need = own, off * off / tableau.place_norms[own], off
        if place < 0:
            return OPTIMAL
        sign, reach = np.sign(need), np.inf
        for slot in range(len(reduced)):
            slope = sign * _way(tableau, variables, slot) * tableau.lines[slot, place]
            if slope > SMALLEST_PIVOT:
                reach = min(reach, (abs(reduced[slot]) + PRICED) / slope)
        entering, largest = -1, SMALLEST_PIVOT
        for slot in range(len(reduced)):
            slope = sign * _way(tableau, variables, slot) * tableau.lines[slot, place]
            if slope > largest and abs(reduced[slot]) <= reach * slope:
                entering, largest = slot, slope
        if entering < 0:
            return STUCK
        step = need / tableau.lines[entering, place]
        _pivot(tableau, variables, entering, place, step, need < 0, True)
    return PAUSED


@helper
def _way(tableau: Tableau, variables: Variables, slot: int) -> float:
    """Return the direction in which a slot's variable can move, or 0."""
    variable = tableau.others[slot]
    if variable == EMPTY or variables.lower[variable] == variables.upper[variable]:
        return 0.0
    return -1.0 if variables.values[variable] == variables.upper[variable] else 1.0


@helper
def _room(tableau: Tableau, variables: Variables, place: int, slope: float) -> float:
    variable, value = tableau.basic[place], tableau.values[place]
    return max(
        variables.upper[variable] - value if slope > 0 else value - variables.lower[variable], 0.0
    )


@helper
def _move(tableau: Tableau, slot: int, step: float) -> None:
    values, line = tableau.values, tableau.lines[slot]
    for place in range(len(values)):
        values[place] += step * line[place]


@helper
def _pivot(
    tableau: Tableau,
    variables: Variables,
    slot: int,
    place: int,
    step: float,
    to_upper: bool,
    is_dual: bool,
) -> None:
    _move(tableau, slot, step)
    leaving = tableau.basic[place]
    tableau.values[place] = variables.values[tableau.others[slot]] + step
    variables.values[leaving] = variables.upper[leaving] if to_upper else variables.lower[leaving]
    _exchange(tableau, slot, place, is_dual)
    tableau.counts[0] += 1


@helper
def _exchange(tableau: Tableau, slot: int, place: int, is_dual: bool) -> None:
    """Swap a slot's variable with a basic one, and keep up the norms of one of the methods."""
    own, norms, inverse = tableau.lines[slot], tableau.place_norms, 1 / tableau.lines[slot, place]
    own[place], norm = 1.0, 1.0
    for index in range(len(norms)):
        own[index] *= inverse
        norm += own[index] * own[index]
        norms[index] = 1 + own[index] * own[index]
    tableau.line_norms[slot] = norm
    tableau.reduced[slot] *= inverse
    tableau.others[slot], tableau.basic[place] = tableau.basic[place], tableau.others[slot]
    for other in range(len(tableau.others)):
        if other == slot or tableau.others[other] == EMPTY:
            continue
        line, factor = tableau.lines[other], tableau.lines[other, place]
        if abs(factor) < NEGLIGIBLE and not is_dual:
            continue
        line[place] = 0.0
        tableau.reduced[other] -= factor * tableau.reduced[slot]
        if is_dual:
            _subtract(line, factor, own)
            for index in range(len(norms)):
                norms[index] += line[index] * line[index]
        else:
            tableau.line_norms[other] = 1 + _subtract(line, factor, own)
        tableau.counts[1] += 1


@helper
def _subtract(line: Floats, factor: float, source: Floats) -> float:
    """Subtract a multiple of another line, and return the square of the result."""
    norm = 0.0
    for index in range(len(line)):
        entry = line[index] - factor * source[index]
        line[index] = entry
        norm += entry * entry
    return norm
