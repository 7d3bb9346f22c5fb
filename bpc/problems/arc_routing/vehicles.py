"""The classes of vehicle in an arc routing problem."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass

from bpc.framework import InputError
from bpc.framework.inputs import count_limit, label, limit, listed, number, whole_number


@dataclass(frozen=True)
class VehicleClass:
    """Identical vehicles, which may be too large for some streets, or unfit to serve them.

    Attributes
    ----------
    name
        The `vehicle` of their routes.
    capacity, max_duration
        The most that one carries, and the length of its working day. Those of the problem by
        default.
    fixed_cost
        Of each one that is used.
    min_count, max_count
        How many of them drive a route. Any number by default.
    serves
        The indices of the streets that they may serve. By default, all that they may travel.
    travels
        Those that they may travel, beside the ones in `serves`. All by default.
    """

    name: str
    _: KW_ONLY
    capacity: float | None = None
    max_duration: float | None = None
    fixed_cost: float = 0.0
    min_count: int = 0
    max_count: int | None = None
    serves: Iterable[int] | None = None
    travels: Iterable[int] | None = None

    def __post_init__(self) -> None:
        place = f"vehicle class {label(self.name, 'the name of a vehicle class')!r}"
        for key in ("capacity", "max_duration"):
            # Infinity is kept, since None stands for the problem's limit.
            if (value := getattr(self, key)) is not None:
                own = limit(value, f"{place}: {key}")
                vars(self)[key] = float("inf") if own is None else own
        vars(self).update(
            fixed_cost=number(self.fixed_cost, f"{place}: fixed_cost"),
            min_count=whole_number(self.min_count, f"{place}: min_count"),
            max_count=count_limit(self.max_count, f"{place}: max_count"),
        )
        if (most := self.max_count) is not None and most < self.min_count:
            raise InputError(f"{place}: max_count {most} is below min_count {self.min_count}")
        for key in ("serves", "travels"):
            if (streets := getattr(self, key)) is not None:
                here = f"{place}: {key}"
                vars(self)[key] = frozenset(whole_number(s, here) for s in listed(streets, here))

    def may_serve(self, street: int) -> bool:
        """Return whether these vehicles may serve a street."""
        return self.may_travel(street) if self.serves is None else street in self.serves

    def may_travel(self, street: int) -> bool:
        """Return whether these vehicles may drive along a street."""
        return self.travels is None or street in self.travels or street in (self.serves or ())
