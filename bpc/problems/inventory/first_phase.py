"""Quantities first: a relaxation that gives a bound, and deliveries to make the first routes of."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from bpc.framework import State
from bpc.framework.numbers import Floats, least_times
from bpc.problems.inventory.quantities import Quantities


class FirstPhase:
    """Here all vehicles of a day are one, and a unit pays its part of a full load's round trip.

    A route is at least as long as the round trip to any of its customers, so it costs no less.
    """

    def __init__(self, distance: Floats, quantities: Quantities, vehicles: int) -> None:
        self._distance, self._quantities, self._vehicles = distance, quantities, vehicles

    @cached_property
    def deliveries(self) -> Floats | None:
        """The cheapest, by day and node; None if no deliveries keep the limits."""
        days, size = self._quantities.least.shape
        trips = [(day, range(1, size)) for day in range(days)]
        amounts = self._quantities.cheapest(trips, self._vehicles, self._shares)
        return None if amounts is None else amounts.astype(np.float64)

    def bounds(self, state: State) -> Iterator[float]:
        """Yield their cost, less what the rounding of the prices may hide."""
        if self.deliveries is None:
            yield np.inf
            return
        base, prices = self._quantities.base_cost, self._quantities.rates + self._shares
        margin = 1e-9 * (np.abs(prices).max() * self._quantities.supply[-1] + abs(base))
        yield float(base + (prices * self.deliveries).sum() - margin)

    @cached_property
    def _shares(self) -> Floats:
        least = least_times(self._distance)
        round_trips = np.nan_to_num(least[0] + least[:, 0], posinf=0.0)
        return round_trips / max(self._quantities.capacity, 1)
