"""What the search sees of a problem."""

from dataclasses import dataclass
from typing import NamedTuple

from pricing.network import Floats, Network


class Tour(NamedTuple):
    """A route in the search's terms: an index into the fleets, and customers numbered from 1."""

    fleet: int
    visits: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Fleet:
    """Identical vehicles, of which between `minimum` and `maximum` drive a non-empty route."""

    network: Network
    minimum: int
    maximum: int


@dataclass(frozen=True, eq=False)
class Formulation:
    """Visit each customer exactly once, at the least total cost, by paths of the fleets' networks.

    Attributes
    ----------
    fleets
        Their networks share one numbering (vertex 0, then the customers) and have the same
        number of resources; either all have shifts or none has.
    cost_step
        Every solution costs a multiple of this; 0 if costs are real numbers.
    demand, capacity
        What capacity cuts may assume: no route's demand exceeds `capacity`. Shape (V,).
    """

    fleets: tuple[Fleet, ...]
    cost_step: float
    demand: Floats
    capacity: float

    @property
    def size(self) -> int:
        """The number of vertices: the customers and vertex 0."""
        return self.fleets[0].network.size
