"""The kinds of vehicle in a routing problem."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass

from bpc.framework import InputError
from bpc.framework.inputs import (
    Seconds,
    Times,
    count_limit,
    is_span,
    label,
    listed,
    number,
    number_or_infinity,
    whole_number,
)


@dataclass(frozen=True)
class VehicleType:
    """Identical vehicles, whose routes start and end at one depot.

    Attributes
    ----------
    name
        The `vehicle` of their routes.
    depot
        The node of their depot.
    capacity, max_duration
        Limits of a route. Those of the problem by default; infinity means none. A time span
        becomes seconds.
    fixed_cost, distance_cost
        A route costs ``fixed_cost + distance_cost * distance``.
    min_count, max_count
        How many of them drive a route. Any number by default.
    customers
        The customers that they may serve. All by default.
    """

    name: str
    _: KW_ONLY
    depot: int = 0
    capacity: float | None = None
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    min_count: int = 0
    max_count: int | None = None
    max_duration: float | None = None
    customers: Iterable[int] | None = None

    def __post_init__(self) -> None:
        place = f"vehicle type {label(self.name, 'the name of a vehicle type')!r}"
        vars(self).update(
            depot=whole_number(self.depot, f"{place}: depot"),
            capacity=_own_limit(self.capacity, f"{place}: capacity"),
            fixed_cost=number(self.fixed_cost, f"{place}: fixed_cost"),
            distance_cost=number(self.distance_cost, f"{place}: distance_cost"),
            min_count=whole_number(self.min_count, f"{place}: min_count"),
            max_count=count_limit(self.max_count, f"{place}: max_count"),
            max_duration=_own_duration(self.max_duration, f"{place}: max_duration"),
        )
        if (most := self.max_count) is not None and most < self.min_count:
            raise InputError(f"{place}: max_count {most} is below min_count {self.min_count}")
        if self.customers is not None:
            place += ": customers"
            vars(self)["customers"] = frozenset(
                whole_number(customer, place, least=1) for customer in listed(self.customers, place)
            )

    def serves(self, customer: int) -> bool:
        """Return whether these vehicles may visit the customer."""
        return self.customers is None or customer in self.customers


def _own_duration(value: float | None, place: str) -> float | None:
    plain = Times().spans(value, place)
    return Seconds(number(plain, place)) if is_span(value) else _own_limit(plain, place)


def _own_limit(value: float | None, place: str) -> float | None:
    # Infinity is kept, since None stands for the problem's limit.
    return None if value is None else number_or_infinity(value, place)
