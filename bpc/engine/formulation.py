"""What the search sees of a problem."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from bpc.errors import InputError
from master.items import Items
from master.sums import SumRow, Variable
from pricing.evaluation import path_cost
from pricing.network import MAX_VERTICES, Floats, Network
from pricing.ng import least_between


class Tour(NamedTuple):
    """A route in the search's terms.

    Attributes
    ----------
    fleet
        An index into the formulation's fleets.
    visits
        Vertices of that fleet's network, without vertex 0.
    """

    fleet: int
    visits: tuple[int, ...]


class Plan(NamedTuple):
    """A solution in the search's terms.

    Attributes
    ----------
    tours
        Its routes.
    values
        A value for each of the formulation's variables.
    """

    tours: Sequence[Tour]
    values: Sequence[float] = ()


class Load(NamedTuple):
    """What capacity cuts may assume: items that are served in a row fit in a vehicle.

    A vertex without an item ends a row.

    Attributes
    ----------
    demand
        A 0, and then an entry for each item.
    capacity
        The most that a vehicle holds.
    """

    demand: Floats
    capacity: float


@dataclass(frozen=True, eq=False)
class Fleet:
    """Identical vehicles.

    Attributes
    ----------
    network
        The paths that they may drive.
    minimum, maximum
        The least and the greatest number of them that drive a route. No route is empty.
    name
        The vehicle of their routes, unless the model names routes in its own way.
    """

    network: Network
    minimum: int
    maximum: int
    name: str = "default"


@dataclass(frozen=True, eq=False)
class Formulation:
    """Serve each item exactly once, at the least total cost, by paths of the fleets' networks.

    Attributes
    ----------
    fleets
        Each network has its own vertices and resources, and says which item a vertex serves.
    cost_step
        Every solution costs a multiple of this; 0 if costs are real numbers.
    loads
        Each gets capacity cuts. The networks must enforce them.
    variables, rows
        Further quantities to choose and pay for, and constraints on them and the routes.
    pairs
        For heuristics: items that the networks force onto one route, in this order.
    penalties
        The items that may be left out, each with the cost of that.
    items
        Their number. By default, the highest that a network or `penalties` names.
    base_cost
        What every solution costs beside all this.
    """

    fleets: Sequence[Fleet]
    cost_step: float = 0.0
    loads: Sequence[Load] = ()
    variables: Sequence[Variable] = ()
    rows: Sequence[SumRow] = ()
    pairs: Sequence[tuple[int, int]] = ()
    penalties: Mapping[int, float] = field(default_factory=dict)
    items: Any = None
    base_cost: float = 0.0

    def __post_init__(self) -> None:
        try:
            self._validate()
        except ValueError as error:
            raise InputError(f"formulation: {error}") from None
        vars(self).update(
            fleets=tuple(self.fleets),
            # What fits no vehicle is left out, and then counts as one route in a cut.
            loads=tuple(Load(np.minimum(d, float(most)), float(most)) for d, most in self.loads),
            rows=tuple(replace(row, removable=False) for row in self.rows),
            penalties={int(item): float(self.penalties[item]) for item in sorted(self.penalties)},
        )

    def _validate(self) -> None:
        if not self.fleets:
            raise ValueError("at least one fleet is needed")
        for index, fleet in enumerate(self.fleets):
            if not all(isinstance(n, Integral) and n >= 0 for n in (fleet.minimum, fleet.maximum)):
                raise ValueError(f"fleet {index} needs whole numbers as minimum and maximum")
        for item, penalty in self.penalties.items():
            if not (isinstance(item, Integral) and int(item) > 0 and math.isfinite(penalty)):
                raise ValueError(
                    f"penalties must give items, numbered from 1, finite costs: {item!r}: {penalty}"
                )
        highest = max([*(fleet.network.items.max() for fleet in self.fleets), *self.penalties])
        items = highest if self.items is None else self.items
        if not (isinstance(items, Integral) and highest <= int(items) < MAX_VERTICES):
            raise ValueError(f"items must be from {highest} to {MAX_VERTICES - 1}, not {items!r}")
        vars(self)["items"] = int(items)
        if not 0 <= self.cost_step < np.inf:
            raise ValueError(f"cost_step must be 0 or positive, not {self.cost_step}")
        if not math.isfinite(self.base_cost):
            raise ValueError(f"base_cost must be finite, not {self.base_cost}")
        for index, (demand, _) in enumerate(self.loads):
            if np.shape(demand) != (self.items + 1,) or demand[0] or not np.min(demand) >= 0:
                raise ValueError(
                    f"load {index} needs {self.items + 1} demands, none negative, the first 0"
                )
        for row in self.rows:
            row.require_fit(len(self.fleets), self.size, len(self.variables))

    @property
    def size(self) -> int:
        """The number of vertices of the largest network, with vertex 0."""
        return max(fleet.network.size for fleet in self.fleets)


class Outline:
    """What follows from a formulation for all its networks together."""

    def __init__(self, formulation: Formulation) -> None:
        self._formulation = formulation
        self._networks = [fleet.network for fleet in formulation.fleets]
        self.items = Items([network.items for network in self._networks], formulation.items)
        self.has_shifts = any(network.shifts for network in self._networks)

    @cached_property
    def cost(self) -> Floats:
        """The least cost of an arc between any two nodes of `items`."""
        return self._least([network.cost for network in self._networks])

    @cached_property
    def proximity(self) -> Floats:
        """The same for the networks' `proximity`."""
        return self._least([network.proximity for network in self._networks])

    @cached_property
    def nearness(self) -> Floats:
        """The same for the networks' `nearness`."""
        return self._least([network.nearness for network in self._networks])

    @cached_property
    def penalties(self) -> Floats:
        """The cost of leaving out each item, after a 0; infinite if it is required."""
        costs = np.append(0.0, np.full(self.items.count, np.inf))
        costs[list(self._formulation.penalties)] = list(self._formulation.penalties.values())
        return costs

    def _least(self, matrices: list[Floats]) -> Floats:
        pairs = zip(matrices, self.items.nodes, strict=True)
        if not self.items.is_plain:
            matrices = [least_between(matrix, nodes, self.items.size) for matrix, nodes in pairs]
        return matrices[0] if len(matrices) == 1 else np.min(matrices, axis=0)


def cost_terms(formulation: Formulation, tours: Sequence[Tour]) -> list[float] | None:
    """Return what tours cost, without variables; None if an item is served twice or missing."""
    networks = [formulation.fleets[fleet].network for fleet, _ in tours]
    served = Counter(
        item
        for network, (_, visits) in zip(networks, tours, strict=True)
        for item in network.items[list(visits)].tolist()
        if item
    )
    left_out = [item for item in range(1, formulation.items + 1) if item not in served]
    if served.total() > len(served) or not formulation.penalties.keys() >= set(left_out):
        return None
    terms = [path_cost(network, tour[1]) for network, tour in zip(networks, tours, strict=True)]
    return [*terms, *(formulation.penalties[item] for item in left_out), formulation.base_cost]
