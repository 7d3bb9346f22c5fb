"""Integer data for CP-SAT, rounded so that a model stays a relaxation of the problem."""

import math
from typing import Any, NamedTuple

import numpy as np

from bpc.problems.tamping.baselines.instance import Instance, is_whole

TICKS_PER_DAY = 2**20
LONGEST = 2**40  # longer times are cut to this many ticks, so that no sum overflows
COST_RANGE = 1e10
LARGEST_EXACT_COST = 1e12


class Clock(NamedTuple):
    """Converts minutes to ticks. With whole minutes they are the same, and nothing is rounded."""

    day: int
    per_minute: float
    margin: float  # covers the error of the floating-point product

    def down(self, minutes: Any) -> Any:
        """Round time that is used."""
        ticks = np.floor(minutes * self.per_minute - self.margin)
        return np.clip(ticks, 0, LONGEST).astype(np.int64)

    def up(self, minutes: Any) -> Any:
        """Round time that is available."""
        return np.ceil(minutes * self.per_minute + self.margin).astype(np.int64)


def clock_for(instance: Instance) -> Clock:
    """Return the clock for an instance's times."""
    day = instance.day_length
    if day <= TICKS_PER_DAY and is_whole(
        instance.time, instance.duration, [day, instance.shift_length]
    ):
        return Clock(int(day), 1.0, 0.0)
    return Clock(TICKS_PER_DAY, TICKS_PER_DAY / day, 1e-3)


def cost_scale(largest: float, integral: bool) -> float:
    """Return a factor for costs up to `largest`: a power of two, so that its products are exact."""
    if integral and largest <= LARGEST_EXACT_COST:
        return 1.0
    return 2.0 ** min(math.floor(math.log2(COST_RANGE) - math.log2(largest)), 1000)
