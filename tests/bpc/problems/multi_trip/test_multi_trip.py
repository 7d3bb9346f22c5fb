"""Multi-trip routing against brute force. BPC_TEST_SEEDS sets the number of problems."""

import itertools
import json
import math
import os
from dataclasses import replace

import numpy as np
import pytest
from multi_trip_cases import draw

import bpc
from bpc.cli.app import main
from bpc.problems.multi_trip import packing
from bpc.problems.multi_trip.model import MultiTripModel

SEEDS = range(int(os.environ.get("BPC_TEST_SEEDS", "14")))
SETTINGS = [
    {},
    {"heuristic_share": 0},
    {"heuristic_share": 0, "mip_columns": 0, "strong_branching": 0},
    {"heuristic_share": 0, "elimination": False, "capacity_cuts": False, "rank1_rows": 0},
    {"enumeration_limit": 0, "ng_size": 2, "bidirectional": False, "branch_on": "sets"},
]


def star(spokes, vehicles, horizon):
    """Return a problem in which each customer needs a trip of its own, twice a spoke long."""
    radii = np.array([0, *spokes])
    limits = {"max_vehicles": vehicles, "max_duration": horizon, "multi_trip": True}
    return bpc.RoutingProblem(radii[:, None] + radii, demand=np.sign(radii), capacity=1, **limits)


def ring(horizon):
    """Return a problem whose cheapest trips do not fit two vehicles, unless the horizon is wide."""
    points = np.random.default_rng(5).integers(-20, 20, (13, 2)) * (np.arange(13) > 0)[:, None]
    distance = np.rint(np.hypot(*(points[:, None] - points).T))
    limits = {"max_vehicles": 2, "max_duration": horizon, "multi_trip": True}
    return bpc.RoutingProblem(distance, demand=[0] + [1] * 12, capacity=4, **limits)


@pytest.mark.parametrize("way", ["staged", "coarse", "detailed"])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_is_that_of_brute_force(seed, way):
    problem, optimum, routes = draw(seed)
    # On a tight horizon the coarse model alone may have to exclude hundreds of solutions.
    nodes = 20 if way == "coarse" else None
    result = bpc.solve(
        problem if way == "staged" else MultiTripModel(problem, way == "detailed"),
        parameters=bpc.Parameters(**SETTINGS[seed % len(SETTINGS)], node_limit=nodes),
        upper_bound=optimum * 1.2 + 1 if routes and seed % 3 == 0 else None,
        debug_solution=routes,
    )
    if result.stopped_by == "node_limit":
        assert result.lower_bound <= optimum * (1 + 1e-9)
    elif routes is None:
        assert result.status == "infeasible"
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-6))
        assert bpc.check(problem, result.routes).valid


@pytest.mark.parametrize("seed", SEEDS[:8])
def test_the_heuristic_alone_finds_a_tight_optimum(seed):
    problem, optimum, _ = draw(seed)
    result = bpc.solve(problem, method="heuristic")
    assert (math.inf if result.objective is None else result.objective) == pytest.approx(optimum)


@pytest.mark.parametrize("detailed", [False, True])
def test_time_that_suffices_only_in_total_is_proven_too_short(detailed):
    result = bpc.solve(MultiTripModel(star([3] * 6, 5, 11), detailed))
    assert result.status == "infeasible"


@pytest.mark.parametrize("given", ["heuristic", "initial", "nothing"])
def test_a_packing_that_a_quick_search_misses_is_not_lost(given, monkeypatch):
    monkeypatch.setattr(packing, "QUICK_STEPS", 1)
    drivers = [1, 1, 2, 2, 2]
    routes = [bpc.Route(f"vehicle {driver}", [c]) for c, driver in enumerate(drivers, 1)]
    result = bpc.solve(
        star([3, 3, 2, 2, 2], 2, 12),
        initial=routes if given == "initial" else None,
        time_limit=0 if given == "initial" else None,
        parameters=bpc.Parameters(heuristic_share=0.1 * (given == "heuristic")),
    )
    assert result.objective == 24
    assert result.status == "optimal" or given == "initial"


def test_both_searches_report_as_one():
    loose = bpc.solve(ring(1000))
    lengths = sorted(route.cost for route in loose.routes)
    problem, seen = ring(0.9 * (lengths[0] + lengths[1])), []
    result = bpc.solve(problem, progress=seen.append)
    assert result.status == "optimal"
    assert result.objective == bpc.solve(MultiTripModel(problem)).objective > 1.01 * loose.objective
    seen = [state for state in seen if state.phase != "compiling"]
    # The second search reports the solution that it inherits.
    found = [state.objective for state in seen if state.event == "solution"]
    assert len(found) == len(set(found)) + 1
    for series in ([(s.seconds, s.objective, s.lower_bound) for s in seen], result.history):
        for before, after in itertools.pairwise(series):
            assert before[0] <= after[0] and before[2] <= after[2]
            assert before[1] is None or after[1] <= before[1]
    assert bpc.solve(problem, parameters=bpc.Parameters(node_limit=1)).nodes == 1
    assert bpc.solve(replace(problem, max_vehicles=10**9)).objective == loose.objective


@pytest.mark.parametrize("suffix", [".sol", ".json"])
def test_the_command_keeps_who_drives_which_trip(examples, tmp_path, capsys, suffix):
    path, saved = str(examples / "cvrp.vrp"), str(tmp_path / f"trips{suffix}")
    total = bpc.solve(bpc.read(path)).objective
    options = ["--multi-trip", "--max-vehicles", "2", "--max-duration"]
    assert main(["solve", path, *options, str(0.7 * total), "--output", saved]) == 0
    assert "(vehicle 2, cost" in capsys.readouterr().out
    assert main(["check", path, saved, *options, str(0.7 * total)]) == 0
    assert main(["check", path, saved, *options, str(0.49 * total)]) == 3
    capsys.readouterr()
    again = ["--initial", saved, "--time-limit", "0", "--json"]
    assert main(["solve", path, *options, str(0.7 * total), *again]) == 0
    routes = json.loads(capsys.readouterr().out)["routes"]
    assert len(routes) > 2
    assert {route["vehicle"] for route in routes} == {"vehicle 1", "vehicle 2"}
