"""What a check finds."""

from collections.abc import Iterable
from dataclasses import dataclass

from bpc.checking.rules import total
from bpc.result import Route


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
        The routes with their costs and details, such as a schedule. Empty ones are left out.
    """

    cost: float
    violations: tuple[str, ...]
    routes: tuple[Route, ...]

    @property
    def valid(self) -> bool:
        """Whether the routes break no rule."""
        return not self.violations

    @classmethod
    def of(
        cls, routes: Iterable[Route], violations: Iterable[str], other_costs: Iterable[float] = ()
    ) -> "Verdict":
        """Return a verdict whose cost is the sum of its parts.

        Parameters
        ----------
        routes
            The routes, each with its cost.
        violations
            A sentence for each rule that is broken.
        other_costs
            The costs that belong to no route, such as penalties.
        """
        routes = tuple(routes)
        cost = total([*(route.cost or 0 for route in routes), *other_costs])
        return cls(cost, tuple(violations), routes)
