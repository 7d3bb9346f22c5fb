"""The units of a routing problem's networks."""

from functools import cached_property

from bpc.framework.numbers import Units
from bpc.problems.routing.problem import RoutingProblem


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
