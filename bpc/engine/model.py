"""What the solver needs to know of a problem."""

from collections.abc import Callable, Sequence
from typing import Protocol, runtime_checkable

from bpc.checking.verdict import Verdict
from bpc.engine.formulation import Formulation, Plan, Tour
from bpc.errors import InputError
from bpc.result import Route


@runtime_checkable
class Model(Protocol):
    """A problem as a formulation and a check. `bpc.solve` takes one in place of a problem.

    It may also have `plugins`, which every search on it then uses.
    """

    name: str

    def formulate(self) -> Formulation:
        """Return a formulation that has every solution of the problem, at its true cost.

        If it has others too, the plug-ins must exclude them.
        """

    def check(self, plan: Plan) -> Verdict:
        """Price and validate a plan from the problem's own definition.

        Parameters
        ----------
        plan
            A solution in the formulation's terms.
        """


@runtime_checkable
class RouteModel(Model, Protocol):
    """A model that also reads routes back, so that they can start a search."""

    def plan_of(self, routes: Sequence[Route]) -> Plan:
        """Return routes that passed the check in the formulation's terms."""


class NamedModel:
    """A model whose routes are made of the names of its fleets and of their networks' vertices.

    Parameters
    ----------
    name
        That of the problem.
    formulation
        Its fleets have distinct names. A network without names calls its vertices by number.
    check
        Prices and validates such routes.
    plugins
        For every search on it.
    """

    def __init__(
        self,
        name: str,
        formulation: Formulation,
        check: Callable[[list[Route]], Verdict],
        plugins: Sequence[object] = (),
    ) -> None:
        self.name, self.plugins = name, plugins
        self._formulation, self._check = formulation, check
        self._vehicles = [fleet.name for fleet in formulation.fleets]
        if len(set(self._vehicles)) < len(self._vehicles):
            raise InputError(f"formulation: each fleet needs a name of its own: {self._vehicles}")
        networks = (fleet.network for fleet in formulation.fleets)
        self._names = [range(n.size) if n.names is None else list(n.names) for n in networks]

    def formulate(self) -> Formulation:
        """Return the formulation."""
        return self._formulation

    def check(self, plan: Plan) -> Verdict:
        """Price and validate a plan.

        Parameters
        ----------
        plan
            A solution in the formulation's terms.
        """
        return self._check(self.routes_of(plan))

    def routes_of(self, plan: Plan) -> list[Route]:
        """Name the vehicles and visits of a plan.

        Parameters
        ----------
        plan
            A solution in the formulation's terms.
        """
        return [
            Route(self._vehicles[fleet], [self._names[fleet][vertex] for vertex in visits])
            for fleet, visits in sorted(plan.tours)
        ]

    def plan_of(self, routes: Sequence[Route]) -> Plan:
        """Return the plan of some routes.

        Parameters
        ----------
        routes
            Routes that passed the check.
        """
        tours = []
        for route in (route for route in routes if route.visits):
            try:
                fleet = self._vehicles.index(route.vehicle)
                tours.append(Tour(fleet, tuple(map(self._names[fleet].index, route.visits))))
            except ValueError:
                raise InputError(f"the formulation lacks a fleet or a vertex of {route}") from None
        return Plan(tours)
