from itertools import permutations

import numpy as np
import pytest

import bpc
from bpc.problems.routing.baselines import BASELINES
from bpc.problems.routing.baselines.instance import Instance
from bpc.problems.routing.baselines.three_opt import three_opt


def scattered(seed, size=12, **features):
    random = np.random.default_rng(seed)
    points = random.integers(0, 100, (size, 2))
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    distance *= 1 + seed % 2 * random.random(distance.shape)
    demand = [0, *random.integers(1, 5, size - 1)]
    return bpc.RoutingProblem(distance, coordinates=points, demand=demand, **features)


@pytest.mark.parametrize(
    ("method", "cost"),
    [("savings", 584.64), ("savings-sequential", 625.56), ("savings-3opt", 578.56)],
)
def test_the_values_of_toth_and_vigo(instances, method, cost):
    problem = bpc.read(instances / "cvrp/CMT/CMT1.vrp", rounding="none")
    assert round(bpc.solve(problem, method=method).objective, 2) == cost


@pytest.mark.parametrize("method", BASELINES)
@pytest.mark.parametrize("seed", range(4))
def test_routes_keep_the_rules_and_the_bound_holds(method, seed):
    pickup = [0, *[2] * 11]
    problem = scattered(seed, capacity=9, max_duration=500, pickup=pickup, open_routes=seed > 2)
    result, best = bpc.solve(problem, method=method), bpc.solve(problem).objective
    assert result.status == "feasible"
    assert result.lower_bound <= best <= result.objective + 1e-9 < 2 * best


def test_the_sweep_fills_vehicles_by_angle():
    points = np.array([[0, 0], [9, 1], [-9, -1], [1, 9], [-1, -9]])
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    problem = bpc.RoutingProblem(distance, coordinates=points, demand=[0, 1, 1, 1, 1], capacity=2)
    assert [set(r.visits) for r in bpc.solve(problem, method="sweep").routes] == [{1, 3}, {2, 4}]


@pytest.mark.parametrize("seed", range(6))
def test_three_opt_finds_the_best_order_of_three_customers(seed):
    problem = scattered(seed, size=4)
    best = min(bpc.check(problem, [order]).cost for order in permutations([1, 2, 3]))
    route = three_opt(Instance(problem, "sweep", None), [1, 2, 3])
    assert bpc.check(problem, [route]).cost == pytest.approx(best)


@pytest.mark.parametrize("method", BASELINES[:3])
def test_a_number_of_vehicles_is_met_or_the_miss_is_named(method):
    assert len(bpc.solve(scattered(0, vehicles=5), method=method).routes) == 5
    demand = [0, 2, 2, 3, 3]
    problem = bpc.RoutingProblem(
        [[0, 9, 9, 9, 9], [9, 0, 1, 9, 9], [9, 1, 0, 9, 9], [9, 9, 9, 0, 9], [9, 9, 9, 9, 0]],
        coordinates=[[0, 0], [9, 0], [9, 1], [0, 9], [-9, 0]],
        demand=demand,
        capacity=5,
        max_vehicles=2,
    )
    result = bpc.solve(problem, method=method)
    assert result.status == "unknown"
    assert "the number of routes is 3, but the limit is 2" in result.notes[0]


def test_what_they_cannot_model_is_refused():
    with pytest.raises(bpc.InputError, match="'savings' cannot model penalty"):
        bpc.solve(scattered(0, penalty=5), method="savings")
    with pytest.raises(bpc.InputError, match="'sweep' needs coordinates"):
        bpc.solve(bpc.RoutingProblem([[0, 1], [1, 0]]), method="sweep")
