"""The default LP engine: OR-Tools' GLOP, through MathOpt, which takes a starting basis."""

import time
from typing import Any

import numpy as np
from ortools.glop.parameters_pb2 import GlopParameters
from ortools.math_opt import parameters_pb2, result_pb2, solution_pb2
from ortools.util.python.solve_interrupter import SolveInterrupter

from master.engines.mathopt import run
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
# GLOP stops a little before its time is up, and may then name no limit.
EARLY_SECONDS = 0.1


def solve_with_glop(
    program: Program,
    basis: Basis,
    dual: bool,
    seconds: float,
    interrupter: SolveInterrupter | None = None,
) -> Vertex | None:
    """Solve from a basis; see `Engine`."""
    model = model_proto(program)
    attempts = [(FAST | {"use_dual_simplex": dual}, _start(program, basis))]
    attempts += [(retry, None) for retry in RETRIES]
    for settings, start in attempts:
        parameters = parameters_pb2.SolveParametersProto(
            glop=GlopParameters(**settings),
            iteration_limit=1000 + PIVOTS_PER_LINE * sum(program.matrix.shape),
        )
        began = time.perf_counter()
        result = run(
            model, parameters_pb2.SOLVER_TYPE_GLOP, parameters, seconds, interrupter, start
        )
        spent = time.perf_counter() - began
        seconds -= spent
        if result is None:
            continue
        reason, limit = result.termination.reason, result.termination.limit
        if reason == result_pb2.TERMINATION_REASON_OPTIMAL and result.solutions[0].HasField(
            "basis"
        ):
            return _vertex(result)
        if reason == result_pb2.TERMINATION_REASON_INFEASIBLE:
            return None
        early = max(EARLY_SECONDS, spent) if limit == result_pb2.LIMIT_UNDETERMINED else 0
        interrupted = interrupter is not None and interrupter.interrupted
        if limit == result_pb2.LIMIT_TIME or seconds <= early or interrupted:
            raise TimeoutError
    raise NumericalError("GLOP failed with every setting")


def _start(program: Program, basis: Basis) -> Any:
    start = solution_pb2.BasisProto()
    columns = np.where(basis.columns, BASIC, np.where(program.limits == 0, FIXED, AT_LOWER))
    rows = np.where((basis.rows != BASIC) & (program.lower == program.upper), FIXED, basis.rows)
    fill(start.variable_status, ids=np.arange(len(columns)), values=columns)
    fill(start.constraint_status, ids=np.arange(len(rows)), values=rows)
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
