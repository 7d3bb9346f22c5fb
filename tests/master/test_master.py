"""The master LP, its engines and its bounds."""

from types import SimpleNamespace

import numpy as np
import pytest
from ortools.math_opt import result_pb2

from master import sifting
from master.columns import Columns, padded
from master.duals import arc_duals, feasible_duals, lagrangian_bound
from master.engines import glop, lp_engine, mathopt
from master.engines.mip import solve_integer
from master.engines.program import NumericalError
from master.items import Items
from master.master import Master
from master.rows import ArcRow, Rank1Row, RowTable
from master.sifting import Sifter

PAIRS = [(1, 2), (2, 3), (1, 3), (1,), (2,), (3,)]


def plain(size, fleets=1):
    return Items([np.arange(size)] * fleets, size - 1)


def columns(routes, costs, fleet=0):
    return Columns.of_fleet(fleet, padded(routes), np.array(costs, float))


def triangle(engine="glop"):
    master = Master(plain(4), [(0, 3)], 1.0, 1000.0, Sifter(lp_engine(engine)))
    master.add_columns(columns(PAIRS, [10, 10, 10, 8, 8, 8]))
    return master


def subset_row(memory=True):
    return Rank1Row(np.array([0, 1, 1, 1], np.int8), 2, np.full((4, 4), memory))


@pytest.mark.parametrize("engine", ["glop", "highs"])
def test_rows_bans_and_copies(engine):
    master = triangle(engine)
    assert master.solve().value == pytest.approx(15)
    assert not master.solve().integral
    cut = master.copy()
    cut.add_rows([subset_row()])
    assert cut.solve().value == pytest.approx(18)
    assert master.solve().value == pytest.approx(15)
    master.ban(master.columns.costs == 10)
    assert master.solve().value == pytest.approx(24)
    assert master.solve().integral
    master.ban(master.columns.costs == 8)
    assert master.solve(phase_one=True).value > 0.5


def test_a_box_far_above_the_penalty_leaves_the_lp_bounded():
    master = Master(plain(4), [(0, 3)], 1.0, 10.0, Sifter(lp_engine("glop")))
    master.box = np.full(3, 50.0), np.full(3, 60.0)
    assert (master.solve().duals[master.cover_rows] >= 50).all()


def test_only_slack_cuts_are_dropped():
    master = triangle()
    loose = np.ones((4, 4), np.int8)
    rows = [ArcRow(loose, upper=50), subset_row(), ArcRow(loose, upper=50, removable=False)]
    master.add_rows(rows)
    master.solve()
    master.drop_slack_cuts()
    assert list(master.rows) == rows[1:]
    assert master.solve().value == pytest.approx(18)


def test_coefficients_count_visits_and_respect_memory():
    route = columns([(1, 2, 1, 3)], [0])
    assert triangle().coefficients(route).tolist() == [[2, 1, 1, 1]]
    other_fleet = ArcRow(np.ones((4, 4), np.int8), upper=1, fleet=1)
    rows = [subset_row(), subset_row(memory=False), ArcRow(np.ones((4, 4), np.int8)), other_fleet]
    assert RowTable(rows, plain(4)).coefficients(route).tolist() == [[2, 0, 5, 0]]


def test_a_box_limits_the_duals():
    master = triangle()
    master.box = np.full(3, 1.0), np.full(3, 2.0)
    solution = master.solve()
    assert solution.duals[:3] == pytest.approx(2)
    assert solution.artificial > 0


def random_master(seed, engine="glop"):
    random = np.random.default_rng(seed)
    master = Master(plain(13, 2), [(1, 4), (0, 2)], 0.5, 1e4, Sifter(lp_engine(engine)))
    for fleet in range(2):
        routes = {tuple(random.permutation(12)[: random.integers(1, 6)] + 1) for _ in range(400)}
        master.add_columns(columns(sorted(routes), random.uniform(10, 50, len(routes)), fleet))
    weights = random.integers(0, 2, (2, 13, 13)).astype(np.int8)
    master.add_rows([ArcRow(weights[0], lower=11), ArcRow(weights[1], upper=3, fleet=0)])
    return master


@pytest.mark.parametrize("seed", range(5))
def test_sifting_engines_and_dual_bounds_agree(seed, monkeypatch):
    whole = random_master(seed, "highs").solve().value
    monkeypatch.setattr(sifting, "SPARE_COLUMNS", 2)
    master = random_master(seed)
    solution = master.solve()
    assert solution.value == pytest.approx(whole)

    noise = np.random.default_rng(seed).uniform(0.5, 1.5, len(solution.duals))
    for duals, tight in ((solution.duals, True), (solution.duals * noise, False)):
        pool, earned = master.columns, np.array(arc_duals(master, duals))
        by_arcs = [
            pool.costs[k] - (pool[[k]].flows(np.ones(1), 2, 13) * earned).sum() for k in range(20)
        ]
        reduced = master.reduced_costs(duals)
        assert by_arcs - duals[master.fleet_rows][pool.fleets[:20]] == pytest.approx(reduced[:20])
        least = np.array([reduced[pool.fleets == fleet].min() for fleet in range(2)])
        bound = lagrangian_bound(master, duals, least)
        assert bound <= whole + 1e-6
        feasible = feasible_duals(master, duals, least)
        assert master.reduced_costs(feasible).min() == pytest.approx(0, abs=1e-9)
        assert lagrangian_bound(master, feasible, np.zeros(2)) == pytest.approx(bound)
        assert (bound == pytest.approx(whole)) == tight


@pytest.mark.parametrize("failures", [1, 3, 4])
def test_glop_is_retried_when_it_answers_abnormal(failures, monkeypatch):
    abnormal = result_pb2.SolveResultProto()
    abnormal.termination.reason = result_pb2.TERMINATION_REASON_NUMERICAL_ERROR
    answers, real = [abnormal] * failures, mathopt.solver.solve
    failing = SimpleNamespace(solve=lambda *args: answers.pop() if answers else real(*args))
    monkeypatch.setattr(mathopt, "solver", failing)
    if failures <= len(glop.RETRIES):
        assert triangle().solve().value == pytest.approx(15)
    else:
        with pytest.raises(NumericalError):
            triangle().solve()


@pytest.mark.parametrize(("cutoff", "cost"), [(np.inf, 18), (18.001, 18), (17.9, None)])
def test_the_mip_respects_its_cutoff(cutoff, cost):
    master = triangle()
    outcome = solve_integer(*master.integer_program(master.columns), cutoff, 100, 60, lambda: None)
    assert cost == (None if outcome.values is None else master.columns.costs @ outcome.values)
