"""Estimates what one more row adds to a solved LP's value, far faster than an engine could."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from master.columns import Floats
from master.engines.program import AT_UPPER, BASIC, Basis, NumericalError, Program, reduced_costs
from master.master import Master
from master.rows import Matrix, Row
from master.sifting import Sifter
from master.tableau import (
    Point,
    Singles,
    dual_simplex,
    exchange_all,
    subtract_products,
)

COLUMNS, COLUMNS_PER_ROW = 600, 3


def pivot(
    tableau: Singles, point: Point, most: int, room: float, sifter: Sifter
) -> tuple[float, Singles, Singles]:
    """Move a point by the dual simplex method; return the gain, and the pivots' two factors."""
    lefts, rights = (np.empty((most, size), np.float32) for size in tableau.shape)
    gain, pivots = dual_simplex(tableau, point, lefts, rights, room)
    sifter.work += 100_000 + sum(tableau.shape) * pivots * (64 + pivots) // 22
    return gain, lefts[:pivots], rights[:pivots]


class Probe:
    """The tableau of an optimal basis. It proves nothing: pivots are few, and rounding is coarse.

    Gains are in costs times `unit`, and the work goes to the sifter's account.
    """

    def __init__(
        self, program: Program, basis: Basis, duals: Floats, unit: float, sifter: Sifter
    ) -> None:
        self._unit, self._sifter, (is_basic, status) = unit, sifter, basis
        self._basic, self._others = np.flatnonzero(is_basic), np.flatnonzero(~is_basic)
        inverse = program.matrix[self._basic].astype(np.float64)
        self._places = places = np.empty_like(self._basic)
        if not exchange_all(inverse, status != BASIC, places):
            raise NumericalError("the basis is singular")
        at_upper = status[places] == AT_UPPER
        sides = np.where(at_upper, program.upper[places], program.lower[places])
        values = np.einsum("t,ti->i", sides, inverse)
        self._values = values[places]

        # The non-basic variables are the other columns, and the tight rows that can become slack.
        spans = (program.upper - program.lower)[places]
        loose, others = spans > 0, program.matrix[self._others]
        moves = np.pad(inverse.astype(np.float32), ((0, 0), (0, 1)))
        by_column = np.zeros((len(others) + loose.sum(), len(status) + 1), np.float32)
        by_column[: len(others), :-1] = others * (status == BASIC)
        subtract_products(by_column, others.take(places, axis=1), moves)
        by_column[len(others) :] = moves[loose]
        self.tableau = np.ascontiguousarray(by_column.T)

        below, above = np.append(values - program.lower, 0), np.append(program.upper - values, 0)
        below[places], above[places] = self._values, program.limits[self._basic] - self._values
        reduced = reduced_costs(program.costs[self._others], others, duals)
        spans = np.concatenate([program.limits[self._others], spans[loose]])
        point = (
            below,
            above,
            1 + np.einsum("ji,ji->i", by_column, by_column),
            np.abs(np.concatenate([reduced, duals[places[loose]]])).clip(max=1e20),
            np.concatenate([np.ones(len(others)), 1 - 2 * at_upper[loose]]) * (spans > 0),
            spans,
        )
        cells = len(status) * (len(places) ** 2 + int(np.count_nonzero(others)))
        basic = len(is_basic) + np.arange(len(status) + 1)
        others = np.append(self._others, basic[places[loose]])
        basic[places] = self._basic
        self.point = Point._make([*(part.astype(np.float32) for part in point), basic, others])
        self._sifter.work += 500_000 + cells // 5

    def gains(
        self, block: Matrix, lower: Floats, upper: Floats, enough: float, most_pivots: int
    ) -> Floats:
        """Return the gain, up to `enough`, from each row of a block of shape (columns, rows)."""
        by_row = self.tableau
        sums = np.einsum("c,cr->r", self._values, block[self._basic])
        gains, room = np.empty(len(lower)), enough / self._unit
        for row, line in enumerate(self._lines(block)):
            by_row[-1], point = line, self.point.copy()
            point.below[-1], point.above[-1] = sums[row] - lower[row], upper[row] - sums[row]
            gains[row] = pivot(by_row, point, most_pivots, room, self._sifter)[0]
        return np.fmin(gains * self._unit, enough)

    def _lines(self, block: Matrix) -> Singles:
        """Return the tableau's row for each new row of the LP."""
        by_row = self.tableau
        lines = np.zeros((block.shape[1], by_row.shape[1]), np.float32)
        lines[:, : len(self._others)] = block[self._others].T
        factors = np.zeros((len(lines), len(by_row) - 1), np.float32)
        factors[:, self._places] = -block[self._basic].T
        subtract_products(lines, factors, by_row[:-1])
        return lines


class MasterProbe:
    """A probe of a master's last solution, over its `columns` of least reduced cost."""

    def __init__(self, solved: Master) -> None:
        self._master = master = solved.copy()
        master.keep_cheapest(COLUMNS + COLUMNS_PER_ROW * len(master.lower))
        self.columns, duals = master.columns, master.duals / master.unit
        self._probe = Probe(master.program(), master.basis, duals, master.unit, master.sifter)

    def with_rows(self, rows: Sequence[Row], enough: float, pivots: int) -> Floats:
        """Return the gain, up to `enough`, from each row by itself."""
        table = self._master.table_of(rows)
        return self._probe.gains(
            self._master.block(table), table.lower, table.upper, enough, pivots
        )

    def without_routes(self, banned: NDArray[np.bool_], enough: float, pivots: int) -> float:
        """Return the gain, up to `enough`, from banning the routes in a mask over `columns`."""
        block = np.pad(banned, (len(self._master.basis.columns) - len(banned), 0))
        limits = np.array([-np.inf]), np.zeros(1)
        return float(self._probe.gains(block[:, None].astype(np.int16), *limits, enough, pivots)[0])
