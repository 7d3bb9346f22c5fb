from itertools import combinations_with_replacement, permutations

import numpy as np
import pytest

from bpc import Job, Machine, Route, RoutingProblem, TampingProblem, check
from bpc.kinds.registry import kind_of
from bpc.problems.routing.reasons import plain_reasons

# Customer 2 is 9 from the depot directly, but 2 by way of customer 1.
DISTANCE = [[0, 1, 9], [1, 0, 1], [9, 1, 0]]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"demand": [0, 1, 6], "capacity": 5}, "customer 2 has demand 6, over the capacity 5"),
        ({"demand": [0, 3, 3], "capacity": 5, "max_vehicles": 1}, "the total demand is 6"),
        ({"vehicles": 3}, "routes outnumber customers (3 to 2)"),
        ({"time_windows": [[0, 99], [0, 99], [0, 1]]}, "customer 2 cannot be reached before 2"),
        ({"time_windows": [[0, 9], [0, 9], [8, 9]]}, "customer 2 is not back before 10"),
    ],
)
def test_a_plain_reason_is_found(options, reason):
    (found,) = plain_reasons(RoutingProblem(DISTANCE, **options))
    assert reason in found


def test_a_customer_that_only_a_detour_reaches_in_time_is_not_blamed():
    assert plain_reasons(RoutingProblem(DISTANCE, time_windows=[[0, 11], [0, 9], [0, 2]])) == []


@pytest.mark.parametrize(("allow_idle", "count"), [(False, 1), (True, 0)])
def test_more_machines_than_jobs(allow_idle, count):
    machines = [Machine("A", 0, 0), Machine("B", 0, 0)]
    problem = TampingProblem([Job("J", 0, 1, 1)], machines, [[0]], [[0]], allow_idle=allow_idle)
    assert len(kind_of(problem).reasons(problem)) == count


def test_no_reason_is_given_against_a_problem_that_has_a_solution():
    solutions = [
        [Route("default", part) for part in (order[:a], order[a:b], order[b:])]
        for order in permutations([1, 2, 3])
        for a, b in combinations_with_replacement([1, 2, 3], 2)
    ]
    rng, blamed = np.random.default_rng(0), 0
    for _ in range(300):
        windows = np.sort(rng.integers(0, 16, (4, 2))) / 10
        windows[0] = 0, rng.integers(8, 25) / 10
        problem = RoutingProblem(
            rng.integers(0, 9, (4, 4)) / 10,
            demand=[0, *rng.integers(0, 4, 3) / 10],
            capacity=0.3,
            time_windows=windows,
            service_time=[0, *rng.integers(0, 3, 3) / 10],
            max_vehicles=rng.integers(1, 4),
        )
        if plain_reasons(problem):
            blamed += 1
            assert not any(check(problem, routes).valid for routes in solutions)
    assert 50 < blamed < 250
