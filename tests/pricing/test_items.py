"""The pricer alone, on networks whose vertices are not their items."""

import math
from itertools import pairwise

import numpy as np
import pytest

from pricing import Network, Pricer, Resource, SubsetRow

ITEMS, DEMAND, CAPACITY, RELOAD, DAY = [0, 1, 1, 2, 3, 3, 4, 0], [0, 3, 3, 2, 4, 4, 3, 0], 6, 7, 9


def walks(cost, time, path=(0,), load=0, clock=0):
    """Yield every feasible path that serves no item twice."""
    for head, item in enumerate(ITEMS):
        later, fuller = clock + time[path[-1], head], load + DEMAND[head]
        fresh = not item or item not in [ITEMS[visit] for visit in path]
        if head == path[-1] or later > DAY or fuller > CAPACITY or not fresh:
            continue
        if head == 0:
            yield path[1:]
        else:
            yield from walks(cost, time, (*path, head), 0 if head == RELOAD else fuller, later)


@pytest.mark.parametrize("seed", range(10))
def test_pricing_and_enumeration_match_brute_force(seed):
    random = np.random.default_rng(seed)
    cost, time = random.integers(0, 9, (8, 8)), random.integers(1, 3, (8, 8))
    duals, cut = np.append(1, random.integers(0, 20, 4)), SubsetRow([1, 2, 3], 5.0)
    clock = Resource(time, np.zeros(8), np.full(8, DAY))
    network = Network(cost, [clock, Resource.load(DEMAND, CAPACITY, [RELOAD])], items=ITEMS)
    reduced = {}
    for path in walks(cost, time):
        served = [ITEMS[visit] for visit in path if ITEMS[visit]]
        driving = sum(cost[arc] for arc in pairwise((0, *path, 0)))
        reduced[path] = driving - duals[[0, *served]].sum() + 5 * (len({*served} - {4}) // 2)

    pricer = Pricer(network, ng_size=1, elementary=True)
    found = pricer.price(duals=duals, cuts=[cut], threshold=math.inf)
    assert found.lower_bound == min(reduced.values())
    assert [reduced[path] for path in found.paths] == found.costs.tolist()
    threshold = found.lower_bound + 10
    pool = pricer.enumerate(threshold, duals=duals, cuts=[cut], every_order=True)
    assert set(pool.paths) == {path for path, value in reduced.items() if value <= threshold}


def test_a_cycle_of_free_vertices_must_consume_something():
    with pytest.raises(ValueError, match="form a cycle that consumes no resource"):
        Network(np.ones((4, 4)), [Resource.load([0, 1, 0, 0], 5)], items=[0, 1, 0, 0])


def test_a_vertex_that_resets_a_load_has_no_demand():
    with pytest.raises(ValueError, match="cannot have a demand"):
        Resource.load([0, 1, 2], 5, resets=[2])
