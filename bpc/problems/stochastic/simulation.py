"""Drives routes with random service times. It shares no code with the check or the model."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from bpc.framework.checks import allowance
from bpc.framework.inputs import Array


def simulated_costs(
    travel_cost: Array,
    travel_time: Array,
    working_time: float,
    service_times: Sequence[Sequence[tuple[float, float]]],
    paths: Sequence[Sequence[int]],
    days: int,
    seed: int,
) -> Array:
    """Return the cost of each day."""
    random, costs = np.random.default_rng(seed), np.zeros(days)
    for path in filter(None, paths):
        left = np.full(days, working_time)
        for tail, head in pairwise([0, *map(int, path)]):
            times, chances = np.array(service_times[head - 1]).T
            service = random.choice(times, days, p=chances / chances.sum())
            left = np.maximum(left - travel_time[tail, head], 0)
            fails = service > left + allowance(working_time)
            costs += travel_cost[tail, head] + fails * (travel_cost[head, 0] + travel_cost[0, head])
            left = np.maximum(
                np.where(fails, working_time - travel_time[0, head], left) - service, 0
            )
        costs += travel_cost[int(path[-1]), 0]
    return costs
