"""The units in which networks count load and time, and the limits that the check applies."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bpc.checking.rules import allowance
from bpc.engine.decimals import decimal_factor
from bpc.problems import RoutingProblem
from pricing.network import Floats


class Units:
    """Scales decimal data of one kind to whole numbers, so that sums are exact."""

    def __init__(self, *arrays: ArrayLike) -> None:
        self._factor = decimal_factor(*arrays)
        self.whole = self._factor is not None
        self.size = 1 / (self._factor or 1)

    def __call__(self, values: ArrayLike) -> Floats:
        """Return values in these units; real data stay as they are."""
        floats = np.array(values, dtype=np.float64)
        return floats if self._factor is None else np.rint(floats * self._factor)

    def allowance(self, limit: float, origin: float = 0.0) -> float:
        """Return the excess over a limit that the check forgives, so that the search must too."""
        excess = allowance(limit, origin)
        return excess if self._factor is None else float(np.floor(excess * self._factor))

    def limit(self, value: float | None, origin: float = 0.0) -> float:
        """Return a limit with its allowance; infinite for None."""
        return np.inf if value is None else float(self(value)) + self.allowance(value, origin)


class Scales:
    """The units that all networks of a routing problem share."""

    def __init__(self, problem: RoutingProblem) -> None:
        self._problem = problem

    @cached_property
    def load(self) -> Units:
        """The units of demands and capacities."""
        problem = self._problem
        capacities = [kind.capacity or 0 for kind in problem.fleet]
        return Units(problem.demand, capacities, [request.load for request in problem.requests])

    @cached_property
    def time(self) -> Units:
        """The units of travel, service, windows and durations."""
        problem = self._problem
        return Units(
            problem.travel_time,
            problem.service_time,
            () if problem.time_windows is None else problem.time_windows,
            [kind.max_duration or 0 for kind in problem.fleet],
            *problem.several_windows.values(),
        )
