"""The packing, and the cut that excludes trips, against enumeration."""

import itertools

import numpy as np
import pytest

from bpc.problems.multi_trip.exclusion import not_all_of
from bpc.problems.multi_trip.packing import conflict, pack


def least_limit(sizes, bins):
    choices = np.indices([bins] * len(sizes)).reshape(len(sizes), -1).T
    return np.max([(choices == index) @ sizes for index in range(bins)], axis=0).min()


def test_packing_succeeds_at_the_least_limit_and_fails_below_it():
    random = np.random.default_rng(0)
    for _ in range(300):
        bins = int(random.integers(1, 5))
        sizes = random.integers(0, random.choice([6, 40]), random.integers(1, 12 - bins)).tolist()
        sizes[0] += 1
        limit = least_limit(sizes, bins)
        chosen = pack(sizes, bins, limit)
        assert max(chosen) < bins
        assert np.bincount(chosen, sizes).max() == limit
        assert pack(sizes, bins, limit - 0.5) is None
        few = [sizes[item] for item in conflict(sizes, bins, limit - 0.5)]
        assert least_limit(few, bins) == limit


def test_a_conflict_leaves_out_what_does_not_matter():
    assert sorted(conflict([1, 6, 2, 7, 6], 2, 11)) == [1, 3, 4]


def all_solutions(customers):
    for order in itertools.permutations(range(1, customers + 1)):
        for breaks in itertools.product([False, True], repeat=customers - 1):
            ends = [0, *itertools.compress(range(1, customers), breaks), customers]
            yield frozenset(order[a:b] for a, b in itertools.pairwise(ends))


@pytest.mark.parametrize(
    ("either_way", "any_order"), [(False, 0), (True, 0), (False, 2), (True, 4)]
)
@pytest.mark.parametrize(
    "trips", [[(1,)], [(1, 2)], [(3, 1, 2)], [(1, 2, 3, 4)], [(1, 2), (3,)], [(1, 2), (5, 4, 3)]]
)
def test_a_cut_excludes_just_the_solutions_with_all_its_trips(trips, either_way, any_order):
    cut = not_all_of(trips, 6, either_way, any_order)
    for solution in set(all_solutions(5)):
        driven = solution | {trip[::-1] for trip in solution if either_way}
        for short in (trip for trip in solution if len(trip) <= any_order):
            driven |= set(itertools.permutations(short))
        total = sum(cut.arcs[0][(0, *trip), (*trip, 0)].sum() for trip in solution)
        assert (total > cut.upper) == driven.issuperset(trips)
