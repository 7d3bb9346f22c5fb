"""The units of a routing problem's networks."""

from functools import cached_property
from typing import Any

import numpy as np

from bpc.framework.numbers import Floats, Units
from bpc.problems.routing.problem import RoutingProblem


class Scales:
    """The units that all networks of a routing problem share."""

    def __init__(self, problem: RoutingProblem) -> None:
        self._problem = problem

    @cached_property
    def load(self) -> Units:
        """The units of demands and capacities."""
        problem = self._problem
        return Units(*problem.goods, *map(problem.capacity_of, problem.fleet))

    @cached_property
    def time(self) -> Units:
        """The units of travel, service, windows and durations."""
        limits = [kind.max_duration or 0 for kind in self._problem.fleet]
        return Units(all_times(self._problem), limits)

    @cached_property
    def distance(self) -> Units:
        """The units of limits on distance."""
        limits = [kind.max_distance or 0 for kind in self._problem.fleet]
        return Units(all_distances(self._problem), limits)


def all_distances(problem: RoutingProblem) -> Floats:
    """Return the entries of every matrix of distances that is driven on."""
    matrices = {id(own): own for own in map(problem.distance_of, problem.fleet)}
    return np.concatenate([own.ravel() for own in matrices.values()])


def all_times(problem: RoutingProblem) -> Floats:
    """Return the numbers of which any moment of a route is a sum."""
    matrices = {id(own): own for own in map(problem.travel_time_of, problem.fleet)}
    parts: list[Any] = [*matrices.values(), problem.service_time, *problem.several_windows.values()]
    parts += (own for own in (problem.time_windows, problem.release) if own is not None)
    parts += (kind.shift for kind in problem.fleet if kind.shift)
    parts += ([*vars(kind.rest).values()] for kind in problem.fleet if kind.rest)
    return np.concatenate([np.ravel(part) for part in parts])
