import argparse
import logging
from dataclasses import dataclass
from importlib.metadata import EntryPoint

import numpy as np
import pytest

import bpc
from bpc.cli import bench, check, main, solve
from bpc.framework import Fleet, Formulation, Kind, Option, Problem, Route, Verdict, register
from bpc.framework.checks import check_cover
from bpc.kinds import registry
from pricing import Network, Resource


@dataclass(frozen=True)
class Guests(Problem):
    name: str
    names: tuple
    seats: int


class Taxis(Kind):
    """The least that a kind can give, with an option and a generator."""

    name, problem = "taxis", Guests
    options = (Option("seats", "in a taxi", int, "N", least=1),)
    generator_options = (Option("guests", "how many", int, "N", default=3),)

    def read(self, source, seats=2):
        return Guests(source.name, tuple(source.text.split()), seats)

    def check(self, problem, routes):
        faults = check_cover("guest", problem.names, routes.values())
        faults += ["too full" for route in routes.values() if len(route.visits) > problem.seats]
        return Verdict.of([Route(r.vehicle, r.visits, 1.0) for r in routes.values()], faults)

    def formulate(self, problem):
        size = len(problem.names) + 1
        seats = Resource.load(np.arange(size) > 0, problem.seats)
        cost = np.outer(np.arange(size) == 0, np.ones(size))
        return Formulation([Fleet(Network(cost, [seats], names=["", *problem.names]), 0, size)], 1)

    def generate(self, guests):
        return " ".join(f"g{number}" for number in range(guests))


@pytest.fixture(autouse=True)
def fresh_registry(monkeypatch):
    monkeypatch.setattr(registry, "_registered", {})
    yield
    registry._installed.cache_clear()


def test_a_registered_kind_gets_every_command(tmp_path, capsys):
    register(Taxis)
    path, best = str(tmp_path / "party.txt"), str(tmp_path / "best.sol")
    assert main(["generate", "taxis", "--guests", "7", "--output", path]) == 0
    options = ["--format", "taxis", "--seats", "3"]
    assert main(["solve", path, *options, "--output", best]) == 0
    assert main(["check", path, best, *options]) == 0
    assert main(["check", path, best, "--format", "taxis"]) == 3
    assert "too full" in capsys.readouterr().out
    assert bpc.solve(bpc.read(path, format="taxis", seats=3)).objective == 3


def test_a_formulation_that_disagrees_with_its_check_is_refused():
    class Dearer(Taxis):
        def check(self, problem, routes):
            return Verdict.of([Route(r.vehicle, r.visits, 2.0) for r in routes.values()], [])

    register(Dearer)
    with pytest.raises(bpc.InputError, match="formulation"):
        bpc.solve(Guests("", ("a", "b"), 2))


def test_a_problem_without_a_kind_is_explained():
    with pytest.raises(bpc.InputError, match="no kind has Guests as its problem"):
        bpc.solve(Guests("", ("a",), 2))


@pytest.mark.parametrize("command", [solve, check, bench])
def test_no_kind_can_take_a_flag_of_the_command(command):
    command.add_arguments(parser := argparse.ArgumentParser())
    flags = {flag for action in parser._actions for flag in action.option_strings}
    flags -= {option.flag for option in registry.options().values()}
    names = [flag[2:].replace("-", "_") for flag in flags if flag.startswith("--")]
    assert "format" in names
    for name in [*names, "vehicles"]:  # the last is a number for other kinds
        with pytest.raises(bpc.InputError, match="has another meaning"):
            register(type("Rival", (Taxis,), {"options": (Option(name, ""),)}))


@pytest.mark.parametrize("target", ["absent:K", "json:loads", "bpc.problems.routing.kind:Routing"])
def test_a_broken_package_is_named_and_stops_nothing(target, monkeypatch, caplog, examples):
    monkeypatch.setattr(registry, "entry_points", lambda group: [EntryPoint("a", target, group)])
    registry._installed.cache_clear()
    with caplog.at_level(logging.WARNING):
        assert bpc.read(examples / "cvrp.vrp").customers
    assert f"the kind {target} is left out" in caplog.text
