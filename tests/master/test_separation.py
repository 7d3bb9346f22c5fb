"""Cuts are violated by the solution they were found for, and hold for every partition."""

import itertools

import numpy as np
import pytest

from master.columns import Columns, padded
from master.items import Items
from master.master import Master
from master.rows import RowTable
from master.separation import capacity_cuts, rank1_cuts
from master.sifting import Sifter

SIZE = 9
ITEMS = Items([np.arange(SIZE)], SIZE - 1)


def fractional_case(seed):
    random = np.random.default_rng(seed)
    demand = np.append(0, random.integers(2, 6, SIZE - 1))
    sets = [s for k in range(1, 6) for s in itertools.combinations(range(1, SIZE), k)]
    routes = [tuple(random.permutation(s)) for s in sets if demand[list(s)].sum() <= 12]
    columns = Columns.of_fleet(0, padded(routes), random.uniform(10, 13, len(routes)))
    master = Master(ITEMS, [(0, SIZE)], 1.0, 1e4, Sifter())
    master.add_columns(columns)
    return demand.astype(float), routes, columns, master.solve()


def partitions(routes, left):
    if not left:
        yield []
    for index, route in enumerate(routes):
        if left and min(left) in route and left.issuperset(route):
            for rest in partitions(routes, left - set(route)):
                yield [index, *rest]


def assert_separating(cuts, routes, columns, solution):
    table = RowTable(cuts, ITEMS)
    activity = solution.amounts @ table.coefficients(solution.routes)
    assert ((activity > table.upper + 0.01) | (activity < table.lower - 0.01)).all()
    matrix = table.coefficients(columns)
    for chosen in partitions(routes, set(range(1, SIZE))):
        activity = matrix[chosen].sum(axis=0)
        assert ((table.lower <= activity) & (activity <= table.upper)).all()


def test_capacity_cuts():
    found = 0
    for seed in range(12):
        demand, routes, columns, solution = fractional_case(seed)
        flow = solution.routes.flows(solution.amounts, 1, SIZE)[0]
        cuts = capacity_cuts(flow, np.zeros(SIZE), demand, 12, [], 20, np.random.default_rng(0))
        assert_separating(cuts, routes, columns, solution)
        found += len(cuts)
    assert found > 0


@pytest.mark.parametrize("memory", ["arcs", "vertices", "full"])
def test_rank1_cuts(memory):
    sizes = set()
    for seed in range(8):
        _, routes, columns, solution = fractional_case(seed)
        random = np.random.default_rng(0)
        cuts = rank1_cuts(
            solution.routes,
            solution.amounts,
            ITEMS,
            [],
            max_rows=5,
            limit=200,
            memory=memory,
            random=random,
        )
        assert_separating(cuts, routes, columns, solution)
        assert all((cut.memory == cut.memory.T).all() for cut in cuts)
        sizes |= {np.count_nonzero(cut.numerators) for cut in cuts}
    assert sizes == {3, 4, 5}


def test_capacity_cuts_with_items_that_have_no_demand():
    demand, random = np.array([0, 6, 0, 6, 0, 0, 0.0]), np.random.default_rng(0)
    flow = np.zeros((7, 7))
    flow[[0, 1, 2, 3, 4, 5, 6], [1, 2, 3, 0, 5, 6, 4]] = 1  # a full route, and a cycle beside it
    cuts = capacity_cuts(flow, np.zeros(7), demand, 12, [], 20, random)
    assert [0, 0, 0, 0, 1, 1, 1] in [cut.weights[0].tolist() for cut in cuts]
    assert all((cut.weights * flow).sum() < cut.lower for cut in cuts)
