"""The two-index LP: every item has two edges, and sets of items have limits on their borders."""

import copy

import numpy as np
from numpy.typing import NDArray

from master.columns import Floats
from master.duals import EPSILON, row_terms
from master.engines.program import BASIC, Basis, Program, reduced_costs
from master.probing import Probe
from master.rows import Matrix
from master.separation.capacity_search import Sets
from master.sifting import Sifter, with_right_signs

BREADTH = 0.35  # few edges come near the basis, unlike routes


class EdgeProgram:
    """Column 0 is artificial, and the others are edges. The first rows are those of the vertices.

    Arrays are replaced and never changed in place, so `copy` is cheap.

    Attributes
    ----------
    sets, is_cut
        The set of each further row, and whether that row may go when it is slack.
    bound
        What the last duals prove of any solution that uses only the remaining edges.
    """

    def __init__(
        self, cost: Floats, routes: tuple[int, int], unit: float, penalty: float, sifter: Sifter
    ) -> None:
        self._size, self._unit, self._sifter = len(cost), unit, sifter
        self._ends = np.argwhere(np.triu(np.isfinite(cost), 1))
        lower, upper = np.full((2, len(cost)), 2.0)
        lower[0], upper[0] = 2 * routes[0], 2 * routes[1]
        matrix = np.zeros((1 + len(self._ends), len(cost)), np.int16)
        matrix[0] = lower
        np.put_along_axis(matrix[1:], self._ends, 1, axis=1)
        costs = np.append(penalty, cost[tuple(self._ends.T)]) / unit
        self._program = Program(costs, np.full(len(costs), np.inf), matrix, lower, upper)
        self._basis = Basis(np.zeros(len(costs), np.bool_), np.full(len(cost), BASIC, np.int8))
        self._duals, self._values = np.zeros(len(cost)), np.zeros(len(costs))
        self.sets: Sets = np.zeros((0, len(cost)), np.bool_)
        self.is_cut = np.zeros(0, np.bool_)
        self.bound = -np.inf

    def copy(self) -> "EdgeProgram":
        """Return a program that starts as this one is, and changes independently."""
        return copy.copy(self)

    @property
    def binding_sets(self) -> Sets:
        """The sets whose lower limits have a dual."""
        return self.sets[self._duals[self._size :] > 0]

    @property
    def edges(self) -> Floats:
        """The solution as a symmetric matrix."""
        edges = np.zeros((self._size, self._size))
        edges[tuple(self._ends.T)] = self._values[1:]
        return edges + edges.T

    def solve(self, cutoff: float) -> None:
        """Solve, raise `bound`, and drop the edges that would lift it to the cutoff."""
        program = self._program
        vertex = self._sifter.solve(program, self._basis, self._duals, len(self.sets) > 0, BREADTH)
        self._basis, self._values = vertex.basis, vertex.values
        self._duals = duals = with_right_signs(program, vertex.duals)

        reduced = reduced_costs(program.costs, program.matrix, duals)
        # No solution uses an edge more than twice, or more than two edges for each item.
        terms = np.append(row_terms(program, duals), 2 * np.minimum(reduced[1:], 0))
        size = np.abs(terms).sum() + 2 * self._size * np.abs(duals).sum()
        bound = self._unit * float(terms.sum() - (len(duals) + 8) * EPSILON * size)
        self.bound = max(self.bound, bound)
        keep = self._basis.columns | (bound + self._unit * reduced < cutoff)
        keep[0] = True
        if not keep.all():
            self._keep_columns(keep)

    def add(self, sets: Sets, lower: Floats, upper: Floats, is_cut: bool) -> None:
        """Limit the borders of further sets."""
        program, count = self._program, len(sets)
        self._program = program._replace(
            matrix=np.hstack([program.matrix, self._block(sets, lower)]),
            lower=np.append(program.lower, lower),
            upper=np.append(program.upper, upper),
        )
        rows = np.append(self._basis.rows, np.full(count, BASIC, np.int8))
        self._basis, self._duals = self._basis._replace(rows=rows), np.pad(self._duals, (0, count))
        self.sets = np.vstack([self.sets, sets])
        self.is_cut = np.append(self.is_cut, np.full(count, is_cut))

    def drop_slack_cuts(self) -> None:
        """Remove the cuts whose slack is basic."""
        stay, program = ~self.is_cut | (self._basis.rows[self._size :] != BASIC), self._program
        keep = np.append(np.ones(self._size, np.bool_), stay)
        self._program = program._replace(
            matrix=program.matrix.compress(keep, axis=1),
            lower=program.lower[keep],
            upper=program.upper[keep],
        )
        self._basis, self._duals = (
            self._basis._replace(rows=self._basis.rows[keep]),
            self._duals[keep],
        )
        self.sets, self.is_cut = self.sets[stay], self.is_cut[stay]

    def probe(self) -> Probe:
        """Return what `gains` needs, at the last solution."""
        return Probe(self._program, self._basis, self._duals, self._unit, self._sifter)

    def gains(
        self, probe: Probe, sets: Sets, lower: Floats, upper: Floats, enough: float, pivots: int
    ) -> Floats:
        """Estimate the gain from each limit on a border by itself."""
        return probe.gains(self._block(sets, lower), lower, upper, enough, pivots)

    def _block(self, sets: Sets, lower: Floats) -> Matrix:
        by_vertex = np.ascontiguousarray(sets.T)
        crossing = by_vertex[self._ends[:, 0]] != by_vertex[self._ends[:, 1]]
        return np.vstack([np.maximum(lower, 0).astype(np.int16), crossing])

    def _keep_columns(self, keep: NDArray[np.bool_]) -> None:
        program = self._program
        self._program = program._replace(
            costs=program.costs[keep], limits=program.limits[keep], matrix=program.matrix[keep]
        )
        self._basis = self._basis._replace(columns=self._basis.columns[keep])
        self._ends, self._values = self._ends[keep[1:]], self._values[keep]
