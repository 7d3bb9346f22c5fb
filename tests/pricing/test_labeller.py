"""The pricer against the enumeration of all paths, under random duals and cuts."""

from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from user_resources import clock as custom_clock
from user_resources import imbalance

from pricing import sweep
from pricing.budget import Budget, OverBudgetError
from pricing.evaluation import path_cost
from pricing.labeller import EXACT, Labeller, Prices, Stage
from pricing.layout import Layout
from pricing.network import Latency, Network, Resource, Shifts
from pricing.ng import forbid_cycles, nearest_neighbourhoods
from pricing.paths import inspect
from pricing.penalties import Penalties, pack

KINDS = ["load", "asymmetric", "windows", "shifts", "calendar", "idle"]
KINDS += ["latency", "soft", "soft first", "custom first", "own rules", "latency and soft"]


def random_network(kind, random, size=7):
    cost = random.integers(0, 20, (size, size)).astype(float)
    demand = np.append(0, random.integers(2, 5, size - 1))
    if kind == "idle":
        size, cost, demand = 5, cost[:5, :5], demand[:5] * (random.random(5) < 0.4)
    load = Resource((demand[:, None] + demand) / 2, demand / 2, 13 - demand / 2)
    if kind in ("load", "idle"):
        return Network(np.minimum(cost, cost.T), (load,))
    cost[random.random((size, size)) < 0.1] = np.inf
    if kind == "asymmetric":
        return Network(cost, (load,))
    if kind not in ("shifts", "calendar"):
        opens = np.append(0, random.uniform(0, 25, size - 1))
        closes = np.append(50, opens[1:] + random.choice([0, 10, 40], size - 1))
        time = Resource(random.uniform(3, 12, (size, size)), opens, closes)
        latency = Latency(random.uniform(0, 3, (size, size)), random.integers(0, 3, size))
        resources = {
            "windows": (time, load),
            "latency": (load,),
            "soft first": (custom_clock(time, 0.7), load),
            "custom first": (custom_clock(time, reverse=True), load),
            "own rules": (load, imbalance(np.append(0, random.choice([-1, 1], size - 1)))),
        }.get(kind, (load, custom_clock(time, 0.7)))
        return Network(cost, resources, latency=latency if "latency" in kind else None)
    duration = np.append(0, random.integers(5, 11, size - 1))
    travel = random.choice([1, 2, 5, 30], (size, size))
    clock = Resource(duration[:, None] + travel, np.append(10, np.zeros(size - 1)), [90] * size)
    shifts = Shifts(18, 10 - duration + 3, random.integers(0, 3, size) * 2)
    if kind == "calendar":
        closed = random.random((size, 4)) < 0.4
        closed[:, -1] &= ~closed[:, -2]
        due, late_cost = random.integers(-1, 5, size), random.integers(0, 3, size) * 3
        shifts = replace(shifts, closed=closed, period=2, due=due, late_cost=late_cost)
        clock = replace(clock, upper=[108] * size)
    return Network(cost, (clock,), shifts)


def random_penalties(random, size, count):
    denominators = random.integers(2, 6, count)
    numerators = random.integers(0, denominators, (size, count)) * (np.arange(size) > 0)[:, None]
    slots = random.integers(size, size=(size, size), dtype=np.int32)
    further = (random.random((size, count)) < 0.7).astype(np.int8)
    memory = random.random((size, count)) < 0.6, np.maximum(slots, slots.T), further
    values = random.uniform(0, 12, count) * (random.random(count) < 0.9) / np.sqrt(count + 1)
    return Penalties(values, numerators.astype(np.int8), denominators.astype(np.int8), *memory)


def penalties_of(paths, penalties):
    total, state = np.zeros(len(paths)), np.zeros((len(paths), len(penalties.values)), np.int8)
    for tails, heads in pairwise([np.zeros(len(paths), int), *paths.T]):
        kept = penalties.inside[tails] & penalties.inside[heads]
        state = (
            state * (kept | penalties.further[penalties.slots[tails, heads]])
            + penalties.numerators[heads]
        )
        paid, state = np.divmod(state, penalties.denominators)
        total += paid @ penalties.values
    return total


def is_closed(shifts, vertex, day):
    while day >= shifts.closed.shape[1]:
        day -= shifts.period
    return shifts.closed.item(vertex, day)


def all_paths(network, ng, most_visits):
    """Return the true cost of every ng-path. Lists are read much faster than arrays."""
    costs, shifts, latency = {}, network.shifts, network.latency
    arcs, remembers = network.cost.tolist(), [set(np.flatnonzero(row).tolist()) for row in ng.bit]
    ordinary = [r for r in network.resources if isinstance(r, Resource)]
    limits = [(r.consumption.tolist(), r.lower.tolist(), r.upper.tolist()) for r in ordinary]
    custom = [r for r in network.resources if not isinstance(r, Resource)]

    def go(path, cost, used, states, time, remembered):
        tail = path[-1] if path else 0
        for head in range(network.size if len(path) < most_visits else 1):
            total, after = cost + arcs[tail][head], []
            if head in remembered or total == np.inf:
                continue
            for value, (consumption, lower, upper) in zip(used, limits, strict=True):
                value = max(value + consumption[tail][head], lower[head])
                if shifts and head:
                    day, minute = divmod(value, shifts.day_length)
                    if minute > shifts.latest_start.item(head):
                        day += 1
                        value = day * shifts.day_length
                    while is_closed(shifts, head, int(day)):
                        day += 1
                        value = day * shifts.day_length
                    total += day * shifts.cost_per_day.item(head)
                    total += max(day - shifts.due.item(head), 0) * shifts.late_cost.item(head)
                if value > upper[head]:
                    break
                after.append(value)
            else:
                arrival = time + latency.time.item(tail, head) if latency else 0
                total += arrival * latency.weight.item(head) if latency else 0
                changed = [state.copy() for state in states]
                for resource, state in zip(custom, changed, strict=True):
                    total += resource.extend(state, tail, head, resource.data)
                    total += np.inf if state[0] > resource.limit else 0
                if head == 0 and total < np.inf:
                    costs[path] = total
                elif total < np.inf:
                    kept = remembered & remembers[head] | {head}
                    go((*path, head), total, after, changed, arrival, kept)

    starts = [lower[0] for _, lower, _ in limits]
    go((), 0.0, starts, [resource.initial.tolist() for resource in custom], 0.0, set())
    return costs


class Case:
    """A random problem and its brute force. That takes most of the time, so tests share cases."""

    def __init__(self, kind, seed):
        random = np.random.default_rng(seed)
        network = self.network = random_network(kind, random)
        self.ng = nearest_neighbourhoods(network, int(random.integers(1, 6)))
        duals = np.append(0, random.uniform(0, 25, network.size - 1))
        penalties = random_penalties(random, network.size, random.choice([0, 3, 40]))
        self.earned = (duals[:, None] + duals) / 2
        self.prices = Prices(network.cost - self.earned, pack(penalties, network.size))
        counted = kind == "idle" and Layout(network).size > 1
        self.true = all_paths(network, self.ng, network.size - 1 if counted else np.inf)
        self.paths = as_array(list(self.true))
        reduced = penalties_of(self.paths, penalties) - duals[self.paths].sum(axis=1)
        self.reduced = dict(zip(self.true, reduced + list(self.true.values()), strict=True))
        self.least = min(self.reduced.values(), default=np.inf)

    def labeller(self, **options):
        return Labeller(self.network, self.ng, **options)


case_of = cache(Case)


def as_tuples(paths):
    return [tuple(filter(None, path)) for path in paths.tolist()]


def as_array(paths):
    width = max(map(len, paths), default=0) + 1
    return np.array([path + (0,) * (width - len(path)) for path in paths], np.int16).reshape(
        -1, width
    )


@pytest.mark.parametrize("bidirectional", [True, False])
@pytest.mark.parametrize("kind", KINDS)
def test_exact_pricing_finds_the_least_reduced_cost(kind, bidirectional):
    for seed in range(40):
        case = case_of(kind, seed)
        pricer = case.labeller(bidirectional=bidirectional)
        for _ in range(3):  # the midpoint moves, and the relaxation of load may be given up
            found = pricer.price(case.prices, 1000, 20, EXACT, Budget())
            assert found.bound <= case.least + 1e-9
            if kind not in ("windows", "soft first", "custom first") or pricer._credit <= 0:
                assert found.bound == pytest.approx(min(case.least, 1000))
            for path, cost in zip(as_tuples(found.paths), found.costs, strict=True):
                # A backward label may have committed to a later day than the path needs.
                assert case.reduced[path] <= cost + 1e-9
                assert kind == "shifts" or case.reduced[path] >= cost - 1e-9


def test_relaxed_resources_do_not_hide_the_last_improving_path():
    for seed in range(60):
        case = case_of("windows", seed)
        if np.isfinite(case.least):
            found = case.labeller().price(case.prices, case.least + 1e-6, 5, EXACT, Budget())
            assert found.costs[0] == pytest.approx(case.least)
            assert found.bound == pytest.approx(case.least)


@pytest.mark.parametrize("stage", [Stage(2, 1), Stage(2, 1, guided=True)])
@pytest.mark.parametrize("kind", KINDS)
def test_heuristic_stages_return_real_paths_and_claim_no_bound(kind, stage):
    for seed in range(15):
        case = case_of(kind, seed)
        found = case.labeller().price(case.prices, 1000, 20, stage, Budget())
        assert found.bound == -np.inf
        assert set(as_tuples(found.paths)) <= case.true.keys()


@pytest.mark.parametrize("kind", KINDS)
def test_costs_and_inspection_agree_with_the_definition(kind):
    for seed in range(10):
        case = case_of(kind, seed)
        costs = case.labeller().costs(case.paths)
        assert_allclose(costs, list(case.true.values()))
        assert_allclose([path_cost(case.network, p) for p in list(case.true)[::9]], costs[::9])
        reduced = inspect(case.paths, costs, -case.earned, case.prices.counters)
        assert_allclose(reduced, list(case.reduced.values()), atol=1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_elimination_and_enumeration_keep_all_within_the_threshold(kind):
    removed = 0
    for seed in range(40):
        case = case_of(kind, seed)
        if not case.true:
            continue
        pricer = case.labeller()
        arcs = pricer.domain.arcs.sum()
        for margin in (25.5, 8.5):
            threshold = case.least + margin
            completions = pricer.eliminate(case.prices, threshold, Budget())
        removed += arcs - pricer.domain.arcs.sum()
        good = [path for path, cost in case.reduced.items() if cost <= threshold]
        assert np.isfinite(pricer.costs(as_array(good))).all()
        assert pricer.price(case.prices, case.least + 1e-6, 5, EXACT, Budget()).bound == (
            pytest.approx(case.least)
        )

        weights = np.zeros(pricer.network.cost.shape, np.int64)
        pool = as_tuples(pricer.enumerate(completions, weights, 10_000, Budget()))
        cheapest = {frozenset(path): case.true[path] for path in pool}
        assert len(cheapest) == len(pool)
        assert all(len(set(path)) == len(path) for path in pool)
        assert all(case.reduced[path] <= threshold + 1e-9 for path in pool)
        # Only a route that is the one cheapest over its set is sure to be kept.
        orders = defaultdict(list)
        for path in case.true:
            orders[tuple(sorted(path))].append(path)
        for path in good:
            rivals = [case.true[other] for other in orders[tuple(sorted(path))] if other != path]
            mirrored = pricer.network.symmetric and len(path) > 1
            if (
                len(set(path)) == len(path)
                and sum(c <= case.true[path] for c in rivals) == mirrored
            ):
                assert cheapest[frozenset(path)] == case.true[path]
    assert removed > 0


def test_windows_on_days_delay_or_forbid_visits():
    clock = Resource(np.full((2, 2), 5), [10, 0], [200, 200])
    network = Network(np.ones((2, 2)), (clock,), Shifts(20, [0, 5], [0, 7]))
    pricer = Labeller(network, nearest_neighbourhoods(network, 8))
    whole, prices = pricer.domain, Prices.plain(network.cost)
    assert pricer.price(prices, 99, 5, EXACT, Budget()).bound == 2 + 7
    pricer.restrict(whole.with_windows(np.array([0, 60]), np.full(2, np.inf)))
    assert pricer.price(prices, 99, 5, EXACT, Budget()).bound == 2 + 3 * 7
    pricer.restrict(whole.with_windows(np.zeros(2), np.array([np.inf, 5])))
    assert len(pricer.price(prices, 99, 5, EXACT, Budget()).paths) == 0


@pytest.mark.parametrize("kind", ["asymmetric", "shifts"])
def test_tiny_storage_short_slices_and_threads_change_nothing(kind, monkeypatch):
    for name, value in {"BLOCKS": 1, "ENTRIES": 2, "CANDIDATES": 2}.items():
        monkeypatch.setattr(sweep, f"FIRST_{name}", value)
    monkeypatch.setattr(sweep, "SLICE", 50)
    with ThreadPoolExecutor(1) as executor:
        for seed in range(10):
            case = case_of(kind, seed)
            found = case.labeller(executor=executor).price(case.prices, 1000, 5, EXACT, Budget())
            assert found.bound == pytest.approx(min(case.least, 1000))


def hopeless_call(budget):
    size = 60
    half = np.minimum(np.arange(size), 1) / 2
    visits = Resource(half[:, None] + half, half, size - half)
    network = Network(np.random.default_rng(0).random((size, size)), (visits,))
    pricer = Labeller(network, nearest_neighbourhoods(network, size))
    pricer.price(Prices.plain(network.cost - 5), 0, 5, EXACT, budget)


def test_a_deadline_is_honoured_inside_a_long_call():
    def poll():
        if budget.work > 1e8:
            raise TimeoutError

    budget = Budget(poll)
    with pytest.raises(TimeoutError):
        hopeless_call(budget)
    assert budget.work < 1.5e8


@pytest.mark.parametrize("limit", [{"work_limit": 1e7}, {"byte_limit": 1e6}])
def test_limits_on_work_and_memory_end_a_call(limit):
    with pytest.raises(OverBudgetError):
        hopeless_call(Budget(**limit))


def test_growing_ng_sets_forbids_a_cycle():
    half = np.array([0, 0.5, 0.5, 0.5])
    network = Network(np.ones((4, 4)), (Resource(half[:, None] + half, half, 9 - half),))
    ng = nearest_neighbourhoods(network, 1)
    pricer, path = Labeller(network, ng), as_array([(1, 2, 3, 1)])
    assert not forbid_cycles(ng, [1, 2, 3, 1], limit=1)
    assert pricer.costs(path)[0] == 5
    assert forbid_cycles(ng, [1, 2, 3, 1], limit=2)
    assert pricer.costs(path)[0] == np.inf
