"""A problem's times as the pricer needs them: small, and with windows as tight as they can be."""

import numpy as np

from bpc.framework.checks import written
from bpc.framework.numbers import Floats, Units, least_times
from bpc.problems.dial_a_ride.problem import DialARideProblem


class Hours:
    """Times by vertex, with the check's allowances. Row 0 is the start, and column 0 the end.

    Each request is a *trip* from its `first` to its `last` vertex, and so is the route: trip 0.

    Attributes
    ----------
    legs, least
        From the start of one service to the start of the next, and the same by any way.
    opens, closes
        The windows. Those of vertex 0 are for the end.
    last_departure
        A route leaves between 0 and this.
    longest
        For each trip, the most time between the starts of its two services.
    """

    def __init__(self, problem: DialARideProblem) -> None:
        size, requests = len(problem.stops) + 1, np.arange(problem.requests + 1)
        self.first, self.last = requests, np.where(requests, requests + problem.requests, 0)
        limits = [problem.max_duration, *problem.max_ride]
        stated = [limit for limit in limits if limit is not None]
        units = Units(problem.travel_time, problem.service_time, problem.time_windows, stated)
        service = units(problem.service_time[:size])
        self.legs = service[:, None] + units(arcs_of(problem, problem.travel_time))
        self.longest = service[self.first] + [units.limit(limit) for limit in limits]

        origin, depot_opens = written(_origin(problem)), problem.time_windows[0, 0]
        windows = problem.time_windows[[problem.end, *problem.stops, 0]]
        opens, closes = units([[float(written(t) - origin) for t in own] for own in windows]).T
        closes += [units.allowance(time - depot_opens) for time in windows[:, 1]]
        self.opens, self.closes = np.maximum(opens[:-1], 0), closes[:-1]
        self._forbid_slow_arcs()
        # No earliest schedule ends later than one that takes the longest arc from every stop.
        slowest = self.legs.max(axis=1, where=np.isfinite(self.legs), initial=0)
        horizon = (self.opens.max() + slowest.sum()) * (1 if units.whole else 1 + 1e-9)
        self.closes = np.minimum(self.closes, horizon)
        self.last_departure = float(min(closes[-1], self.closes[0]))
        self.least = least_times(self.legs)
        self._tighten()

    @property
    def earliest(self) -> Floats:
        """As `opens`, but vertex 0 is the start."""
        return np.append(0, self.opens[1:])

    def _tighten(self) -> None:
        opens, closes, least = self.opens, self.closes, self.least
        pickups, deliveries, longest = self.first[1:], self.last[1:], self.longest[1:]
        direct = least[pickups, deliveries]
        opens[1:] = np.maximum(opens, least[0])[1:]
        closes[1:] = np.minimum(closes, closes[0] - least[:, 0])[1:]
        with np.errstate(invalid="ignore"):  # fmax and fmin pass over what cannot be reached
            opens[pickups] = np.fmax(opens[pickups], opens[deliveries] - longest)
            opens[deliveries] = np.fmax(opens[deliveries], opens[pickups] + direct)
            closes[deliveries] = np.fmin(closes[deliveries], closes[pickups] + longest)
            closes[pickups] = np.fmin(closes[pickups], closes[deliveries] - direct)
        closed = (opens > closes) | (self.last_departure < 0)
        opens[closed] = closes[closed] = 0
        self.legs[closed] = self.legs[:, closed] = np.inf
        self._forbid_slow_arcs()
        # The labels rely on no trip being allowed longer than its windows are apart.
        self.longest = np.clip(closes[self.last] - self.earliest[self.first], 0, self.longest)

    def _forbid_slow_arcs(self) -> None:
        self.legs[self.earliest[:, None] + self.legs > self.closes] = np.inf


def arcs_of(problem: DialARideProblem, matrix: Floats) -> Floats:
    """Return the part of a matrix that routes travel on, with no arc from a vertex to itself."""
    part = matrix[np.ix_([0, *problem.stops], [problem.end, *problem.stops])]
    np.fill_diagonal(part, np.inf)
    return part


def _origin(problem: DialARideProblem) -> float:
    """Return the first departure, or a later time if every route would wait until then."""
    pickups, windows = np.arange(1, problem.requests + 1), problem.time_windows
    rides = np.array([np.inf if ride is None else ride for ride in problem.max_ride])
    for_ride = windows[pickups + problem.requests, 0] - rides - problem.service_time[pickups]
    departures = np.maximum(windows[pickups, 0], for_ride) - problem.travel_time[0, pickups]
    useful = np.floor(departures.min(where=np.isfinite(departures), initial=windows[:, 0].max()))
    return float(np.clip(useful - 1, *windows[0]))
