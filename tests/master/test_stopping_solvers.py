"""Native solvers end when they are told to, and none is still running when Python exits."""

import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from ortools.math_opt import result_pb2
from ortools.util.python.solve_interrupter import SolveInterrupter

from master.engines import glop, lp_engine, mathopt
from master.engines.mip import solve_integer
from master.engines.program import BASIC, Basis, NumericalError, Program
from master.engines.waiting import solving


def market_split():
    """Return a MIP that takes hours."""
    matrix = np.random.default_rng(0).integers(0, 100, (60, 7)).astype(np.int16)
    half = matrix.sum(axis=0) // 2.0
    return Program(np.ones(60), np.ones(60), matrix, half, half)


def covering(size=300):
    random = np.random.default_rng(0)
    matrix = (random.random((3 * size, size)) < 0.05).astype(np.int16)
    costs, limits = random.uniform(1, 2, 3 * size), np.full(3 * size, np.inf)
    program = Program(costs, limits, matrix, np.ones(size), np.full(size, np.inf))
    return program, Basis(np.zeros(3 * size, np.bool_), np.full(size, BASIC, np.int8))


def interrupt():
    raise KeyboardInterrupt


@pytest.mark.parametrize("directly", [True, False])
def test_scip_stops_without_a_word(directly, monkeypatch, capfd):
    if not directly:
        monkeypatch.setattr(mathopt, "solver", None)
    before, started = set(threading.enumerate()), set()

    def poll():
        started.update(set(threading.enumerate()) - before)
        interrupt()

    with pytest.raises(KeyboardInterrupt):
        solve_integer(market_split(), np.ones(60, np.bool_), np.inf, 10**12, 120, poll)
    for thread in started:
        thread.join(60)
    assert started
    assert not any(thread.is_alive() for thread in started)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", ["glop", "highs"])
def test_an_lp_engine_obeys_its_interrupter(name):
    engine, interrupter = lp_engine(name), SolveInterrupter()
    assert engine(*covering(), True, np.inf, interrupter).pivots > 0
    interrupter.interrupt()
    with pytest.raises(TimeoutError):
        engine(*covering(), True, np.inf, interrupter)


@pytest.mark.parametrize(("seconds", "error"), [(0.09, TimeoutError), (3600, NumericalError)])
def test_a_limit_that_glop_does_not_name_is_its_time_if_that_is_up(seconds, error, monkeypatch):
    stopped = result_pb2.SolveResultProto()
    stopped.termination.reason = result_pb2.TERMINATION_REASON_NO_SOLUTION_FOUND
    stopped.termination.limit = result_pb2.LIMIT_UNDETERMINED
    monkeypatch.setattr(glop, "run", lambda *_: stopped)
    with pytest.raises(error):
        glop.solve_with_glop(*covering(30), True, seconds)


# SCIP is deaf to the interrupter here, and would return while Python takes its modules apart.
SLOW_EXIT = """
import sys, time
import numpy as np
from master.engines import mip
from test_stopping_solvers import interrupt, market_split

class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(2)

mip._scip_library = lambda: None
try:
    mip.solve_integer(market_split(), np.ones(60, bool), np.inf, 10**12, 1.5, interrupt)
except KeyboardInterrupt:
    print("interrupted")
sys.modules["slow"] = Slow()
"""


def test_the_exit_waits_for_a_solver_that_is_slow_to_stop():
    run = subprocess.run(
        [sys.executable, "-c", SLOW_EXIT],
        cwd=Path(__file__).parent,
        capture_output=True,
        text=True,
        timeout=240,
    )
    assert (run.returncode, run.stdout, run.stderr) == (0, "interrupted\n", "")


def test_a_request_to_stop_is_repeated_until_the_solver_hears_it():
    listening, heard = threading.Event(), threading.Event()

    def starts_late():
        time.sleep(0.5)
        listening.set()
        return heard.wait(60)

    with solving(starts_late, lambda: listening.is_set() and heard.set()) as running:
        pass
    assert running.result()
