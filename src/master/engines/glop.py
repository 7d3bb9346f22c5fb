"""The default LP engine: OR-Tools' GLOP, through MathOpt, which takes a starting basis."""

import datetime
from typing import Any

import numpy as np
from ortools.glop.parameters_pb2 import GlopParameters
from ortools.math_opt import callback_pb2, model_parameters_pb2, parameters_pb2, result_pb2
from ortools.math_opt.core.python import solver

from master.engines.program import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    Basis,
    NumericalError,
    Program,
    Vertex,
)
from master.engines.protos import fill, floats, model_proto

FIXED = 4
# Presolve would discard the basis, and scaling only adds pivots on a matrix of small integers.
FAST = {
    "use_preprocessing": False,
    "use_scaling": False,
    "provide_strong_optimal_guarantee": False,
    # The estimate is so loose that sound bases of a few hundred rows exceed the default, and GLOP
    # then starts from scratch.
    "initial_condition_number_threshold": 1e300,
}
# Tried in turn, from scratch, when GLOP answers ABNORMAL or IMPRECISE or cycles.
RETRIES: tuple[dict[str, Any], ...] = (
    {"use_preprocessing": False, "use_dual_simplex": True, "perturb_costs_in_dual_simplex": True},
    {"use_preprocessing": False, "change_status_to_imprecise": False, "random_seed": 2},
    {"change_status_to_imprecise": False},
)
PIVOTS_PER_LINE = 30


def solve_with_glop(program: Program, basis: Basis, dual: bool, seconds: float) -> Vertex | None:
    """Solve from a basis; see `Engine`."""
    model = model_proto(program)
    attempts = [(FAST | {"use_dual_simplex": dual}, _start(program, basis))]
    attempts += [(retry, model_parameters_pb2.ModelSolveParametersProto()) for retry in RETRIES]
    for settings, start in attempts:
        parameters = parameters_pb2.SolveParametersProto(
            glop=GlopParameters(**settings),
            iteration_limit=1000 + PIVOTS_PER_LINE * sum(program.matrix.shape),
        )
        result = run(model, parameters_pb2.SOLVER_TYPE_GLOP, parameters, start, seconds)
        if result is None:
            continue
        reason = result.termination.reason
        if reason == result_pb2.TERMINATION_REASON_OPTIMAL and result.solutions[0].HasField(
            "basis"
        ):
            return _vertex(result)
        if reason == result_pb2.TERMINATION_REASON_INFEASIBLE:
            return None
        if result.termination.limit == result_pb2.LIMIT_TIME:
            raise TimeoutError
        seconds -= result.solve_stats.solve_time.ToTimedelta().total_seconds()
        if seconds <= 0:
            raise TimeoutError
    raise NumericalError("GLOP failed with every setting")


def run(model: Any, solver_type: Any, parameters: Any, start: Any, seconds: float) -> Any:
    """Call one of MathOpt's solvers; return None if it reports an internal failure."""
    if seconds < np.inf:
        parameters.time_limit.FromTimedelta(datetime.timedelta(seconds=min(max(seconds, 0), 1e9)))
    initializer = parameters_pb2.SolverInitializerProto()
    callbacks = callback_pb2.CallbackRegistrationProto()
    try:
        return solver.solve(
            model, solver_type, initializer, parameters, start, None, callbacks, None, None
        )
    except Exception as error:
        # The class lives in an extension module that OR-Tools does not export.
        if type(error).__name__ == "StatusNotOk":
            return None
        raise


def _start(program: Program, basis: Basis) -> Any:
    start = model_parameters_pb2.ModelSolveParametersProto()
    columns = np.where(basis.columns, BASIC, np.where(program.limits == 0, FIXED, AT_LOWER))
    rows = np.where((basis.rows != BASIC) & (program.lower == program.upper), FIXED, basis.rows)
    fill(start.initial_basis.variable_status, ids=np.arange(len(columns)), values=columns)
    fill(start.initial_basis.constraint_status, ids=np.arange(len(rows)), values=rows)
    return start


def _vertex(result: Any) -> Vertex:
    solution = result.solutions[0]
    rows = np.array(solution.basis.constraint_status.values[:], np.int8)
    rows[(rows != BASIC) & (rows != AT_UPPER)] = AT_LOWER
    return Vertex(
        floats(solution.primal_solution.variable_values.values),
        floats(solution.dual_solution.dual_values.values),
        Basis(np.array(solution.basis.variable_status.values[:]) == BASIC, rows),
        result.solve_stats.simplex_iterations,
    )
