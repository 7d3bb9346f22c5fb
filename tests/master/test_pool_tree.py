"""The tree in a dense tableau finds what a MIP solver does."""

import numpy as np
import pytest

from master.columns import Columns, padded
from master.engines.mip import solve_integer
from master.items import Items
from master.master import Master
from master.pool_tree import PoolTree
from master.sifting import Sifter
from master.sums import SumRow, Variable

SIZE, PENALTY, OPENING = 19, 14.0, 9.0


def random_master(seed, kind):
    """With "optional", three items may be left out. With "variable", fleet 1 comes in pairs."""
    random = np.random.default_rng(seed)
    optional = dict.fromkeys([1, 2, 3], PENALTY) if kind == "optional" else None
    variables = [Variable(OPENING, 3, integer=True)] * (kind == "variable")
    items = Items([np.arange(SIZE)] * 2, SIZE - 1)
    master = Master(items, [(1, 4), (0, 6)], 0.5, 1e4, Sifter(), variables, optional)
    for fleet in range(2):
        routes = [random.permutation(SIZE - 1)[: random.integers(1, 6)] + 1 for _ in range(250)]
        costs = [20 - 5 * fleet + 3 * len(route) + random.uniform(0, 15) for route in routes]
        master.add_columns(Columns.of_fleet(fleet, padded(routes), np.array(costs)).distinct())
    if variables:
        starts = np.zeros((2, SIZE, SIZE))
        starts[1, 0] = 1
        master.add_rows([SumRow(arcs=starts, variables={0: -2}, upper=0, removable=False)])
    return master


def cost_of(master, routes, kind):
    served = master.items.served(routes).sum(axis=0)
    assert served.max() == served[3 * (kind == "optional") :].min() == 1
    pairs = np.ceil(routes.fleets.sum() / 2) * (kind == "variable")
    return routes.costs.sum() + PENALTY * (served == 0).sum() + OPENING * pairs


@pytest.mark.parametrize("kind", ["plain", "optional", "variable"])
@pytest.mark.parametrize("seed", range(4))
def test_a_whole_tree_finds_the_optimum(seed, kind):
    master = random_master(seed, kind)
    program, integer = master.integer_program(master.columns)
    values = solve_integer(program, integer, np.inf, 10**6, np.inf, lambda: None).values
    costs, relaxed = [1e3], master.solve()
    tree = PoolTree(master, relaxed.value, lambda: min(costs) - 1e-3, np.random.default_rng(0))
    for routes in tree.nodes():
        if routes is not None:
            costs.append(cost_of(master, routes, kind))
    assert relaxed.value + 0.1 < min(costs) == pytest.approx(master.unit * program.costs @ values)
