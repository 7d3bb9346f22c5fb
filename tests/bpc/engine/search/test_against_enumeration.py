"""The solver against full enumeration, with each technique forced on, under the debug solution."""

import math
import os
from collections import Counter

import pytest
from tiny_problems import KINDS, solved

import bpc
from bpc.engine.search import debug

SEEDS = range(int(os.environ.get("BPC_TEST_SEEDS", 25)))
# Without a heuristic the optimum is found late, so the debug solution has much to guard.
BARE = {
    "heuristic_share": 0,
    "capacity_cuts": False,
    "rank1_rows": 0,
    "elimination": False,
    "enumeration_limit": 0,
    "mip_columns": 0,
    "strong_branching": 0,
    "cluster_branching": False,
    "day_branching": False,
    "dual_warm_start": False,
    "smoothing": False,
    "heuristic_pricing": False,
    "bidirectional": False,
    "ng_size": 2,
    "max_ng_size": 2,
}
FIXING = BARE | {"elimination": True, "bidirectional": True}
STRONG = {"strong_branching": 8, "cluster_branching": True, "day_branching": True}
# For each: the parameters, and the step that must have run while the optimum was still unknown.
TECHNIQUES = {
    "defaults": ({}, None),
    "threads": ({"threads": 2, "ng_size": 2}, None),
    "highs": (BARE | {"lp_engine": "highs", "rank1_rows": 3}, "a cut"),
    "no heuristic": ({"heuristic_share": 0, "ng_size": 2}, "enumeration"),
    "branching": (BARE, "branching"),
    "strong branching": (BARE | STRONG | {"heuristic_pricing": True}, "branching"),
    "capacity cuts": (BARE | {"capacity_cuts": True, "smoothing": True}, "a cut"),
    "rank-1 cuts": (BARE | {"rank1_rows": 5, "bidirectional": True}, "a cut"),
    "thorough root": (BARE | {"rank1_rows": 5, "thorough_root": True}, "a cut"),
    "rollback": (BARE | {"rank1_rows": 5, "pricing_work_limit": 0}, None),
    "elimination": (FIXING | STRONG | {"rank1_rows": 3}, "arc elimination"),
    "enumeration": (FIXING | STRONG | {"enumeration_limit": 10**5}, "enumeration"),
    "late enumeration": (FIXING | {"enumeration_limit": 100}, None),
    "mip": (FIXING | {"enumeration_limit": 10**5, "mip_columns": 10**5}, "enumeration"),
}


@pytest.mark.long
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("technique", TECHNIQUES)
def test_the_optimum_is_found_and_never_excluded(technique, kind, monkeypatch):
    settings, step = TECHNIQUES[technique]
    steps, verify = Counter(), debug.DebugSolution.verify

    def counting(self, node, name):
        steps[name] += name != "branching" or node.depth > 0
        verify(self, node, name)

    monkeypatch.setattr(debug.DebugSolution, "verify", counting)
    for seed in SEEDS:
        problem, optimum, routes = solved(kind, seed)
        # A loose upper bound lets fixing start before any solution is known.
        loose = (
            optimum * 1.15 + 1e-3 if routes and (seed % 3 or "elimination" in technique) else None
        )
        result = bpc.solve(
            problem, parameters=bpc.Parameters(**settings), upper_bound=loose, debug_solution=routes
        )
        assert result.status == ("infeasible" if routes is None else "optimal"), seed
        if routes is not None:
            assert result.objective == pytest.approx(optimum, rel=1e-7), seed
            assert result.root_bound <= optimum * (1 + 1e-7), seed
    assert step is None or steps[step] > 0


@pytest.mark.parametrize("kind", KINDS)
def test_the_cases_include_infeasible_ones(kind):
    assert any(math.isinf(solved(kind, seed)[1]) for seed in SEEDS)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("share", [0, 0.2])
def test_an_upper_bound_excludes_exactly_what_is_not_below_it(kind, share):
    parameters = bpc.Parameters(heuristic_share=share)
    for seed in SEEDS[:12]:
        problem, optimum, routes = solved(kind, seed)
        if routes is not None and optimum > 0:
            above = bpc.solve(problem, parameters=parameters, upper_bound=optimum * (1 + 1e-6))
            assert (above.status, above.objective) == ("optimal", pytest.approx(optimum))
            below = bpc.solve(problem, parameters=parameters, upper_bound=optimum * (1 - 1e-6))
            assert (below.status, below.objective, below.stopped_by) == ("unknown", None, None)
            assert optimum * (1 - 1e-5) <= below.lower_bound <= optimum * (1 + 1e-9)


@pytest.mark.parametrize("cuts", [{"capacity_cuts": True}, {"rank1_rows": 3}, {"max_ng_size": 9}])
def test_each_family_of_cuts_raises_a_bound(cuts):
    raised = 0
    for seed in SEEDS:
        problem, optimum, routes = solved("cvrp", seed)
        if routes is not None:
            plain, cut = (
                bpc.solve(problem, parameters=bpc.Parameters(**settings, node_limit=1)).root_bound
                for settings in (BARE, BARE | cuts)
            )
            assert plain * (1 - 1e-3) <= cut <= optimum * (1 + 1e-7)
            raised += cut > plain * 1.002
    assert raised >= 3
