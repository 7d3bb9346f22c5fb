"""What the search knows of a tamping problem before any LP."""

import numpy as np
import pytest
from tiny_problems import solved

import bpc
from bpc.engine.formulation import Outline
from bpc.engine.search.root import first_bound
from bpc.framework import model_of


def bound_of(problem):
    formulation = model_of(problem).formulate()
    return first_bound(formulation, Outline(formulation))


@pytest.mark.parametrize(("machines", "expected"), [(1, 11 + 2 * 7 + 3 * 3), (2, 18 + 2 * 3)])
def test_jobs_queue_for_the_nights_dearest_first(machines, expected):
    jobs = [bpc.Job(f"J{cost}", 0, 240, cost) for cost in range(1, 7)]
    fleet = [bpc.Machine(f"M{k}", 0, 0) for k in range(machines)]
    problem = bpc.TampingProblem(jobs, fleet, np.zeros((1, 1)), np.zeros((1, 1)))
    assert bound_of(problem) == pytest.approx(expected)
    assert bpc.solve(problem).objective == expected


def test_it_is_never_above_the_optimum():
    for seed in range(60):
        problem, optimum, _ = solved("tamping", seed)
        assert bound_of(problem) <= optimum * (1 + 1e-12), seed
