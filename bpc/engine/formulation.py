"""What the search sees of a problem."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from typing import NamedTuple

import numpy as np

from bpc.errors import InputError
from master.sums import SumRow, Variable
from pricing.network import Floats, Network


class Tour(NamedTuple):
    """A route in the search's terms: an index into the fleets, and customers numbered from 1."""

    fleet: int
    visits: tuple[int, ...]


class Plan(NamedTuple):
    """A solution in the search's terms: tours, and a value for each of the variables."""

    tours: Sequence[Tour]
    values: Sequence[float] = ()


class Load(NamedTuple):
    """What capacity cuts may assume: no route's `demand`, of shape (V,), exceeds `capacity`."""

    demand: Floats
    capacity: float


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
    loads
        Each gets capacity cuts. The networks must enforce them.
    variables, rows
        Further quantities to choose and pay for, and constraints on them and the routes.
    pairs
        For heuristics: customers that the networks force onto one route, in this order.
    """

    fleets: Sequence[Fleet]
    cost_step: float = 0.0
    loads: Sequence[Load] = ()
    variables: Sequence[Variable] = ()
    rows: Sequence[SumRow] = ()
    pairs: Sequence[tuple[int, int]] = ()

    def __post_init__(self) -> None:
        try:
            self._validate()
        except ValueError as error:
            raise InputError(f"formulation: {error}") from None
        loads = [Load(np.array(demand, np.float64), float(limit)) for demand, limit in self.loads]
        rows = [replace(row, removable=False) for row in self.rows]
        vars(self).update(fleets=tuple(self.fleets), loads=tuple(loads), rows=tuple(rows))

    def _validate(self) -> None:
        if not self.fleets:
            raise ValueError("at least one fleet is needed")
        networks = [fleet.network for fleet in self.fleets]
        if len({(n.size, len(n.resources), n.shifts is None) for n in networks}) > 1:
            raise ValueError("the networks differ in their vertices, resources or shifts")
        for index, fleet in enumerate(self.fleets):
            if not all(isinstance(n, Integral) and n >= 0 for n in (fleet.minimum, fleet.maximum)):
                raise ValueError(f"fleet {index} needs whole numbers as minimum and maximum")
        if not 0 <= self.cost_step < np.inf:
            raise ValueError(f"cost_step must be 0 or positive, not {self.cost_step}")
        for index, (demand, _) in enumerate(self.loads):
            if np.shape(demand) != (self.size,) or demand[0] or not np.min(demand) >= 0:
                raise ValueError(
                    f"load {index} needs {self.size} demands, none negative, the first 0"
                )
        for row in self.rows:
            row.require_fit(len(self.fleets), self.size, len(self.variables))

    @property
    def size(self) -> int:
        """The number of vertices: the customers and vertex 0."""
        return self.fleets[0].network.size
