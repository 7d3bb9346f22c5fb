"""The benchmark sets still fit the product and the instances."""

from importlib import import_module
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("cvrp", 84),
        ("solomon", 56),
        ("techniques", 100),
        ("tamping-large", 10),
        ("tamping-methods", 72),
        ("cumulative-closed", 64),
        ("cumulative-open", 24),
        ("gdb", 23),
        ("val", 34),
        ("egl", 24),
        ("gvrp", 4),
    ],
)
def test_each_run_of_a_set_has_its_reference(instances, monkeypatch, name, count):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "scripts")
    runs = list(import_module("sets").all_sets()[name].runs(instances))
    assert len(runs) == count
    assert all(run.reference is not None for run in runs)
