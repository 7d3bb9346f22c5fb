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
    runs = list(import_module("sets").all_sets()[name].runs(instances))
    assert len(runs) == count
    assert all(run.reference is not None for run in runs)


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
