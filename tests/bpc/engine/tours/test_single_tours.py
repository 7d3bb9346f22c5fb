"""Single tours against enumeration of all orders, and under limits."""

import math
import os
import threading

import numpy as np
import pytest

import bpc
from bpc.engine.search.tree import Tree
from bpc.engine.tours import cycles, ng_tours, timed

SEEDS = range(int(os.environ.get("BPC_TEST_SEEDS", 40)))
NO_HEURISTIC = bpc.Parameters(heuristic_share=0)


@pytest.fixture(autouse=True)
def no_tree(monkeypatch):
    """The tree would hide a method that gives up."""
    monkeypatch.setattr(Tree, "explore", lambda *_: pytest.fail("the tree was needed"))


@pytest.fixture
def weak_start(monkeypatch):
    """Make small problems need the ascent, the growth of the ng sets and elimination."""
    monkeypatch.setattr(timed, "FIRST_WIDTH", 1)
    monkeypatch.setattr(timed, "WIDENING", 2)
    monkeypatch.setattr(ng_tours, "STEPS_PER_ROUND", 3)
    monkeypatch.setattr(cycles, "FIRST_NEIGHBOURS", 1)


def random_matrix(random, size, real, places):
    """Not metric, at times full of zeros, and alike for nodes that share a place."""
    matrix = random.uniform(0, 30, (size, size)) * (
        random.random((size, size)) > random.choice([0, 0.3])
    )
    np.fill_diagonal(matrix, random.choice([0, 4]))
    matrix = (matrix if real else matrix.round())[np.ix_(places, places)]
    np.fill_diagonal(matrix, 0)
    return matrix


def random_case(seed):
    """Return costs, times and windows. The windows lie around some tour's times, or nearly so."""
    random = np.random.default_rng(seed)
    size, real = int(random.choice([2, 3, 6, 7, 8, 9, 9, 9])), seed % 2
    places = random.integers(0, size, size) if seed % 3 == 0 else np.arange(size)
    cost, time = (random_matrix(random, size, real, places) for _ in range(2))
    tour = np.concatenate([[0], random.permutation(size - 1) + 1, [0]])
    start, arrival = float(random.choice([0, 7])), np.zeros(size)
    arrival[tour[1:]] = np.cumsum([start, *time[tour[:-1], tour[1:]]])[1:]
    reach = random.choice([0, 15, 60, 60, 120]) * (random.random((size, 1)) > 0.1)
    windows = np.maximum(arrival[:, None] + reach * random.random((size, 2)) * [-1, 1], 0)
    windows[0, 0] = start
    if seed % 5 == 0:
        windows[1:] = windows[1:][random.permutation(size - 1)]
    return cost, time, windows if real else windows.round()


def cheapest(cost, time=None, windows=None):
    """Try every order, and give one up only when it is late."""
    cost = cost.tolist()
    time = cost if time is None else time.tolist()
    windows = [(0, math.inf)] * len(cost) if windows is None else windows.tolist()

    def finish(last, now, left):
        best = math.inf
        for node in left or {0}:
            start = max(now + time[last][node], windows[node][0])
            if start <= windows[node][1] + 1e-11:
                rest = finish(node, start, left - {node}) if node else 0
                best = min(best, cost[last][node] + rest)
        return best

    return finish(0, windows[0][0], frozenset(range(1, len(cost))))


def timed_problem(cost, time, windows):
    return bpc.RoutingProblem(cost, travel_time=time, time_windows=windows, vehicles=1)


def assert_proves(result, optimum):
    assert result.status == ("optimal" if optimum < math.inf else "infeasible")
    if optimum < math.inf:
        assert result.objective == pytest.approx(optimum, rel=1e-7)


def euclidean(size, seed=0):
    points = np.random.default_rng(seed).uniform(0, 100, (size, 2))
    return np.linalg.norm(points[:, None] - points, axis=2)


def hard_problem(with_windows):
    """Takes far longer than any test waits."""
    distance = euclidean(120).round()
    opens = np.append(0, np.random.default_rng(1).integers(0, 1000, 119))
    windows = np.column_stack([opens, np.append(5000, opens[1:] + 1500)])
    return bpc.RoutingProblem(distance, time_windows=windows if with_windows else None, vehicles=1)


@pytest.mark.parametrize("seed", SEEDS)
def test_windows(seed):
    case = random_case(seed)
    assert_proves(bpc.solve(timed_problem(*case), parameters=NO_HEURISTIC), cheapest(*case))


@pytest.mark.parametrize("seed", SEEDS)
def test_windows_by_ascent(seed, weak_start):
    case = random_case(10_000 + seed)
    optimum, bounds = cheapest(*case), []
    result = bpc.solve(
        timed_problem(*case),
        parameters=bpc.Parameters() if seed % 7 == 0 else NO_HEURISTIC,
        progress=lambda state: bounds.append(state.lower_bound),
    )
    assert_proves(result, optimum)
    assert all(bound <= optimum + 1e-6 for bound in bounds if bound is not None)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_an_upper_bound_admits_only_cheaper_tours(seed, weak_start):
    case = random_case(20_000 + seed)
    problem, optimum = timed_problem(*case), cheapest(*case)
    assert_proves(bpc.solve(problem, parameters=NO_HEURISTIC, upper_bound=optimum + 1), optimum)
    if optimum < math.inf:
        result = bpc.solve(problem, parameters=NO_HEURISTIC, upper_bound=optimum)
        assert (result.status, result.lower_bound) == ("unknown", optimum)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 2])
def test_no_windows(seed):
    cost = random_case(30_000 + seed)[0][:8, :8] * [1, 1e-6, 1e7][seed % 3]
    demand = np.minimum(np.arange(len(cost)), 2)
    problem = bpc.RoutingProblem(cost, demand=demand, capacity=demand.sum(), max_vehicles=1)
    assert_proves(bpc.solve(problem, parameters=NO_HEURISTIC), cheapest(cost))


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 2])
def test_a_limit_on_the_total_time(seed):
    cost, time = (matrix[:7, :7] for matrix in random_case(40_000 + seed)[:2])
    windows = np.tile([0, round(cheapest(time)) + 10 * (seed % 4) - 2.0], (len(cost), 1)).clip(0)
    result = bpc.solve(timed_problem(cost, time, windows), parameters=NO_HEURISTIC)
    assert_proves(result, cheapest(cost, time, windows))


def test_real_costs_are_not_rounded_away():
    cost = 1 + 1e-5 * np.random.default_rng(0).random((8, 8))
    cost[0, 1] = 1e12  # sets the first unit, which is then far too coarse
    np.fill_diagonal(cost, 0)
    result = bpc.solve(bpc.RoutingProblem(cost, vehicles=1), parameters=NO_HEURISTIC)
    assert_proves(result, cheapest(cost))


def test_sets_of_more_than_one_word(weak_start):
    """Blocks of five that must be visited in turn, joined at fixed ends, add up their optima."""
    random, blocks = np.random.default_rng(0), 28
    size = 5 * blocks
    cost = random.integers(1, 50, (size, size)).astype(float)
    np.fill_diagonal(cost, 0)
    opens = 5.0 * (np.arange(size) // 5)
    windows = np.column_stack([opens, opens + 4 * (np.arange(size) % 5 > 0)])
    windows[0, 1] = size
    optimum = 0
    for first in range(0, size, 5):
        block = cost[first : first + 5, first : first + 5].copy()
        block[:, 0] = cost[first : first + 5, (first + 5) % size]
        optimum += cheapest(block)
    problem = timed_problem(cost, 1 - np.eye(size), windows)
    assert_proves(bpc.solve(problem, parameters=NO_HEURISTIC), optimum)


def test_many_visits_that_take_no_time(weak_start):
    """Too many for the ng sets to forbid their cycles. The circuit model is the judge."""
    cost = euclidean(16).round()
    time, windows = np.zeros((16, 16)), np.tile([1.0, 2.0], (16, 1))
    windows[0] = 0, 3
    time[1, 2] = 5
    dear = cost.copy()
    dear[1, 2] = 1e4
    optimum = bpc.solve(bpc.RoutingProblem(dear, vehicles=1), parameters=NO_HEURISTIC).objective
    assert_proves(bpc.solve(timed_problem(cost, time, windows), parameters=NO_HEURISTIC), optimum)


@pytest.mark.parametrize("with_windows", [False, True])
def test_the_time_limit_and_ctrl_c_leave_a_bound(with_windows):
    def interrupt(state):
        if state.seconds > 0.3:
            raise KeyboardInterrupt

    problem, threads = hard_problem(with_windows), threading.active_count()
    limits = {"time_limit": {"time_limit": 0.3}, "interrupt": {"progress": interrupt}}
    for cause, limit in limits.items():
        result = bpc.solve(problem, parameters=NO_HEURISTIC, **limit)
        assert result.stopped_by == cause
        assert 0 < result.lower_bound < (result.objective or math.inf)
        assert threading.active_count() == threads


@pytest.mark.parametrize("with_windows", [False, True])
def test_the_memory_limit_leaves_a_bound(with_windows):
    parameters = bpc.Parameters(heuristic_share=0, memory_limit=1)
    result = bpc.solve(hard_problem(with_windows), parameters=parameters)
    assert result.stopped_by == "memory_limit"
    assert 0 < result.lower_bound < (result.objective or math.inf)


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("atsp/ftv33.atsp", 1286),
        ("tsptw/AFG/rbg021.9.tw", 4478),
        ("tsptw/GendreauDumasExtended/n40w140.001.txt", 328),
        ("tsptw/SolomonPotvinBengio/rc_202.3.txt", 837.72),
    ],
)
def test_published_optima(instances, name, optimum):
    result = bpc.solve(bpc.read(instances / name), parameters=NO_HEURISTIC)
    assert (result.status, round(result.objective, 2)) == ("optimal", optimum)
