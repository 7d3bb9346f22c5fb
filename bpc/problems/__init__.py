"""Problems: immutable, validated data in the user's terms."""

from bpc.problems.routing.customers import Request
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.vehicles import VehicleType
from bpc.problems.tamping.problem import Job, Machine, TampingProblem
from bpc.problems.two_echelon.problem import TwoEchelonProblem

Problem = RoutingProblem | TampingProblem | TwoEchelonProblem

__all__ = [
    "Job",
    "Machine",
    "Problem",
    "Request",
    "RoutingProblem",
    "TampingProblem",
    "TwoEchelonProblem",
    "VehicleType",
]
