"""What an LP engine takes and gives. Engines keep no state: the basis is the warm start."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from ortools.util.python.solve_interrupter import SolveInterrupter

from master.columns import Floats
from master.jit import kernel
from master.rows import Matrix

AT_LOWER, AT_UPPER, BASIC = 2, 3, 5  # MathOpt's codes
DUAL_TOLERANCE = 1e-7


class NumericalError(Exception):
    """The LP engine failed on every retry."""


class Program(NamedTuple):
    """Minimise ``costs @ x`` subject to ``lower <= x @ matrix <= upper``, ``0 <= x <= limits``."""

    costs: Floats
    limits: Floats
    matrix: Matrix
    lower: Floats
    upper: Floats


class Basis(NamedTuple):
    """Which columns are basic, and each row's status."""

    columns: NDArray[np.bool_]
    rows: NDArray[np.int8]


class Vertex(NamedTuple):
    """An optimal basic solution."""

    values: Floats
    duals: Floats
    basis: Basis
    pivots: int


class Engine(Protocol):
    """An LP solver."""

    def __call__(
        self,
        program: Program,
        basis: Basis,
        dual: bool,
        seconds: float,
        interrupter: SolveInterrupter | None = None,
    ) -> Vertex | None:
        """Solve from a basis, with the dual simplex or the primal; return None if infeasible.

        Raises NumericalError, or TimeoutError when the time is up or it is interrupted.
        """


def nonzeros(matrix: Matrix) -> tuple[NDArray[np.int32], NDArray[np.int32], Floats]:
    """Return a matrix's entries as first index, second index and value, in that order."""
    room = np.count_nonzero(matrix) + 1
    first, second, values = np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room)
    list_nonzeros(np.ascontiguousarray(matrix), first, second, values)
    return first[:-1], second[:-1], values[:-1]


@kernel
def list_nonzeros(
    matrix: Matrix, first: NDArray[np.int32], second: NDArray[np.int32], values: Floats
) -> None:
    """The kernel of `nonzeros`."""
    entry = 0
    for i in range(matrix.shape[0]):
        for j in range(matrix.shape[1]):
            # Writing always and advancing sometimes spares a branch that cannot be predicted.
            first[entry], second[entry], values[entry] = i, j, matrix[i, j]
            entry += matrix[i, j] != 0


def least(values: Floats, count: int) -> NDArray[np.int64]:
    """Return the positions of up to `count` least finite values, in no order."""
    positions = (
        np.argpartition(values, count)[:count] if count < len(values) else np.arange(len(values))
    )
    return positions[np.isfinite(values[positions])]


def reduced_costs(costs: Floats, matrix: Matrix, duals: Floats) -> Floats:
    """Return ``costs - matrix @ duals`` without making a float copy of the matrix."""
    products = np.empty(len(costs))
    _multiply(np.ascontiguousarray(matrix), duals, products)
    return costs - products


@kernel
def _multiply(matrix: Matrix, duals: Floats, products: Floats) -> None:
    for column in range(len(matrix)):
        total = 0.0
        for row in range(len(duals)):
            total += matrix[column, row] * duals[row]
        products[column] = total
