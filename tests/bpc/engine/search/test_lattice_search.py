"""The search in lattices, forced on tamping cases that are too small to have it."""

from collections import Counter

import pytest
from test_against_enumeration import BARE, SEEDS, STRONG
from tiny_problems import solved

import bpc
from bpc.engine.search import lattices, trust_region
from bpc.generators import generate_tamping

PRICED = BARE | {"heuristic_pricing": True}
TECHNIQUES = {
    "defaults": {},
    "threads": {"threads": 2, "ng_size": 2},
    "branching": PRICED,
    "strong branching": PRICED | STRONG,
    "cuts": PRICED | {"rank1_rows": 5, "capacity_cuts": True, "max_ng_size": 4},
    "rollback": PRICED | {"rank1_rows": 5, "pricing_work_limit": 0},
    "elimination": PRICED | STRONG | {"elimination": True, "rank1_rows": 3},
    "enumeration": PRICED | {"elimination": True, "enumeration_limit": 100},
}


@pytest.fixture
def calls(monkeypatch):
    counts, converge = Counter(), trust_region.TrustRegion.converge

    def counting(self, *arguments):
        counts["tree" if self._node.depth else "root"] += 1
        return converge(self, *arguments)

    monkeypatch.setattr(lattices, "FEWEST_ITEMS", 0)
    monkeypatch.setattr(trust_region.TrustRegion, "converge", counting)
    return counts


@pytest.fixture(params=["quick", "slow"])
def pace(request, monkeypatch):
    """A slow LP has its anchor proven on the way, and its proofs rehearsed."""
    if request.param == "slow":
        monkeypatch.setattr(trust_region, "SLOW", 0)
        monkeypatch.setattr(trust_region, "HASTY", 1)
        monkeypatch.setattr(lattices, "DEAR", 0)


@pytest.mark.long
@pytest.mark.parametrize("technique", TECHNIQUES)
def test_tiny_cases_end_at_their_optima(technique, calls, pace):
    parameters = bpc.Parameters(**TECHNIQUES[technique])
    for seed in SEEDS:
        problem, optimum, routes = solved("tamping", seed)
        loose = optimum * 1.15 + 1e-3 if routes and seed % 3 else None
        result = bpc.solve(problem, parameters=parameters, upper_bound=loose, debug_solution=routes)
        assert result.status == ("infeasible" if routes is None else "optimal"), seed
        assert routes is None or result.objective == pytest.approx(optimum, rel=1e-7), seed
    assert calls.total() > 0


@pytest.mark.parametrize("technique", ["strong branching", "cuts", "elimination"])
def test_larger_cases_end_as_they_do_without_lattices(technique, calls, pace):
    parameters = bpc.Parameters(**TECHNIQUES[technique])
    for seed in range(4):
        problem = generate_tamping(12, 2 + seed % 2, seed=seed, cost_share=0.25 * (seed + 1))
        before = calls.total()
        plain = bpc.solve(problem, parameters=bpc.Parameters(recombination=False))
        assert calls.total() == before
        result = bpc.solve(
            problem,
            parameters=parameters,
            upper_bound=1.1 * plain.objective,
            debug_solution=plain.routes,
        )
        assert (result.status, result.objective) == ("optimal", plain.objective)
    assert calls["tree" if technique == "strong branching" else "root"] >= 4


def test_a_slow_lp_gives_a_bound_before_it_has_converged(monkeypatch):
    problem, gains, secure = generate_tamping(32, 2, seed=3), [], trust_region.secure

    def recording(context, routes, node, *arguments):
        before = node.bound
        secure(context, routes, node, *arguments)
        gains.append(node.bound - before)

    plain = bpc.solve(problem)
    monkeypatch.setattr(trust_region, "SLOW", 0)
    monkeypatch.setattr(trust_region, "secure", recording)
    parameters = bpc.Parameters(dual_warm_start=False)
    result = bpc.solve(problem, parameters=parameters, debug_solution=plain.routes)
    assert (result.status, result.objective) == ("optimal", plain.objective)
    assert gains[0] > 0.01 * plain.objective
