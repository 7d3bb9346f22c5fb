"""How far the clock of a network with day shifts can get."""

import numpy as np
from numpy.typing import NDArray

from pricing.network import Floats, Shifts


def horizon(
    consumption: Floats, arcs: NDArray[np.bool_], shifts: Shifts, departure: float, most_jobs: int
) -> float:
    """Return the end of the last day on which a route of at most `most_jobs` jobs starts a job.

    Whatever precedes job j starts no later in its day than it may, which bounds the days that
    pass on the way to j. A route reaches each job once, so the largest steps add up to a bound.
    """
    latest_before = shifts.latest_start.copy()
    latest_before[0] = departure
    arrival = latest_before[:, None] + consumption
    steps = np.where(arcs, np.ceil((arrival - shifts.latest_start) / shifts.day_length), 0)
    np.fill_diagonal(steps, 0)
    longest = np.sort(np.maximum(steps[:, 1:].max(axis=0), 0))
    return float(longest[-most_jobs:].sum() + 1) * shifts.day_length
