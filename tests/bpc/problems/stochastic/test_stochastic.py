import json
import math
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest

import bpc
from bpc.cli import main
from bpc.generators import generate_stochastic
from bpc.problems.stochastic import check, resource
from pricing import Network, Resource, check_resources

EXAMPLE = {
    "type": "vrpsst",
    "schema": 1,
    "vehicles": 1,
    "working_time": 10,
    "travel_cost": [[0, 4], [4, 0]],
    "travel_time": [[0, 2], [2, 0]],
    "service_times": [[[5, 0.75], [9, 0.25]]],
}


@pytest.fixture
def read(tmp_path):
    def read_example(**changes):
        (tmp_path / "f.json").write_text(json.dumps(EXAMPLE | changes))
        return bpc.read(tmp_path / "f.json")

    return read_example


def test_a_failure_costs_the_way_home_and_back(read):
    result = bpc.solve(read())
    assert (result.status, result.objective) == ("optimal", 10)
    assert result.routes[0].details["failure_probabilities"] == [0.25]
    assert bpc.solve(read(working_time=11)).objective == 8  # a service that just fits


@pytest.mark.parametrize(("first", "trip"), [(6, 2), (5, 40)])
def test_more_time_left_can_put_a_failure_off_until_it_is_dearer(first, trip):
    cost, services = abs(np.subtract.outer([0, 1, 1, 20], [0, 1, 1, 20])), (first, 5, 4)
    problem = bpc.StochasticProblem(
        cost,
        travel_time=0 * cost,
        vehicles=1,
        working_time=10,
        service_times=[[(time, 1)] for time in services],
    )
    assert bpc.check(problem, [[1, 2, 3]]).cost == 40 + trip


@pytest.mark.parametrize("cells", [16, 512])
@pytest.mark.parametrize("seed", range(4))
def test_the_handicap_and_the_outlook_hold_for_every_path(seed, cells, monkeypatch):
    monkeypatch.setattr(resource, "CELLS", cells)
    problem = generate_stochastic(5, 1, values=2 + seed % 2, load=(0.7, 2.5)[seed // 2], seed=seed)
    problem = replace(problem, travel_time=problem.travel_time // (1, 30)[seed % 2])
    own, cost = resource.time_left(problem, 1, 5), problem.travel_cost
    arcs = cost - np.random.default_rng(seed).uniform(0, 40, 6) + np.diag([math.inf] * 6)
    tables, states, recourse = own.prepare(arcs, 1.0)[0], {(): own.initial}, {(): 0.0}
    for path in (path for size in range(1, 6) for path in permutations(range(1, 6), size)):
        states[path] = states[path[:-1]].copy()
        recourse[path] = recourse[path[:-1]] + own.step(states[path], (0, *path)[-2], path[-1])
        chances = map(float, check.failure_chances(problem, list(path)))
        assert recourse[path] == pytest.approx(np.dot([*chances], 2 * cost[0, list(path)]))

    shares = set()
    for path in filter(None, recourse):
        for cut in range(len(path)):
            start, end = path[:cut], path[cut:]
            rest = sum(arcs[arc] for arc in pairwise(((0, *start)[-1], *end, 0)))
            future = recourse[path] - recourse[start]
            assert own.bound(states[start], (0, *start)[-1], end[0], tables) <= rest + future + 1e-9
            for rival in ((*order, start[-1]) for order in permutations(start[:-1]) if start):
                handicap = own.handicap(states[rival], states[start], own.data)
                assert recourse[(*rival, *end)] - recourse[rival] <= future + handicap + 1e-9
                shares.add(handicap / (5 - cut) / own.data.dearest_trip if rival != start else None)
    assert 1 in shares or 0 in shares
    assert check_resources(Network(cost, [Resource.load(np.ones(6), 5), own]), rounds=2, paths=8)


def test_a_simulation_confirms_the_expected_cost():
    problem = generate_stochastic(10, 2, values=3, load=1.3, seed=1)
    result = bpc.solve(problem)
    costs = problem.simulate(result.routes, days=200_000, seed=1)
    assert result.status == "optimal" and costs.std() > 10
    assert abs(costs.mean() - result.objective) < 4 * costs.std() / math.sqrt(len(costs))
    assert (costs == problem.simulate(result.routes, days=200_000, seed=1)).all()
    by_means = bpc.solve(problem.with_mean_times())
    assert bpc.check(problem, by_means.routes).cost > result.objective


def test_a_distribution_that_outgrows_its_room_still_gives_a_true_bound(monkeypatch):
    problem = generate_stochastic(7, 1, load=1.2, seed=2)
    optimum = bpc.solve(problem).objective
    monkeypatch.setattr(resource, "MOST_VALUES", 4)
    result = bpc.solve(problem, parameters=bpc.Parameters(node_limit=20))
    assert result.status == "feasible" and result.lower_bound < optimum <= result.objective
    monkeypatch.setattr(check, "MOST_VALUES", 4)
    with pytest.raises(bpc.InputError, match="more than 4 values; round the service times"):
        bpc.check(problem, result.routes)


def test_the_generator_repeats_and_its_file_reads_back(tmp_path):
    path = tmp_path / "drawn.json"
    assert (
        main(["generate", "vrpsst", "--customers", "9", "--seed", "4", "--output", str(path)]) == 0
    )
    read, drawn = bpc.read(path), generate_stochastic(9, seed=4)
    assert (read.name, read.service_times) == ("vrpsst-n9-k3-4", drawn.service_times)
    assert (read.travel_time == drawn.travel_time).all() and read.working_time == drawn.working_time
    assert drawn.service_times != generate_stochastic(9, seed=5).service_times


def test_the_number_of_routes_is_exact(read):
    assert "each of exactly 2 routes needs a customer" in bpc.solve(read(vehicles=2)).reasons[0]
    assert bpc.check(read(vehicles=2), [[1]]).violations == (
        "the solution has 1 route, but needs exactly 2",
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"service_times": [[[5, 0.75], [9, 0.2]]]}, r"\[0\]: the probabilities must add up to 1"),
        ({"service_times": [[[5, 75], [9, 25]]]}, "the probability is 75, beyond the limit of 1"),
        ({"service_times": [[5, 1]]}, r"service_times\[0\]\[0\] must be a list, not 5"),
        ({"service_times": [[], [[5, 1]]]}, "one for each customer and none for the depot"),
        ({"travel_time": [[0, math.inf], [2, 0]]}, "customer 1 lacks an arc from or to the depot"),
        ({"schema": 2}, "schema is 2, but this version of bpc reads schema 1"),
        ({"capacity": 5}, "the file has the unknown key 'capacity'"),
        ({"type": "vrpcc"}, "type must be 'vrpsst'"),
    ],
)
def test_bad_input_is_named(read, changes, message):
    with pytest.raises(bpc.InputError, match=message):
        read(**changes)
