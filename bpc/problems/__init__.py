"""Problems: immutable, validated data in the user's terms."""

from bpc.problems.customers import Request
from bpc.problems.routing import RoutingProblem
from bpc.problems.tamping import Job, Machine, TampingProblem
from bpc.problems.two_echelon import TwoEchelonProblem
from bpc.problems.vehicles import VehicleType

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
