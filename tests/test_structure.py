"""What the contracts in pyproject.toml cannot say: no circles, and rooms that stand alone."""

import ast
import graphlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCES = [path for name in ("bpc", "master", "pricing") for path in ROOT.glob(f"{name}/**/*.py")]
GENERAL = ("engine", "files", "campaigns", "plots", "cli", "kinds", "checking", "drawing", "inputs")
PROBLEM_NAMES = re.compile(
    r"tamping|two.?echelon|multi.?trip|arc.?routing|RoutingProblem|dial.a.ride|inventory|stochastic",
    re.I,
)


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def imports(path, modules):
    """Yield the modules that a file imports anywhere: in functions, and for type checkers."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in modules else node.module for name in inner)


def test_no_imports_go_in_a_circle():
    modules = {module_of(path): path for path in SOURCES}
    graph = {name: set(imports(path, modules)) & modules.keys() for name, path in modules.items()}
    assert "bpc.engine.runs" in graph["bpc.kinds.kind"]  # it stands in a function
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(modules)


@pytest.mark.parametrize("room", GENERAL)
def test_a_general_room_names_no_problem(room):
    released = "    from bpc.problems.tamping.chart import plot_schedule"
    paths = list(ROOT.glob(f"bpc/{room}/**/*.py"))
    lines = [line for path in paths for line in path.read_text().splitlines()]
    registered = re.compile(r'    "bpc\.problems\.\w+\.kind:\w+",')
    named = [line for line in lines if PROBLEM_NAMES.search(line) and line != released]
    assert paths
    assert [line for line in named if not registered.fullmatch(line)] == []


@pytest.mark.parametrize(
    ("gone", "instance", "solution"),
    [
        (["routing", "multi_trip", "two_echelon", "tamping"], "formats/carp.dat", "[1,2]"),
        (["tamping", "arc_routing", "multi_trip", "two_echelon"], "cvrp.vrp", "1"),
    ],
)
def test_a_problem_works_without_the_others(gone, instance, solution, examples, tmp_path):
    shutil.copytree(ROOT / "bpc", tmp_path / "bpc", ignore=shutil.ignore_patterns(*gone, "__py*"))
    registry = tmp_path / "bpc/kinds/registry.py"
    registry.write_text(re.sub(rf".*problems\.({'|'.join(gone)})\..*\n", "", registry.read_text()))
    (tmp_path / "part.sol").write_text(f"Route #1: {solution}\n")
    code = (
        "import sys, bpc.cli, bpc.campaigns, bpc.plots.figure, bpc.framework as f;"
        "assert bpc.__file__.startswith(sys.argv[1]);"
        "f.model_of(bpc.read(sys.argv[2])).formulate();"
        "sys.exit(bpc.cli.main(['check', sys.argv[2], 'part.sol']))"
    )
    command = [sys.executable, "-c", code, str(tmp_path), str(examples / instance)]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (3, "")
    assert re.search("is not (visited|served)", run.stdout)
