"""Makes an LP sparser, by taking from each row the one that is most like it.

Neighbours are served by nearly the same routes, and cuts overlap. So the differences have a third
of the entries or fewer, and the engine's time falls with them. The bases stay what they were.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray
from ortools.util.python.solve_interrupter import SolveInterrupter

from master.engines.program import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    Basis,
    Engine,
    NumericalError,
    Program,
    Vertex,
)
from master.jit import helper, kernel
from master.rows import Matrix

Ints = NDArray[np.int64]

FEWEST_CELLS = 20_000  # a smaller LP is solved before it is rewritten
# Whole numbers up to this size are subtracted without error or overflow.
LARGEST = 10_000
NO_PARENT = -1


class Differences:
    """An engine for one set of rows, which it arranges in a forest on its first call.

    Attributes
    ----------
    entries
        How many the engine got in the last call.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine, self.entries = engine, 0
        self._parents: Ints | None = None

    def __call__(
        self,
        program: Program,
        basis: Basis,
        dual: bool,
        seconds: float,
        interrupter: SolveInterrupter | None = None,
    ) -> Vertex | None:
        """Solve from a basis; see `Engine`."""
        solve = partial(self._solve, dual=dual, seconds=seconds, interrupter=interrupter)
        if program.matrix.size < FEWEST_CELLS:
            return solve(program, basis)
        rows = np.ascontiguousarray(program.matrix.T)
        if self._parents is None:
            self._parents = _forest(program, rows)
        sparse = _Rewritten(program, rows, basis, self._parents)
        try:
            vertex = solve(sparse.program, sparse.basis)
        except NumericalError:
            vertex = None
        return (vertex and sparse.restored(vertex)) or solve(program, basis)

    def _solve(
        self,
        program: Program,
        basis: Basis,
        dual: bool,
        seconds: float,
        interrupter: SolveInterrupter | None,
    ) -> Vertex | None:
        self.entries = int(np.count_nonzero(program.matrix))
        return self._engine(program, basis, dual, seconds, interrupter)


def compile_kernels() -> None:
    """Compile what no small LP needs."""
    rows, one = np.ones((1, 1), np.int16), np.ones(1)
    _drop_useless(rows, _forest(Program(one, one, rows, one, one), rows))


class _Rewritten:
    """A program in differences. Each parent is an equation, if need be with a column as slack."""

    def __init__(self, given: Program, rows: Matrix, basis: Basis, parents: Ints) -> None:
        self._parents = parents = parents.copy()
        self._columns, self._has_lower = len(given.costs), np.isfinite(given.lower)
        _drop_useless(rows, parents)
        self._children = children = np.flatnonzero(parents != NO_PARENT)
        self._is_parent = np.bincount(parents[children], minlength=len(rows)) > 0
        spans, is_basic = given.upper - given.lower, basis.rows == BASIC
        self._slacks = slacks = np.flatnonzero(self._is_parent & ((spans > 0) | is_basic))

        matrix = np.zeros((len(rows), self._columns + len(slacks)), rows.dtype)
        matrix[:, : self._columns] = rows
        matrix[slacks, self._columns + np.arange(len(slacks))] = 1 - 2 * self._has_lower[slacks]
        matrix[children] -= matrix[parents[children]]
        sides = np.where(self._has_lower, given.lower, given.upper)
        limits = np.where(self._is_parent, sides, [given.lower, given.upper])
        limits[:, children] -= sides[parents[children]]
        costs = np.append(given.costs, np.zeros(len(slacks)))
        self.program = Program(costs, np.append(given.limits, spans[slacks]), matrix.T, *limits)
        self.basis = Basis(
            np.append(basis.columns, is_basic[slacks]),
            np.where(self._is_parent, np.int8(AT_LOWER), basis.rows),
        )

    def restored(self, vertex: Vertex) -> Vertex | None:
        """Return the vertex of the given program, unless the basis has no match there."""
        columns, status = vertex.basis
        # Only an engine that has started afresh leaves an equation's own slack in the basis.
        if (status[self._is_parent] == BASIC).any():
            return None
        duals, children = vertex.duals.copy(), self._children
        np.subtract.at(duals, self._parents[children], vertex.duals[children])
        status = np.where(self._is_parent, np.where(self._has_lower, AT_LOWER, AT_UPPER), status)
        loose = self._slacks[columns[self._columns :]]
        status[loose], duals[loose] = BASIC, 0
        basis = Basis(columns[: self._columns], status.astype(np.int8))
        return Vertex(vertex.values[: self._columns], duals, basis, vertex.pivots)


def _forest(program: Program, rows: Matrix) -> Ints:
    """Return each row's parent. Rows are compared by the two lowest bits of their entries."""
    whole = rows.clip(-LARGEST, LARGEST).astype(np.int16) if rows.dtype.kind == "f" else rows
    bits = np.zeros((2, len(rows), -(-rows.shape[1] // 64)), np.uint64)
    for plane in range(2):
        packed = np.packbits(whole.astype(np.uint8) & 1 << plane, axis=1)
        bits.view(np.uint8)[plane, :, : packed.shape[1]] = packed
    lower, upper = program.lower, program.upper
    one_side = (lower == upper) | (np.isinf(lower) != np.isinf(upper))
    may_be_parent = one_side & (np.minimum(np.abs(lower), np.abs(upper)) <= LARGEST)
    parents, distances = np.full((2, len(rows)), NO_PARENT)
    _span(bits[0], bits[1], may_be_parent, np.arange(len(rows)), distances, parents)
    return parents


@kernel
def _span(
    low: NDArray[np.uint64],
    high: NDArray[np.uint64],
    may_be_parent: NDArray[np.bool_],
    waiting: Ints,
    distances: Ints,
    parents: Ints,
) -> None:
    """Grow a least spanning tree from an empty row, by Prim's method."""
    for row in range(len(low)):
        distances[row] = 0
        for word in range(low.shape[1]):
            distances[row] += _ones(low[row, word] | high[row, word])
    for left in range(len(low) - 1, 0, -1):
        nearest = left
        for place in range(left):
            if distances[waiting[place]] < distances[waiting[nearest]]:
                nearest = place
        parent, waiting[nearest] = waiting[nearest], waiting[left]
        for place in range(left if may_be_parent[parent] else 0):
            row, distance = waiting[place], 0
            for word in range(low.shape[1]):
                unlike = low[row, word] ^ low[parent, word] | high[row, word] ^ high[parent, word]
                distance += _ones(unlike)
            if distance < distances[row]:
                distances[row], parents[row] = distance, parent


@helper
def _ones(word: np.uint64) -> int:
    count = 0
    while word:  # LLVM makes one instruction of this loop
        word &= word - np.uint64(1)
        count += 1
    return count


@kernel
def _drop_useless(rows: Matrix, parents: Ints) -> None:
    """Take away each parent whose subtraction would add entries, or might not be exact."""
    for row in range(len(rows)):
        if parents[row] == NO_PARENT:
            continue
        own, other = rows[row], rows[parents[row]]
        saved, inexact = np.int32(0), False
        for column in range(len(own)):
            saved += np.int32(own[column] != 0) - np.int32(own[column] != other[column])
            inexact |= _is_awkward(own[column]) | _is_awkward(other[column])
        if inexact or saved <= 0:
            parents[row] = NO_PARENT


@helper
def _is_awkward(entry: float) -> bool:
    return bool((entry > LARGEST) | (entry < -LARGEST) | (entry != np.int32(entry)))
