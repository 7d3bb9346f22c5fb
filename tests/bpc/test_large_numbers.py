"""Big-M entries, huge fixed costs and Unix times, each against a value that is known exactly."""

import math
from fractions import Fraction
from itertools import pairwise, permutations

import numpy as np
import pytest

import bpc
from bpc.cli import main
from bpc.engine.search import finishing
from bpc.engine.search.branching import exclusion
from master.engines.mip import IntegerOutcome

NO_HEURISTIC = bpc.Parameters(heuristic_share=0)
SETTINGS = pytest.mark.parametrize("parameters", [bpc.Parameters(), NO_HEURISTIC])
UNIX = 1_790_000_000


def cheapest_partition(distance, demand, capacity, fixed=0):
    """Return the optimum of a small CVRP as a fraction, by trying every route."""
    customers = range(1, len(distance))
    routes = {}
    for size in customers:
        for order in permutations(customers, size) if size * min(demand[1:]) <= capacity else ():
            legs = [distance[arc] for arc in pairwise((0, *order, 0))]
            if sum(demand[c] for c in order) <= capacity and math.inf not in legs:
                cost, served = sum(map(Fraction, legs)) + int(fixed), sum(1 << c for c in order)
                routes[served] = min(cost, routes.get(served, math.inf))
    best = {0: 0}
    for served in range(2, 1 << len(distance), 2):
        rests = (cost + best[served ^ part] for part, cost in routes.items() if not part & ~served)
        best[served] = min(rests, default=math.inf)
    return best[served]


def sparse(seed, missing):
    random = np.random.default_rng(seed)
    distance = random.uniform(0.1, 10, (9, 9))
    closed = random.random((9, 9)) < 0.5
    closed[0] = closed[:, 0] = random.random(9) < 0.2
    return np.where(closed, missing, distance), [0, *random.integers(3, 8, 8).tolist()]


@SETTINGS
@pytest.mark.parametrize("big", [1e6, 1e9, 1e12, math.inf])
def test_an_unused_big_m_changes_nothing(big, parameters):
    for seed in (1, 2, 3):
        optimum = cheapest_partition(*sparse(seed, math.inf), 14)
        distance, demand = sparse(seed, big)
        problem = bpc.RoutingProblem(distance, demand=demand, capacity=14)
        result = bpc.solve(problem, parameters=parameters)
        assert result.status == "optimal"
        assert result.objective == pytest.approx(float(optimum), rel=1e-7)


@SETTINGS
def test_a_saving_of_one_counts_beside_a_huge_fixed_cost(parameters):
    for seed in range(4):
        random = np.random.default_rng(seed)
        distance, demand = random.integers(1, 9, (9, 9)), [0, *random.integers(3, 8, 8).tolist()]
        fleet = [bpc.VehicleType("van", fixed_cost=1e12)]
        problem = bpc.RoutingProblem(distance, demand=demand, capacity=17, vehicle_types=fleet)
        result = bpc.solve(problem, parameters=parameters)
        optimum = cheapest_partition(distance.astype(float), demand, 17, 1e12)
        assert (result.status, result.objective) == ("optimal", optimum)


@pytest.mark.parametrize("penalty", [1e10, 1e12])
def test_a_penalty_that_must_be_paid_does_not_widen_the_tolerance(penalty):
    random = np.random.default_rng(5)
    distance, demand = random.uniform(1, 100, (10, 10)), [0, *random.integers(3, 8, 8), 99]
    travel = cheapest_partition(distance[:9, :9], demand, 14)
    problem = bpc.RoutingProblem(distance, demand=demand, capacity=14, penalty={9: penalty})
    poor = [[customer] for customer in range(1, 9)]
    result = bpc.solve(problem, initial=poor, parameters=NO_HEURISTIC)
    assert Fraction(result.lower_bound) <= int(penalty) + travel * (1 + Fraction(1, 10**7))
    assert result.lower_bound > penalty + travel - 1
    assert (result.status, result.stopped_by) in [("optimal", None), ("feasible", "numerical")]


def test_no_bound_comes_from_the_mip_solver(monkeypatch):
    calls = []

    def finds_nothing(*arguments):
        calls.append(arguments)
        return IntegerOutcome(None, 0)

    monkeypatch.setattr(finishing, "solve_integer", finds_nothing)
    parameters = bpc.Parameters(heuristic_share=0, rank1_rows=0, restricted_master=False)
    for seed in range(12):
        distance, demand = sparse(seed, 40.0)
        problem = bpc.RoutingProblem(distance.round(), demand=demand, capacity=14)
        poor = [[customer] for customer in range(1, 9)]
        result = bpc.solve(problem, initial=poor, parameters=parameters)
        optimum = cheapest_partition(distance.round(), demand, 14)
        assert (result.status, result.objective) == ("optimal", optimum)
    assert calls


def test_whole_solutions_are_set_aside_where_the_bound_lacks_digits(monkeypatch):
    random = np.random.default_rng(0)
    distance = random.integers(1, 30, (61, 61)) + 10**12 - 100
    problem = bpc.RoutingProblem(distance, demand=[0, *[1] * 60], capacity=2)
    plain = bpc.RoutingProblem(distance - (10**12 - 100), demand=problem.demand, capacity=2)
    optimum = bpc.solve(bpc.RoutingProblem(plain.distance + 100, demand=plain.demand, capacity=2))
    result = bpc.solve(problem)
    assert (result.status, result.objective) == ("optimal", optimum.objective + 90 * (10**12 - 200))

    monkeypatch.setattr(exclusion, "MAX_EXCLUSIONS", 0)
    without = bpc.solve(problem)
    assert (without.status, without.stopped_by) == ("feasible", "numerical")
    assert without.lower_bound < result.objective


@pytest.mark.parametrize(("origin", "second"), [(0, 1), (UNIX, 1), (UNIX * 1000, 1000)])
def test_lateness_is_charged_on_any_clock(origin, second):
    travel = np.array([[0, 31.25, 5], [5, 0, 5], [5, 5, 0]]) * second
    problem = bpc.RoutingProblem(
        [[0, 7, 9], [7, 0, 7], [7, 7, 0]],
        travel_time=travel,
        time_windows=origin + np.array([[0, 500], [0, 30], [0, 500]]) * second,
        lateness_cost=1000 / second,
    )
    assert bpc.check(problem, [[1, 2]]).cost == 21 + 1250
    result = bpc.solve(problem, initial=[[1, 2]])
    assert (result.status, result.objective, result.routes[0].visits) == ("optimal", 23, (2, 1))


LATE_BY_HALF_A_SECOND = """NAME: late
TYPE: VRPTW
DIMENSION: 3
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: LOWER_ROW
CAPACITY: 2
EDGE_WEIGHT_SECTION
50
50 10.5
DEMAND_SECTION
1 0
2 1
3 1
TIME_WINDOW_SECTION
1 {0} {2}
2 {0} {1}
3 {0} {1}
DEPOT_SECTION
1
-1
"""


@pytest.mark.parametrize("origin", [0, UNIX, UNIX * 1000])
def test_a_hard_window_holds_on_any_clock(origin, tmp_path, capsys):
    file, solution = tmp_path / "late.vrp", tmp_path / "late.sol"
    file.write_text(LATE_BY_HALF_A_SECOND.format(origin, origin + 60, origin + 900))
    solution.write_text("Route #1: 2 1\n")
    assert main(["check", str(file), str(solution)]) == 3
    assert main(["solve", str(file), "--initial", str(solution)]) == 2
    assert "not a valid solution" in capsys.readouterr().err
    result = bpc.solve(bpc.read(file))
    assert (result.status, result.objective) == ("optimal", 200)


@pytest.mark.parametrize(("capacity", "routes"), [(10**12, 1), (10**12 - 1, 2)])
def test_a_huge_capacity_holds_to_the_unit(capacity, routes):
    half = 5 * 10**11
    problem = bpc.RoutingProblem(np.ones((3, 3)), demand=[0, half, half], capacity=capacity)
    assert bpc.check(problem, [[1, 2]]).valid == (routes == 1)
    assert len(bpc.solve(problem).routes) == routes


def test_truncation_adds_nothing_to_a_huge_distance():
    far = 999_999_999_999.09
    problem = bpc.RoutingProblem([[0, far], [0.3, 0]], rounding="trunc1")
    assert bpc.solve(problem).objective == 999_999_999_999.3


@pytest.mark.parametrize("method", ["bpc", "append", "include", "milp"])
@pytest.mark.parametrize("big", [1e9, 1e12])
def test_tamping_avoids_a_track_that_takes_for_ever(method, big):
    cost = np.array([[0, 1, 2, 7], [6, 0, big, 3], [4, 5, 0, 1], [2, 8, 3, 0]]) * (1 - 1 / math.pi)
    jobs = [bpc.Job(name, place, 400, 10) for place, name in enumerate("ABC", 1)]
    problem = bpc.TampingProblem(jobs, [bpc.Machine("M", 0, 0)], cost, cost)
    result = bpc.solve(problem, method=method)
    # One job fits a night, so each order pays 10 + 20 + 30.
    assert (result.status, result.routes[0].visits) == ("optimal", ("A", "C", "B"))
    assert result.objective == pytest.approx(60 + 11 * (1 - 1 / math.pi), rel=1e-12)


def test_the_baselines_refuse_a_missing_arc():
    cost = [[0, 1, 1], [1, 0, math.inf], [1, 1, 0]]
    jobs = [bpc.Job("A", 1, 5, 1), bpc.Job("B", 2, 5, 1)]
    problem = bpc.TampingProblem(jobs, [bpc.Machine("M", 0, 0)], cost, np.ones((3, 3)))
    assert bpc.solve(problem).objective == 5
    with pytest.raises(bpc.InputError, match="use the method 'bpc'"):
        bpc.solve(problem, method="append")
