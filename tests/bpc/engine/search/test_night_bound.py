"""The bound from single nights, forced on problems that are too small to have it."""

import numpy as np
import pytest
from tiny_problems import solved

import bpc
from bpc.engine.nights import generation
from bpc.generators import generate_tamping


@pytest.fixture
def bounds(monkeypatch):
    proven, own = [], generation.bounds

    def recording(context):
        for bound in own(context):
            proven.append(bound)
            yield bound

    monkeypatch.setattr(generation, "FEWEST_JOBS", 0)
    monkeypatch.setattr(generation, "CLOSE_ENOUGH", 0)
    monkeypatch.setattr(generation, "bounds", recording)
    return proven


def on_a_line(jobs, minutes):
    return bpc.TampingProblem(jobs, [bpc.Machine("M", 0, 0)], np.zeros_like(minutes), minutes)


def test_jobs_that_lie_far_apart_cannot_share_a_night(bounds):
    jobs = [bpc.Job(f"J{k}", k // 2, 100, cost) for k, cost in enumerate([4, 4, 1, 1])]
    result = bpc.solve(on_a_line(jobs, np.array([[0, 300], [300, 0]])))
    assert max(bounds) == pytest.approx(8 + 2 * 2)
    assert (result.status, result.objective, result.nodes) == ("optimal", 12, 0)


def test_a_job_without_a_cost_may_be_the_quickest_way_between_two_others(bounds):
    jobs = [bpc.Job("A", 0, 100, 5), bpc.Job("B", 1, 100, 0), bpc.Job("C", 2, 100, 5)]
    far, near = 400, 10
    minutes = np.array([[0, near, far], [near, 0, near], [far, near, 0]])
    costs = np.array([[0, 1, 50], [1, 0, 1], [50, 1, 0]])
    problem = bpc.TampingProblem(jobs, [bpc.Machine("M", 0, 0)], costs, minutes)
    bpc.solve(problem)
    assert max(bounds) == pytest.approx(10 + 2)


def test_it_is_never_above_the_optimum(bounds):
    tried = 0
    for seed in range(80):
        problem, optimum, _ = solved("tamping", seed)
        bounds.clear()
        bpc.solve(problem, parameters=bpc.Parameters(heuristic_share=0.001))
        assert max(bounds, default=0) <= optimum * (1 + 1e-12), seed
        tried += bool(bounds)
    assert tried >= 20


@pytest.mark.parametrize("share", [0.3, 1.0])
def test_it_is_near_the_optimum_where_days_are_dear(bounds, share):
    problem = generate_tamping(18, 2, seed=1, cost_share=share, max_cost=100_000)
    optimum = bpc.solve(problem, parameters=bpc.Parameters(night_bound=False)).objective
    assert not bounds
    assert bpc.solve(problem).objective == optimum
    assert 0.9 * optimum < max(bounds) <= optimum
