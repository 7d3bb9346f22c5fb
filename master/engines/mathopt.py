"""Calls MathOpt's solvers with messages: directly, or else through its public interface.

The direct call is private to OR-Tools. The public one makes a Python object of every variable and
row, which costs more than solving a small master.
"""

import datetime
import math
from importlib import import_module
from typing import Any

from ortools.math_opt import callback_pb2, model_parameters_pb2, parameters_pb2
from ortools.util.python.solve_interrupter import SolveInterrupter

try:
    solver: Any = import_module("ortools.math_opt.core.python.solver")
except ImportError:
    solver = None


def run(
    model: Any,
    solver_type: Any,
    parameters: Any,
    seconds: float,
    interrupter: SolveInterrupter | None,
    basis: Any = None,
) -> Any:
    """Return a solver's `SolveResultProto`, or None if it reports an internal failure."""
    global solver
    if seconds < math.inf:
        parameters.time_limit.FromTimedelta(datetime.timedelta(seconds=min(max(seconds, 0), 1e9)))
    if solver is not None:
        try:
            return _run_directly(model, solver_type, parameters, interrupter, basis)
        except (AttributeError, TypeError):  # the call has changed
            solver = None
        except Exception as error:
            # The class lives in an extension module that OR-Tools does not export.
            if type(error).__name__ == "StatusNotOk":
                return None
    return _run_publicly(model, solver_type, parameters, interrupter, basis)


def _run_directly(
    model: Any, solver_type: Any, parameters: Any, interrupter: SolveInterrupter | None, basis: Any
) -> Any:
    initializer = parameters_pb2.SolverInitializerProto()
    start = model_parameters_pb2.ModelSolveParametersProto(initial_basis=basis)
    callbacks = callback_pb2.CallbackRegistrationProto()
    stop = None if interrupter is None else interrupter.pybind_interrupter
    return solver.solve(
        model, solver_type, initializer, parameters, start, None, callbacks, None, stop
    )


def _run_publicly(
    model: Any, solver_type: Any, parameters: Any, interrupter: SolveInterrupter | None, basis: Any
) -> Any:
    from ortools.math_opt.python import mathopt

    settings = {field.name: value for field, value in parameters.ListFields()}
    if "time_limit" in settings:
        settings["time_limit"] = parameters.time_limit.ToTimedelta()
    try:
        objects = mathopt.Model.from_model_proto(model)
        start = None if basis is None else mathopt.parse_basis(basis, objects)
        return mathopt.solve(
            objects,
            mathopt.SolverType(solver_type),
            params=mathopt.SolveParameters(**settings),
            model_params=mathopt.ModelSolveParameters(initial_basis=start),
            interrupter=interrupter,
        ).to_proto()
    # Some versions fail with an AttributeError while they turn a status into one of the others.
    except (AssertionError, AttributeError, RuntimeError, ValueError):
        return None
