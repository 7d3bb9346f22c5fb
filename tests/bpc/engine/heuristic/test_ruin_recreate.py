import itertools
import math
import os
import subprocess
import sys

import numpy as np
import pytest

import bpc
from bpc import VehicleType
from bpc.engine.formulation import Fleet, Formulation, Tour
from bpc.framework import Plan, model_of
from bpc.heuristics import RuinRecreate
from bpc.problems.tamping.generator import generate_tamping
from pricing.network import Latency, Network, Resource, Shifts


def walk(network, visits):
    """A route's cost, worked out apart from the code under test."""
    path = [0, *visits, 0]
    values = [resource.lower[0] for resource in network.resources]
    cost, elapsed = 0.0, 0.0
    for i, j in itertools.pairwise(path):
        cost += network.cost[i, j]
        if network.latency:
            elapsed += network.latency.time[i, j]
            cost += network.latency.weight[j] * elapsed
        for r, resource in enumerate(network.resources):
            values[r] = max(values[r] + resource.consumption[i, j], resource.lower[j])
        if network.shifts and j:
            day, minute = divmod(values[0], network.shifts.day_length)
            if minute > network.shifts.latest_start[j]:
                day += 1
                values[0] = day * network.shifts.day_length
            cost += day * network.shifts.cost_per_day[j]
        if any(v > r.upper[j] for v, r in zip(values, network.resources, strict=True)):
            return math.inf
    return cost


def optimum(formulation):
    customers = range(1, formulation.size)
    best = {frozenset(): 0.0}
    for fleet in formulation.fleets:
        routes = {
            frozenset(subset): min(walk(fleet.network, p) for p in itertools.permutations(subset))
            for length in customers
            for subset in itertools.combinations(customers, length)
        }
        layer, best = best, {}
        for count in range(fleet.maximum + 1):
            following = {}
            for covered, cost in layer.items():
                if count >= fleet.minimum:
                    best[covered] = min(best.get(covered, math.inf), cost)
                for route, price in routes.items():
                    if not covered & route and cost + price < following.get(
                        covered | route, math.inf
                    ):
                        following[covered | route] = cost + price
            layer = following
    return best.get(frozenset(customers), math.inf)


def random_formulation(seed):
    """Asymmetric and non-metric, with missing arcs, zero demands and unlike fleets."""
    rng = np.random.default_rng(seed)
    size = rng.integers(2, 8)
    unit = rng.choice([1e-3, 1, 1e9])
    grain = rng.choice([1, 0.37])
    with_shifts, clocks, loads = rng.random() < 0.4, rng.integers(3), rng.integers(3)
    fleets = []
    for _ in range(rng.integers(1, 4)):
        cost = unit * rng.integers(-5 * (seed % 4 == 0), 30, (size, size)).astype(float)
        cost[rng.random((size, size)) < 0.15] = np.inf
        resources = []
        for _ in range(max(clocks, with_shifts, not loads)):
            lower = rng.integers(30, size=size) * (rng.random(size) < 0.5)
            upper = lower + rng.integers(5, 70, size)
            upper[0] = 100
            resources.append(Resource(grain * rng.integers(15, size=(size, size)), lower, upper))
        for _ in range(loads):
            demand = grain * np.r_[0, rng.integers(8, size=size - 1)]
            resources.append(Resource.load(demand, float(rng.integers(7, 20))))
        shifts = Shifts(16, rng.integers(9, size=size), unit * rng.integers(9, size=size))
        minimum = int(rng.choice([0, 0, 1, 2]))
        latency = None
        if seed % 3 == 0 and not with_shifts and rng.random() < 0.8:
            latency = Latency(
                rng.integers(15, size=(size, size)), unit * rng.integers(3, size=size)
            )
        network = Network(cost, tuple(resources), shifts if with_shifts else None, latency)
        fleets.append(Fleet(network, minimum, minimum + int(rng.integers(3))))
    return Formulation(tuple(fleets))


def scattered(customers, seed=0, **options):
    rng = np.random.default_rng(seed)
    points = 100 * rng.random((customers + 1, 2))
    distance = np.rint(np.linalg.norm(points[:, None] - points, axis=2))
    options = {"demand": np.r_[0, rng.integers(1, 10, customers)], "capacity": 30} | options
    return bpc.RoutingProblem(distance, **options)


def formulate(problem):
    return model_of(problem).formulate()


def assert_valid(problem, search):
    verdict = bpc.check(problem, model_of(problem).routes_of(Plan(search.best)))
    assert verdict.valid, verdict.violations
    assert search.best_cost == pytest.approx(verdict.cost)


@pytest.mark.parametrize("seed", range(120))
def test_matches_brute_force(seed):
    formulation = random_formulation(seed)
    search = RuinRecreate(formulation, seed)
    search.improve(10_000)
    assert search.best_cost == pytest.approx(optimum(formulation), rel=1e-9)
    assert (search.best is None) == (search.best_cost == math.inf)
    tours = search.elite_tours()
    assert all(walk(formulation.fleets[f].network, visits) < math.inf for f, visits in tours)
    if search.best is not None:
        costs = [walk(formulation.fleets[f].network, visits) for f, visits in search.best]
        assert sum(costs) == pytest.approx(search.best_cost)


def test_kernels_stay_within_their_arrays(tmp_path):
    code = (
        f"import runpy; module = runpy.run_path({__file__!r})\n"
        "for seed in range(40):\n"
        "    module['RuinRecreate'](module['random_formulation'](seed), seed).anneal(100)\n"
        "module['RuinRecreate'](module['formulate'](module['scattered'](40)), 0).anneal(300)"
    )
    # Run as plain Python, where every index is checked and nothing must be compiled.
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(
        [sys.executable, "-c", code], env=environment, cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def test_a_seed_repeats_exactly_and_another_differs():
    formulation = formulate(scattered(40))
    outcomes = []
    for seed in (1, 1, 2):
        search = RuinRecreate(formulation, seed)
        search.improve(15_000)
        outcomes.append((search.best, search.work, search.elite_tours()))
    assert outcomes[0] == outcomes[1] != outcomes[2]


def test_packs_vehicles_that_must_all_be_full():
    rng = np.random.default_rng(0)
    loads = [np.diff([0, *sorted(rng.choice(99, 4, replace=False) + 1), 100]) for _ in range(6)]
    problem = scattered(30, demand=np.r_[0, np.concatenate(loads)], capacity=100, vehicles=6)
    search = RuinRecreate(formulate(problem), 0)
    search.improve(30_000)
    assert_valid(problem, search)


def test_saves_a_vehicle_whose_fixed_cost_outweighs_any_detour(instances):
    problem = bpc.read(instances / "vrptw/solomon/RC202.txt")
    (fleet,) = formulate(problem).fleets
    cost = fleet.network.cost.copy()
    cost[0] += 10_000
    dear = Fleet(Network(cost, fleet.network.resources), fleet.minimum, fleet.maximum)
    search = RuinRecreate(Formulation([dear]), 0)
    search.improve(30_000)
    assert len(search.best) == 3  # The fewest known; the shortest solution has 8.


def test_trades_many_small_vehicles_for_a_large_one():
    kinds = [
        VehicleType("bike", capacity=1, fixed_cost=10),
        VehicleType("van", capacity=12, fixed_cost=100),
    ]
    problem = bpc.RoutingProblem(
        np.zeros((13, 13)), demand=np.r_[0, np.ones(12)], vehicle_types=kinds
    )
    search = RuinRecreate(formulate(problem), 0)
    search.anneal(2000, [Tour(0, (v,)) for v in range(1, 13)], heat=0)
    assert search.best_cost == 100


def test_rounding_error_does_not_forbid_a_full_vehicle():
    load = Resource.load(np.array([0, 0.1, 0.2]), 0.3)
    fleet = Fleet(Network(np.ones((3, 3)), (load,)), 1, 1)
    search = RuinRecreate(Formulation((fleet,)), 0)
    search.anneal(10)
    assert search.best_cost == 3


@pytest.mark.parametrize("problem", [scattered(150), generate_tamping(150, 4)])
def test_stops_at_the_first_poll_with_a_solution(problem):
    search = RuinRecreate(formulate(problem), 0)
    search.improve(10**12, lambda: True)
    assert_valid(problem, search)
    assert 0 < search.work < 10**8


def test_keeps_a_partial_start_and_inserts_the_rest():
    problem = scattered(20, capacity=1000)
    search = RuinRecreate(formulate(problem), 0)
    search.anneal(0, [Tour(0, (5, 4, 3, 2, 1))])
    assert_valid(problem, search)
    assert [v for tour in search.best for v in tour.visits if v <= 5] == [5, 4, 3, 2, 1]


@pytest.mark.parametrize(
    "start", [[Tour(0, tuple(range(1, 13)))], [Tour(0, (v, 1)) for v in range(1, 13)]]
)
def test_mends_a_start_with_the_wrong_number_of_routes(start):
    problem = scattered(12, vehicles=4)
    search = RuinRecreate(formulate(problem), 0)
    search.anneal(2000, start)
    assert_valid(problem, search)


def test_takes_only_feasible_and_better_offers():
    formulation = formulate(scattered(20))
    singles = [Tour(0, (v,)) for v in range(1, 21)]
    search = RuinRecreate(formulation, 0)
    search.offer(singles[1:])
    search.offer([Tour(0, tuple(range(1, 21)))])
    assert search.best is None
    search.offer(singles)
    assert search.best == singles
    search.improve(2000)
    best = search.best
    search.offer(singles)
    assert search.best == best != singles


def test_elite_tours_are_distinct_and_hold_the_best():
    formulation = formulate(scattered(40))
    search = RuinRecreate(formulation, 0)
    search.improve(20_000)
    tours = search.elite_tours()
    assert len(set(tours)) == len(tours) > 5 * len(search.best)
    assert set(search.best) <= set(tours)
    assert all(walk(formulation.fleets[0].network, tour.visits) < math.inf for tour in tours)


@pytest.mark.parametrize(
    ("file", "options", "published"),
    [
        ("cvrp/B/B-n45-k6.vrp", {"vehicles": 6}, 678),
        ("cvrp/P/P-n55-k15.vrp", {"vehicles": 15}, 989),
        ("cvrp/B/B-n51-k7.vrp", {"objective": "cumulative"}, 3133),
        ("vrptw/solomon/RC201.txt", {}, 1261.8),
        ("tamping/dominated/dominated-n19-020.json", {}, 6341560),
    ],
)
def test_comes_close_to_published_optima(instances, file, options, published):
    problem = bpc.read(instances / file, **options)
    search = RuinRecreate(formulate(problem), 0)
    search.improve(80_000)
    assert_valid(problem, search)
    assert published - 1e-6 <= search.best_cost <= 1.02 * published


@pytest.mark.parametrize("latency", [None, Latency([[0]], [0])])
def test_copes_with_no_customers(latency):
    network = Network([[0]], (Resource([[0]], [0], [1]),), latency=latency)
    search = RuinRecreate(Formulation([Fleet(network, 0, 1)]))
    search.improve(10)
    search.offer([])
    assert (search.best, search.best_cost) == ([], 0)
