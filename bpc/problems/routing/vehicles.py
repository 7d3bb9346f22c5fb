"""The kinds of vehicle in a routing problem."""

import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from bpc.framework import InputError
from bpc.framework.inputs import (
    MAX_TIME,
    Seconds,
    Times,
    count_limit,
    in_full,
    is_list,
    is_number,
    is_span,
    label,
    limit,
    listed,
    number,
    number_or_infinity,
    whole_number,
)
from bpc.problems.routing.loads import amounts


@dataclass(frozen=True)
class Break:
    """A driver's rest.

    It is taken at a customer or a depot, before or after the service, and waiting counts towards
    it. A route needs none if it is over by `latest`, or leaves at ``earliest + length`` or later.

    Attributes
    ----------
    length
        How long it lasts.
    earliest, latest
        The window in which it starts.
    """

    length: Any
    earliest: Any
    latest: Any

    def __post_init__(self) -> None:
        earliest, latest = _window((self.earliest, self.latest), "the window of a break")
        length = _length(self.length, "the length of a break")
        vars(self).update(length=length, earliest=earliest, latest=latest)


@dataclass(frozen=True)
class VehicleType:
    """Identical vehicles. One that is not used costs nothing.

    Attributes
    ----------
    name
        The `vehicle` of their routes.
    depot
        The node of their depot.
    capacity, max_duration
        Limits of a route. Those of the problem by default; infinity means none. The capacity has
        an entry for each kind of load. A time span becomes seconds.
    fixed_cost, distance_cost, time_cost
        A route costs the first, the second times its distance, and the third times the least
        duration that it can have.
    min_count, max_count
        How many of them drive a route. Any number by default.
    customers
        The customers that they may serve. All by default.
    start, end
        The depots at which a route starts and ends. Each is `depot` by default.
    shift
        The earliest departure and the latest end. The depots' windows hold too.
    distance, travel_time
        Their own matrices, over all nodes. Their distance is also their travel time, unless they
        or the problem have one.
    max_distance
        The longest distance of a route.
    rest
        The driver's break.
    reload_at
        The depots at which a route may unload and load again, between two customers. Such a depot
        stands among the route's visits, and parts it into trips.
    """

    name: str
    _: KW_ONLY
    depot: int = 0
    capacity: float | Sequence[float] | None = None
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    min_count: int = 0
    max_count: int | None = None
    max_duration: float | None = None
    customers: Iterable[int] | None = None
    start: int | None = None
    end: int | None = None
    shift: Any = None
    distance: Any = field(default=None, compare=False, repr=False)
    travel_time: Any = field(default=None, compare=False, repr=False)
    max_distance: float | None = None
    time_cost: float = 0.0
    rest: Break | None = None
    reload_at: Any = ()

    def __post_init__(self) -> None:
        place = f"vehicle type {label(self.name, 'the name of a vehicle type')!r}"

        def optional(convert: Any, key: str) -> Any:
            value = getattr(self, key)
            return None if value is None else convert(value, f"{place}: {key}")

        vars(self).update(
            depot=whole_number(self.depot, f"{place}: depot"),
            # Infinity is kept, since None stands for the problem's limit.
            capacity=optional(_capacity, "capacity"),
            fixed_cost=number(self.fixed_cost, f"{place}: fixed_cost"),
            distance_cost=number(self.distance_cost, f"{place}: distance_cost"),
            min_count=whole_number(self.min_count, f"{place}: min_count"),
            max_count=count_limit(self.max_count, f"{place}: max_count"),
            max_duration=optional(_longest, "max_duration"),
            customers=optional(_customers, "customers"),
            start=optional(whole_number, "start"),
            end=optional(whole_number, "end"),
            shift=optional(_window, "shift"),
            max_distance=limit(self.max_distance, f"{place}: max_distance"),
            time_cost=number(self.time_cost, f"{place}: time_cost"),
            reload_at=optional(_depots, "reload_at") or (),
        )
        if (most := self.max_count) is not None and most < self.min_count:
            raise InputError(f"{place}: max_count {most} is below min_count {self.min_count}")
        if not isinstance(self.rest, Break | None):
            raise InputError(f"{place}: rest must be a bpc.Break, not {reprlib.repr(self.rest)}")

    @property
    def ends(self) -> tuple[int, int]:
        """The depots at which a route starts and ends."""
        start, end = (self.depot if own is None else own for own in (self.start, self.end))
        return start, end

    def serves(self, customer: int) -> bool:
        """Return whether these vehicles may visit the customer."""
        return self.customers is None or customer in self.customers


def plain_window(window: Any, place: str, times: Times) -> tuple[float, float]:
    """Return two times as numbers. The second may be infinite."""
    opens, closes = times.windows(list(window), place)
    opens = number(opens, f"{place}[0]", most=MAX_TIME)
    if not (is_number(closes) and closes == float("inf")):
        closes = number(closes, f"{place}[1]", most=MAX_TIME)
    if opens > closes:
        raise InputError(f"{place} ends at {in_full(closes)}, before it begins at {in_full(opens)}")
    return opens, float(closes)


def _window(value: Any, place: str) -> tuple[Any, Any]:
    """Time spans and dates are kept, for the problem to compare them with its own."""
    if not is_list(value) or len(window := listed(value, place)) != 2:
        raise InputError(f"{place} must be a pair of times, not {reprlib.repr(value)}")
    plain = plain_window(window, place, Times())
    return plain if all(map(is_number, window)) else (window[0], window[1])


def _length(value: Any, place: str) -> float:
    plain = number(Times().spans(value, place), place)
    return Seconds(plain) if is_span(value) else plain


def _longest(value: Any, place: str) -> float:
    return _length(value, place) if is_span(value) else number_or_infinity(value, place)


def _capacity(value: Any, place: str) -> float | tuple[float, ...]:
    return amounts(value, place, number_or_infinity)


def _customers(values: Any, place: str) -> frozenset[int]:
    return frozenset(whole_number(value, place, least=1) for value in listed(values, place))


def _depots(values: Any, place: str) -> tuple[int, ...]:
    nodes = [values] if is_number(values) else listed(values, place)
    return tuple(sorted({whole_number(node, place) for node in nodes}))
