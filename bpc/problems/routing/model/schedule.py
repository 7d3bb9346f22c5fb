"""A vehicle type's times, kept small: rounding errors and buckets scale with the largest."""

import numpy as np
from numpy.typing import ArrayLike

from bpc.framework.checks import written
from bpc.framework.numbers import Floats, Units, noise
from bpc.problems.routing.check.timing import last_opening
from bpc.problems.routing.model.vertices import ANY_WINDOW, BEFORE_LEAVING, Vertices
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.vehicles import VehicleType


class Schedule:
    """Times by vertex, in the units of time. Limits include the check's allowance.

    Attributes
    ----------
    origin
        The time on the problem's own clock that is 0 here. No route gains by leaving earlier.
    windows
        Those of each vertex, on the problem's own clock. For vertex 0 it is that of the end.
    last_departure
        The latest time at which a route may leave, on the problem's own clock.
    service, true_travel
        As the problem has them; travel is infinite where there is no arc.
    pauses
        The length of the break that each arc includes, but for one before the route leaves.
    too_slow
        The arcs that no route has time for.
    travel, legs
        Travel, and the least time from the start of one service to the start of the next. A trip
        that outlasts every limit is cut short, though still to outlast them.
    opens, closes
        When service may start, and when it must. Without windows, bounds that never bind.
    max_duration
        Infinite if there is none.
    slack
        By how much a sum of times may seem to exceed a limit that it meets.
    """

    def __init__(
        self,
        problem: RoutingProblem,
        kind: VehicleType,
        vertices: Vertices,
        travel: Floats,
        units: Units,
    ) -> None:
        self._units, self._vertices, self._customers = units, vertices, problem.customers
        (self._first_departure, self.last_departure), end = problem.hours_of(kind)
        self.windows = [(end,)] + [
            problem.windows_of(node) if k == ANY_WINDOW else problem.windows_of(node)[k : k + 1]
            for node, k in zip(vertices.nodes[1:].tolist(), vertices.window[1:], strict=True)
        ]
        opens, closes = np.array([(own[0][0], own[-1][1]) for own in self.windows]).T
        if problem.release is not None:
            opens = np.maximum(opens, problem.release[vertices.nodes])
        self.origin = self._origin(opens, travel[0], kind)
        self.service, self.true_travel = units(problem.service_time[vertices.nodes]), units(travel)
        self.max_duration = units.limit(kind.max_duration, last_opening(problem))
        self.opens, closes = np.maximum(self.moments(opens), 0), self.limits(closes)
        closes[vertices.among(list(problem.lateness_cost))] = np.inf
        never = self.opens[0] > closes[0] or self.limits([self.last_departure])[0] < 0
        self._last_opening, self.opens[0] = float(self.opens.max()), 0

        self.pauses = np.zeros_like(travel)
        if kind.rest:
            length, earliest = units(kind.rest.length), self.moments([kind.rest.earliest])[0]
            rests = vertices.rest > 0
            self.pauses[:, rests] = length
            self.pauses[0, vertices.rest == BEFORE_LEAVING] = 0
            self.opens[rests] = np.maximum(self.opens[rests], earliest + length)
            self._last_opening = max(self._last_opening, earliest) + float(length)
        stays = self.service[:, None] + self.pauses
        legs = stays + self.true_travel
        self.too_slow = np.isinf(legs) | (self.opens[:, None] + legs > closes) | never
        self.too_slow |= self.true_travel > self.max_duration
        limits = np.append(closes, self.max_duration)
        binding = limits[limits < self._latest_end(np.where(self.too_slow, 0, legs))]
        longest = 2 * binding.max(initial=self._last_opening) or 1
        self.travel = np.minimum(self.true_travel, longest)
        self.legs = stays + self.travel
        self.closes = np.minimum(closes, min(closes[0], self._latest_end(self.legs)))
        self.slack = 0.0 if units.whole else noise(len(travel)) * max(float(self.closes[0]), 0)

    def moments(self, times: ArrayLike) -> Floats:
        """Return times of the problem's clock on this one."""
        origin = written(self.origin)
        return self._units([float(written(time) - origin) for time in np.asarray(times)])

    def limits(self, closing_times: ArrayLike) -> Floats:
        """Return the latest `moments` that count as meeting closing times."""
        opens, times = self._first_departure, np.asarray(closing_times)
        excess = [self._units.allowance(closes - opens, opens) for closes in times]
        return self.moments(times) + excess

    @property
    def last_useful_departure(self) -> float:
        """The time after which leaving later saves no waiting."""
        return float(np.clip(self.moments([self.last_departure])[0], 0, self._last_opening))

    def _latest_end(self, legs: Floats) -> float:
        """Bound the time of a route that takes the longest arc from each of its stops."""
        vertices, longest = self._vertices, np.zeros(self._vertices.places)
        np.maximum.at(longest, vertices.place, (legs - self.pauses).max(axis=1, initial=0))
        reloading = self._customers * longest[self._customers + 1 :].max(initial=0)
        return float(self._last_opening + longest[: self._customers + 1].sum() + reloading)

    def _origin(self, opens: Floats, from_start: Floats, kind: VehicleType) -> float:
        """Return the first departure, or a later time if every route would wait until then."""
        if kind.rest:  # which a driver may take while waiting
            opens = np.minimum(opens, kind.rest.earliest)
        customers = slice(1, self._customers + 1)
        departures = (opens - from_start)[customers][np.isfinite(from_start[customers])]
        useful = np.floor(departures.min(initial=opens.max())) - 1
        return float(max(min(useful, self.last_departure), self._first_departure))
