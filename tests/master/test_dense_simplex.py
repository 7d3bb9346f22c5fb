"""Our own simplex method against HiGHS, on masters as column generation changes them."""

import numpy as np
import pytest

from master import sifting
from master.engines import dense, lp_engine
from master.engines.dense import DenseSimplex
from master.engines.program import AT_LOWER, BASIC, Basis, Program
from master.sifting import Sifter


def random_program(seed, rows=30, columns=400):
    """Equations, a range and inequalities of both kinds. Few costs make it very degenerate."""
    random = np.random.default_rng(seed)
    matrix = (random.random((columns, rows)) < 0.25) * random.choice([1, 1, 1, 2], (columns, rows))
    lower, upper = np.ones(rows), np.ones(rows)
    lower[-8:-4], upper[-4:-1], upper[-1] = -np.inf, np.inf, 2
    matrix[0] = 1
    costs = random.integers(1, random.choice([3, 100]), columns) * 1.0
    costs[0] = 1e4
    return Program(costs, np.full(columns, np.inf), matrix.astype(np.int16), lower, upper)


def slack_basis(program):
    columns, rows = program.matrix.shape
    return Basis(np.zeros(columns, bool), np.full(rows, BASIC, np.int8))


def solved(program, basis):
    """Return our vertex, once it is shown to be optimal."""
    vertex = DenseSimplex(program, lambda: None).solve(basis)
    other = lp_engine("highs")(program, slack_basis(program), False, np.inf)
    assert program.costs @ vertex.values == pytest.approx(program.costs @ other.values)
    sums = vertex.values @ program.matrix
    assert (program.lower - 1e-7 <= sums).all()
    assert (sums <= program.upper + 1e-7).all()
    assert (vertex.values <= program.limits + 1e-7).all()
    reduced = program.costs - program.matrix @ vertex.duals
    assert reduced[program.limits > 0].min() >= -1e-6
    assert vertex.duals @ sums == pytest.approx(program.costs @ vertex.values)
    assert vertex.basis.columns.sum() == (vertex.basis.rows != BASIC).sum()
    return vertex


@pytest.mark.parametrize("spare", [1, 80])
@pytest.mark.parametrize("seed", range(15))
def test_each_change_is_solved_from_the_last_basis(seed, spare, monkeypatch):
    monkeypatch.setattr(dense, "SPARE", spare)
    program = random_program(seed)
    vertex = solved(program, slack_basis(program))
    assert solved(program, vertex.basis).pivots == 0

    program = program._replace(costs=program.costs + (vertex.values > 0) * 2)
    vertex = solved(program, vertex.basis)

    used = np.append(False, vertex.values[1:] > 0)
    banned = program._replace(limits=np.where(used, 0, np.inf))
    solved(banned, vertex.basis)

    cut = program._replace(
        matrix=np.column_stack([program.matrix, used]).astype(np.float64),
        lower=np.append(program.lower, -np.inf),
        upper=np.append(program.upper, vertex.values[used].sum() / 2),
    )
    solved(cut, vertex.basis._replace(rows=np.append(vertex.basis.rows, np.int8(BASIC))))


def test_a_singular_basis_is_mended():
    program = random_program(0)
    program.matrix[1:6] = program.matrix[6]
    columns, rows = slack_basis(program)
    columns[1:7], rows[:6] = True, AT_LOWER
    solved(program, Basis(columns, rows))


def test_it_polls():
    def interrupt():
        raise KeyboardInterrupt

    program = random_program(0)
    with pytest.raises(KeyboardInterrupt):
        DenseSimplex(program, interrupt).solve(slack_basis(program))


@pytest.mark.parametrize(
    ("module", "name", "value", "by_engine"),
    [
        (dense, "ATTEMPTS", 3, False),
        (dense, "RESIDUAL", -1.0, True),
        (dense, "PIVOTS_PER_ROW", -100, True),
        (sifting, "DENSE_ROWS", 29, True),
    ],
)
def test_the_engine_takes_what_is_too_large_inexact_or_stuck(
    module, name, value, by_engine, monkeypatch
):
    program, calls = random_program(1), []
    best = solved(program, slack_basis(program))

    def engine(*arguments):
        calls.append(arguments)
        return lp_engine("glop")(*arguments)

    monkeypatch.setattr(module, name, value)
    sifter = Sifter(engine, dense=True)
    vertex = sifter.solve_master(program, slack_basis(program), np.zeros(30), False)
    assert program.costs @ vertex.values == pytest.approx(program.costs @ best.values)
    assert bool(calls) == by_engine
