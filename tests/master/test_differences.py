"""An LP in differences of its rows has the solutions and the bases of the LP itself."""

import numpy as np
import pytest

from master import differences
from master.differences import Differences
from master.engines.glop import solve_with_glop
from master.engines.program import BASIC, Basis, NumericalError, Program

ITEMS, COLUMNS, SETS = 40, 300, 30


@pytest.fixture(autouse=True)
def at_any_size(monkeypatch):
    monkeypatch.setattr(differences, "FEWEST_CELLS", 0)


def arcs_of_a_circle(seed, factor=1):
    """Routes serve neighbours. Further rows of every kind count those that meet some arc."""
    random = np.random.default_rng(seed)

    def arcs(count):
        starts, lengths = random.integers(ITEMS, size=count), random.integers(4, 16, size=count)
        return (np.arange(ITEMS) - starts[:, None]) % ITEMS < lengths[:, None]

    served = arcs(COLUMNS)
    met = (served.astype(int) @ arcs(SETS).T > 0) * np.resize([1, 2, factor], SETS)
    level = met.mean(axis=0) * ITEMS / served.sum(axis=1).mean()
    lower = np.append(np.ones(ITEMS), np.where(np.arange(SETS) % 4 < 2, np.floor(level), -np.inf))
    upper = np.append(np.ones(ITEMS), np.where(np.arange(SETS) % 4 > 0, np.ceil(level), np.inf))
    matrix = np.vstack([np.clip(0, lower, upper), np.hstack([served, met])])
    costs = np.append(1e4, random.uniform(10, 30, COLUMNS))
    matrix = matrix.astype(np.int16 if isinstance(factor, int) else np.float64)
    return Program(costs, np.full(len(costs), np.inf), matrix, lower, upper)


def slack_basis(program):
    return Basis(np.zeros(len(program.costs), bool), np.full(len(program.lower), BASIC, np.int8))


def assert_optimal(program, vertex):
    plain = solve_with_glop(program, vertex.basis, False, np.inf)
    assert plain.pivots == 0
    assert np.array_equal(plain.basis.columns, vertex.basis.columns)
    assert vertex.values == pytest.approx(plain.values, abs=1e-7)
    assert vertex.duals == pytest.approx(plain.duals, abs=1e-6)


@pytest.mark.parametrize("factor", [1, -3, 0.37, 1e12])
@pytest.mark.parametrize("seed", range(5))
def test_the_basis_is_optimal_in_the_given_program(seed, factor):
    program = arcs_of_a_circle(seed, factor)
    if factor == 1e12:  # a limit that no row comes near must not blur its neighbours' limits
        program = arcs_of_a_circle(seed)
        program.upper[ITEMS + 2 :: 4] = 1e17
    engine = Differences(solve_with_glop)
    first = engine(program, slack_basis(program), False, np.inf)
    assert_optimal(program, first)
    assert engine.entries < np.count_nonzero(program.matrix) / 2

    assert engine(program, first.basis, False, np.inf).pivots == 0
    changed = program._replace(costs=np.append(1e4, program.costs[:0:-1]))
    assert_optimal(changed, engine(changed, first.basis, False, np.inf))


def test_entries_that_would_overflow_are_not_subtracted():
    matrix = np.array([[0, 0], *[[1, 1]] * 8, [32000, -32000]], np.int16)
    program = Program(
        np.array([0.0] * 9 + [-1]), np.ones(10), matrix, np.full(2, -np.inf), np.array([8000.0, 0])
    )
    vertex = Differences(solve_with_glop)(program, slack_basis(program), False, np.inf)
    assert vertex.values[-1] == pytest.approx(0.25)


@pytest.mark.parametrize("trouble", ["error", "infeasible", "another basis"])
def test_the_given_program_is_solved_if_the_differences_fail(trouble):
    program = arcs_of_a_circle(0)

    def engine(given, basis, *arguments):
        vertex = solve_with_glop(given, basis, *arguments)
        if given is program:
            return vertex
        if trouble == "error":
            raise NumericalError
        return None if trouble == "infeasible" else vertex._replace(basis=slack_basis(given))

    assert_optimal(program, Differences(engine)(program, slack_basis(program), False, np.inf))
