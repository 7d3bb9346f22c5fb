import csv
import math
import signal
import threading

import numpy as np
import pytest
from baseline_cases import all_plans, as_routes, at_most, build, least, random_problem, zeros

import bpc
from bpc.baselines import compile_kernels, run
from bpc.problems.tamping.baselines import BASELINES
from bpc.problems.tamping.baselines import branch_and_bound as driver

pytestmark = pytest.mark.parametrize("method", BASELINES)


def cost_of(problem, outcome):
    verdict = bpc.check(problem, outcome.routes)
    assert verdict.valid, verdict.violations
    return verdict.cost


def assert_optimal(problem, outcome):
    optimum = least(problem)
    assert outcome.stopped_by is None
    assert outcome.lower_bound == pytest.approx(optimum, rel=1e-7)
    if optimum == math.inf:
        assert outcome.routes is None
    else:
        assert cost_of(problem, outcome) == pytest.approx(optimum, rel=1e-7)


def hard_problem():
    """Far beyond what any baseline can prove."""
    rng = np.random.default_rng(1)
    points = rng.uniform(0, 200, (41, 2))
    distance = np.rint(np.linalg.norm(points[:, None] - points, axis=2))
    jobs = rng.integers(60, 300, (40, 2)).tolist()
    return build(jobs, 10 * distance, distance, machines=2)


def test_agrees_with_brute_force(method):
    for seed in range(150):
        problem = random_problem(seed)
        assert_optimal(problem, run(problem, method, threads=1 + seed % 2, seed=seed))


def test_agrees_with_brute_force_without_the_greedy_start(method, monkeypatch):
    monkeypatch.setattr("bpc.problems.tamping.baselines.methods.greedy_plans", lambda instance: ())
    monkeypatch.setattr(driver, "SUBTREES", 3)  # leaves the work to the threads
    for seed in range(75):
        problem = random_problem(seed)
        assert_optimal(problem, run(problem, method, threads=2, upper_bound=1e6))


@pytest.mark.long
def test_only_plans_strictly_below_the_upper_bound_count(method):
    for seed in range(30):
        problem = random_problem(seed)
        optimum = least(problem)
        if optimum == math.inf:
            continue
        initial = as_routes(problem, all_plans(problem)[0].routes)
        outcome = run(problem, method, upper_bound=optimum, initial=initial)
        assert (outcome.routes, outcome.stopped_by) == (None, None)
        assert outcome.lower_bound == optimum
        assert_optimal(problem, run(problem, method, upper_bound=optimum + 0.5))


def test_gap_is_met_and_its_bound_is_true(method):
    causes = set()
    for seed in range(60):
        problem = random_problem(seed)
        outcome = run(problem, method, gap=0.3)
        causes.add(outcome.stopped_by)
        assert at_most(outcome.lower_bound, least(problem))
        if outcome.stopped_by is None:
            assert_optimal(problem, outcome)
        else:
            cost = cost_of(problem, outcome)
            assert 0 < (cost - outcome.lower_bound) / cost <= 0.3
    assert "gap" in causes
    assert causes <= {None, "gap"}


def test_more_machines_than_jobs(method):
    cost = [[0, 3], [4, 0]]
    outcome = run(build([(60, 5)], cost, machines=2), method, upper_bound=100)
    assert (outcome.routes, outcome.lower_bound, outcome.stopped_by) == (None, math.inf, None)
    outcome = run(build([(60, 5)], cost, machines=2, allow_idle=True), method)
    assert (len(outcome.routes), outcome.lower_bound) == (1, 12)


def test_no_jobs(method):
    assert run(build([], [[0]]), method).lower_bound == math.inf
    outcome = run(build([], [[0]], allow_idle=True), method)
    assert (outcome.routes, outcome.lower_bound, outcome.stopped_by) == ([], 0, None)


@pytest.mark.parametrize(("excess", "optimum"), [(0, 6), (1e-8, 6), (1e-5, 7)])
def test_a_shift_that_is_just_full(method, excess, optimum):
    # The last case is finer than the ticks of the MILP, whose first answers are thus too cheap.
    jobs = [(160.1, 1), (160.2, 2), (159.7 + excess, 3)]
    outcome = run(build(jobs, zeros(4)), method)
    assert (outcome.lower_bound, outcome.stopped_by) == (optimum, None)


def test_huge_entries_that_forbid_arcs(method):
    rng = np.random.default_rng(0)
    for _ in range(10):
        huge = np.reshape([1e12, 1e6], (2, 1, 1))  # near the limits of a cost, and of a trip
        cost, time = np.where(rng.random((2, 6, 6)) < 0.3, huge, rng.uniform(0, 200, (2, 6, 6)))
        problem = build(rng.uniform(0, 300, (5, 2)).tolist(), cost, time, machines=2)
        assert_optimal(problem, run(problem, method))


def test_no_time_still_gives_a_plan_and_keeps_a_better_initial_one(method):
    problem = build([(60, 0)] * 2, [[0, 5, 5], [99, 0, 5], [2, 1, 0]])  # the nearest job is a trap
    assert cost_of(problem, run(problem, method, time_limit=0)) > least(problem) + 1e-3
    initial = as_routes(problem, all_plans(problem)[0].routes)
    outcome = run(problem, method, time_limit=0, initial=initial)
    assert cost_of(problem, outcome) == pytest.approx(least(problem))
    assert (outcome.stopped_by, outcome.lower_bound) == ("time_limit", 0)


def test_time_limit_ends_a_hopeless_search(method):
    compile_kernels(method)
    problem, events, threads = hard_problem(), [], threading.active_count()
    outcome = run(problem, method, time_limit=0.4, threads=2, progress=events.append)
    assert outcome.stopped_by == "time_limit"
    assert outcome.lower_bound < cost_of(problem, outcome) == events[-1].objective
    bounds = [event.lower_bound for event in events]
    assert bounds == sorted(bounds)
    assert threading.active_count() == threads


def test_ctrl_c_keeps_the_plan_and_the_bound(method, monkeypatch):
    monkeypatch.setattr("bpc.problems.tamping.baselines.tracker.REPORT_SECONDS", 0)
    problem, threads, sent = hard_problem(), threading.active_count(), []

    def press_once_threads_search(event):
        if threading.active_count() > threads and event.lower_bound > 0 and not sent:
            sent.append(event)
            signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        outcome = run(problem, method, threads=2, time_limit=60, progress=press_once_threads_search)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert outcome.stopped_by == "interrupt"
    assert sent[0].lower_bound <= outcome.lower_bound < cost_of(problem, outcome)
    assert threading.active_count() == threads


def test_bad_input(method):
    problem = build([(60, 5)], zeros(2))
    for option in ({"threads": 0}, {"gap": -1}, {"time_limit": -1}, {"upper_bound": math.nan}):
        with pytest.raises(bpc.InputError, match=next(iter(option))):
            run(problem, method, **option)
    with pytest.raises(bpc.InputError, match="initial: job 'J0' is not visited"):
        run(problem, method, initial=[])
    with pytest.raises(bpc.InputError, match="method must be one of"):
        run(problem, method.upper())
    with pytest.raises(bpc.InputError, match="need a tamping problem"):
        run(bpc.RoutingProblem(zeros(2)), method)


def test_reference_optima(method, instances):
    with (instances / "tamping" / "reference.csv").open() as file:
        optima = {row["name"]: float(row["objective"]) for row in csv.DictReader(file)}
    paths = sorted((instances / "tamping" / "small").glob("*-n10-*.json"))[:4]
    assert paths
    for path in paths:
        problem = bpc.read(path)
        outcome = run(problem, method)
        assert cost_of(problem, outcome) == outcome.lower_bound == optima[path.stem]
