"""The data that the bounds on customer costs share."""

from typing import NamedTuple

import numpy as np

from bpc.problems.tamping.baselines.instance import Floats, Instance, Ints, earliest_days

ROOM_TOLERANCE = 1 + 1e-12  # sums in another order must not cost a day one of its jobs


class TimedBound(NamedTuple):
    """A bound whose search may have run out of time.

    Attributes
    ----------
    value
        The proven bound.
    solved
        If this is false, more time might have given a higher one.
    """

    value: float
    solved: bool


class Workload(NamedTuple):
    """The jobs that have a customer cost and cannot be done on day 0."""

    by_rate: Ints  # dearest first
    by_size: Ints  # smallest first
    by_trip: Ints  # longest first
    trip: Floats  # of each job: the least time to another of these
    size: Floats  # of each job: its duration and its trip
    per_day: int  # no day has more of these jobs


def workload(instance: Instance) -> Workload:
    """Return the data that the bounds on customer costs share."""
    jobs = np.flatnonzero((instance.rate > 0) & (earliest_days(instance) > 0)).astype(np.int64)
    trip = np.zeros(instance.jobs)
    if len(jobs) > 1:
        between = instance.fastest[np.ix_(jobs, jobs)]
        np.fill_diagonal(between, np.inf)
        trip[jobs] = between.min(axis=1)
    size = instance.duration + trip
    by_rate, by_size, by_trip = (
        jobs[np.argsort(key[jobs], kind="stable")] for key in (-instance.rate, size, -trip)
    )
    # The trip after each machine's last job of the day needs no room in the shift.
    room = instance.machines * instance.shift_limit + trip[by_trip[: instance.machines]].sum()
    per_day = np.count_nonzero(np.cumsum(size[by_size]) <= room * ROOM_TOLERANCE)
    return Workload(by_rate, by_size, by_trip, trip, size, max(int(per_day), 1))
