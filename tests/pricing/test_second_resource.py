"""The shortcuts for two resources, at sizes where a vertex has many blocks of labels."""

import numpy as np
import pytest

from pricing.budget import Budget
from pricing.labeller import EXACT, Labeller, Prices, Stage
from pricing.network import Network, Resource
from pricing.ng import nearest_neighbourhoods

SIZE = 12


def two_resources(random, resets):
    opens = np.append(0, random.uniform(0, 30, SIZE - 1))
    time = Resource(random.uniform(3, 9, (SIZE, SIZE)), opens, np.append(90, opens[1:] + 45))
    demand = random.uniform(1, 9, SIZE)
    demand[resets] = 0
    return time, Resource.load(demand, 27, resets)


def least_elementary(cost, resources):
    """Return the cost of the cheapest path, by a search that compares no two partial paths."""
    visited, tails, total = np.zeros(1, int), np.zeros(1, int), np.zeros(1)
    used, best = np.array([[resource.lower[0]] for resource in resources]), np.inf
    while len(tails):
        paths, heads = np.nonzero((visited[:, None] >> np.arange(SIZE)) & 1 == 0)
        arcs, used, fits = (tails[paths], heads), used[:, paths], heads != tails[paths]
        for values, resource in zip(used, resources, strict=True):
            values[:] = np.maximum(values + resource.consumption[arcs], resource.lower[heads])
            fits &= values <= resource.upper[heads]
            values[resource.restarts[heads]] = resource.lower[heads[resource.restarts[heads]]]
        total = total[paths] + cost[arcs]
        best = total[fits & (heads == 0)].min(initial=best)
        on = fits & (heads > 0)
        visited, tails = visited[paths[on]] | 1 << heads[on], heads[on]
        total, used = total[on], used[:, on]
    return best


# Single precision cannot tell the costs apart beside the first offset, nor hold the last scale.
@pytest.mark.parametrize(("offset", "scale"), [(0, 1), (1e10, 1), (0, 1e40)])
@pytest.mark.parametrize("bidirectional", [True, False])
def test_pricing_and_elimination_keep_the_cheapest_path(offset, scale, bidirectional):
    for seed in range(6):
        random = np.random.default_rng(seed)
        resources = two_resources(random, resets=[1] * (seed == 0))
        cost = random.integers(-30, 10, (SIZE, SIZE)).astype(float)
        least = least_elementary(cost, resources)
        cost[0] += offset
        cost[:, 0] -= offset
        network = Network(np.ones((SIZE, SIZE)), resources)
        pricer = Labeller(network, nearest_neighbourhoods(network, SIZE), bidirectional)
        pricer._credit = 0  # no relaxation of the load
        prices, above = Prices.plain(cost * scale), (least + 0.5) * scale
        for _ in range(2):
            found = pricer.price(prices, above, 5, EXACT, Budget())
            assert found.bound == pytest.approx(least * scale)
            pricer.eliminate(prices, above, Budget())


def test_a_heuristic_stage_keeps_a_dearer_label_that_has_room_left():
    # Vertex 3 is reached at one time from 1 and from 2. Only the dearer way has room for 4.
    cost = np.full((5, 5), np.inf)
    cost[0, 1], cost[0, 2], cost[1, 3], cost[2, 3] = -5, -1, 0, 0
    cost[3, 4], cost[3, 0], cost[4, 0] = -20, 0, 0
    time = Resource(np.ones((5, 5)), np.zeros(5), np.full(5, 10))
    network = Network(np.where(cost < np.inf, 1, cost), [time, Resource.load([0, 8, 1, 1, 5], 10)])
    pricer = Labeller(network, nearest_neighbourhoods(network, 5), bidirectional=False)
    found = pricer.price(Prices.plain(cost), 0, 1, Stage(bucket_size=1), Budget())
    assert found.costs.tolist() == [-21]
