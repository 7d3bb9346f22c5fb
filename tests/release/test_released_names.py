"""Programs and scripts written against version 0.1.0 keep working.

`surface.json` describes that version, and is never written again from a later one.
"""

import json
from dataclasses import make_dataclass
from importlib import import_module
from pathlib import Path

import pytest
from release_surface import PACKAGES, breaks, describe, find, flags

import bpc
from bpc import framework

RELEASED = json.loads(Path(__file__).with_name("surface.json").read_text())


@pytest.mark.parametrize("path", RELEASED["names"])
def test_a_released_name_is_used_as_before(path):
    assert list(breaks(RELEASED["names"][path], describe(find(path)))) == []
    package, _, name = path.rpartition(".")
    if package in PACKAGES and name != "__version__":
        assert name in import_module(package).__all__


def test_released_flags_are_used_as_before():
    today = flags()
    for words, old in RELEASED["flags"].items():
        new = today[words]
        assert (new["values"], new["default"]) == (old["values"], old["default"]), words
        if new["choices"] is not None:
            assert old["choices"] and set(old["choices"]) <= set(new["choices"]), words
    required = [words for words in today if today[words]["required"]]
    commands = {words.rpartition(" ")[0] for words in RELEASED["flags"]}
    for words in required:
        if words.rpartition(" ")[0] in commands:
            assert RELEASED["flags"][words]["required"], words


def test_the_paths_in_the_released_manual_lead_to_the_public_names():
    assert find("bpc.formats.plan_csv.plan_csv") is bpc.plan_csv
    assert find("bpc.heuristics.RuinRecreate") is framework.RuinRecreate
    assert find("bpc.formulations.Plan") is framework.Plan
    assert find("bpc.formulations.model_of") is framework.model_of


def test_attributes_that_only_instances_have(examples):
    problem = bpc.read(examples / "cvrp.vrp")
    model = framework.model_of(problem)
    search = framework.RuinRecreate(model.formulate(), seed=0)
    search.improve(100)
    assert bpc.check(problem, model.routes_of(framework.Plan(search.best))).cost == search.best_cost
    assert search.work > 0
    names = ["formulation", "parameters", "alone", "random", "amounts", "values", "bound", "depth"]
    missing = []

    class Observer:
        def improve(self, state):
            missing.append([name for name in names if not hasattr(state, name)])

    bpc.solve(problem, plugins=[Observer()])
    assert missing and not any(missing)


@pytest.mark.parametrize(
    ("function", "fine"),
    [
        (lambda a, b=1, *, c=2, d=3: None, True),
        (lambda a=0, b=1, c=2, **more: None, True),
        (lambda a, b=1: None, False),
        (lambda x, b=1, *, c=2: None, False),
        (lambda a, d=0, b=1, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda a, b=1, *, c=3: None, False),
        (lambda a, b, *, c=2: None, False),
        (lambda a, b=1, *, c=2, d: None, False),
    ],
)
def test_only_additions_to_a_signature_pass(function, fine):
    old = describe(lambda a, b=1, *, c=2: None)
    assert (not list(breaks(old, describe(function)))) == fine


@pytest.mark.parametrize(
    ("fields", "method", "fine"),
    [("abc", "go", True), ("a", "go", False), ("ba", "go", False), ("ab", "run", False)],
)
def test_only_additions_to_a_class_pass(fields, method, fine):
    def described(fields, method):
        return describe(make_dataclass("C", fields, init=False, namespace={method: lambda self: 0}))

    assert (not list(breaks(described("ab", "go"), described(fields, method)))) == fine
