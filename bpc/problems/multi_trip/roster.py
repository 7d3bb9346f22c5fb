"""The vehicles' time: how long trips last, and who drives them."""

import contextlib
from collections.abc import Callable, Sequence

import numpy as np

from bpc.framework import Plan
from bpc.framework.numbers import noise
from bpc.problems.multi_trip.packing import UndecidedError, conflict, pack, spread
from bpc.problems.routing.model.draft import Draft

Trip = tuple[int, ...]
PlanOf = Callable[[Sequence[Trip], Sequence[int]], Plan]  # from trips and their vehicles


class Roster:
    """Assigns trips to vehicles. All times are in the draft's units.

    Attributes
    ----------
    travel, service
        What arcs and visits add to a trip's duration; at most twice the limit for an arc.
    vehicles, limit
        How many can be of use, and the time that each has.
    misfit, misfit_cost
        The cheapest trips seen that would be a solution if they fitted.
    """

    def __init__(self, draft: Draft, vehicles: int) -> None:
        schedule = draft.schedule
        self.vehicles = min(vehicles, max(draft.size - 1, 1))
        usable = np.where(schedule.too_slow, 0, schedule.true_travel)
        everything = schedule.service.sum() + usable[1:].max(axis=1).sum() + usable[0].sum()
        self.limit = float(min(schedule.max_duration, everything))
        self.limit *= 1 if draft.scales.time.whole else 1 + noise(2 * draft.size)
        self.service = schedule.service
        self.travel = np.minimum(schedule.true_travel, 2 * self.limit or 1)
        self.symmetric = np.array_equal(self.travel, self.travel.T)
        self.misfit: list[Trip] = []
        self.misfit_cost = np.inf
        self._fastest: dict[frozenset[int], Trip] = {}
        self._known: dict[frozenset[Trip], dict[Trip, int]] = {}

    def durations(self, trips: Sequence[Trip]) -> list[float]:
        """Return how long each trip lasts."""
        return [
            float(self.travel[(0, *trip), (*trip, 0)].sum() + self.service[list(trip)].sum())
            for trip in trips
        ]

    def assign(
        self, trips: Sequence[Trip], poll: Callable[[], None] | None = None
    ) -> list[int] | None:
        """Return a vehicle for each trip, or None if they cannot fit. `poll` is as for `pack`."""
        if (known := self._known.get(frozenset(trips))) is not None:
            return [known[trip] for trip in trips]
        return pack(self.durations(trips), self.vehicles, self.limit, poll)

    def best_effort(self, trips: Sequence[Trip]) -> list[int]:
        """Return a vehicle for each trip; with overtime, unless a quick search can avoid it."""
        with contextlib.suppress(UndecidedError):
            if (drivers := self.assign(trips)) is not None:
                return drivers
        return spread(self.durations(trips), self.vehicles)[0]

    def fastest(self, trip: Trip) -> Trip:
        """Return the order of a short trip's customers that takes least time."""
        members = frozenset(trip)
        if members not in self._fastest:
            travel = {i: {j: float(self.travel[i, j]) for j in (0, *trip)} for i in (0, *trip)}
            # The fastest path from the depot for each set of customers and last one.
            paths: dict[tuple[frozenset[int], int], tuple[float, Trip]] = {
                (frozenset(), 0): (0.0, ())
            }
            for _ in trip:
                shorter, paths = paths, {}
                for (served, last), (time, order) in shorter.items():
                    for head in members - served:
                        key, path = (
                            (served | {head}, head),
                            (time + travel[last][head], (*order, head)),
                        )
                        paths[key] = min(paths.get(key, path), path)
            ends = ((time + travel[order[-1]][0], order) for time, order in paths.values())
            self._fastest[members] = min(ends)[1]
        return self._fastest[members]

    def conflict(self, trips: Sequence[Trip]) -> list[Trip]:
        """Of trips that cannot fit, return a few that still cannot."""
        return [trips[k] for k in conflict(self.durations(trips), self.vehicles, self.limit)]

    def remember(self, trips: Sequence[Trip], drivers: Sequence[int]) -> None:
        """Keep a valid assignment, which a quick search might not find again."""
        self._known[frozenset(trips)] = dict(zip(trips, drivers, strict=True))
