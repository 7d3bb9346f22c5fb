"""What a kind of problem has to say of an instance and of a solution. All of it is optional."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Description:
    """An instance in words.

    Attributes
    ----------
    facts
        Its size and features, such as "31 customers".
    fleet
        The rule on the number of routes, if there is one to state.
    vehicles
        A line for each type of vehicle, where they differ.
    rounding
        The rule by which distances were rounded.
    """

    facts: Sequence[str] = ()
    fleet: str = "as the problem says"
    vehicles: Sequence[str] = ()
    rounding: str = "none"

    @property
    def rules(self) -> dict[str, str]:
        """The conventions that every run states, as keys of a JSON result."""
        return {"rounding": self.rounding, "fleet": self.fleet}


@dataclass(frozen=True)
class Report:
    """A valid solution in words.

    Attributes
    ----------
    plan
        The lines that list it. By default there is one for each route.
    cost_parts
        What its cost is made of. By default, the number of routes is given.
    fixed_costs
        The part of the cost that carries no rounding error, such as penalties.
    data
        Further keys of the JSON result.
    notes
        Remarks on what may surprise.
    """

    plan: Sequence[str] | None = None
    cost_parts: str | None = None
    fixed_costs: float = 0.0
    data: Mapping[str, Any] = field(default_factory=dict)
    notes: Sequence[str] = ()
