"""Exact vehicle routing by branch-cut-and-price."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bpc.checking.verdict import Verdict, check
from bpc.errors import InputError
from bpc.problems import (
    Job,
    Machine,
    Problem,
    Request,
    RoutingProblem,
    TampingProblem,
    TwoEchelonProblem,
    VehicleType,
)
from bpc.result import Progress, Result, Route, ScheduledJob

if TYPE_CHECKING:
    from bpc.files.solution import read_solution, write_solution
    from bpc.parameters import Parameters
    from bpc.problems.tamping.plan_csv import plan_csv
    from bpc.reading import read
    from bpc.solver import solve

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "Job",
    "Machine",
    "Parameters",
    "Problem",
    "Progress",
    "Request",
    "Result",
    "Route",
    "RoutingProblem",
    "ScheduledJob",
    "TampingProblem",
    "TwoEchelonProblem",
    "VehicleType",
    "Verdict",
    "check",
    "plan_csv",
    "read",
    "read_solution",
    "solve",
    "write_solution",
]

# Loaded on first use, so that reading and checking do not wait for numba and OR-Tools.
_LAZY = {
    "Parameters": "bpc.parameters",
    "plan_csv": "bpc.problems.tamping.plan_csv",
    "read": "bpc.reading",
    "read_solution": "bpc.files.solution",
    "solve": "bpc.solver",
    "write_solution": "bpc.files.solution",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'bpc' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
