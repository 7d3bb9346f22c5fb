"""The one place that asks which kind of problem is being solved."""

from bpc.problems import Problem, TampingProblem, TwoEchelonProblem
from bpc.problems.multi_trip.model import MultiTripModel
from bpc.problems.routing.model.model import RoutingModel
from bpc.problems.tamping.model import TampingModel
from bpc.problems.two_echelon.model import TwoEchelonModel


def model_of(problem: Problem) -> RoutingModel | MultiTripModel | TampingModel | TwoEchelonModel:
    """Return the model of a built-in problem."""
    if isinstance(problem, TwoEchelonProblem):
        return TwoEchelonModel(problem)
    if isinstance(problem, TampingProblem):
        return TampingModel(problem)
    return MultiTripModel(problem) if problem.multi_trip else RoutingModel(problem)
