"""Customers who are visited several times within some days."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from bpc.framework import InputError, Problem
from bpc.framework.inputs import (
    Array,
    Nodes,
    Span,
    count_limit,
    for_each,
    limit,
    listed,
    whole_number,
)

Pattern = tuple[int, ...]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class PeriodicProblem(Problem):
    """Each customer is visited on exactly the days of one of its patterns, once a day.

    Node 0 is the depot, and the others are the customers. Days count from 1. A limit of None or
    infinity is none.

    Parameters
    ----------
    distance
        A square matrix over all nodes, which is also the cost. It need not be symmetric or obey
        the triangle inequality. Infinity or a NumPy mask means that there is no arc.
    days
        Their number.
    patterns
        For each node, a list of patterns, each a list of days. That of the depot is empty.
    demand, service_time
        One value for each node, for every visit; 0 at the depot.
    capacity, max_vehicles, max_duration
        The load of a route, the number of routes, and a route's travel and service time. Each is
        one value for all days, or a list.
    travel_time
        A matrix like `distance`, which is the default. All times may be time spans.
    coordinates
        Shape (nodes, 2), for plots only.
    name
        Shown in results.
    rounding
        "nearest", "trunc1" or "none"; applied to `distance`.
    notes
        Remarks on the input. Results repeat them.

    Raises
    ------
    InputError
        If a value is not valid. Valid data that admit no solution are not an error.
    """

    distance: Array
    days: int
    patterns: tuple[tuple[Pattern, ...], ...]
    demand: Array
    service_time: Array
    capacity: tuple[float | None, ...]
    max_vehicles: tuple[int | None, ...]
    max_duration: tuple[float | None, ...]
    travel_time: Array
    coordinates: Array | None
    name: str
    rounding: str
    notes: tuple[str, ...]

    def __init__(
        self,
        distance: ArrayLike,
        *,
        days: int,
        patterns: Sequence[Iterable[Iterable[int]]],
        demand: ArrayLike | None = None,
        service_time: ArrayLike | None = None,
        capacity: ArrayLike | Sequence[float | None] | None = None,
        max_vehicles: ArrayLike | Sequence[int | None] | None = None,
        max_duration: ArrayLike | Span | Sequence[float | None] | None = None,
        travel_time: ArrayLike | None = None,
        coordinates: ArrayLike | None = None,
        name: str = "",
        rounding: str = "none",
        notes: Iterable[str] = (),
    ) -> None:
        nodes = Nodes(distance, "distance", rounding, notes)
        days = nodes.days(days)
        longest = for_each(days, max_duration, "max_duration", nodes.longest)
        vars(self).update(
            travel_time=nodes.travel_time(travel_time, is_used=set(longest) != {None}),
            distance=nodes.distance,
            days=days,
            patterns=_patterns(nodes.labels.rows(patterns, "patterns"), nodes.size, days),
            demand=nodes.amounts(demand, "demand"),
            service_time=nodes.durations(service_time, "service_time"),
            capacity=for_each(days, capacity, "capacity", limit),
            max_vehicles=for_each(days, max_vehicles, "max_vehicles", count_limit),
            max_duration=longest,
            coordinates=nodes.coordinates(coordinates),
            name=str(name),
            rounding=rounding,
            notes=nodes.notes(),
        )

    @property
    def customers(self) -> int:
        """The number of customers."""
        return len(self.distance) - 1

    def __repr__(self) -> str:
        return f"PeriodicProblem(name={self.name!r}, customers={self.customers}, days={self.days})"


def _patterns(values: Any, nodes: int, days: int) -> tuple[tuple[Pattern, ...], ...]:
    rows, result = listed(values, "patterns"), []
    if len(rows) != nodes:
        raise InputError(f"patterns must have {nodes} entries, but has {len(rows)}")
    for node, row in enumerate(rows):
        place = f"patterns[{node}]"
        own = [_pattern(entry, f"{place}[{k}]", days) for k, entry in enumerate(listed(row, place))]
        if bool(own) != bool(node):
            cause = "needs at least one pattern" if node else "is the depot's and must be empty"
            raise InputError(f"{place} {cause}")
        result.append(tuple(dict.fromkeys(own)))
    return tuple(result)


def _pattern(values: Any, place: str, days: int) -> Pattern:
    pattern = sorted(whole_number(day, f"{place}: a day", least=1) for day in listed(values, place))
    if not pattern or len(set(pattern)) < len(pattern) or pattern[-1] > days:
        raise InputError(f"{place} must have different days from 1 to {days}, not {pattern}")
    return tuple(pattern)
