"""A routing problem as the classical heuristics see it: distances, and a test for a route."""

import time
from collections.abc import Sequence

import numpy as np

from bpc.framework import InputError
from bpc.framework.checks import allowance
from bpc.problems.routing.check.route import drive
from bpc.problems.routing.problem import RoutingProblem


class Instance:
    """Row 0 of `distance` is the vehicles' start, and column 0 their end.

    Attributes
    ----------
    symmetric
        Whether a route is as long as its reverse.
    fewest, most
        The limits on the number of routes.
    """

    def __init__(self, problem: RoutingProblem, method: str, time_limit: float | None) -> None:
        _refuse_choices(problem, method)
        self._problem, self._kind = problem, problem.fleet[0]
        kind, customers = self._kind, list(range(1, problem.customers + 1))
        self.customers = customers
        distance = problem.arcs_of(kind, problem.distance_of(kind), [kind.ends[0], *customers])
        distance[0, 0] = 0
        longest = distance.max(initial=1, where=np.isfinite(distance))
        self.distance = np.minimum(distance, len(distance) * longest)  # so that sums stay numbers
        self.symmetric = np.array_equal(self.distance, self.distance.T)
        self.fewest = max(problem.vehicles or 0, kind.min_count)
        limits = problem.vehicles, problem.max_vehicles, kind.max_count, len(customers)
        self.most = min(limit for limit in limits if limit is not None)
        self._goods = np.hstack(problem.goods[:2])
        self._room = [own + 2 * allowance(own) for own in problem.capacity_of(kind) * 2]
        self._end = time.perf_counter() + (np.inf if time_limit is None else time_limit)

    @property
    def is_out_of_time(self) -> bool:
        """Whether the time limit has passed."""
        return time.perf_counter() > self._end

    def allows(self, route: Sequence[int]) -> bool:
        """Whether a route breaks no rule."""
        if (self._goods[route].sum(axis=0) > self._room).any():  # most do, and this is quick
            return False
        return not drive(self._problem, self._kind, list(route)).faults


def _refuse_choices(problem: RoutingProblem, method: str) -> None:
    """These methods join routes of one type of vehicle, and look at nothing but their distance."""
    kind = problem.fleet[0]
    features = {
        "several types of vehicle or depots": len(problem.fleet) > 1,
        "the cumulative objective": problem.objective == "cumulative",
        "time_cost": kind.time_cost,
        "reload_at": kind.reload_at,
    }
    keys = ("penalty", "groups", "requests", "backhauls", "locked", "lateness_cost", "load_cost")
    for feature, is_used in (features | {key: getattr(problem, key) for key in keys}).items():
        if is_used:
            raise InputError(f"the method {method!r} cannot model {feature}; use 'heuristic'")
