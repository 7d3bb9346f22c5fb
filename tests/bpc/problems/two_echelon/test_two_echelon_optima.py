"""The search against brute force. BPC_TEST_SEEDS sets the number of problems."""

import math
import os
from dataclasses import replace

import numpy as np
import pytest
from echelon_cases import draw, optimum, problem_of

import bpc
from bpc.framework import model_of
from bpc.kinds.registry import kind_of
from bpc.problems.two_echelon.supply import Supply

SEEDS = range(int(os.environ.get("BPC_TEST_SEEDS", 20)))
UNAIDED = bpc.Parameters(heuristic_share=0)
TREE = replace(UNAIDED, enumeration_limit=0, mip_columns=0)
SETTINGS = [
    UNAIDED,
    TREE,
    replace(UNAIDED, mip_columns=0, strong_branching=0),
    replace(TREE, capacity_cuts=False, rank1_rows=0, elimination=False, ng_size=1, smoothing=False),
    replace(TREE, bidirectional=False, heuristic_pricing=False, branch_on="both"),
]


def assert_optimal(problem, result, best):
    assert result.status == ("optimal" if best < math.inf else "infeasible")
    if best < math.inf:
        assert result.objective == pytest.approx(best, rel=2e-7)
        assert result.root_bound <= best * (1 + 1e-9) + 1e-9
        assert bpc.check(problem, result.routes) == bpc.Verdict(result.objective, (), result.routes)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_is_that_of_brute_force(seed, monkeypatch):
    case = draw(seed)
    best, problem = optimum(case), problem_of(case, (1, 1, 0.1, math.pi, 1e5, 1e-4, 1)[seed % 7])
    assert best == math.inf or not kind_of(problem).reasons(problem)
    result = bpc.solve(problem)
    assert_optimal(problem, result, best)

    known = {"debug_solution": result.routes or None, "parameters": SETTINGS[seed % len(SETTINGS)]}
    assert_optimal(problem, bpc.solve(problem, **known), best)
    # The cuts of last resort are exact by themselves.
    monkeypatch.setattr(Supply, "separate", Supply.cover_cuts)
    assert_optimal(problem, bpc.solve(problem, **known), best)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 4])
def test_the_model_prices_plans_as_the_check_does(seed):
    case = draw(seed + 10_000)
    problem = problem_of(case)
    # A model, unlike a problem, has each plan compared with its formulation and no plain reasons.
    assert_optimal(problem, bpc.solve(model_of(problem)), optimum(case))


def uniform(customers, satellites, **keywords):
    distance = np.full((1 + customers + satellites,) * 2, 10)
    keywords = {"demand": np.pad(np.ones(customers), (1, satellites))} | keywords
    return bpc.TwoEchelonProblem(distance, satellites=satellites, **keywords)


def test_a_truck_passes_a_satellite_if_that_is_shorter():
    distance = [[0, 0, 1, 50], [0, 0, 90, 2], [1, 90, 0, 1], [1, 2, 50, 0]]
    result = bpc.solve(bpc.TwoEchelonProblem(distance, satellites=2, demand=[0, 5, 0, 0]))
    assert result.routes[-1] == bpc.Route(
        "truck", ["satellite 1", "satellite 2"], 3, deliveries=[0, 5]
    )
    assert (result.status, result.objective) == ("optimal", 7)


def test_customers_without_demand_need_no_truck():
    result = bpc.solve(uniform(2, 2, demand=[0] * 5, max_trucks=0))
    assert (result.status, result.objective, len(result.routes)) == ("optimal", 30, 1)


def test_no_customers_cost_nothing():
    result = bpc.solve(uniform(0, 2))
    assert (result.status, result.objective, result.routes) == ("optimal", 0, ())


def test_decimal_deliveries_are_exact():
    result = bpc.solve(uniform(2, 1, demand=[0, 0.1, 0.7, 0], truck_capacity=0.3))
    assert [route.deliveries for route in result.routes] == [None, (0.3,), (0.3,), (0.2,)]


def test_a_wasteful_initial_solution_is_taken():
    idle = bpc.Route("truck", ["satellite 1"], deliveries=[0])
    routes = [*[idle] * 5, replace(idle, deliveries=[1]), bpc.Route("satellite 1", [1])]
    result = bpc.solve(uniform(1, 2), initial=routes, time_limit=0)
    assert result.objective <= 140


def test_the_heuristic_alone_finds_the_example_s_optimum(examples):
    problem = bpc.read(examples / "formats" / "two-echelon.dat")
    found = bpc.solve(problem, method="heuristic")
    assert found.objective == pytest.approx(bpc.solve(problem, parameters=UNAIDED).objective)


def test_the_heuristic_keeps_to_satellites_that_hold_less_than_a_vehicle():
    problem = uniform(12, 4, capacity=5, truck_capacity=6, satellite_capacity=3)
    assert bpc.solve(problem, method="heuristic").objective == 4 * 40 + 2 * 30


def test_a_cover_cut_relieves_an_overloaded_pair_of_satellites(monkeypatch):
    # One truck to the two near satellites could supply either of them, but not both.
    monkeypatch.setattr(Supply, "separate", Supply.cover_cuts)
    places = np.array([0, 10, 11, -12, 10, 11, -12])
    distance, demand = abs(places[:, None] - places), np.array([0, 3, 3, 1, 0, 0, 0])
    problem = bpc.TwoEchelonProblem(
        distance, satellites=3, demand=demand, truck_capacity=4, distance_cost=50
    )
    result = bpc.solve(problem, parameters=UNAIDED)
    assert (result.status, result.objective) == ("optimal", 20 + 22 + 24)


@pytest.mark.parametrize("name", ["Set2/Set2a_E-n22-k4-s6-17", "Set3/Set3_E-n22-k4-s13-14"])
def test_a_published_optimum(instances, name):
    from bpc.campaigns import read_references

    problem = bpc.read(instances / "two-echelon" / f"{name}.dat")
    reference = read_references(instances / "two-echelon" / "reference_values.csv")[problem.name]
    result = bpc.solve(problem)
    assert (result.status, round(result.objective, 4)) == ("optimal", reference.value)
