"""Multi-trip routing as a kind of problem. Its data, files and check are those of routing."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from bpc.framework import Kind, Problem, Result, Route
from bpc.framework.files import Notation
from bpc.problems.routing.kind import Routing
from bpc.problems.routing.notation import RoutingNotation
from bpc.problems.routing.problem import RoutingProblem

if TYPE_CHECKING:
    from bpc.framework import Model
    from bpc.framework.runs import Run


class MultiTrip(Routing):
    """Routing in which a vehicle drives several routes."""

    name, methods, outputs = "multi-trip", (), ()

    def owns(self, problem: Problem) -> bool:
        return isinstance(problem, RoutingProblem) and problem.multi_trip

    def model(self, problem: RoutingProblem) -> "Model":
        from bpc.problems.multi_trip.model import MultiTripModel

        return MultiTripModel(problem)

    def solve(self, problem: RoutingProblem, run: "Run") -> Result:
        from bpc.problems.multi_trip.searches import run_multi_trip

        return run_multi_trip(problem, run)

    def rows(self, problem: RoutingProblem, routes: Sequence[Route]) -> Iterable[Mapping[str, Any]]:
        return Kind.rows(self, problem, routes)  # a trip has no times of its own

    def notation(self, problem: RoutingProblem) -> Notation:
        useful = min(problem.max_vehicles or 1, problem.customers + 1)
        return RoutingNotation(problem, [f"vehicle {number + 1}" for number in range(useful)])
