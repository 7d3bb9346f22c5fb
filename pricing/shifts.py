"""A clock with one working shift a day, on a calendar that may differ for each vertex."""

from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pricing.fields import Floats, Ints, freeze
from pricing.jit import inlined

Skips = NDArray[np.uint16]
MOST_DAYS = 60_000  # in a calendar and a further period, as a wait is stored in 16 bits


@dataclass(frozen=True, eq=False)
class Shifts:
    """Makes a network's first resource a clock with one working shift a day.

    Vertex 0 is exempt from all rules.

    Attributes
    ----------
    day_length
        The time from the start of one shift to that of the next.
    latest_start
        Shape (V,): a visit to j starts at most ``latest_start[j]`` into a day, or else waits for
        the next day.
    cost_per_day
        Shape (V,): a visit to j on day d costs ``d * cost_per_day[j]``.
    closed, period
        Shape (V, D): whether a visit to j must wait on day d. The last `period` days repeat for
        ever, and each vertex must be open on one of them. By default no day is closed.
    due, late_cost
        Shape (V,): a visit also costs ``late_cost[j]`` for each day after day ``due[j]``.
    """

    day_length: float
    latest_start: Floats
    cost_per_day: Floats
    closed: Any = None
    period: int = 1
    due: Any = None
    late_cost: Any = None

    def __post_init__(self) -> None:
        shape = (np.size(self.latest_start),)
        if (self.due is None) != (self.late_cost is None):
            raise ValueError("shifts: due and late_cost must be given together")
        due = np.zeros(shape) if self.due is None else np.array(self.due, np.float64)
        if due.shape != shape or not np.isfinite(due).all():
            raise ValueError(f"shifts: due must be finite, and of shape {shape}")
        late_cost = np.zeros(shape) if self.late_cost is None else self.late_cost
        vars(self).update(due=due, late_cost=late_cost, closed=self._checked_calendar(*shape))
        freeze(self, "shifts", latest_start=shape, cost_per_day=shape, late_cost=shape)
        if (self.latest_start[1:] >= self.day_length).any():
            raise ValueError("shifts: latest_start must be less than day_length")

    def _checked_calendar(self, size: int) -> NDArray[np.bool_]:
        period = self.period
        if not isinstance(period, Integral) or not 0 < period <= MOST_DAYS // 2:
            raise ValueError(f"shifts: period must be a positive number of days, not {period!r}")
        closed = np.array(np.zeros((size, period)) if self.closed is None else self.closed, bool)
        most = MOST_DAYS - period
        if closed.ndim != 2 or len(closed) != size or not period <= closed.shape[1] <= most:
            raise ValueError(
                f"shifts: closed has shape {closed.shape}, expected {size} rows "
                f"and {period} to {most} columns"
            )
        closed[0] = False
        if len(never := np.flatnonzero(closed[:, -period:].all(axis=1))):
            raise ValueError(
                f"shifts: vertex {never[0]} is closed on every day of the period; "
                "give it a last day by its window instead"
            )
        return closed

    @cached_property
    def is_regular(self) -> bool:
        """Whether every day is open, and costs as much more as the one before."""
        return not (self.closed.any() or self.late_cost[1:].any())

    def of(self, vertices: Ints) -> "Shifts":
        """Return the shifts of a network whose vertices are these ones."""
        names = "cost_per_day", "closed", "due", "late_cost"
        own: dict[str, Any] = {name: getattr(self, name)[vertices] for name in names}
        return replace(self, latest_start=self.latest_start[vertices] * (vertices > 0), **own)

    def column(self, days: Any) -> Any:
        """Return the columns of `closed` that hold for days from 0 on."""
        first = self.closed.shape[1] - self.period
        return np.minimum(days, first + (days - first) % self.period).astype(np.int64)

    def cost_on(self, days: Any, vertices: Any = slice(None)) -> Any:
        """Return what visits cost on these days."""
        late = np.maximum(days - self.due[vertices], 0)
        return days * self.cost_per_day[vertices] + late * self.late_cost[vertices]

    def skips(self, days: int, backward: bool = False) -> Skips:
        """Return how far each of the first days is from the next open one, or from the last.

        Day -1 counts as open.
        """
        numbers = np.arange(days + self.period)
        closed = self.closed[:, self.column(numbers)]
        if backward:
            gaps = numbers - np.maximum.accumulate(np.where(closed, -1, numbers), axis=1)
        else:
            ahead = np.where(closed, len(numbers), numbers)[:, ::-1]
            gaps = np.minimum.accumulate(ahead, axis=1)[:, ::-1] - numbers
        return np.ascontiguousarray(gaps[:, :days], np.uint16)

    @cached_property
    def tables(self) -> tuple[Skips, Skips]:
        """The `skips` forward and backward, for so many days that the last period repeats."""
        days = self.closed.shape[1] + self.period
        return self.skips(days), self.skips(days, backward=True)


@inlined
def days_to_skip(skips: Skips, period: int, vertex: int, day: float) -> float:
    """Look a day up in a table of `Shifts.skips` whose last period repeats."""
    column, days = max(int(day), 0), skips.shape[1]
    if column >= days:
        column = days - period + (column - days) % period
    return float(skips[vertex, column])
