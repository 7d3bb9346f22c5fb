import math
from itertools import permutations, product

import numpy as np
import pytest
from baseline_cases import at_most, build, least, random_problem, zeros

from bpc import InputError
from bpc.baselines import (
    assignment_bound,
    bin_packing_bound,
    christofides_bound,
    lp_bound,
    one_tree_bound,
    simple_bound,
    two_neighbour_bound,
)
from bpc.problems.tamping.baselines.assignment import assign, new_assignment

SEEDS = range(150)
TRAVEL_BOUNDS = {
    "two-neighbour": two_neighbour_bound,
    "assignment": assignment_bound,
    "christofides": christofides_bound,
    "one tree": lambda problem: one_tree_bound(problem, 1),
    "ascent": one_tree_bound,
    "constant step": lambda problem: one_tree_bound(problem, step=0.1),
    "lp": lambda problem: lp_bound(problem, "travel").value,
}


@pytest.mark.parametrize("name", TRAVEL_BOUNDS)
def test_travel_bounds_are_valid_and_sometimes_tight(name):
    pairs = [(TRAVEL_BOUNDS[name](p), least(p, "travel")) for p in map(random_problem, SEEDS)]
    assert all(at_most(bound, best) for bound, best in pairs)
    assert all(bound == math.inf for bound, best in pairs if best == math.inf)
    assert any(0 < best < math.inf and at_most(best, bound) for bound, best in pairs)


def test_customer_bounds_are_valid_and_ordered():
    rises = set()
    for problem in map(random_problem, SEEDS):
        packings = [bin_packing_bound(problem, variant) for variant in (1, 2, 3)]
        assert all(packing.solved for packing in packings)
        chain = [simple_bound(problem), *(p.value for p in packings), least(problem, "customer")]
        assert all(map(at_most, chain, chain[1:])), chain
        rises |= {step for step in range(3) if not at_most(chain[step + 1], chain[step])}
    assert rises == {0, 1, 2}


@pytest.mark.parametrize("part", ["total", "customer"])
def test_lp_bound_is_valid(part):
    for problem in map(random_problem, SEEDS):
        value, solved = lp_bound(problem, part)
        assert solved
        assert at_most(value, least(problem, part))


@pytest.mark.parametrize("variant", [1, 2, 3])
def test_packings_equal_their_definitions(variant):
    rng = np.random.default_rng(variant)
    for _ in range(15):
        duration, rate, time = rng.integers(150, 480, 4), rng.integers(1, 50, 4), zeros(5)
        trip = rng.integers(0, 150, 4)
        for job in range(4):
            time[job] = [int(trip[job])] * 5
        longest = sorted(trip)[::-1]

        def fits(jobs, machine, duration=duration, trip=trip, longest=longest):
            room = {1: 960 + sum(longest[:2]), 2: 480 + longest[machine], 3: 480 + max(trip[jobs])}
            return sum(duration[jobs] + trip[jobs]) <= room[variant]

        bins = list(product(range(1, 5), range(1 if variant == 1 else 2)))
        best = min(
            rate @ [day for day, _ in choice]
            for choice in product(bins, repeat=4)
            if max(choice)[0] == len({day for day, _ in choice})
            and all(fits([j for j in range(4) if choice[j] == b], b[1]) for b in set(choice))
        )
        problem = build(np.stack([duration, rate], 1).tolist(), zeros(5), time, machines=2)
        assert bin_packing_bound(problem, variant) == (best, True)


def test_a_packing_that_runs_out_of_time_falls_back_on_the_simple_bound():
    problem = build([(100 + 7 * i, 50 - i) for i in range(30)], zeros(31))
    assert bin_packing_bound(problem, 3, time_limit=0) == (simple_bound(problem), False)


def test_simple_bound_fills_days_dearest_first():
    problem = build([(200, 1), (200, 10), (400, 100), (10, 0)], zeros(5))
    assert simple_bound(problem) == 100 + 10 + 2 * 1
    assert bin_packing_bound(problem).value == 100 + 2 * (10 + 1)
    assert lp_bound(problem, "customer").value == pytest.approx(111)


def test_two_distant_clusters_tell_the_travel_bounds_apart():
    line = np.array([0, 1, 100, 101, 0])
    problem = build([(1, 0)] * 4, abs(line[:, None] - line))
    assert two_neighbour_bound(problem) == (0 + 2 + 100 + 101) / 2
    assert assignment_bound(problem) == 4 <= lp_bound(problem, "travel").value < 5
    assert 2 * 99 <= christofides_bound(problem) <= least(problem) == 202
    assert one_tree_bound(problem, 1) < 102 < 201 < one_tree_bound(problem, 1000) < 202 + 1e-6


def test_assignment_kernel_from_any_warm_start():
    rng = np.random.default_rng(0)
    for size in [1, 2, 3, 4, 5] * 30:
        cost = np.where(rng.random((size, size)) < 0.3, np.inf, rng.integers(0, 9, (size, size)))
        best = min(cost[range(size), order].sum() for order in permutations(range(size)))
        work = new_assignment(size)
        work.cost[:] = cost
        work.column_price[:] = rng.integers(-9, 9, size)
        work.column_of[:] = rng.integers(-1, size, size)
        assert assign(work, size, 0.0, math.inf) == best


@pytest.mark.parametrize("name", TRAVEL_BOUNDS)
def test_no_jobs_need_no_travel(name):
    assert TRAVEL_BOUNDS[name](build([], [[0]], machines=2, allow_idle=True)) == 0


@pytest.mark.parametrize(
    ("bound", "option"),
    [
        (bin_packing_bound, {"variant": 4}),
        (bin_packing_bound, {"time_limit": -1}),
        (lp_bound, {"part": "all"}),
        (lp_bound, {"time_limit": -1}),
        (one_tree_bound, {"iterations": 0}),
        (one_tree_bound, {"step": 0}),
    ],
)
def test_bad_options(bound, option):
    with pytest.raises(InputError, match=next(iter(option))):
        bound(build([(1, 1)], zeros(2)), **option)
