"""Real solves, with a numba and an OR-Tools whose private parts are gone, or without compiling."""

import os
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

import bpc
from master.engines import mathopt
from master.engines.glop import solve_with_glop
from master.engines.program import BASIC, Basis, NumericalError, Program

# The libraries keep these parts for themselves, so they are hidden from our code only.
HIDE = """
import sys
from types import SimpleNamespace
import numba, numba.core.caching, numba.core.registry
import ortools.math_opt.python.mathopt

numba.njit(lambda: 0)()
for name in ("numba.core.event", "ortools.math_opt.core.python.solver"):
    package, _, module = name.rpartition(".")
    delattr(sys.modules[package], module)
    sys.modules[name] = None
del numba.core.caching.FunctionCache
target = numba.core.registry.cpu_target
type(target).options = SimpleNamespace(parse_as_flags=target.options.parse_as_flags)

def njit(*function, real=numba.njit, **options):
    if options.keys() & {"_nrt", "forceinline", "no_cfunc_wrapper", "no_cpython_wrapper"}:
        raise KeyError("Unrecognized options")
    return real(*function, **options)

numba.njit = njit
"""
SOLVE = """
import bpc
from soft_windows import SoftWindows

parameters = bpc.Parameters(heuristic_share=0)
for problem in (bpc.read("cvrp.vrp"), SoftWindows()):
    result = bpc.solve(problem, parameters=parameters)
    print(result.status, result.objective)
"""


def python(*arguments, folder, **environment):
    options = {"cwd": folder, "env": os.environ | environment, "capture_output": True, "text": True}
    return subprocess.run([sys.executable, "-B", *arguments], **options)


@pytest.mark.long
def test_a_solve_needs_public_interfaces_only(examples, tmp_path):
    usual = python("-c", SOLVE, folder=examples)
    hidden = python("-c", HIDE + SOLVE, folder=examples, NUMBA_CACHE_DIR=str(tmp_path))
    assert (hidden.returncode, hidden.stdout, hidden.stderr) == (0, usual.stdout, "")
    assert hidden.stdout.count("optimal") == 2
    assert list(tmp_path.rglob("*.nbi"))
    assert not list(tmp_path.rglob("*.kernel"))


@pytest.mark.parametrize("error", [TypeError("other arguments"), LookupError("another status")])
def test_a_direct_call_that_has_changed_is_made_publicly(error, examples, monkeypatch):
    def fail(*_):
        raise error

    problem, parameters = bpc.read(examples / "cvrp.vrp"), bpc.Parameters(heuristic_share=0)
    optimum = bpc.solve(problem, parameters=parameters).objective
    monkeypatch.setattr(mathopt, "solver", SimpleNamespace(solve=fail))
    result = bpc.solve(problem, parameters=parameters)
    assert (result.status, result.objective) == ("optimal", optimum)


@pytest.mark.parametrize("directly", [True, False])
def test_a_model_that_mathopt_rejects_is_a_numerical_failure(directly, monkeypatch):
    if not directly:
        monkeypatch.setattr(mathopt, "solver", None)
    one = np.ones(1)
    program = Program(np.array([np.nan]), one, np.ones((1, 1), np.int16), one, one)
    with pytest.raises(NumericalError):
        solve_with_glop(program, Basis(np.zeros(1, bool), np.full(1, BASIC, np.int8)), True, np.inf)


@pytest.mark.parametrize(
    "command",
    [
        ["solve", "cvrp.vrp"],
        ["solve", "planner", "--method", "append"],
        ["bench", "cvrp.vrp", "--results", "{}/results.jsonl"],
    ],
)
def test_the_command_refuses_to_solve_without_the_compiler(command, examples, tmp_path):
    command = [part.format(tmp_path) for part in command]
    run = python("-m", "bpc", *command, "--quiet", folder=examples, NUMBA_DISABLE_JIT="1")
    (line,) = run.stderr.splitlines()
    assert run.returncode == 2
    assert line.startswith("bpc: error: the solver cannot run with NUMBA_DISABLE_JIT set")


WITHOUT_COMPILER = """
import sys, bpc, pricing
from soft_windows import SoftWindows

problem = bpc.read("planner")
print(bpc.check(problem, bpc.read_solution(sys.argv[1], problem)).cost)
network = SoftWindows().formulate().fleets[0].network
print(pricing.check_resources(network) > 0)
for call in (lambda: bpc.solve(SoftWindows()), lambda: pricing.Pricer(network)):
    try:
        call()
    except Exception as error:
        print(type(error).__name__, "check_resources" in str(error))
"""


def test_reading_and_checking_need_no_compiler(examples, tmp_path):
    (result := tmp_path / "result.json").write_text(
        python("-m", "bpc", "solve", "planner", "--json", folder=examples).stdout
    )
    run = python("-c", WITHOUT_COMPILER, result, folder=examples, NUMBA_DISABLE_JIT="1")
    cost, *rest = run.stdout.splitlines()
    assert float(cost) == bpc.solve(bpc.read(examples / "planner")).objective
    assert rest == ["True", "InputError True", "RuntimeError True"]
