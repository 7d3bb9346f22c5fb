"""Solves a master over a fixed set of routes in whole numbers, with OR-Tools' SCIP."""

import ctypes
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import ortools
from numpy.typing import NDArray
from ortools.math_opt import parameters_pb2
from ortools.util.python.solve_interrupter import SolveInterrupter

from master.columns import Floats
from master.engines.mathopt import run
from master.engines.program import Program
from master.engines.protos import floats, model_proto
from master.engines.waiting import polling


class IntegerOutcome(NamedTuple):
    """The values in the best solution found, and the work that it took."""

    values: Floats | None
    work: int


def solve_integer(
    program: Program,
    integer: NDArray[np.bool_],
    cutoff: float,
    node_limit: int,
    seconds: float,
    poll: Callable[[], None],
) -> IntegerOutcome:
    """Look for the cheapest solution that costs at most `cutoff`. `poll` may end it by raising."""
    parameters = parameters_pb2.SolveParametersProto(
        node_limit=node_limit, relative_gap_tolerance=0, absolute_gap_tolerance=0
    )
    if cutoff < np.inf:
        parameters.cutoff_limit = cutoff
    # The master's cuts are stronger than SCIP's, and its presolve and probing cost more than the
    # tree that they save.
    parameters.gscip.presolve = parameters.gscip.OFF
    parameters.gscip.separating = parameters.gscip.OFF
    parameters.gscip.heuristics = parameters.gscip.OFF
    parameters.gscip.bool_params["misc/catchctrlc"] = False
    parameters.gscip.bool_params["conflict/enable"] = False
    parameters.gscip.int_params["branching/pscost/priority"] = 100_000
    model = model_proto(program, integer)
    result = polling(partial(_run_scip, model, parameters, seconds), poll)
    if result is None:
        return IntegerOutcome(None, 0)

    values = None
    if result.solutions and result.solutions[0].HasField("primal_solution"):
        values = floats(result.solutions[0].primal_solution.variable_values.values)
        values = np.where(integer, np.rint(values), values)
    entries = len(model.linear_constraint_matrix.coefficients)
    return IntegerOutcome(values, entries * (1000 + 3 * result.solve_stats.simplex_iterations))


def _run_scip(model: Any, parameters: Any, seconds: float, interrupter: SolveInterrupter) -> Any:
    """Given an interrupter, SCIP obeys it, but prints a false error unless that is switched off."""
    solve = partial(run, model, parameters_pb2.SOLVER_TYPE_GSCIP, parameters, seconds)
    if (library := _scip_library()) is None:
        return solve(None)  # its limits end it, and the exit waits for that
    library.SCIPmessageSetErrorPrinting(None, None)
    try:
        return solve(interrupter)
    finally:
        library.SCIPmessageSetErrorPrintingDefault()


@cache
def _scip_library() -> ctypes.CDLL | None:
    for path in Path(ortools.__file__).parent.glob(".libs/libscip*"):
        with suppress(OSError):
            if hasattr(library := ctypes.CDLL(str(path)), "SCIPmessageSetErrorPrinting"):
                return library
    return None
