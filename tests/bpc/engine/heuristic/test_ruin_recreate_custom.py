"""Networks with custom resources, which the search knows only through their functions."""

import itertools
import math
import os
import subprocess
import sys

import numpy as np
import pytest

import bpc
from bpc import Request, VehicleType
from bpc.engine.formulation import Fleet, Formulation, Tour
from bpc.engine.heuristic import walking
from bpc.framework import Plan, model_of
from bpc.heuristics import RuinRecreate
from pricing.custom import CustomResource, ResourceError
from pricing.evaluation import path_cost
from pricing.linking import FIRST_ROW
from pricing.network import Latency, Network, Resource, Shifts


def carry(state, tail, head, data):
    """The state is a bit for each open pair, and a time that is dear when it passes `due`."""
    bits, legs, due = data
    state[1] += legs[tail, head]
    if head == 0:
        return 0.0 if state[0] == 0 else np.inf
    if bits[head] < 0 and int(state[0]) & -bits[head] == 0:
        return np.inf
    state[0] += bits[head]
    return max(state[1] - due[head], 0.0) if due[head] >= 0 else np.nan


def carrier(rng, size, pairs):
    bits = np.zeros(size, dtype=np.int64)
    for index, (first, second) in enumerate(pairs):
        bits[first], bits[second] = 1 << index, -(1 << index)
    # No detour saves time.
    data = (bits, rng.uniform(5, 10, (size, size)), rng.uniform(0, 8 * size, size))
    return CustomResource(carry, [0, 0], data, dominates=equal)


def equal(state, other, data):
    return state[0] == other[0] and state[1] <= other[1]


def random_network(rng, size, pairs, kind):
    cost = rng.integers(10, 20, (size, size)).astype(float)
    lower = rng.integers(3 * size, size=size) * (np.arange(size) > 0)
    clock = Resource(rng.integers(5, 10, (size, size)), lower, lower + rng.integers(8, 18) * size)
    load = Resource.load(np.r_[0, rng.integers(5, size=size - 1)], 4 * size if size > 9 else 9)
    shifts = Shifts(40, rng.integers(25, 39, size), rng.integers(9, size=size))
    latency = Latency(rng.uniform(5, 10, (size, size)), rng.random(size))
    return Network(
        cost,
        (clock, carrier(rng, size, pairs), load),
        shifts if kind == "shifts" else None,
        latency if kind == "latency" else None,
    )


def cheapest_plan(fleets, customers):
    """Try every order of the customers, cut into a route for each vehicle."""
    vehicles = [(f, rank < f.minimum) for f in fleets for rank in range(f.maximum)]
    costs = {(fleet, ()): 0.0 for fleet in fleets}
    for fleet, length in itertools.product(fleets, customers):
        for path in itertools.permutations(customers, length):
            costs[fleet, path] = path_cost(fleet.network, path)
    best = math.inf
    for order in itertools.permutations(customers):
        for cuts in itertools.combinations_with_replacement(
            range(len(order) + 1), len(vehicles) - 1
        ):
            paths = [order[a:b] for a, b in itertools.pairwise((0, *cuts, len(order)))]
            plan = list(zip(vehicles, paths, strict=True))
            if all(path for (_, required), path in plan if required):
                best = min(best, sum(costs[fleet, path] for (fleet, _), path in plan))
    return best


@pytest.mark.parametrize("seed", range(18))
def test_matches_brute_force_with_custom_resources(seed):
    rng = np.random.default_rng(seed)
    kind, pairs = ("plain", "shifts", "latency")[seed % 3], [(4, 2), (1, 5)][: seed // 6]
    limits = [[(0, 3)], [(2, 2)], [(1, 1), (0, 2)]][rng.integers(3)]
    fleets = [Fleet(random_network(rng, 6, pairs, kind), *limit) for limit in limits]
    search = RuinRecreate(Formulation(fleets, pairs=pairs), seed)
    search.improve(5000)
    assert search.best_cost == pytest.approx(cheapest_plan(fleets, range(1, 6)))
    assert all(path_cost(fleets[f].network, path) < math.inf for f, path in search.elite_tours())


@pytest.mark.parametrize("kind", ["plain", "shifts", "latency"])
@pytest.mark.parametrize("missing", [(7,), (3, 9)])
@pytest.mark.parametrize("seed", range(8))
def test_what_is_missing_goes_to_its_cheapest_feasible_places(seed, missing, kind):
    pairs = [(1, 4), (3, 9), (5, 10)]
    network = random_network(np.random.default_rng(seed), 12, pairs, kind)
    rest = [v for v in range(1, 12) if v not in missing]
    costs = []
    for places in itertools.combinations(range(11), len(missing)):
        visits = list(rest)
        for place, customer in zip(places, missing, strict=True):
            visits.insert(place, customer)
        costs.append(path_cost(network, visits))

    search = RuinRecreate(Formulation([Fleet(network, 1, 1)], pairs=pairs), seed)
    search.anneal(0, [Tour(0, tuple(rest))])
    if min(costs) < math.inf:
        assert search.best_cost == pytest.approx(min(costs))
    else:
        assert search.best is None or [v for v in search.best[0].visits if v in rest] != rest


def run_without_pointers():
    """Search with Python stand-ins for the table of compiled functions."""
    linked = []

    def link(resources):
        linked.extend(resources)
        return np.array([[len(linked) - 1] + [0] * 8])

    def extend_all(table, used, column, tail, head):
        return linked[table[0, 0]].step(used[table[0, FIRST_ROW] :, column], tail, head)

    walking.link, walking.extend_all = link, extend_all
    for seed, kind in enumerate(["plain", "shifts", "latency"] * 2):
        rng, pairs = np.random.default_rng(seed), [(4, 2), (1, 5)]
        networks = [random_network(rng, 8, pairs, kind) for _ in range(1 + seed // 3)]
        fleets = [Fleet(network, seed % 2, 1 + seed) for network in networks]
        RuinRecreate(Formulation(fleets, pairs=pairs), seed).anneal(60, [Tour(0, (2, 4, 5, 3))])


def test_the_custom_kernel_stays_within_its_arrays(tmp_path):
    code = f"import runpy; runpy.run_path({__file__!r})['run_without_pointers']()"
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    subprocess.run([sys.executable, "-c", code], env=environment, cwd=tmp_path, check=True)


def test_mends_a_start_that_parts_and_reverses_pairs():
    pairs = [(1, 2), (3, 4), (5, 6)]
    network = random_network(np.random.default_rng(0), 12, pairs, "plain")
    search = RuinRecreate(Formulation([Fleet(network, 0, 3)], pairs=pairs))
    search.anneal(0, [Tour(0, (2, 1, 3, 7)), Tour(0, (4, 6, 8, 8))])
    assert search.best_cost < math.inf


def test_reports_a_resource_that_breaks_its_contract():
    network = random_network(np.random.default_rng(0), 12, [], "plain")
    network.resources[1].data[2][5] = -1
    with pytest.raises(ResourceError, match="NaN"):
        RuinRecreate(Formulation([Fleet(network, 0, 3)])).anneal(10)


def test_building_a_long_route_can_be_stopped():
    rng = np.random.default_rng(0)
    resources = (Resource.load(np.minimum(np.arange(600), 1), 600), carrier(rng, 600, []))
    search = RuinRecreate(Formulation([Fleet(Network(np.ones((600, 600)), resources), 1, 1)]))
    search.improve(10**9, lambda: True)
    assert search.work < 2 * 10**7
    search.improve(10**9, lambda: search.best is not None)
    assert search.work < 2 * 10**8


def test_leaves_out_the_requests_that_cost_more_than_their_penalty():
    place = np.array([0, 1, 2, 50, 51, 30, 31])
    problem = bpc.RoutingProblem(
        abs(place[:, None] - place),
        vehicle_types=[VehicleType("van", capacity=1)],
        requests=[Request(1, 2, 1), Request(3, 4, 1), Request(5, 6, 1)],
        penalty={3: 10, 4: 10, 5: 100, 6: 100},
    )
    search = RuinRecreate(model_of(problem).formulate())
    search.improve(2000)
    assert search.best_cost == 62 + 20


@pytest.mark.parametrize(("name", "published"), [("AA30", 31119.1), ("DD30", 21133.3)])
def test_saves_vehicles_on_published_pickup_and_delivery(instances, name, published):
    model = model_of(bpc.read(next((instances / "pdptw/ropke-cordeau").glob(f"{name}*"))))
    search = RuinRecreate(model.formulate())
    search.improve(10_000)
    assert model.check(Plan(search.best)).cost == pytest.approx(published, abs=20)
