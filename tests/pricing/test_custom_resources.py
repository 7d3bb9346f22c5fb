"""Resources as users write them, rightly and wrongly."""

import math
from dataclasses import replace
from functools import partial
from itertools import pairwise, permutations
from typing import NamedTuple

import numba
import numpy as np
import pytest
from user_resources import clock, imbalance

from pricing import CustomResource, Network, Pricer, Resource, ResourceError, check_resources

SIZE = 6
RANDOM = np.random.default_rng(0)
COST, TRAVEL = RANDOM.uniform(1, 9, (2, SIZE, SIZE))
OPENS = np.append(0, RANDOM.uniform(0, 12, SIZE - 1))
TIME = Resource(TRAVEL, OPENS, np.append(30, OPENS[1:] + 8))
SIGNS = np.array([0, 1, 1, -1, 1, -1])
VISITS = Resource.load(np.ones(SIZE), 4)


def beside_visits(resource):
    return Network(COST, [VISITS, resource])


def assert_prices_as(network, extra):
    """Compare with all elementary paths, each of which costs its arcs and `extra(path)`."""
    pricer, paths = Pricer(network, ng_size=2, elementary=True), {}
    for length in range(1, 5):
        for path in permutations(range(1, SIZE), length):
            if (cost := extra(path) + sum(COST[a] for a in pairwise((0, *path, 0)))) < math.inf:
                paths[path] = cost
    for duals in np.random.default_rng(1).uniform(0, 15, (8, SIZE)):
        reduced = {path: cost - duals[[0, *path]].sum() for path, cost in paths.items()}
        found = pricer.price(duals=duals, threshold=math.inf)
        assert found.lower_bound == pytest.approx(min(reduced.values()))
        assert found.costs == pytest.approx([reduced[path] for path in found.paths])
    pool = pricer.enumerate(math.inf, every_order=True)
    assert dict(zip(pool.paths, pool.costs, strict=True)) == pytest.approx(paths)
    assert check_resources(network, rounds=2) > 0


@pytest.mark.parametrize("first", [True, False])
@pytest.mark.parametrize(("rate", "reverse"), [(math.inf, True), (math.inf, False), (0.5, False)])
def test_hard_and_soft_windows(rate, reverse, first):
    def lateness(path):
        time = cost = 0
        for tail, head in pairwise((0, *path, 0)):
            time = max(time + TRAVEL[tail, head], OPENS[head])
            cost += rate * (time - TIME.upper[head]) if time > TIME.upper[head] else 0
        return cost if time <= 30 else math.inf

    resources = [clock(TIME, rate, reverse), VISITS]
    assert_prices_as(Network(COST, resources if first else resources[::-1]), lateness)


def test_own_dominance_and_join():
    assert_prices_as(beside_visits(imbalance(SIGNS)), lambda p: 3 * abs(SIGNS[list(p)].sum()))


class Tolls(NamedTuple):
    tolled: np.ndarray
    price: float


@numba.njit
def squared(value):
    return value * value


@numba.njit
def pay_tolls(state, tail, head, tolls):
    state[0] += tolls.tolled[head]
    return tolls.price * squared(state[0]) if head == 0 else 0


def closure(tolled, price):
    def pay(state, tail, head, _):
        state[0] += tolled[head]
        return price * state[0] ** 2 if head == 0 else 0.0

    return CustomResource(pay, 0)


@pytest.mark.parametrize(
    "make", [closure, lambda *tolls: CustomResource(pay_tolls, [0], Tolls(*tolls))]
)
def test_closures_and_decorated_functions_with_named_data(make):
    for tolled in SIGNS > 0, SIGNS < 0:
        network = beside_visits(make(tolled, 1.5))
        assert_prices_as(network, lambda path, t=tolled: 1.5 * t[list(path)].sum() ** 2)


def test_data_may_change_in_place_between_calls():
    tolls = Tolls(np.zeros(SIZE, bool), 100.0)
    pricer = Pricer(beside_visits(CustomResource(pay_tolls, [0], tolls)))
    free = pricer.price(threshold=math.inf).lower_bound
    tolls.tolled[1:] = True
    assert pricer.price(threshold=math.inf).lower_bound >= free + 100


def misbehave(state, tail, head, mode):
    """Sound until its mode is switched, so that only the compiled search can see the fault."""
    if tail == 2 and head == 3 and mode[0] > 0:
        if mode[0] == 1:
            raise RuntimeError("no")
        return -1.0 if mode[0] == 2 else math.nan if mode[0] == 3 else 0.0
    state[0] += 1
    return 0.0


def fail_to_compare(state, other, mode):
    if mode[0] < 0:
        raise RuntimeError("no")
    return state[0] <= other[0]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (1, r"extend raised an error.*arc \(2, 3\)"),
        (2, r"negative cost.*arc \(2, 3\)"),
        (3, r"NaN.*arc \(2, 3\)"),
        (4, r"not monotone.*arc \(2, 3\)"),
        (-1, "dominates or join raised an error"),
    ],
)
def test_a_fault_in_the_search_is_an_error_and_no_answer(fault, message):
    mode = np.zeros(1)
    resource = CustomResource(misbehave, [0], mode, fail_to_compare, limit=5)
    pricer = Pricer(Network(COST, [resource]))
    mode[0] = fault
    for call in pricer.price, pricer.enumerate:
        with pytest.raises(ResourceError, match=message):
            call(threshold=math.inf, duals=np.full(SIZE, 20))


def count(state, tail, head, data):
    state[0] += 1
    return 0.0


def allocate(state, tail, head, data):
    return np.ones(head + 1).sum()


def call_python(state, tail, head, data):
    return count(state, tail, head, data)


@pytest.mark.parametrize(
    ("extend", "options", "message"),
    [
        (allocate, {}, "'allocate'.*cannot compile its extend.*allocate"),
        (call_python, {}, "'call_python'.*cannot compile its extend"),
        (count, {"data": [1, 2]}, "data must be numeric arrays"),
        (count, {"data": {"a": 1}}, "data must be numeric arrays"),
        (count, {"data": ("text",)}, "data must be numeric arrays"),
        (lambda state, tail, head, data: -1.0, {}, "must cost 0 or more"),
        (lambda state, tail, head, data: True, {}, "must return a cost or infinity, not True"),
        (lambda state, tail, head, data: None, {}, "must return a cost or infinity, not None"),
        (lambda state, tail, head, data: state[1], {}, "state of length 1.*IndexError"),
        (lambda state, tail, head, data: 1 / head, {}, "raised ZeroDivisionError"),
        (lambda state, tail, head: 0.0, {}, "takes 3 positional arguments"),
        (partial(count, data=()), {}, "extend must be a function"),
        (count, {"dominates": "less"}, "dominates must be a function"),
        (count, {"initial": [[0, 0]]}, "initial must be a list of finite numbers"),
        (count, {"initial": [2], "limit": 1}, "above the limit"),
        (count, {"join": count}, "join needs a reverse"),
        (count, {"reverse": count}, "reverse must be a CustomResource"),
        (count, {"reverse": CustomResource(count, [0])}, "needs a join"),
        (count, {"reverse": CustomResource(count, [0, 0])}, "another length"),
    ],
)
def test_a_misshapen_resource_is_refused(extend, options, message):
    with pytest.raises(ResourceError, match=f"(?s){message}"):
        Pricer(beside_visits(CustomResource(extend, **{"initial": [0], **options})))


def test_a_first_resource_needs_a_limit():
    with pytest.raises(ResourceError, match="comes first"):
        Network(COST, [CustomResource(count, [0])])


def test_an_array_that_lacks_the_last_of_many_vertices_is_noticed():
    places = np.arange(200.0)
    short = CustomResource(pay_tolls, [0], Tolls(np.ones(199, bool), 1.0))
    with pytest.raises(ResourceError, match=r"200 vertices.*index 199 is out of bounds"):
        Network(abs(places[:, None] - places), [Resource.load(np.ones(200), 9), short])


BALANCE = imbalance(SIGNS)
LATE = Resource(TRAVEL, OPENS, TIME.upper - np.append(0, np.full(SIZE - 1, 3)))


@pytest.mark.parametrize(
    ("resource", "message"),
    [
        (replace(BALANCE, dominates=None), "not monotone under its dominance rule"),
        (replace(BALANCE, dominates=lambda a, b, _: a[1] <= b[1]), "not monotone"),
        (replace(BALANCE, reverse=replace(BALANCE.reverse, data=-SIGNS)), "reverse and join"),
        (replace(BALANCE, join=lambda a, b, vertex, _: 0.0), "reverse and join"),
        (replace(clock(TIME), reverse=clock(LATE, reverse=True).reverse), "reverse and join"),
        (replace(clock(TIME), dominates=lambda a, b, _: a[0] >= b[0]), "not monotone"),
    ],
)
def test_wrong_rules_are_found(resource, message):
    with pytest.raises(ResourceError, match=message):
        check_resources(beside_visits(resource))


def test_a_wrong_rule_is_found_in_a_sparse_graph_of_long_paths():
    layer = np.append(0, np.repeat(np.arange(1, 13), 2))
    cost = np.where((layer[:, None] + 1) % 13 == layer, 1, math.inf)
    right = imbalance(np.append(0, np.tile([1, -1], 12)))
    visits = Resource.load(np.ones(25), 12)
    assert check_resources(Network(cost, [visits, right]), rounds=1) > 0
    with pytest.raises(ResourceError, match="not monotone"):
        check_resources(Network(cost, [visits, replace(right, dominates=None)]))


def test_functions_are_not_called_where_there_is_no_arc():
    def toll(state, tail, head, prices):
        return prices[tail, head]

    prices = np.where(np.eye(SIZE), math.nan, TRAVEL)
    network = beside_visits(CustomResource(toll, [0], prices))
    assert_prices_as(network, lambda path: sum(TRAVEL[arc] for arc in pairwise((0, *path, 0))))


def test_a_clock_without_a_reverse_allows_the_same_cycles_as_the_built_in_one():
    def tick(state, tail, head, data):
        state[0] += 1
        return 0.0

    clocks = Resource(np.ones((SIZE, SIZE)), np.zeros(SIZE), np.full(SIZE, 12))
    pricers = (
        Pricer(Network(COST, [first]), ng_size=1)
        for first in (clocks, CustomResource(tick, [0], limit=12))
    )
    built_in, own = (pricer.price(duals=np.full(SIZE, 20), count=1) for pricer in pricers)
    assert len(own.paths[0]) == 11
    assert own.costs[0] == pytest.approx(built_in.costs[0])


def pay_for_slack(state, tail, head, lengths):
    """Less is not better here: the end costs what is left of 20."""
    state[0] += lengths[tail, head]
    return max(20 - state[0], 0.0) if head == 0 else 0.0


def shortfall(state, other, lengths):
    return max(other[0] - state[0], 0.0)


def cheapest_entries(costs, weight):
    return np.minimum(costs.min(axis=0), 0).sum() * np.ones(1), 100


def all_at_once(state, tail, head, tables):
    return 8 * tables[0]


def too_hopeful(state, tail, head, tables):
    return 100.0


def slack_network(seed, **rules):
    lengths = np.random.default_rng(seed).integers(1, 9, (6, 6)).astype(float)
    resource = CustomResource(pay_for_slack, [0], lengths, **rules)
    return Network(lengths / 4, [Resource.load(np.ones(6), 5), resource])


@pytest.mark.parametrize("bounded", [False, True])
def test_a_handicap_keeps_the_paths_that_a_lead_does_not_outweigh(bounded):
    rules = {"prepare": cheapest_entries, "bound": all_at_once} if bounded else {}
    paths = [path for size in range(1, 6) for path in permutations(range(1, 6), size)]
    for seed in range(20):
        network = slack_network(seed, handicap=shortfall, **rules)
        pricer = Pricer(network, elementary=True)
        costs = {path: pricer.cost(path) - len(path) for path in paths}
        found = pricer.price(duals=[0, 1, 1, 1, 1, 1], threshold=100)
        assert found.lower_bound == costs[found.paths[0]] == min(costs.values())
        pool = pricer.enumerate(4, duals=[0, 1, 1, 1, 1, 1]).paths
        assert {frozenset(path) for path in pool} == {frozenset(p) for p in paths if costs[p] <= 4}
        assert check_resources(network, rounds=2)


def test_a_wrong_handicap_or_bound_is_found():
    with pytest.raises(ResourceError, match=r"is not monotone .* and a handicap of 0.5"):
        check_resources(slack_network(0, handicap=lambda state, other, data: 0.5))
    wrong = slack_network(0, handicap=shortfall, prepare=cheapest_entries, bound=too_hopeful)
    with pytest.raises(ResourceError, match="but the bound is 100"):
        check_resources(wrong)
    with pytest.raises(ResourceError, match="prepare and bound go together"):
        slack_network(0, bound=all_at_once)
    with pytest.raises(ResourceError, match="give dominates or handicap, not both"):
        slack_network(0, handicap=shortfall, dominates=shortfall)


def test_a_state_with_a_rule_of_its_own_may_be_long():
    lengths = np.random.default_rng(0).integers(1, 9, (6, 6)).astype(float)
    bounds = set()
    for size in 1, 100:
        resource = CustomResource(pay_for_slack, [0] * size, lengths, handicap=shortfall)
        network = Network(lengths / 4, [Resource.load(np.ones(6), 5), resource])
        bounds.add(Pricer(network).price(threshold=100).lower_bound)
    assert len(bounds) == 1
