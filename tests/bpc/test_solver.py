"""`solve` on problems too large to enumerate: limits, repeatability and published optima."""

import threading

import numpy as np
import pytest

import bpc
from bpc.engine.search import node_solver, primal
from bpc.engine.search.annealing_runs import AnnealingRuns
from bpc.framework import model_of
from bpc.generators import generate_tamping
from master.engines import dense, glop
from master.engines.program import NumericalError

WEAK = {"rank1_rows": 0, "capacity_cuts": False, "mip_columns": 0}  # leaves a gap to branch on


def random_cvrp(customers, seed=1):
    random = np.random.default_rng(seed)
    points = random.integers(0, 1000, (customers + 1, 2))
    distance = np.rint(np.linalg.norm(points[:, None] - points, axis=2))
    demand = np.append(0, random.integers(5, 30, customers))
    return bpc.RoutingProblem(distance, demand=demand, capacity=100)


def without_times(result):
    return result.to_dict() | {"seconds": None, "time_spent": None}


def test_a_run_repeats_exactly_and_prints_nothing(capfd):
    parameters = bpc.Parameters(**WEAK, seed=5)
    first, second = (bpc.solve(random_cvrp(32), parameters=parameters) for _ in range(2))
    assert first.status == "optimal"
    assert first.nodes > 1
    assert without_times(first) == without_times(second)
    assert {"lp", "pricing", "heuristics", "branching"} <= first.time_spent.keys()
    assert sum(first.time_spent.values()) == pytest.approx(first.seconds, abs=0.05)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "problem", [random_cvrp(30), generate_tamping(jobs=22, machines=2, seed=3)]
)
def test_techniques_agree_under_the_debug_solution(problem):
    best = bpc.solve(problem)
    for settings in ({}, {"enumeration_limit": 0, "threads": 2}, {"rank1_rows": 0, "box": False}):
        parameters = bpc.Parameters(heuristic_share=0, **settings)
        again = bpc.solve(
            problem,
            parameters=parameters,
            upper_bound=best.objective + 1,
            debug_solution=best.routes,
        )
        assert (again.status, again.objective) == ("optimal", best.objective)


def test_the_restricted_master_improves_a_poor_solution(monkeypatch):
    problem = random_cvrp(30)
    poor = [bpc.Route("default", (customer,)) for customer in range(1, 31)]
    monkeypatch.setattr(primal, "EASY_WORK", 0)
    monkeypatch.setattr(AnnealingRuns, "_run", lambda *_, **__: None)
    monkeypatch.setattr(primal.Primal, "_behind", lambda self: not self._spent["master"])
    parameters = bpc.Parameters(node_limit=1, rank1_rows=0, elimination=False)
    result = bpc.solve(problem, initial=poor, parameters=parameters)
    assert result.objective <= 1.05 * result.lower_bound


@pytest.mark.parametrize("diving", [True, False])
def test_a_dive_packs_what_the_tree_needs_many_nodes_for(diving, monkeypatch):
    demand = np.append(0, np.random.default_rng(0).integers(14, 60, 60))
    distance = np.zeros((61, 61))
    distance[0, 1:] = distance[1:, 0] = 1
    monkeypatch.setattr(AnnealingRuns, "_run", lambda *_, **__: None)
    parameters = bpc.Parameters(**WEAK, diving=diving, restricted_master=False, node_limit=2)
    problem = bpc.RoutingProblem(distance, demand=demand, capacity=100)
    assert (bpc.solve(problem, parameters=parameters).status == "optimal") == diving


def test_the_annealer_does_not_wait_for_a_slow_lp(monkeypatch):
    runs = []
    monkeypatch.setattr(primal, "LONG_WAIT", 0)
    monkeypatch.setattr(primal, "SHORT_WAIT", 0)
    monkeypatch.setattr(primal.Primal, "_behind", lambda self: not runs)
    monkeypatch.setattr(AnnealingRuns, "breed", lambda self: runs.append("before the LP ends"))
    monkeypatch.setattr(primal.Primal, "_catch_up", lambda *_: runs.append("after it"))
    bpc.solve(random_cvrp(20))
    assert runs == ["before the LP ends"]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"time_limit": 1}, "time_limit"),
        ({"gap": 0.9}, "gap"),
        ({"threads": 2, "time_limit": 1}, "time_limit"),
    ],
)
def test_a_limit_leaves_a_solution_and_a_bound(settings, cause):
    result = bpc.solve(random_cvrp(200), **settings)
    assert (result.status, result.stopped_by) == ("feasible", cause)
    assert 0 < result.lower_bound < result.objective


def test_a_node_limit_gives_the_root_bound():
    result = bpc.solve(random_cvrp(32), parameters=bpc.Parameters(node_limit=1, **WEAK))
    assert (result.stopped_by, result.nodes) == ("node_limit", 1)
    assert result.lower_bound == np.ceil(result.root_bound)


def test_a_thorough_root_has_a_higher_bound():
    settings = {"node_limit": 1, "elimination": False, "heuristic_share": 0}
    problem = random_cvrp(36, seed=2)
    usual, thorough = (
        bpc.solve(problem, parameters=bpc.Parameters(**settings, thorough_root=on)).root_bound
        for on in (False, True)
    )
    assert usual + 5 < thorough <= bpc.solve(problem).objective


def test_ctrl_c_keeps_the_solution():
    def interrupt(state):
        if state.phase == "root":
            raise KeyboardInterrupt

    result = bpc.solve(random_cvrp(100), progress=interrupt)
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")


def test_a_failing_lp_is_reported_and_proves_nothing(monkeypatch):
    def fail(*_):
        raise NumericalError

    monkeypatch.setattr(glop, "solve_with_glop", fail)
    monkeypatch.setattr(dense, "ATTEMPTS", 0)
    result = bpc.solve(random_cvrp(12))
    assert (result.status, result.stopped_by) == ("feasible", "numerical")


def test_no_time_returns_the_initial_solution():
    routes = [bpc.Route("default", (customer,)) for customer in range(1, 13)]
    result = bpc.solve(random_cvrp(12), initial=routes, time_limit=0)
    assert result.status == "feasible"
    assert result.objective <= bpc.check(random_cvrp(12), routes).cost


def test_all_methods_agree():
    problem = generate_tamping(jobs=8, machines=2, seed=1)
    optimum = bpc.solve(problem).objective
    for method in ("append", "include", "milp"):
        result = bpc.solve(problem, method=method)
        assert (result.status, result.objective) == ("optimal", optimum)
    guess = bpc.solve(problem, method="heuristic")
    assert (guess.status, guess.objective, guess.nodes) == ("feasible", optimum, 0)
    assert guess.lower_bound < optimum


def test_the_horizon_holds_a_route_that_needs_a_day_for_each_job():
    jobs = [bpc.Job(f"J{j}", j, 480, 1) for j in range(6)]
    travel = np.full((7, 7), 2000) * (1 - np.eye(7))
    problem = bpc.TampingProblem(jobs, [bpc.Machine("M", 6, 6)], np.zeros((7, 7)), travel)
    assert model_of(problem).formulate().fleets[0].network.resources[0].upper[1] == 13 * 1440
    assert bpc.solve(problem).objective == 2 + 4 + 6 + 8 + 10 + 12


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "simplex"}, "method must be one of"),
        ({"method": "append"}, "tamping problems only"),
        ({"time_limit": -1}, "time_limit must be"),
        ({"upper_bound": float("nan")}, "upper_bound must be"),
        ({"initial": [bpc.Route("default", (1,))]}, "initial is not a valid solution"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(bpc.InputError, match=message):
        bpc.solve(random_cvrp(5), **arguments)


@pytest.mark.parametrize(
    ("file", "options", "optimum"),
    [
        ("cvrp/A/A-n37-k6.vrp", {"vehicles": 6}, 949),
        ("vrptw/solomon/RC101.txt", {}, 1619.8),
        ("tamping/dominated/dominated-n19-010.json", {}, 4648780),
    ],
)
def test_reference_optima(instances, file, options, optimum):
    result = bpc.solve(bpc.read(instances / file, **options))
    assert (result.status, result.objective, result.lower_bound) == ("optimal", optimum, optimum)


def on_two_threads(monkeypatch, work=lambda: None):
    """Return parameters for a tree of many nodes, and the set of the threads that solve one."""
    threads, children_of = set(), node_solver.NodeSolver.children_of

    def recording(*arguments, **keywords):
        threads.add(threading.current_thread())
        if threading.current_thread() is not threading.main_thread():
            work()
        return children_of(*arguments, **keywords)

    monkeypatch.setattr(node_solver.NodeSolver, "children_of", recording)
    return bpc.Parameters(**WEAK, threads=2, heuristic_share=0), threads


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_two_threads_share_the_tree_and_lose_nothing(seed, monkeypatch):
    problem, seen = random_cvrp(32, seed), []
    alone = bpc.solve(problem)
    parameters, threads = on_two_threads(monkeypatch)

    def watch(state):
        seen.append((threading.current_thread(), state))

    result = bpc.solve(problem, parameters=parameters, debug_solution=alone.routes, progress=watch)
    assert (result.status, result.objective, len(threads)) == ("optimal", alone.objective, 2)
    assert {thread for thread, _ in seen} == {threading.main_thread()}
    assert max(state.lower_bound or 0 for _, state in seen) <= alone.objective
    assert [state.objective for _, state in seen if state.routes][-1] == alone.objective
    assert all(node.parent is None or node.parent < node.number for node in result.tree)


def test_a_fault_on_the_second_thread_reaches_the_caller(monkeypatch):
    parameters, _ = on_two_threads(monkeypatch, work=lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        bpc.solve(random_cvrp(32), parameters=parameters)


def test_a_large_problem_has_a_good_bound_before_any_lp(monkeypatch):
    def no_lp(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(node_solver.NodeSolver, "_enter", no_lp)
    result = bpc.solve(random_cvrp(260))
    assert "lp" not in result.time_spent
    assert 0 < result.gap < 0.05
