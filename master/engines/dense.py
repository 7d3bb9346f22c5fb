"""A simplex method for masters of a few hundred rows, in a dense tableau of promising columns.

Such a master needs about a hundred pivots after new routes, and in that time a sparse engine has
hardly read its input. An answer counts only if it passes a check against the program itself.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from master.columns import Floats
from master.engines import pivoting
from master.engines.pivoting import EMPTY, FEASIBLE, VECTOR, Tableau, Variables
from master.engines.program import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    DUAL_TOLERANCE,
    Basis,
    NumericalError,
    Program,
    Vertex,
    least,
    reduced_costs,
)

SPARE, SPARE_PER_ROW = 80, 0.4  # columns in play
WIDER = 2  # the dual method has so many times as many
# Values and costs are disturbed so that a degenerate vertex cannot hold the method. Taking that
# back may spoil the solution a little, and each further pass has less.
NOISES = (1e-6, 1e-7, 1e-8, 0.0, 0.0)
PIVOTS_PER_CALL, PIVOTS_PER_ROW = 500, 60
ATTEMPTS = 3  # each from a fresh inverse
RESIDUAL = 1e-8
CALL_WORK, PRICING_WORK = 200_000, 60_000


class DenseSimplex:
    """Solves one program, whose columns are unlimited or held at 0. Column 0 is a solution."""

    def __init__(self, program: Program, poll: Callable[[], None]) -> None:
        self._program = program._replace(matrix=np.ascontiguousarray(program.matrix))
        self._poll, self._barred = poll, program.limits == 0
        self._columns, self._rows = columns, rows = program.matrix.shape
        self._spare = int(SPARE + SPARE_PER_ROW * rows)
        self._variables = Variables(
            np.append(program.costs, np.zeros(rows)),
            np.append(np.zeros(columns), program.lower),
            np.append(program.limits, program.upper),
            np.zeros(columns + rows),
        )
        self._slots = rows + WIDER * self._spare
        self._uneven = 1 + np.arange(self._slots) * (5**0.5 - 1) / 2 % 1
        self._counts, self._pricings = np.zeros(2, np.int64), 0

    @property
    def work(self) -> int:
        """That done so far, in about nanoseconds."""
        pricing = self._pricings * (PRICING_WORK + self._program.matrix.size // 6)
        return CALL_WORK + pricing + int(self._counts[1]) * (40 + self._rows) // 6

    def solve(self, basis: Basis) -> Vertex | None:
        """Return an optimal vertex, or None if rounding errors or the limits are in the way."""
        for _ in range(ATTEMPTS):
            tableau = self._inverted(basis)
            try:
                duals = self._optimise(tableau)
            except NumericalError:
                duals = None
            values, basis = self._solution(tableau)
            if duals is not None and self._is_accurate(values, duals, basis):
                return Vertex(values[: self._columns].clip(0), duals, basis, int(self._counts[0]))
        return None

    def _inverted(self, basis: Basis) -> Tableau:
        program, slots, rows = self._program, self._slots, self._rows
        columns = np.flatnonzero(basis.columns)[:rows]
        width = rows + -rows % VECTOR
        cells = np.empty(slots * width + VECTOR)
        first = -cells.ctypes.data // cells.itemsize % VECTOR  # lines begin on cache lines
        lines = cells[first : first + slots * width].reshape(slots, width)
        lines[: len(columns), :rows], lines[: len(columns), rows:] = program.matrix[columns], 0
        tableau = Tableau(
            lines=lines,
            others=np.append(columns, np.full(slots - len(columns), EMPTY)),
            reduced=np.zeros(slots),
            line_norms=np.zeros(slots),
            basic=self._columns + np.arange(rows),
            values=np.zeros(rows),
            place_norms=np.zeros(rows),
            counts=self._counts,
        )
        at_upper = np.isinf(program.lower) | ((basis.rows == AT_UPPER) & np.isfinite(program.upper))
        self._variables.values[self._columns :] = np.where(at_upper, program.upper, program.lower)
        pivoting.invert(tableau, basis.rows != BASIC)
        return tableau

    def _optimise(self, tableau: Tableau) -> Floats | None:
        """Return optimal duals, if the passes reach them."""
        variables, values = self._variables, tableau.values
        duals, reduced, is_best = self._price(tableau)
        is_feasible = self._evaluate(tableau)
        for noise in NOISES:
            if not is_feasible:
                reduced[0] = np.inf if 0 in tableau.basic else -np.finfo(float).max
                self._admit(tableau, reduced, WIDER * self._spare)
                pivoting.find_values(tableau, variables)
                self._run(partial(pivoting.dual, tableau, variables, noise * self._uneven))
                duals, reduced, is_best = self._price(tableau)
            lower, upper = variables.lower[tableau.basic], variables.upper[tableau.basic]
            room = noise * self._uneven[: self._rows] * (lower < upper)
            values[:] = values.clip(lower + room, upper - room)
            while not is_best:
                self._admit(tableau, reduced, self._spare)
                self._run(partial(pivoting.primal, tableau, variables))
                duals, reduced, is_best = self._price(tableau)
            if is_feasible := self._evaluate(tableau):
                return duals
        return None

    def _evaluate(self, tableau: Tableau) -> bool:
        """Give the basic variables their true values; return whether those are feasible."""
        variables, values, basic = self._variables, tableau.values, tableau.basic
        pivoting.find_values(tableau, variables)
        excess = np.maximum(variables.lower[basic] - values, values - variables.upper[basic])
        return bool(excess.max() <= FEASIBLE)

    def _price(self, tableau: Tableau) -> tuple[Floats, Floats, bool]:
        """Return the duals, the reduced costs of columns that may enter, and whether none will."""
        program, variables, basic = self._program, self._variables, tableau.basic
        pivoting.find_reduced_costs(tableau, variables.costs, variables.costs[basic])
        slots = np.flatnonzero(tableau.others >= self._columns)
        rows, duals = tableau.others[slots], np.zeros(self._rows)
        duals[rows - self._columns] = tableau.reduced[slots]
        reduced = reduced_costs(program.costs, program.matrix, duals)
        reduced[self._barred] = reduced[basic[basic < self._columns]] = np.inf
        self._pricings += 1
        at = variables.values[rows]
        ways = 1.0 * (at < variables.upper[rows]) - (at > variables.lower[rows])
        slope = (ways * tableau.reduced[slots]).min(initial=reduced.min())
        return duals, reduced, bool(slope >= -DUAL_TOLERANCE)

    def _admit(self, tableau: Tableau, reduced: Floats, count: int) -> None:
        wanted, costs = np.zeros(self._columns, np.bool_), self._variables.costs
        wanted[least(reduced, count)] = True
        pivoting.admit(tableau, self._program.matrix, wanted, np.empty(self._rows, np.int64))
        pivoting.find_reduced_costs(tableau, costs, costs[tableau.basic])

    def _run(self, method: Callable[[int], int]) -> None:
        """Pivot until the slots have no more to give. It is a fault if they give nothing."""
        status, before = pivoting.PAUSED, self._counts[0]
        while status == pivoting.PAUSED and self._counts[0] < 1000 + PIVOTS_PER_ROW * self._rows:
            status = method(PIVOTS_PER_CALL)
            self._poll()
        if status != pivoting.OPTIMAL or self._counts[0] == before:
            raise NumericalError("the dense simplex method is stuck")

    def _solution(self, tableau: Tableau) -> tuple[Floats, Basis]:
        """Return the values of all variables, and the basis."""
        program, values = self._program, self._variables.values.copy()
        is_basic = np.zeros(len(values), np.bool_)
        is_basic[tableau.basic], values[tableau.basic] = True, tableau.values
        sums = values[self._columns :]
        rows = np.where((sums == program.upper) & (sums > program.lower), AT_UPPER, AT_LOWER)
        rows[is_basic[self._columns :]] = BASIC
        return values, Basis(is_basic[: self._columns], rows.astype(np.int8))

    def _is_accurate(self, values: Floats, duals: Floats, basis: Basis) -> bool:
        """Whether the columns give the rows their sums, and the duals the basic ones' costs."""
        program, basic = self._program, np.flatnonzero(basis.columns)
        matrix = program.matrix[basic]
        sums = np.einsum("c,cr->r", values[basic], matrix)
        reduced = reduced_costs(program.costs[basic], matrix, duals)
        return bool(
            np.abs(sums - values[self._columns :]).max() <= RESIDUAL
            and np.abs(reduced).max(initial=0) <= DUAL_TOLERANCE
        )
