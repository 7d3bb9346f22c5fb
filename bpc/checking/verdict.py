"""Price and validate routes from the problem's own definition.

Every solution that the solver returns passes through here, so this is plain Python and shares no
code with the pricer.
"""

from dataclasses import dataclass

from bpc.checking.given import GivenRoutes, as_routes
from bpc.checking.rules import exceeds, total
from bpc.problems import Problem, TampingProblem, TwoEchelonProblem
from bpc.problems.routing.check import check_routing, penalties
from bpc.problems.tamping.check import check_tamping
from bpc.problems.two_echelon.check import check_two_echelon
from bpc.result import Route

__all__ = ["Verdict", "check", "exceeds"]


@dataclass(frozen=True)
class Verdict:
    """What `check` found.

    Attributes
    ----------
    cost
        The cost of the routes, and the penalties of customers that are left out. Unknown
        customers, jobs and vehicles add nothing to it.
    violations
        One sentence for each rule that is broken.
    routes
        The routes with their costs and, for tamping, their schedules. Empty ones are left out.
    """

    cost: float
    violations: tuple[str, ...]
    routes: tuple[Route, ...]

    @property
    def valid(self) -> bool:
        """Whether the routes break no rule."""
        return not self.violations


def check(problem: Problem, routes: GivenRoutes) -> Verdict:
    """Recompute the cost of a solution, and name each rule that it breaks.

    Limits hold exactly for whole and decimal data. Real data may exceed a limit by 1e-9 of it, and
    by 1e-6 at most; a time counts from the opening of the depot. A route with no visits counts as
    no route.

    Parameters
    ----------
    problem
        The problem that the routes should solve.
    routes
        Only their `vehicle` and `visits` are read, and the `deliveries` of trucks. A plain list
        of visits is a route of the only kind of vehicle, or of the next machine in tamping. A
        dict from vehicles to their visits, or a `Result`, will do too.

    Raises
    ------
    InputError
        If `routes` are not routes, or do not say which vehicle drives them.
    """
    routes = as_routes(problem, routes, "routes")
    numbered = {number: route for number, route in enumerate(routes, 1) if route.visits}
    violations: list[str] = []
    extra: list[float]
    if isinstance(problem, TampingProblem):
        priced, extra = check_tamping(problem, numbered, violations), []
    elif isinstance(problem, TwoEchelonProblem):
        priced, extra = check_two_echelon(problem, numbered, violations), []
    else:
        priced, extra = check_routing(problem, numbered, violations), penalties(problem, routes)
    cost = total([*(route.cost or 0 for route in priced), *extra])
    return Verdict(cost, tuple(violations), tuple(priced))
