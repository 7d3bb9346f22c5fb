"""Solves an LP with many columns by giving the engine only the promising ones."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from master.columns import Floats
from master.differences import Differences
from master.engines.dense import DenseSimplex
from master.engines.glop import solve_with_glop
from master.engines.program import (
    DUAL_TOLERANCE,
    Basis,
    Engine,
    NumericalError,
    Program,
    Vertex,
    least,
    reduced_costs,
)
from master.engines.waiting import polling

# Non-basic columns in the engine's LP: so many, and so many more for each row.
SPARE_COLUMNS, SPARE_PER_ROW = 150, 1.0
DENSE_ROWS = 600  # the dense method inverts the basis for each solve
LARGE = 1_000_000  # cells; such an LP may take longer than a user waits after Ctrl-C


@dataclass
class Sifter:
    """An engine, the time that it may take, and an account of its work (about nanoseconds).

    With `dense`, our own simplex method has the first try at a master that is not too large.
    """

    engine: Engine = solve_with_glop
    seconds_left: Callable[[], float] = lambda: np.inf
    poll: Callable[[], None] = lambda: None
    dense: bool = False
    work: int = 0
    recent_work: float = 0  # a running mean for one engine call

    def solve_master(self, program: Program, basis: Basis, guess: Floats, dual: bool) -> Vertex:
        """As `solve`, for a program whose columns are routes, and so have many entries."""
        if self.dense and len(program.lower) <= DENSE_ROWS:
            simplex = DenseSimplex(program, self.poll)
            vertex = simplex.solve(basis)
            self._spend(simplex.work)
            if vertex is not None:
                return vertex
        return self.solve(program, basis, guess, dual)

    def solve(
        self, program: Program, basis: Basis, guess: Floats, dual: bool, breadth: float = 1.0
    ) -> Vertex:
        """Solve a program whose column 0 is a feasible solution by itself.

        The duals in `guess` choose the first columns, and `breadth` scales their number.
        """
        spare = int(breadth * (SPARE_COLUMNS + SPARE_PER_ROW * len(program.lower)))
        usable = program.limits > 0
        reduced = np.where(usable, reduced_costs(program.costs, program.matrix, guess), np.inf)
        working = basis.columns.copy()
        working[0] = True
        working[least(np.where(working, np.inf, reduced), spare * (2 if dual else 1))] = True
        engine = Differences(self.engine)
        while True:
            chosen = np.flatnonzero(working)
            part = program._replace(
                costs=program.costs[chosen],
                limits=program.limits[chosen],
                matrix=program.matrix[chosen],
            )
            start = Basis(basis.columns[chosen], basis.rows)
            call = partial(engine, part, start, dual, self.seconds_left())
            vertex = call() if part.matrix.size < LARGE else polling(call, self.poll)
            if vertex is None:
                raise NumericalError("the engine calls a feasible LP infeasible")
            self._account(engine.entries, vertex, program.matrix.size + 3 * part.matrix.size)

            basis = Basis(np.zeros(len(working), np.bool_), vertex.basis.rows)
            basis.columns[chosen] = vertex.basis.columns
            reduced = reduced_costs(program.costs, program.matrix, vertex.duals)
            reduced[working | ~usable] = np.inf
            if reduced.min() >= -DUAL_TOLERANCE:
                values = np.zeros(len(working))
                values[chosen] = vertex.values
                return vertex._replace(values=values, basis=basis)
            working[least(reduced, spare // 2)] = True
            dual = False

    def _account(self, entries: int, vertex: Vertex, cells: int) -> None:
        pivot = 4 * entries + 120 * len(vertex.duals)
        self._spend(1_000_000 + cells + 250 * entries + pivot * vertex.pivots)

    def _spend(self, work: int) -> None:
        self.work += work
        self.recent_work += 0.2 * (work - self.recent_work)


def with_right_signs(program: Program, duals: Floats) -> Floats:
    """A dual of the wrong sign, however small, would make a Lagrangian bound infinite."""
    duals = np.where(np.isinf(program.upper), np.maximum(duals, 0), duals)
    return np.where(np.isinf(program.lower), np.minimum(duals, 0), duals)
