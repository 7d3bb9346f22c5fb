"""Decides exactly whether a route has a schedule, and finds the earliest.

Every rule says that one time is at least another plus a constant. So the times can begin as early
as their windows allow, and rise only where a rule forces them to. What results is the earliest
schedule: if it misses a window, all do.
"""

from decimal import Decimal
from itertools import accumulate, pairwise
from typing import NamedTuple

from bpc.framework.checks import allowance, written
from bpc.problems.dial_a_ride.problem import DialARideProblem


class Limit(NamedTuple):
    """The `most` time from the end of one service to the start of another, by their positions."""

    first: int
    last: int
    most: float
    what: str


class Schedule(NamedTuple):
    """When each service of a path starts, and why that is no valid schedule, if it is none."""

    starts: list[Decimal]
    faults: list[str]


def schedule(problem: DialARideProblem, path: list[int]) -> Schedule:
    """Return the earliest schedule of a path with both its ends, but with the latest departure."""
    exact = _Timer(problem, path, forgiving=False).earliest()
    nearly = _Timer(problem, path, forgiving=True).earliest() if exact.faults else exact
    return exact if nearly.faults else nearly


class _Timer:
    def __init__(self, problem: DialARideProblem, path: list[int], forgiving: bool) -> None:
        self._path, self._forgiving = path, forgiving
        self._windows = problem.time_windows[path].tolist()
        self._service = [written(problem.service_time[node]) for node in path]
        travel = (written(problem.travel_time[arc]) for arc in pairwise(path))
        self._legs = [stay + way for stay, way in zip(self._service, travel, strict=False)]
        self._limits = _limits(problem, path)

    def earliest(self) -> Schedule:
        starts = [written(opens) for opens, _ in self._windows]
        self._drive(starts)
        if faults := [*self._late(starts, ""), *self._too_long()]:
            return Schedule(starts, faults)
        # A limit that driving alone can meet never raises its own end, so this comes to rest.
        while self._hold_back(starts):
            self._drive(starts)
        faults = self._late(starts, "to keep the limits on rides and duration, ")
        starts[0] = max(starts[0], min(starts[1] - self._legs[0], written(self._windows[0][1])))
        return Schedule(starts, faults[:1])

    def _drive(self, starts: list[Decimal]) -> None:
        for position, leg in enumerate(self._legs):
            starts[position + 1] = max(starts[position + 1], starts[position] + leg)

    def _hold_back(self, starts: list[Decimal]) -> bool:
        """Let each ride that lasts too long begin later; return whether any does."""
        before = starts.copy()
        for limit in self._limits:
            starts[limit.first] = max(starts[limit.first], starts[limit.last] - self._span(limit))
        return starts != before

    def _span(self, limit: Limit) -> Decimal:
        return self._service[limit.first] + written(limit.most) + self._excess(limit.most)

    def _excess(self, limit: float) -> Decimal:
        """Return what is forgiven, in so few digits that sums with it stay exact."""
        return round(written(allowance(limit)), 18) if self._forgiving else Decimal(0)

    def _too_long(self) -> list[str]:
        driven, faults = [Decimal(0), *accumulate(self._legs)], []
        for limit in self._limits:
            if (span := driven[limit.last] - driven[limit.first]) > self._span(limit):
                least = float(span - self._service[limit.first])
                faults.append(
                    f"{limit.what} lasts at least {least:.15g}, "
                    f"which exceeds the limit {limit.most:.15g}"
                )
        return faults

    def _late(self, starts: list[Decimal], cause: str) -> list[str]:
        faults, origin = [], self._windows[0][0]
        for position, (start, (_, closes)) in enumerate(zip(starts, self._windows, strict=True)):
            if start > closes and start > written(closes) + self._excess(closes - origin):
                act = {0: "leaves", len(starts) - 1: "ends"}.get(position)
                faults.append(
                    f"{cause}it {act or f'serves stop {self._path[position]}'} at "
                    f"{float(start):.16g}, after the time window closes at {closes:.16g}"
                )
        return faults


def _limits(problem: DialARideProblem, path: list[int]) -> list[Limit]:
    position, limits = {node: index for index, node in enumerate(path)}, []
    for request, most in enumerate(problem.max_ride, 1):
        first, last = position.get(request), position.get(request + problem.requests)
        if most is not None and first and last and first < last:
            limits.append(Limit(first, last, most, f"the ride of request {request}"))
    if problem.max_duration is not None:
        limits.append(Limit(0, len(path) - 1, problem.max_duration, "it"))
    return limits
