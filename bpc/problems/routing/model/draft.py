"""The network of one vehicle type while it is being built."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bpc.framework.numbers import Floats
from bpc.problems.routing.model.scales import Scales
from bpc.problems.routing.model.schedule import Schedule
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.vehicles import VehicleType


class Draft:
    """A problem as one vehicle type sees it, with its depot as vertex 0.

    Each feature forbids arcs in `cost`, and gives the network a resource.
    """

    def __init__(self, problem: RoutingProblem, kind: VehicleType, scales: Scales) -> None:
        self.problem, self.kind, self.scales = problem, kind, scales
        self.size = problem.customers + 1
        self.nodes = np.array([kind.depot, *range(1, self.size)])
        self.cost = self.arcs(problem.distance)
        rate = kind.distance_cost if problem.objective == "distance" else 0
        np.multiply(self.cost, rate, out=self.cost, where=np.isfinite(self.cost))
        # By halves, so that a symmetric network stays so.
        self.cost[0] += kind.fixed_cost / 2
        self.cost[:, 0] += kind.fixed_cost / 2
        self.exclude([c for c in range(1, self.size) if not kind.serves(c)])
        if problem.time_windows is not None or kind.max_duration is not None:
            self.cost[self.schedule.too_slow] = np.inf

    def arcs(self, matrix: Floats) -> Floats:
        """Return a copy of the part of a matrix that the vehicles travel on."""
        part = matrix[np.ix_(self.nodes, self.nodes)]
        if self.problem.open_routes:
            part[:, 0] = 0
        return part

    def exclude(self, customers: ArrayLike) -> None:
        """Forbid every arc of some customers, given by their numbers or by a mask."""
        self.cost[customers, :] = self.cost[:, customers] = np.inf  # type: ignore[index]

    @cached_property
    def capacity(self) -> float:
        """The most load that the check accepts, in the units of load."""
        return self.scales.load.limit(self.kind.capacity)

    @cached_property
    def schedule(self) -> Schedule:
        """The times that these vehicles keep to."""
        travel = self.arcs(self.problem.travel_time)
        return Schedule(self.problem, self.kind, self.nodes, travel, self.scales.time)
