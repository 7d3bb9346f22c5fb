"""Exact vehicle routing by branch-cut-and-price."""

from typing import TYPE_CHECKING

from bpc.lazy import on_demand
from bpc.version import __version__ as __version__

if TYPE_CHECKING:
    from bpc.checking.verdict import Verdict
    from bpc.errors import InputError
    from bpc.kinds.problem import Problem
    from bpc.parameters import Parameters
    from bpc.problems.arc_routing.problem import ArcRoutingProblem
    from bpc.problems.arc_routing.vehicles import VehicleClass
    from bpc.problems.dial_a_ride.problem import DialARideProblem
    from bpc.problems.inventory.problem import InventoryProblem
    from bpc.problems.periodic.problem import PeriodicProblem
    from bpc.problems.routing.customers import Request
    from bpc.problems.routing.locks import Lock
    from bpc.problems.routing.problem import RoutingProblem
    from bpc.problems.routing.tables.reading import from_tables
    from bpc.problems.routing.vehicles import Break, VehicleType
    from bpc.problems.stochastic.problem import StochasticProblem
    from bpc.problems.tamping.calendar import Calendar
    from bpc.problems.tamping.plans.csv_file import plan_csv
    from bpc.problems.tamping.problem import TampingProblem
    from bpc.problems.tamping.work import Job, Machine
    from bpc.problems.two_echelon.problem import TwoEchelonProblem
    from bpc.reading import read
    from bpc.result import Progress, Result, Route, ScheduledJob
    from bpc.solutions import check, plan_rows, read_solution, write_solution
    from bpc.solver import solve

__all__ = [
    "ArcRoutingProblem",
    "Break",
    "Calendar",
    "DialARideProblem",
    "InputError",
    "InventoryProblem",
    "Job",
    "Lock",
    "Machine",
    "Parameters",
    "PeriodicProblem",
    "Problem",
    "Progress",
    "Request",
    "Result",
    "Route",
    "RoutingProblem",
    "ScheduledJob",
    "StochasticProblem",
    "TampingProblem",
    "TwoEchelonProblem",
    "VehicleClass",
    "VehicleType",
    "Verdict",
    "check",
    "from_tables",
    "plan_csv",
    "plan_rows",
    "read",
    "read_solution",
    "solve",
    "write_solution",
]

__getattr__, __dir__ = on_demand(__name__)
