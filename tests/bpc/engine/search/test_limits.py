"""Limits on memory, and interrupts that arrive while a solver's own code runs."""

import threading

import numpy as np
import pytest

import bpc
from bpc.engine.search import memory, reduction
from master import sifting
from master.engines import glop


@pytest.fixture(scope="module")
def problem():
    random = np.random.default_rng(1)
    points = random.integers(0, 1000, (31, 2))
    distance = np.rint(np.linalg.norm(points[:, None] - points, axis=2))
    return bpc.RoutingProblem(distance, demand=[0, *random.integers(5, 30, 30)], capacity=100)


def test_a_limit_below_what_is_in_use_still_leaves_a_solution_and_a_bound(problem):
    result = bpc.solve(problem, parameters=bpc.Parameters(memory_limit=1))
    assert (result.status, result.stopped_by) == ("feasible", "memory_limit")
    assert 0 < result.lower_bound < result.objective


def test_enumeration_backs_off_where_memory_is_short(problem, monkeypatch):
    optimum = bpc.solve(problem).objective
    outcomes, enumerate_routes = [], reduction.Reduction._enumerate

    def recording(*arguments):
        outcomes.append(enumerate_routes(*arguments))
        return outcomes[-1]

    monkeypatch.setattr(reduction.Reduction, "_enumerate", recording)
    monkeypatch.setattr(memory.Memory, "bytes_left", lambda _: 3000)
    result = bpc.solve(problem)
    assert (result.status, result.objective) == ("optimal", optimum)
    assert outcomes[0] is None


def test_labelling_that_does_not_fit_ends_the_run(monkeypatch):
    random = np.random.default_rng(0)
    problem = bpc.RoutingProblem(
        random.uniform(1, 2, (40, 40)), demand=[0, *random.uniform(1, 2, 39)], capacity=30
    )
    monkeypatch.setattr(memory.Memory, "bytes_left", lambda _: 3000)
    parameters = bpc.Parameters(ng_size=39, heuristic_pricing=False, dual_warm_start=False)
    result = bpc.solve(problem, parameters=parameters)
    assert (result.status, result.stopped_by) == ("feasible", "memory_limit")


@pytest.mark.parametrize(
    ("groups", "files"),
    [
        ("0::/jobs/7", {"jobs/7/memory.max": "max", "jobs/memory.max": "4096"}),
        ("0::/jobs/7", {"jobs/7/memory.max": "8192", "jobs/memory.high": "4096"}),
        ("5:cpu:/x\n4:memory:/jobs", {"memory/jobs/memory.limit_in_bytes": "4096"}),
    ],
)
def test_the_default_follows_the_tightest_control_group(tmp_path, groups, files):
    contents = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    assert memory.allowed_bytes(tmp_path) > 4096
    for name, text in (contents | {"proc/self/cgroup": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert memory.allowed_bytes(tmp_path) == 4096


def test_a_long_lp_does_not_delay_an_interrupt(problem, monkeypatch):
    entered, released = threading.Event(), threading.Event()

    def hang(*_):
        entered.set()
        released.wait(60)

    monkeypatch.setattr(glop, "solve_with_glop", hang)
    monkeypatch.setattr(sifting, "LARGE", 0)
    monkeypatch.setattr(sifting, "DENSE_ROWS", 0)
    result = bpc.solve(problem, progress=lambda _: entered.is_set())
    released.set()
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")
