"""The example of column generation, and the code in the library's manual."""

import math
import runpy

import pytest
from ortools.linear_solver import pywraplp

from pricing.evaluation import path_cost


def all_routes(network, start=()):
    """By the triangle inequality, a route's beginning is a route too."""
    for customer in set(range(1, network.size)) - set(start):
        route = (*start, customer)
        if (cost := path_cost(network, route)) < math.inf:
            yield route, cost
            yield from all_routes(network, route)


def test_the_example_reaches_the_value_of_the_lp_over_all_routes(examples, capsys):
    pytest.importorskip("highspy")
    example = runpy.run_path(examples / "column_generation.py", run_name="__main__")
    assert "lower bound: " in capsys.readouterr().out
    fractional = 0
    for seed in range(4):
        network = example["random_network"](10, seed)
        solver = pywraplp.Solver.CreateSolver("GLOP")
        rows = {customer: solver.Constraint(1, 1) for customer in range(1, network.size)}
        for route, cost in all_routes(network):
            amount = solver.NumVar(0, math.inf, "")
            solver.Objective().SetCoefficient(amount, cost)
            for customer in route:
                rows[customer].SetCoefficient(amount, 1)
        assert solver.Solve() == solver.OPTIMAL

        bound, used = example["solve_relaxation"](network)
        assert bound == pytest.approx(solver.Objective().Value())
        assert bound == pytest.approx(sum(x * path_cost(network, r) for r, x in used.items()))
        fractional += min(used.values()) < 0.99
    assert fractional
