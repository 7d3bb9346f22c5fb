"""The rows that cuts and branching add to the master, and their coefficients."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from master.columns import Columns, Floats, Paths
from master.items import Items
from master.jit import kernel
from master.layers import Layer, Layers, as_border, as_clique, stacked
from master.sums import SumRow, SumTable

Matrix = NDArray[Any]  # (columns, rows): int16, or float64 once a row needs that
ANY_FLEET = -1


@dataclass(frozen=True, eq=False)
class ArcRow:
    """Bounds a weighted sum of the steps from node to node. It leaves pricing as hard as it was.

    Attributes
    ----------
    weights
        Shape (N, N) for the N nodes of `Items`, whole and non-negative.
    fleet
        The one fleet whose routes count, if not all do.
    removable
        Whether the row is a cut, which may go when it is slack, and not a branching decision.
    counts_omitted
        Whether an item that is left out counts as a route that serves it alone.
    """

    weights: NDArray[np.int8]
    lower: float = -np.inf
    upper: float = np.inf
    fleet: int = ANY_FLEET
    removable: bool = True
    counts_omitted: bool = False

    @cached_property
    def _layer(self) -> Layer:
        return as_border(self.weights)


@dataclass(frozen=True, eq=False)
class Rank1Row:
    """A limited-memory rank-1 (subset-row) cut.

    A route's coefficient is the sum, over its stretches of arcs within `memory`, of the stretch's
    numerators divided by the denominator and rounded down.

    Attributes
    ----------
    numerators
        Shape (N,), each less than the denominator.
    memory
        Shape (N, N), symmetric.
    """

    numerators: NDArray[np.int8]
    denominator: int
    memory: NDArray[np.bool_]

    lower = -np.inf
    removable = True

    @cached_property
    def _layer(self) -> Layer:
        return as_clique(self.memory, self.numerators > 0)

    @cached_property
    def upper(self) -> float:
        """The right-hand side."""
        return float(int(self.numerators.sum()) // self.denominator)


Row = ArcRow | Rank1Row | SumRow


class RowTable:
    """Rows stacked into arrays whose last axis counts rows, so that one arc updates them all."""

    def __init__(self, rows: Sequence[Row], items: Items) -> None:
        self.rows, self._items, size = tuple(rows), items, items.size
        self.lower = np.array([row.lower for row in rows], np.float64)
        self.upper = np.array([row.upper for row in rows], np.float64)
        self.arc_index = np.flatnonzero([isinstance(row, ArcRow) for row in rows])
        self.rank1_index = np.flatnonzero([isinstance(row, Rank1Row) for row in rows])
        self.sum_index = np.flatnonzero([isinstance(row, SumRow) for row in rows])
        self.sums = SumTable([row for row in rows if isinstance(row, SumRow)], items.vertices)
        self.dtype = np.int16 if self.sums.is_small else np.float64
        arc_rows = [row for row in rows if isinstance(row, ArcRow)]
        cuts = [row for row in rows if isinstance(row, Rank1Row)]
        self.weights = stacked([row._layer for row in arc_rows], size)
        self.fleets = np.array([row.fleet for row in arc_rows], np.int64)
        numerators = np.array([cut.numerators for cut in cuts], np.int8).reshape(-1, size)
        self.numerators = np.ascontiguousarray(numerators.T)
        self.denominators = np.array([cut.denominator for cut in cuts], np.int8)
        self.memory = stacked([cut._layer for cut in cuts], size)

    def coefficients(self, columns: Columns) -> Matrix:
        """Return each column's coefficient in each row."""
        matrix = np.empty((len(columns), len(self.rows)), self.dtype)
        sums = np.zeros((len(columns), len(self.arc_index)), np.int16)
        paths = self._items.on_nodes(columns).paths
        _sum_arcs(paths, self.weights, sums)
        if (self.fleets != ANY_FLEET).any():
            sums *= (self.fleets == ANY_FLEET) | (self.fleets == columns.fleets[:, None])
        matrix[:, self.arc_index] = sums
        wraps = np.zeros((len(columns), len(self.rank1_index)), np.int16)
        states = np.zeros(len(self.rank1_index), np.int8)
        _count_wraps(paths, self.numerators, self.denominators, self.memory, states, wraps)
        matrix[:, self.rank1_index] = wraps
        if len(self.sum_index):
            matrix[:, self.sum_index] = self.sums.coefficients(columns)
        return matrix

    def cancelling(self, variable_limits: Floats) -> Floats:
        """Return how large each row's terms can be in a solution beyond what their sum shows."""
        sizes = np.zeros(len(self.rows))
        for index, row in enumerate(self.rows) if len(self.sum_index) else ():
            if isinstance(row, SumRow):
                sizes[index] = 2 * row.negative_part(variable_limits)
        return sizes

    def variable_coefficients(self, variables: int, optional: NDArray[np.int64]) -> Matrix:
        """Return the coefficients of the variables, and then of leaving out each optional item."""
        matrix: Matrix = np.zeros((variables + len(optional), len(self.rows)), self.dtype)
        for index, row in enumerate(self.rows):
            if isinstance(row, SumRow):
                matrix[list(row.variables), index] = list(row.variables.values())
            elif isinstance(row, ArcRow) and row.counts_omitted and len(optional):
                matrix[variables:, index] = row.weights[0, optional] + row.weights[optional, 0]
        return matrix


@kernel
def _sum_arcs(paths: Paths, weights: Layers, sums: Matrix) -> None:
    members, slots, values = weights
    for column in range(len(paths)):
        tail = 0
        for position in range(paths.shape[1]):
            head = paths[column, position]
            slot = slots[tail, head]
            for row in range(sums.shape[1]):
                sums[column, row] += (members[tail, row] != members[head, row]) + values[slot, row]
            if head == 0:
                break
            tail = head


@kernel
def _count_wraps(
    paths: Paths,
    numerators: NDArray[np.int8],
    denominators: NDArray[np.int8],
    memory: Layers,
    states: NDArray[np.int8],
    wraps: Matrix,
) -> None:
    members, slots, values = memory
    for column in range(len(paths)):
        tail = 0
        for position in range(paths.shape[1]):
            head = paths[column, position]
            if head == 0:
                break
            slot = slots[tail, head]
            for row in range(len(states)):
                kept = (members[tail, row] & members[head, row]) | (values[slot, row] != 0)
                state = states[row] * (kept & (tail != 0)) + numerators[head, row]
                wrapped = state >= denominators[row]
                wraps[column, row] += wrapped
                states[row] = state - wrapped * denominators[row]
            tail = head
