"""The best times for a route: when it leaves, in which windows it serves, and where it rests."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from bpc.framework.checks import exceeds, written
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.vehicles import Break, VehicleType

ZERO = Decimal(0)


class Event(NamedTuple):
    """Something that starts within a window, at least `after` the start of the one before.

    It is the service at a `stop` of the route's path, leaving it if that is a depot, or a break.
    """

    stop: int
    after: Decimal
    windows: Sequence[tuple[Decimal, Decimal]]
    is_break: bool = False
    is_soft: bool = False


class Timed(NamedTuple):
    """An event with the time at which it could start, and at which it does in a `window`."""

    event: Event
    ready: Decimal
    start: Decimal
    window: int
    is_late: bool

    @property
    def is_missed(self) -> bool:
        """Whether it is late, and may not be."""
        return self.is_late and not self.event.is_soft


class Timetable(NamedTuple):
    """A route's events in order, what they cost, and the rules that they break."""

    times: list[Timed]
    cost: Decimal
    faults: list[str]
    leaves_rested: bool = False  # whether it does without a break by leaving after one

    @property
    def duration(self) -> Decimal:
        """The time from the departure to the end."""
        return self.times[-1].start - self.times[0].start

    @property
    def is_punctual(self) -> bool:
        """Whether no hard window is missed."""
        return not any(own.is_missed for own in self.times)


def last_opening(problem: RoutingProblem) -> float:
    """Return the origin for limits on duration, which are only as precise as the clock."""
    moments = [0.0, *(kind.shift[0] for kind in problem.fleet if kind.shift)]
    moments += (kind.rest.earliest for kind in problem.fleet if kind.rest)
    moments += [] if problem.time_windows is None else [problem.time_windows[:, 0].max()]
    moments += [] if problem.release is None else [problem.release.max()]
    return float(max(moments))


def timetable(problem: RoutingProblem, kind: VehicleType, path: list[int]) -> Timetable:
    """Return the cheapest timetable, and of those the shortest, for a path with both its ends."""
    timer = _Timer(problem, kind, path)
    events = timer.events()
    plain = timer.best(events)
    if kind.rest is None or not plain.is_punctual:
        return plain
    ways = [timer.best(own) for own in _with_break(problem, path, events, kind.rest)]
    ways[1] = ways[1]._replace(leaves_rested=True)
    if punctual := [way for way in ways if way.is_punctual]:
        return min(punctual, key=lambda way: (way.cost, way.duration))
    window = f"from {kind.rest.earliest:.16g} to {kind.rest.latest:.16g}"
    fault = f"it has no time for a break of {kind.rest.length:.15g} that starts {window}"
    return plain._replace(faults=[*plain.faults, fault])


def _with_break(
    problem: RoutingProblem, path: list[int], events: list[Event], rest: Break
) -> Iterator[list[Event]]:
    """Yield the events of a route that ends early, one that leaves late, and each that rests."""
    length, earliest, latest = map(written, (rest.length, rest.earliest, rest.latest))
    (opens, closes), (soonest, last) = events[0].windows[0], events[-1].windows[0]
    yield [*events[:-1], events[-1]._replace(windows=[(soonest, min(last, latest))])]
    yield [events[0]._replace(windows=[(max(opens, earliest + length), closes)]), *events[1:]]
    for stop, event in enumerate(events[1:], 1):
        places = [(stop, event.after)]
        if path[stop - 1] not in problem.depot_nodes:
            places.insert(0, (stop - 1, written(problem.service_time[path[stop - 1]])))
        for place, after in places:
            pause = Event(place, after, [(earliest, latest)], is_break=True)
            onward = event._replace(after=event.after - after + length)
            yield [*events[:stop], pause, onward, *events[stop + 1 :]]


class _Timer:
    def __init__(self, problem: RoutingProblem, kind: VehicleType, path: list[int]) -> None:
        self._problem, self._kind, self._path = problem, kind, path
        self._hours = problem.hours_of(kind)
        self._origin = written(self._hours[0][0])
        self._times_cost = problem.objective == "cumulative" or bool(problem.lateness_cost)

    def events(self) -> list[Event]:
        problem, path, depots = self._problem, self._path, self._problem.depot_nodes
        travel = [written(problem.travel_time_of(self._kind)[arc]) for arc in pairwise(path)]
        if problem.open_routes:
            travel[-1] = ZERO
        ends = {0: [self._hours[0]], len(path) - 1: [self._hours[1]]}
        events, release = [], 0.0
        for stop, node in reversed(list(enumerate(path))):
            windows = ends.get(stop) or problem.windows_of(node)
            if node in depots:
                windows, release = [(max(windows[0][0], release), windows[0][1])], 0.0
            elif problem.release is not None:
                release = max(release, problem.release[node])
            after = written(problem.service_time[path[stop - 1]]) + travel[stop - 1]
            exact = [(written(opens), written(closes)) for opens, closes in windows]
            is_soft = node in problem.lateness_cost
            events.append(Event(stop, after if stop else ZERO, exact, is_soft=is_soft))
        return events[::-1]

    def best(self, events: list[Event]) -> Timetable:
        times = self._earliest(events, events[0].windows[0][0])
        waits = any(own.start > own.ready for own in times)
        if waits and not self._times_cost and not any(own.is_late for own in times):
            times = self._earliest(events, self._best_departure(events))
        duration = times[-1].start - times[0].start
        cost = duration * written(self._kind.time_cost) + sum(map(self._price, times))
        faults = [self._lateness(own) for own in times if own.is_missed]
        limit = self._kind.max_duration
        if limit is not None and exceeds(duration, limit, last_opening(self._problem)):
            faults.append(f"duration {float(duration):.15g} exceeds the limit {limit:.15g}")
        return Timetable(times, cost, faults)

    def _earliest(self, events: list[Event], time: Decimal) -> list[Timed]:
        """Leave at this time, and start each event as early as its windows allow."""
        times = []
        for event in events:
            ready = time + event.after
            window = self._first_open(event, ready)
            opens, closes = event.windows[window]
            time = max(ready, opens)
            times.append(Timed(event, ready, time, window, self._is_late(time, closes)))
        return times

    def _best_departure(self, events: list[Event]) -> Decimal:
        """Return the first departure that gives a punctual route its least duration.

        Each choice of windows so far has a least duration, an earliest time, and a last departure.
        """
        choices = [(ZERO, *events[0].windows[0])]
        for event in events[1:]:
            longer = []
            for duration, time, last in choices:
                driven, ready = duration + event.after, time + event.after
                for opens, closes in event.windows:
                    if not self._is_late(ready, closes):
                        latest = min(last, max(closes, ready) - driven)
                        longer.append((max(driven, opens - last), max(ready, opens), latest))
            choices = []
            for choice in sorted(longer, key=lambda own: (own[0], own[1], -own[2])):
                if not any(time <= choice[1] and last >= choice[2] for _, time, last in choices):
                    choices.append(choice)
        duration, end, _ = choices[0]
        return end - duration

    def _first_open(self, event: Event, time: Decimal) -> int:
        *earlier, _ = event.windows
        still_open = (k for k, (_, closes) in enumerate(earlier) if not self._is_late(time, closes))
        return next(still_open, len(earlier))

    def _is_late(self, time: Decimal, closes: Decimal) -> bool:
        """Times count from the first departure, so that the origin of the clock has no say."""
        origin = self._origin
        return time > closes and exceeds(time - origin, closes - origin, float(origin))

    def _price(self, own: Timed) -> Decimal:
        problem, node = self._problem, self._path[own.event.stop]
        if not self._times_cost or own.event.is_break or node in problem.depot_nodes:
            return ZERO
        price = ZERO
        if problem.objective == "cumulative":
            price += own.start * written(1 if problem.weight is None else problem.weight[node])
        if own.is_late and own.event.is_soft:
            price += (own.start - own.event.windows[-1][1]) * written(problem.lateness_cost[node])
        return price

    def _lateness(self, own: Timed) -> str:
        problem, stop, closes = self._problem, own.event.stop, float(own.event.windows[-1][1])
        name, limit = problem.called(self._path[stop]), "its time window closes"
        what = f"reaches customer {name!r}"
        if stop == len(self._path) - 1:
            what = "ends" if problem.open_routes else "reaches the depot"
        elif self._path[stop] in problem.depot_nodes:
            what = f"leaves depot {name!r}"
        if self._kind.shift and closes == self._kind.shift[1] and stop in (0, len(self._path) - 1):
            limit = "its shift ends"
        return f"{what} at {float(own.start):.16g}, after {limit} at {closes:.16g}"
