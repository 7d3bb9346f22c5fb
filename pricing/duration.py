"""A limit on how long a path lasts, where it may leave late to save waiting."""

import math
from typing import NamedTuple

import numpy as np

from pricing.custom import CustomResource, ResourceError
from pricing.fields import Floats
from pricing.network import Resource

# The state: the earliest time at the vertex, the least duration so far, and minus the latest
# departure. Backwards, time runs from the end towards minus infinity, so the same rules hold.
EARLIEST, DURATION, DEPARTURE = range(3)


class _Hours(NamedTuple):
    legs: Floats
    opens: Floats  # at vertex 0, of the end of the path
    closes: Floats
    most: float
    slack: float


class DurationLimit(CustomResource):
    """A limit on the time from a path's departure to its return, with its waiting.

    The path leaves as late as is useful. Without waiting, an ordinary `Resource` does the same.

    Parameters
    ----------
    clock
        The network's time windows, without resets.
    most
        The longest duration.
    last_departure
        When a path must have left.
    first_return
        A path that is back earlier waits until then.
    """

    def __init__(
        self,
        clock: Resource,
        most: float,
        last_departure: float = math.inf,
        first_return: float = 0.0,
    ) -> None:
        if not isinstance(clock, Resource) or clock.resets:
            raise ResourceError("duration limit: clock must be a Resource without resets")
        first, last = float(clock.lower[0]), float(clock.upper[0])
        if not (most >= 0 and last_departure >= first and first_return <= last):
            raise ResourceError(
                "duration limit: most must be 0 or more, last_departure at least "
                f"{first:g}, and first_return at most {last:g}"
            )
        self.clock, self.most, self.first_return = clock, float(most), max(first_return, first)
        opens, closes = np.append(self.first_return, clock.lower[1:]), clock.upper
        # To leave after the last opening saves no waiting, and would only weaken dominance.
        self.last_departure = min(last_departure, float(opens.max()))
        slack, legs = clock.tolerance, np.array(clock.consumption)
        forward = _Hours(legs, opens, closes + slack, self.most + slack, slack)
        backward = forward._replace(
            legs=legs.T.copy(),
            opens=-np.append(self.last_departure, closes[1:]),
            closes=slack - clock.lower,
        )
        reverse = CustomResource(_extend, [-last, 0, self.first_return], backward)
        initial = [first, 0, -self.last_departure]
        super().__init__(_extend, initial, forward, reverse=reverse, join=_join)

    def __repr__(self) -> str:
        return f"duration limit of {self.most:g}"


def _extend(state: Floats, tail: int, head: int, hours: _Hours) -> float:
    leg = hours.legs[tail, head]
    earliest, driven = max(state[EARLIEST] + leg, hours.opens[head]), state[DURATION] + leg
    departure = min(-state[DEPARTURE], hours.closes[head] - driven)
    state[EARLIEST], state[DEPARTURE] = earliest, -departure
    state[DURATION] = max(driven, earliest - departure)
    return np.inf if earliest > hours.closes[head] or state[DURATION] > hours.most else 0.0


def _join(forward: Floats, backward: Floats, vertex: int, hours: _Hours) -> float:
    """The halves last as long as both do, or from the last departure to the first return."""
    duration = max(forward[DURATION] + backward[DURATION], forward[DEPARTURE] + backward[DEPARTURE])
    in_time = forward[EARLIEST] + backward[EARLIEST] <= hours.slack
    return 0.0 if in_time and duration <= hours.most else np.inf
