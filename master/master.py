"""The set-partitioning master."""

import copy
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from master.columns import Columns, Floats
from master.engines.program import BASIC, Basis, Program, least, reduced_costs
from master.items import Items
from master.rows import Matrix, Row, RowTable
from master.sifting import Sifter, with_right_signs
from master.sums import SumRow, Variable

ZERO = 1e-7
MAX_UNITS = 1e8  # in a route's cost; beyond this the engine's tolerances drown in rounding errors
WHOLE = 1e-6  # this near to a whole number counts as one


class Solution(NamedTuple):
    """An optimum over the master's columns."""

    value: float
    duals: Floats
    routes: Columns  # those in use
    amounts: Floats
    artificial: float  # how much the artificial columns are used
    values: Floats  # of the variables
    omitted: Floats  # how much each item is left out, after a 0
    integral: bool  # whether routes and values are a solution of the problem

    @property
    def whole_routes(self) -> Columns:
        """The routes of an integral solution. One that serves no item may be there twice."""
        copies = np.rint(self.amounts).astype(np.int64)
        return self.routes[np.repeat(np.arange(len(copies)), copies)]


class Master:
    """A pool of routes, the rows over them, and the last basis.

    Rows come in this order: one for each item, one for each fleet, then cuts and branching
    decisions. Artificial columns precede the routes: column 0 satisfies all rows by itself, and two
    for each item keep its dual within a box. Then come the formulation's variables, and one more
    for each item that may be left out. Arrays are replaced and never changed in place, so `copy` is
    cheap.

    Parameters
    ----------
    items
        What the routes cover.
    fleet_bounds
        The least and the most routes of each fleet.
    unit
        Costs are divided by this for the engine, whose tolerances are absolute.
    penalty
        The cost of an artificial column while there is no box.
    variables
        Their upper bounds become rows only when they are needed; see `exceeded_bounds`.
    optional
        The items that may be left out, with their costs.
    base_cost
        What every solution costs beside its routes and variables.
    """

    def __init__(
        self,
        items: Items,
        fleet_bounds: Sequence[tuple[int, int]],
        unit: float,
        penalty: float,
        sifter: Sifter,
        variables: Sequence[Variable] = (),
        optional: Mapping[int, float] | None = None,
        base_cost: float = 0.0,
    ) -> None:
        self.items, self.unit, self.penalty, self.sifter = items, unit, penalty, sifter
        self.base_cost, self._own_variables = base_cost, len(variables)
        self._optional = np.array(list(optional or ()), np.int64)
        omissions = (Variable(cost, 1, integer=True) for cost in (optional or {}).values())
        variables = [*variables, *omissions]
        self.fleet_bounds = np.array(fleet_bounds, np.float64)
        count = items.count
        self.cover_rows = slice(count)
        self.fleet_rows = slice(count, count + len(fleet_bounds))
        self.added_rows = slice(self.fleet_rows.stop, None)
        self.box: tuple[Floats, Floats] | None = None
        self.columns = Columns.joined([])
        self.rows: tuple[Row, ...] = ()
        self._table: RowTable | None = None
        self.lower = np.concatenate([np.ones(count), self.fleet_bounds[:, 0]])
        self.upper = np.concatenate([np.ones(count), self.fleet_bounds[:, 1]])
        self.duals = np.zeros(len(self.lower))
        self.centre: Floats | None = None  # the best duals known, for stabilisation
        self._artificials = 1 + 2 * count
        self._variables = slice(self._artificials, self._artificials + len(variables))
        self._first_route = self._variables.stop
        self._variable_costs = np.array([variable.cost for variable in variables], np.float64)
        self.variable_limits = np.array([variable.upper for variable in variables], np.float64)
        self._integer = np.array([variable.integer for variable in variables], np.bool_)
        self.variable_limits[self._integer] = np.floor(self.variable_limits[self._integer])
        unused = np.zeros((self._own_variables, len(self.lower)), np.int16)
        identity = np.eye(count, len(self.lower), dtype=np.int16)
        self._matrix: Matrix = np.vstack(
            [self.lower.astype(np.int16), identity, -identity, unused, identity[self._optional - 1]]
        )
        self.basis = Basis(
            np.zeros(self._first_route, np.bool_), np.full(len(self.lower), BASIC, np.int8)
        )
        # Banned routes are held at zero until they leave the basis.
        self._banned = np.zeros(0, np.bool_)
        self._dual_feasible = False
        if (earning := self._variable_costs[: self._own_variables] < 0).any():
            self.add_rows(self._bound_rows(earning))

    def copy(self) -> "Master":
        """Return a master that starts as this one is, and changes independently."""
        twin = copy.copy(self)
        twin._table = None  # large, and quick to rebuild
        return twin

    @property
    def table(self) -> RowTable:
        """The cuts and branching decisions of `rows`, stacked."""
        if self._table is None:
            self._table = RowTable(self.rows, self.items)
        return self._table

    def coefficients(self, columns: Columns) -> Matrix:
        """Return the coefficients of routes in all rows. A second visit counts again."""
        matrix: Matrix = np.zeros((len(columns), len(self.lower)), self.table.dtype)
        matrix[:, self.cover_rows] = self.items.served(columns)
        matrix[np.arange(len(columns)), self.fleet_rows.start + columns.fleets] = 1
        matrix[:, self.added_rows] = self.table.coefficients(columns)
        return matrix

    def activity(self, columns: Columns, values: Floats) -> Floats:
        """Return each row's sum in a whole solution, which leaves out what it does not serve."""
        sums = self.coefficients(columns).sum(axis=0, dtype=np.float64)
        return (
            sums + np.append(values, 1 - sums[self._optional - 1]) @ self._matrix[self._variables]
        )

    def add_columns(self, columns: Columns, matrix: Matrix | None = None) -> None:
        """Add routes that the master does not hold yet."""
        if not len(columns):
            return
        matrix = self.coefficients(columns) if matrix is None else matrix
        fresh = np.zeros(len(columns), np.bool_)
        self.columns = Columns.joined([self.columns, columns])
        self._matrix = np.vstack([self._matrix, matrix])
        self._banned = np.concatenate([self._banned, fresh])
        self.basis = self.basis._replace(columns=np.concatenate([self.basis.columns, fresh]))
        self._dual_feasible = False

    def lacks(self, columns: Columns) -> NDArray[np.bool_]:
        """Tell which routes the master does not hold."""
        return ~columns.among(self.columns.keys[~self._banned])

    def ban(self, columns: NDArray[np.bool_]) -> None:
        """Remove the routes marked in a mask over `self.columns`."""
        self._banned = self._banned | columns
        keep = ~self._banned | self.basis.columns[self._first_route :]
        if not keep.all():
            everything = np.concatenate([np.ones(self._first_route, np.bool_), keep])
            self.columns, self._banned = self.columns[keep], self._banned[keep]
            self._matrix = self._matrix[everything]
            self.basis = self.basis._replace(columns=self.basis.columns[everything])

    def keep_cheapest(self, count: int) -> None:
        """Shrink the pool to the basis and `count` routes of least reduced cost."""
        if len(self.columns) > count:
            dear = ~self.basis.columns[self._first_route :]
            dear[least(self.reduced_costs(self.duals), count)] = False
            self.ban(dear)

    def table_of(self, rows: Sequence[Row]) -> RowTable:
        """Return rows stacked, or raise if one does not fit the formulation."""
        for row in rows:
            if isinstance(row, SumRow):
                row.require_fit(len(self.fleet_bounds), self.items.vertices, self._own_variables)
        return RowTable(rows, self.items)

    def block(self, table: RowTable) -> Matrix:
        """Return the coefficients of all columns, not only the routes, in further rows."""
        block: Matrix = np.zeros((len(self._matrix), len(table.rows)), table.dtype)
        block[self._variables] = table.variable_coefficients(self._own_variables, self._optional)
        block[0] = np.clip(0, table.lower, table.upper)
        block[self._first_route :] = table.coefficients(self.columns)
        return block

    def add_rows(self, rows: Sequence[Row]) -> None:
        """Add cuts or branching decisions."""
        table = self.table_of(rows)
        self._matrix = np.hstack([self._matrix, self.block(table)])
        self.rows, self._table = (*self.rows, *rows), None
        self.lower = np.concatenate([self.lower, table.lower])
        self.upper = np.concatenate([self.upper, table.upper])
        self.duals = np.concatenate([self.duals, np.zeros(len(rows))])
        if self.centre is not None:
            self.centre = np.concatenate([self.centre, np.zeros(len(rows))])
        statuses = np.concatenate([self.basis.rows, np.full(len(rows), BASIC, np.int8)])
        self.basis = self.basis._replace(rows=statuses)

    def drop_slack_cuts(self) -> None:
        """Remove the cuts whose slack is basic."""
        slack = self.basis.rows[self.added_rows] == BASIC
        stay = ~(slack & np.array([row.removable for row in self.rows], np.bool_))
        keep = np.concatenate([np.ones(self.added_rows.start, np.bool_), stay])
        self.rows, self._table = tuple(self.rows[row] for row in np.flatnonzero(stay)), None
        self._matrix = self._matrix.compress(keep, axis=1)
        self.lower, self.upper, self.duals = self.lower[keep], self.upper[keep], self.duals[keep]
        self.centre = None if self.centre is None else self.centre[keep]
        self.basis = self.basis._replace(rows=self.basis.rows[keep])

    def reduced_costs(self, duals: Floats) -> Floats:
        """Return the reduced cost of each route in the pool; infinite if it is banned."""
        costs = np.where(self._banned, np.inf, self.columns.costs)
        return reduced_costs(costs, self._matrix[self._first_route :], duals)

    def variable_terms(self, duals: Floats, phase_one: bool = False) -> Floats:
        """Return the least that each variable can add to the Lagrangian function."""
        if not len(self._integer):
            return self._variable_costs
        costs = self._variable_costs * (not phase_one)
        reduced = reduced_costs(costs, self._matrix[self._variables], duals)
        return self.variable_limits * np.minimum(reduced, 0)

    def exceeded_bounds(self, solution: Solution) -> list[SumRow]:
        """Return the upper bounds of variables that a solution breaks, as rows to add."""
        return self._bound_rows(self._exceeded(solution.values))

    def outbid(self, feasible: Solution) -> None:
        """Raise the cost of the artificial columns, to well above that of a solution."""
        values = np.append(feasible.values, feasible.omitted[self._optional])
        cost = float(np.abs(feasible.routes.costs) @ feasible.amounts)
        cost += float(np.abs(self._variable_costs) @ values)
        self.penalty = max(10 * self.penalty, 2 * cost)
        # A master that was scaled with no solution at hand may be far off.
        self.unit = max(self.unit, cost / MAX_UNITS)

    def program(self, phase_one: bool = False) -> Program:
        """Return the LP over the pool. In phase one only the artificial columns cost anything."""
        count = self.items.count
        if phase_one:
            free = np.zeros(len(self._integer) + len(self.columns))
            costs = np.concatenate([[count], np.ones(2 * count), free])
        else:
            low, high = self.box or np.outer([-1, 1], np.full(count, self.penalty))
            # Column 0 caps the sum of the duals, which must leave room for the box.
            whole_cost = max(self.penalty, 2 * low.sum())
            paid = self._variable_costs, self.columns.costs
            costs = np.concatenate([[whole_cost], high, -low, *paid]) / self.unit
        limits = np.concatenate(
            [np.full(self._first_route, np.inf), np.where(self._banned, 0, np.inf)]
        )
        return Program(costs, limits, self._matrix, self.lower, self.upper)

    def solve(self, phase_one: bool = False) -> Solution:
        """Solve `program`."""
        program, unit = self.program(phase_one), 1.0 if phase_one else self.unit
        dual = self._dual_feasible and not phase_one and self.box is None
        vertex = self.sifter.solve_master(program, self.basis, self.duals / unit, dual)

        self.basis, self._dual_feasible = vertex.basis, not phase_one and self.box is None
        self.duals = unit * with_right_signs(program, vertex.duals)
        amounts = vertex.values[self._first_route :]
        used = np.flatnonzero(amounts > ZERO)
        artificial = float(np.abs(vertex.values[: self._artificials]).sum())
        value = unit * float(program.costs @ vertex.values) + self.base_cost * (not phase_one)
        values, omitted = vertex.values[self._variables], np.zeros(self.items.count + 1)
        whole = np.concatenate([amounts[used], values[self._integer]])
        values, omitted[self._optional] = np.split(values, [self._own_variables])
        integral = artificial <= ZERO and bool((np.abs(whole - np.rint(whole)) < WHOLE).all())
        integral = integral and not self._exceeded(values).any()
        routes = self.columns[used], amounts[used]
        return Solution(value, self.duals, *routes, artificial, values, omitted, integral)

    def integer_program(self, columns: Columns) -> tuple[Program, NDArray[np.bool_]]:
        """Return the program over these routes and then the variables, and which are integer.

        Its costs are in the engine's unit, and without the base cost.
        """
        routes = np.ones(len(columns), np.bool_)
        program = Program(
            np.concatenate([columns.costs, self._variable_costs]) / self.unit,
            np.concatenate([routes, self.variable_limits]),
            np.vstack([self.coefficients(columns), self._matrix[self._variables]]),
            self.lower,
            self.upper,
        )
        return program, np.concatenate([routes, self._integer])

    @property
    def unusable(self) -> NDArray[np.bool_]:
        """Which columns of `program` no solution has: artificial ones, and banned routes."""
        return np.append(np.arange(self._first_route) < self._artificials, self._banned)

    def routes_at(self, columns: NDArray[np.int64]) -> Columns:
        """Return the routes among some columns of `program`."""
        return self.columns[columns[columns >= self._first_route] - self._first_route]

    def whole_sums(self) -> tuple[Matrix, Floats]:
        """Return the numbers of routes and the integer variables as rows, and their limits."""
        counts, own = self._matrix[:, self.fleet_rows], self._integer[: self._own_variables]
        if counts.shape[1] > 1:
            counts = np.column_stack([counts, counts.sum(axis=1, dtype=counts.dtype)])
        variables = np.flatnonzero(own)
        chosen = np.arange(len(counts))[:, None] == self._artificials + variables
        limits = np.append(np.full(counts.shape[1], np.inf), self.variable_limits[variables])
        return np.hstack([counts, chosen]), limits

    def _exceeded(self, values: Floats) -> NDArray[np.bool_]:
        return values > self.variable_limits[: len(values)] * (1 + ZERO) + WHOLE

    def _bound_rows(self, variables: NDArray[np.bool_]) -> list[SumRow]:
        return [
            SumRow(variables={index: 1}, upper=self.variable_limits[index], removable=False)
            for index in np.flatnonzero(variables).tolist()
        ]
