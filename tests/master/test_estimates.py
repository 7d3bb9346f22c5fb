"""What stands in for an LP solve: probes of a tableau, and reduced costs spread over items."""

import numpy as np
import pytest

from master.blame import blame
from master.columns import Columns, padded
from master.items import Items
from master.master import Master
from master.probing import MasterProbe
from master.rows import ArcRow
from master.sifting import Sifter

SIZE = 13


def solved_master(seed):
    random = np.random.default_rng(seed)
    routes = [random.permutation(SIZE - 1)[: random.integers(1, 6)] + 1 for _ in range(300)]
    costs = np.array([20 + 3 * len(route) + random.uniform(0, 15) for route in routes])
    master = Master(Items([np.arange(SIZE)], SIZE - 1), [(3, 4)], 0.5, 1e3, Sifter())
    master.add_columns(Columns.of_fleet(0, padded(routes), costs).distinct())
    members = np.isin(np.arange(SIZE), [1, 2, 3])
    master.add_rows([ArcRow((members[:, None] != members).astype(np.int8), lower=5)])
    return master, master.solve()


def gain_of(master, solution, change):
    child = master.copy()
    change(child)
    return child.solve().value - solution.value


@pytest.mark.parametrize("seed", range(6))
def test_a_probe_with_enough_pivots_gains_what_the_engine_does(seed):
    master, solution = solved_master(seed)
    flow = solution.routes.flows(solution.amounts, 1, SIZE)[0]
    rows = []
    for arc in np.argwhere((flow > 0.01) & (flow < 0.99))[:8]:
        weights = np.zeros((SIZE, SIZE), np.int8)
        weights[tuple(arc)] = 1
        rows += [ArcRow(weights, upper=0), ArcRow(weights, lower=1)]
    exact = [gain_of(master, solution, lambda own, row=row: own.add_rows([row])) for row in rows]
    probe = MasterProbe(master)
    assert max(exact) > 0.1
    assert probe.with_rows(rows, 1e3, 200) == pytest.approx(exact, abs=2e-3)
    assert (probe.with_rows(rows, 1e3, 2) <= np.add(exact, 2e-3)).all()
    assert probe.with_rows(rows, 0.05, 200) == pytest.approx(np.minimum(exact, 0.05), abs=2e-3)

    banned = master.columns.among(solution.routes.keys[:3])
    exact = gain_of(master, solution, lambda own: own.ban(banned))
    assert probe.without_routes(banned, 1e3, 200) == pytest.approx(exact, abs=2e-3)


@pytest.mark.parametrize("seed", range(6))
def test_duals_with_their_blame_leave_no_route_negative(seed):
    columns, random = solved_master(seed)[0].columns, np.random.default_rng(seed)
    duals, weights = (np.append(0, random.uniform(1, 20, SIZE - 1)) for _ in range(2))
    assert (columns.costs - duals[columns.paths].sum(axis=1)).min() < -1
    shares, visits, amounts = blame(columns.paths, columns.costs, duals, weights)
    assert (columns.costs - (duals + shares)[columns.paths].sum(axis=1)).min() > -1e-9
    assert visits[1:] == pytest.approx(amounts @ columns.visit_counts(SIZE)[:, 1:])
    assert visits @ weights == pytest.approx(weights.sum())
