"""Problems: immutable, validated data in the user's terms."""

from bpc.problems.routing import RoutingProblem
from bpc.problems.tamping import Job, Machine, TampingProblem

Problem = RoutingProblem | TampingProblem

__all__ = ["Job", "Machine", "Problem", "RoutingProblem", "TampingProblem"]
