"""How much of a solution's cost must be for travel and time, to which "optimal" is relative."""

from functools import cached_property, reduce

import numpy as np
from numpy.typing import ArrayLike

from bpc.framework.numbers import Floats
from bpc.problems.routing.check.timing import last_opening
from bpc.problems.routing.problem import RoutingProblem


class TravelCosts:
    """Sets aside fixed costs, penalties and the origin of the clock.

    A problem that is built on this one gives the most that it adds in `other_fixed` costs, and
    the costs of its `other_legs`.
    """

    def __init__(
        self, problem: RoutingProblem, other_fixed: float = 0.0, other_legs: ArrayLike = ()
    ) -> None:
        self._problem, self._other_fixed, self._other_legs = problem, other_fixed, other_legs
        self._fixed = np.array([kind.fixed_cost for kind in problem.fleet])
        prices = dict(problem.penalty) | dict.fromkeys(problem.required, np.inf)
        self._penalty = np.array([prices.get(c, 0.0) for c in range(1, problem.customers + 1)])
        self._weight = np.zeros(problem.customers)
        if problem.objective == "cumulative":
            stated = np.ones(len(problem.distance)) if problem.weight is None else problem.weight
            self._weight = stated[1 : problem.customers + 1]

    def least(self, cost: float) -> float:
        """Return what a solution of about this cost spends on travel and time, if anything."""
        problem, optional = self._problem, self._penalty <= cost
        fixed = problem.customers * self._fixed[self._fixed <= cost].max(initial=0)
        fixed += self._penalty[optional].sum() + self._weight.sum() * last_opening(problem)
        visits, any_route = self._floors
        least = max(cost - fixed - self._other_fixed, visits[~optional].sum(), any_route)
        return float(min(least, abs(cost)))

    @cached_property
    def _floors(self) -> tuple[Floats, float]:
        """What each visit costs at least, and any solution that travels at all."""
        problem, customers = self._problem, slice(1, self._problem.customers + 1)
        fleet, ends = problem.fleet, np.diag(np.full(len(problem.distance), np.inf))
        distances, times = (
            reduce(np.minimum, {id(own): own for own in map(matrix, fleet)}.values()) + ends
            for matrix in (problem.distance_of, problem.travel_time_of)
        )
        if problem.objective == "cumulative":
            apart, rates, per_visit = times, self._weight, self._weight
        else:
            apart, rates = distances, np.array([kind.distance_cost for kind in fleet])
            per_visit = np.full(problem.customers, rates.min())
        inward, first = (
            np.nan_to_num(part[:, customers].min(axis=0), posinf=0.0) * per_visit
            for part in (apart, apart[list(problem.depot_nodes)])
        )
        any_leg = min(_smallest(rates) * _smallest(apart), _smallest(self._other_legs))
        if any(kind.time_cost for kind in fleet):
            shortest = min(_smallest(times), _smallest(problem.service_time))
            any_leg = min(any_leg, _smallest([kind.time_cost for kind in fleet]) * shortest)
        if problem.load_cost:
            lightest = _smallest([part[:, 0] for part in problem.goods])
            any_leg = min(any_leg, problem.load_cost * lightest * _smallest(distances))
        if any_leg == np.inf:  # nothing travels at a cost, so the other costs set the scale
            any_leg = _smallest([*self._fixed, *self._penalty, *problem.lateness_cost.values()])
        return inward, max(any_leg, float(first.min()) if len(first) else 0.0)


def _smallest(values: ArrayLike) -> float:
    """Return the least positive value; infinite if there is none."""
    values = np.asarray(values, np.float64)
    return float(values.min(initial=np.inf, where=values > 0))
