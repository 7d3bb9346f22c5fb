"""The optional LP engine: HiGHS, from the highspy package."""

from typing import Any

import highspy
import numpy as np
from ortools.util.python.solve_interrupter import SolveInterrupter

from master.engines.program import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    Basis,
    NumericalError,
    Program,
    Vertex,
    nonzeros,
)

Status = highspy.HighsBasisStatus
TO_HIGHS = {AT_LOWER: Status.kLower, AT_UPPER: Status.kUpper, BASIC: Status.kBasic}
DUAL_SIMPLEX, PRIMAL_SIMPLEX = 1, 4


def solve_with_highs(
    program: Program,
    basis: Basis,
    dual: bool,
    seconds: float,
    interrupter: SolveInterrupter | None = None,
) -> Vertex | None:
    """Solve from a basis, and from scratch if that fails; see `Engine`."""
    for warm in (True, False):
        highs = _loaded(program)
        highs.setOptionValue("time_limit", max(seconds, 1e-3))
        if interrupter is not None:
            highs.cbSimplexInterrupt += lambda event: event.interrupt(interrupter.interrupted)
        if warm:
            highs.setOptionValue("simplex_scale_strategy", 0)
            highs.setOptionValue("simplex_strategy", DUAL_SIMPLEX if dual else PRIMAL_SIMPLEX)
            start = highspy.HighsBasis()
            start.col_status = [
                Status.kBasic if b else Status.kLower for b in basis.columns.tolist()
            ]
            start.row_status = [TO_HIGHS[status] for status in basis.rows.tolist()]
            start.alien = False
            highs.setBasis(start)
        highs.run()
        status = highs.getModelStatus()
        if status == highspy.HighsModelStatus.kOptimal:
            return _vertex(highs, program)
        if status in (highspy.HighsModelStatus.kTimeLimit, highspy.HighsModelStatus.kInterrupt):
            raise TimeoutError
        if status == highspy.HighsModelStatus.kInfeasible and not warm:
            return None
    raise NumericalError("HiGHS failed with every setting")


def _loaded(program: Program) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("dual_feasibility_tolerance", 1e-8)
    columns, rows = program.matrix.shape
    column_index, row_index, values = nonzeros(program.matrix)
    starts = np.searchsorted(column_index, np.arange(columns)).astype(np.int32)
    none = np.zeros(0, np.int32)
    highs.addRows(rows, program.lower, program.upper, 0, none, none, np.zeros(0))
    highs.addCols(
        columns,
        program.costs,
        np.zeros(columns),
        program.limits,
        len(values),
        starts,
        row_index,
        values,
    )
    return highs


def _vertex(highs: Any, program: Program) -> Vertex:
    solution, (_, basic) = highs.getSolution(), highs.getBasicVariables()
    columns = np.zeros(len(program.costs), np.bool_)
    columns[basic[basic >= 0]] = True
    activity = np.array(solution.row_value)
    nearer_upper = program.upper - activity < activity - program.lower
    rows = np.where(nearer_upper, AT_UPPER, AT_LOWER).astype(np.int8)
    rows[-1 - basic[basic < 0]] = BASIC
    pivots = highs.getInfo().simplex_iteration_count
    return Vertex(
        np.array(solution.col_value), np.array(solution.row_dual), Basis(columns, rows), pivots
    )
