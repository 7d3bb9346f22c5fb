"""How far the clock of a network with day shifts can get."""

import math

import numpy as np
from numpy.typing import NDArray

from pricing.network import Floats
from pricing.shifts import Shifts


def horizon(
    consumption: Floats,
    arcs: NDArray[np.bool_],
    shifts: Shifts,
    departure: float,
    most_jobs: int,
    opening: float = 0.0,
) -> float:
    """Return the end of the last day on which a route of at most `most_jobs` jobs starts a job.

    Whatever precedes job j starts no later in its day than it may, which bounds the days that
    pass on the way to j. A route reaches each job once, so the largest steps add up to a bound.

    Only *free* days are counted: those from the `opening` of the last window on that are open for
    every job. If a job starts by the k-th of them, the next is ready in time by the (k + step)-th,
    and has no reason to wait. The result is infinite if such days come to an end.
    """
    latest_before = shifts.latest_start.copy()
    latest_before[0] = departure
    arrival = latest_before[:, None] + consumption
    steps = np.where(arcs, np.ceil((arrival - shifts.latest_start) / shifts.day_length), 0)
    np.fill_diagonal(steps, 0)
    longest = np.sort(np.maximum(steps[:, 1:].max(axis=0), 0))
    first = math.ceil(opening / shifts.day_length)
    return (_free_day(shifts, first, int(longest[-most_jobs:].sum())) + 1) * shifts.day_length


def _free_day(shifts: Shifts, first: int, rank: int) -> float:
    """Return the day, from `first` on, that is open for all and has `rank` such days before it."""
    is_free, period = ~shifts.closed.any(axis=0), shifts.period
    early = first + np.flatnonzero(is_free[first:])
    if rank < len(early):
        return float(early[rank])
    later = max(first, len(is_free)) + np.arange(period, dtype=np.float64)
    later = later[is_free[shifts.column(later)]]
    if not len(later):
        return math.inf
    periods, rest = divmod(rank - len(early), len(later))
    return float(later[rest] + float(periods * period))
