"""What the solver needs to know of a problem."""

from collections.abc import Sequence
from typing import Protocol, runtime_checkable

from bpc.checking.verdict import Verdict
from bpc.engine.formulation import Formulation, Plan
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
        """Price and validate a plan from the problem's own definition."""


@runtime_checkable
class RouteModel(Model, Protocol):
    """A model that also reads routes back, so that they can start a search."""

    def plan_of(self, routes: Sequence[Route]) -> Plan:
        """Return routes that passed the check in the formulation's terms."""
