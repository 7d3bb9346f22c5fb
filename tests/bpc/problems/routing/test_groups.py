"""Generalised routing: one customer out of each group."""

import math
from itertools import pairwise, permutations, product

import numpy as np
import pytest

import bpc
from bpc import InputError, RoutingProblem

GROUPS = [[1, 2], [3, 4, 5], [6], [7, 8]]


def brute_force(distance, demand, capacity):
    """Try each choice of customers, in each order, with each way to cut that into routes."""
    best = math.inf
    orders = (order for choice in product(*GROUPS) for order in permutations(choice))
    for order, cuts in product(orders, product([False, True], repeat=len(GROUPS) - 1)):
        routes = np.split(order, np.flatnonzero(cuts) + 1)
        if all(demand[route].sum() <= capacity for route in routes):
            cost = sum(distance[arc] for route in routes for arc in pairwise([0, *route, 0]))
            best = min(best, cost)
    return best


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_is_that_of_brute_force(seed):
    random = np.random.default_rng(seed)
    distance, demand = random.integers(1, 30, (9, 9)), np.append(0, random.integers(1, 6, 8))
    if seed % 3:
        distance = np.minimum(distance, distance.T)
    np.fill_diagonal(distance, 0)
    problem = RoutingProblem(distance, demand=demand, capacity=7, groups=GROUPS)
    result = bpc.solve(problem, parameters=bpc.Parameters(heuristic_share=0.15 * (seed % 2)))
    assert (result.status, result.objective) == ("optimal", brute_force(distance, demand, 7))


def test_the_check_wants_one_customer_of_each_group():
    problem = RoutingProblem(1 - np.eye(9), groups=GROUPS)
    assert bpc.check(problem, [[2, 4, 6, 7]]).valid
    assert len(bpc.check(problem, [[1, 2, 6, 7]]).violations) == 2


@pytest.mark.parametrize("groups", [[[1, 2], [2, 3]], [[0, 1]], [[1, 9]], [[]]])
def test_bad_groups_are_refused(groups):
    with pytest.raises(InputError, match="groups"):
        RoutingProblem(1 - np.eye(4), groups=groups)


def test_the_published_solutions_are_valid(instances):
    costs = []
    for path in sorted(instances.glob("vrplib/GVRP/*.vrp")):
        problem = bpc.read(path)
        verdict = bpc.check(problem, bpc.read_solution(path.with_suffix(".sol"), problem))
        costs.append(verdict.valid and verdict.cost)
    assert costs == [458, 542, 527, 483]
