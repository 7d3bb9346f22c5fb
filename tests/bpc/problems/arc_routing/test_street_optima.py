import math
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from street_cases import optimum, random_problem

import bpc
from bpc.campaigns import read_references
from bpc.framework import Load
from bpc.problems.arc_routing.borders import Borders, crossings
from bpc.problems.arc_routing.stops import Stops

WITHOUT_HEURISTICS = bpc.Parameters(heuristic_share=0, mip_columns=0, enumeration_limit=0)


def solved_right(seed, classes, disposal):
    """Assert that a case ends as brute force says, and return the result."""
    problem = random_problem(seed, classes, disposal)
    result = bpc.solve(problem, parameters=WITHOUT_HEURISTICS if seed % 2 else None)
    best = optimum(problem)
    expected = ("infeasible", None) if best == math.inf else ("optimal", best)
    assert (result.status, result.objective) == expected, seed
    assert all(bound is None or bound <= best for *_, bound in result.history), seed
    return result


@pytest.mark.parametrize("disposal", [False, True])
@pytest.mark.parametrize("classes", [False, True])
def test_the_optimum_is_that_of_brute_force(classes, disposal):
    results = [solved_right(seed, classes, disposal) for seed in range(60)]
    assert Counter(result.status for result in results)["optimal"] >= 30
    routes = [route for result in results for route in result.routes]
    assert any(len(route.details["loads"]) > 1 for route in routes) == disposal
    assert (len({route.vehicle for route in routes}) > 1) == classes


@pytest.mark.parametrize("seed", range(0, 20, 2))
def test_a_path_is_a_closed_walk_that_costs_what_its_route_does(seed):
    problem = random_problem(seed, classes=False, disposal=seed % 4 == 0)
    prices = {"serve": problem.service_cost, "travel": problem.cost}
    for route in bpc.solve(problem).routes:
        path = route.details["path"]
        assert all(a["to"] == b["from"] for a, b in pairwise([*path, path[0]]))
        assert path[0]["from"] == problem.depot
        driven = [step for step in path if step["action"] != "unload"]
        assert all({s["from"], s["to"]} == set(problem.streets[s["street"]]) for s in driven)
        assert sum(prices[step["action"]][step["street"]] for step in driven) == route.cost


def test_odd_cuts_are_found_where_capacity_cuts_see_nothing():
    # Four streets meet at the depot, and each ends nowhere.
    problem = bpc.ArcRoutingProblem([(0, k) for k in range(1, 5)], [1] * 4, depot=0, demand=[1] * 4)
    borders = Borders(Stops(problem), Load(np.array([0, 1, 1, 1, 1.0]), 4))
    legs = np.zeros((5, 5))
    legs[0, 1:] = legs[1:, 0] = 1, 1, 1, 0.5
    sets = borders.violated(legs, 10, np.random.default_rng(0))
    assert sets.tolist() == [[False, False, False, False, True]]
    assert (borders.needs(sets).tolist(), crossings(sets, legs).tolist()) == ([1], [0.5])


@pytest.mark.parametrize("name", ["gdb/gdb1", "gdb/gdb12", "val/1A", "val/2C"])
def test_published_optima(instances, name):
    references = read_references(instances / "carp/bounds.csv")
    result = bpc.solve(bpc.read(instances / f"carp/{name}.dat"))
    known = references[name.removeprefix("gdb/").replace("/", "")]
    assert (result.status, result.objective) == ("optimal", known.value)
