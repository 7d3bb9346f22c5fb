"""The benchmark sets still fit the product and the instances."""

from importlib import import_module
from pathlib import Path

import pytest

from bpc.campaigns import Run

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("cvrp", 84),
        ("solomon", 56),
        ("techniques", 110),
        ("xml100", 24),
        ("x200", 22),
        ("homberger", 18),
        ("large", 4),
        ("roots", 8),
        ("panel", 42),
        ("tamping-large", 10),
        ("tamping-methods", 72),
        ("cumulative-closed", 64),
        ("cumulative-open", 24),
        ("gdb", 23),
        ("val", 34),
        ("egl", 24),
        ("gvrp", 4),
        ("dethloff", 20),
        ("vrplib", 6),
        ("tsplib", 5),
        ("darp", 42),
        ("pvrp-small", 10),
        ("pvrp", 41),
        ("irp", 160),
    ],
)
def test_each_run_of_a_set_has_its_reference(instances, monkeypatch, name, count):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    runs = import_module("sets").all_sets()[name].runs(instances)
    runs = [run for run in runs if run.setting != "peer"]  # which runs only where it is installed
    assert len(runs) == count
    assert all(run.reference is not None for run in runs)


def test_the_peer_follows_each_run_and_gets_a_cutoff_above_the_optimum(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    panel, runner = tmp_path / "panel.csv", tmp_path / "runner.py"
    panel.write_text("file,vehicles,optimum\ncvrp.vrp,3,500\nvrptw.txt,,700\n")
    runner.write_text(
        "import json, sys\n"
        "cutoff = float(sys.argv[sys.argv.index('--upper-bound') + 1])\n"
        "fleet = '--vehicles' in sys.argv\n"
        "print(json.dumps({'optimal': fleet, 'seconds': 2, 'root_bound': cutoff}))\n"
    )
    runs = import_module("sets.vrpsolver").runs(ROOT / "examples", str(panel), str(runner))
    assert [run.setting for run in runs] == ["bpc", "peer", "bpc", "peer"]
    closed, left_open = (run.function(run, **run.arguments) for run in runs[1::2])
    assert closed == {"status": "optimal", "objective": None, "root_bound": 500.1, "seconds": 2}
    assert left_open == {"stopped_by": "time_limit", "root_bound": 700.1, "seconds": 120}


def test_tamping_instances_are_generated_in_each_size(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    runs = import_module("sets.tamping").generated(tmp_path, jobs="6,9", machines="2,3")
    sizes = [(len(problem.jobs), len(problem.machines)) for problem in map(Run.read, runs)]
    assert sizes == [(6, 2), (6, 3), (9, 2), (9, 3)]


def test_another_checkout_answers_for_its_side(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    other_checkout = import_module("other_checkout")
    (tmp_path / "src/bpc").mkdir(parents=True)
    (tmp_path / "src/bpc/__init__.py").write_text(
        "from types import SimpleNamespace\n"
        "def read(path, **options): return path\n"
        "def solve(problem, **options): return SimpleNamespace(to_dict=lambda: options)\n"
    )
    runs = [Run(ROOT / "examples/tamping.json", {"seed": seed}) for seed in (1, 2)]
    ours, theirs, theirs_again, _ = other_checkout.in_turn(runs, tmp_path)
    assert theirs.setting == theirs_again.setting != ours.setting
    assert theirs_again.function(theirs_again, **theirs_again.arguments) == {"seed": 2}
    assert ours.function(ours, **ours.arguments)["status"] == "optimal"
