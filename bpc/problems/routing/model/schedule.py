"""A vehicle type's times, kept small: rounding errors and buckets scale with the largest."""

import numpy as np
from numpy.typing import NDArray

from bpc.framework.checks import written
from bpc.framework.numbers import Floats, Units, noise
from bpc.problems.routing.check import last_opening
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.vehicles import VehicleType


class Schedule:
    """Times by vertex, in the units of time. Limits include the check's allowance.

    Attributes
    ----------
    origin
        The time on the problem's own clock that is 0 here. No route gains by leaving earlier.
    service, true_travel
        As the problem has them; travel is infinite where there is no arc.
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
        nodes: NDArray[np.int64],
        travel: Floats,
        units: Units,
    ) -> None:
        self._units = units
        windows = np.tile([0, np.inf], (len(nodes), 1))
        if problem.time_windows is not None:
            windows = problem.time_windows[nodes]
        self._depot_opens, self.origin = float(windows[0, 0]), _origin(windows, travel[0])
        self.service, self.true_travel = units(problem.service_time[nodes]), units(travel)
        self.max_duration = units.limit(kind.max_duration, last_opening(problem))
        self.opens, closes = np.maximum(self.moments(windows[:, 0]), 0), self.limits(windows[:, 1])
        closes[list(problem.lateness_cost)] = np.inf

        legs = self.service[:, None] + self.true_travel
        self.too_slow = np.isinf(legs) | (self.opens[:, None] + legs > closes)
        self.too_slow |= self.true_travel > self.max_duration
        limits = np.append(closes, self.max_duration)
        binding = limits[limits < self._latest_end(np.where(self.too_slow, 0, legs))]
        self.travel = np.minimum(self.true_travel, 2 * binding.max(initial=self.opens.max()) or 1)
        self.legs = self.service[:, None] + self.travel
        self.closes = np.minimum(closes, min(closes[0], self._latest_end(self.legs)))
        self.slack = 0.0 if units.whole else noise(len(nodes)) * float(self.closes[0])

    def moments(self, times: Floats) -> Floats:
        """Return times of the problem's clock on this one."""
        origin = written(self.origin)
        return self._units([float(written(time) - origin) for time in times])

    def limits(self, closing_times: Floats) -> Floats:
        """Return the latest `moments` that count as meeting closing times."""
        opens = self._depot_opens
        excess = [self._units.allowance(closes - opens, opens) for closes in closing_times]
        return self.moments(closing_times) + excess

    def _latest_end(self, legs: Floats) -> float:
        return float(self.opens.max() + legs.max(axis=1).sum())


def _origin(windows: Floats, from_depot: Floats) -> float:
    """Return the depot's opening, or a later time if every route would wait until then."""
    departures = (windows[:, 0] - from_depot)[1:][np.isfinite(from_depot[1:])]
    return float(np.clip(np.floor(departures.min(initial=windows[:, 0].max())) - 1, *windows[0]))
