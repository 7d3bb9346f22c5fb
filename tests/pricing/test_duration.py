import math
from itertools import pairwise, permutations

import numpy as np
import pytest

from pricing import DurationLimit, Network, Pricer, Resource, ResourceError, check_resources


def drawn(seed, unit=1.0):
    random = np.random.default_rng(seed)
    travel, opens = random.integers(1, 15, (6, 6)), random.integers(0, 60, 6)
    windows = np.column_stack([opens, opens + random.choice([0, 10, 60], 6)])
    windows[0] = random.choice([0, 5]), 120
    limits = random.integers(20, 70), random.choice([10, 40, math.inf]), random.choice([0, 50])
    clock = Resource.time(travel * unit, windows * unit)
    network = Network(travel, [clock, DurationLimit(clock, *np.multiply(limits, unit))])
    return network, travel, windows, limits


def is_feasible(path, travel, windows, limits):
    most, last_departure, first_return = limits
    for departure in range(windows[0, 0], int(min(last_departure, 120)) + 1):
        time, punctual = departure, True
        for tail, head in pairwise((0, *path, 0)):
            time = max(time + travel[tail, head], windows[head, 0] if head else first_return)
            punctual &= time <= windows[head, 1]
        if punctual and time - departure <= most:
            return True
    return False


@pytest.mark.parametrize("unit", [1.0, math.pi / 7])
def test_the_feasible_paths_are_those_that_some_departure_allows(unit):
    paths = [path for size in range(1, 6) for path in permutations(range(1, 6), size)]
    longest = 0
    for seed in range(25):
        network, travel, *rules = drawn(seed, unit)
        feasible = {path for path in paths if is_feasible(path, travel, *rules)}
        pricer, duals = Pricer(network, elementary=True), [0, *[20] * 5]
        assert set(pricer.enumerate(1e3, every_order=True).paths) == feasible
        least = min((pricer.cost(path) - 20 * len(path) for path in feasible), default=1e3)
        assert pricer.price(duals=duals, threshold=1e3).lower_bound == pytest.approx(least)
        check_resources(network, rounds=2)
        longest = max([longest, *map(len, feasible)])
    assert longest >= 4


def test_limits_that_contradict_the_clock_are_refused():
    clock = Resource.time(np.ones((2, 2)), [(5, 20), (0, 20)])
    for limits in (-1,), (math.nan,), (10, 4), (10, 8, 21):
        with pytest.raises(ResourceError, match="last_departure at least 5, and first_return at"):
            DurationLimit(clock, *limits)
    with pytest.raises(ResourceError, match="without resets"):
        DurationLimit(Resource.load([0, 0], 1, resets=[1]), 5)
