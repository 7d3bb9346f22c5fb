"""The network of one fleet while it is being built."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bpc.framework.numbers import Floats
from bpc.problems.routing.model.scales import Scales
from bpc.problems.routing.model.schedule import Schedule
from bpc.problems.routing.model.vertices import Vertices
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.vehicles import VehicleType


class Draft:
    """A problem as one vehicle type sees it. Row 0 is its start, and column 0 its end.

    Each feature forbids arcs in `cost`, and gives the network a resource. Every route begins with
    the `locked` nodes.
    """

    def __init__(
        self, problem: RoutingProblem, kind: VehicleType, scales: Scales, locked: Sequence[int] = ()
    ) -> None:
        self.problem, self.kind, self.scales = problem, kind, scales
        self.vertices = vertices = Vertices(problem, kind, locked)
        self.size, self.nodes = len(vertices), vertices.nodes
        self.cost = self.arcs(problem.distance_of(kind))
        rate = kind.distance_cost if problem.objective == "distance" else 0
        np.multiply(self.cost, rate, out=self.cost, where=np.isfinite(self.cost))
        # By halves, so that a symmetric network stays so.
        self.cost[0] += kind.fixed_cost / 2
        self.cost[:, 0] += kind.fixed_cost / 2
        if kind.time_cost:
            half = problem.service_time[self.nodes] / 2
            time = self.arcs(problem.travel_time_of(kind)) + (half[:, None] + half)
            self.cost += kind.time_cost * time
        customers = range(1, problem.customers + 1)
        self.exclude(vertices.among(c for c in customers if not kind.serves(c)))
        depots = [0, *vertices.reloads]
        self.cost[np.ix_(depots, depots)] = np.inf  # every trip serves a customer
        if problem.has_clock or kind.max_duration is not None:
            self.cost[self.schedule.too_slow] = np.inf

    def arcs(self, matrix: Floats) -> Floats:
        """Return a copy of the part of a matrix that the vehicles travel on."""
        part = self.problem.arcs_of(self.kind, matrix, self.nodes)
        part[0, 0] = 0
        return part

    def finite_arcs(self, matrix: Floats) -> Floats:
        """Return `arcs` with zeros for those that are missing."""
        return np.nan_to_num(self.arcs(matrix), posinf=0.0)

    def exclude(self, vertices: ArrayLike) -> None:
        """Forbid every arc of some vertices, given by their numbers or by a mask."""
        self.cost[vertices, :] = self.cost[:, vertices] = np.inf  # type: ignore[index]

    @cached_property
    def capacities(self) -> list[float]:
        """The most of each kind of load that the check accepts, in the units of load."""
        limits = self.problem.capacity_of(self.kind)
        return [self.scales.load.limit(None if own == np.inf else own) for own in limits]

    def goods(self, kind: int) -> list[Floats]:
        """Return the problem's `goods` of one kind, by vertex and in the units of load."""
        return [self.scales.load(part[self.nodes, kind]) for part in self.problem.goods]

    @cached_property
    def schedule(self) -> Schedule:
        """The times that these vehicles keep to."""
        travel = self.arcs(self.problem.travel_time_of(self.kind))
        return Schedule(self.problem, self.kind, self.vertices, travel, self.scales.time)
