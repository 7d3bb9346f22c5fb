"""Branch-and-cut over edges, against the search over routes."""

import numpy as np
import pytest

import bpc
from bpc.engine.edges import branch_and_cut

OVER_ROUTES = bpc.Parameters(edge_search=False)
UNAIDED = bpc.Parameters(heuristic_share=0)


@pytest.fixture
def patient(monkeypatch):
    monkeypatch.setattr(branch_and_cut, "LONG_ROUTE", 0)
    monkeypatch.setattr(branch_and_cut, "ROUTE_WORK", 1e15)


def random_problem(seed, size=15, **rules):
    random = np.random.default_rng(seed)
    points = random.integers(0, 100, (size + 1, 2))
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    if seed % 2:
        distance = np.rint(distance)
    if seed % 3 == 0:
        missing = np.triu(random.random(distance.shape) < 0.2, 1)
        missing[0] = False
        distance[missing | missing.T] = np.inf
    demand = np.append(0, random.integers(0, 30, size))
    return bpc.RoutingProblem(distance, demand=demand, capacity=70, **rules)


def one_by_one(problem):
    return [[customer] for customer in range(1, len(problem.demand))]


@pytest.mark.parametrize("seed", range(24))
def test_it_alone_gets_from_a_poor_solution_to_the_optimum(patient, seed):
    problem = random_problem(seed)
    result = bpc.solve(problem, initial=one_by_one(problem), parameters=UNAIDED)
    assert (result.status, result.nodes) == ("optimal", 0)
    assert result.objective == pytest.approx(bpc.solve(problem, parameters=OVER_ROUTES).objective)


def test_a_rule_that_it_does_not_know_is_left_to_the_search_over_routes(patient):
    nodes = 0
    for seed in 1, 2, 4, 5:
        free = random_problem(seed)
        limit = 2.05 * free.distance[0].max()
        problem = random_problem(seed, max_duration=limit)
        result = bpc.solve(problem, initial=one_by_one(problem), parameters=UNAIDED)
        expected = bpc.solve(problem, parameters=OVER_ROUTES).objective
        assert (result.status, result.objective) == ("optimal", pytest.approx(expected))
        assert "edge search" in result.time_spent
        nodes += result.nodes
    assert nodes > 0


def test_long_routes_need_no_master():
    random = np.random.default_rng(0)
    points = random.integers(0, 1000, (51, 2))
    distance = np.rint(np.linalg.norm(points[:, None] - points, axis=2))
    result = bpc.solve(bpc.RoutingProblem(distance, demand=[0] + [1] * 50, capacity=30))
    assert (result.status, result.nodes) == ("optimal", 0)
