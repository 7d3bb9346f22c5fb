"""The one place that asks which kind of problem is being solved."""

from bpc.formulations.multi_trip import MultiTripModel
from bpc.formulations.routing import RoutingModel
from bpc.formulations.tamping import TampingModel
from bpc.formulations.two_echelon import TwoEchelonModel
from bpc.problems import Problem, TampingProblem, TwoEchelonProblem


def model_of(problem: Problem) -> RoutingModel | MultiTripModel | TampingModel | TwoEchelonModel:
    """Return the model of a built-in problem."""
    if isinstance(problem, TwoEchelonProblem):
        return TwoEchelonModel(problem)
    if isinstance(problem, TampingProblem):
        return TampingModel(problem)
    return MultiTripModel(problem) if problem.multi_trip else RoutingModel(problem)
