"""What dial-a-ride, periodic, inventory and stochastic routing all get from the framework."""

from dataclasses import replace

import pytest

import bpc
from bpc.cli import main

OPTIMA = {"darp.txt": 54.25516, "pvrp.txt": 287.5057, "irp.dat": 441.75, "vrpsst.json": 245.4647}


@pytest.mark.parametrize("name", OPTIMA)
def test_an_example_is_solved_drawn_and_checked(name, examples, tmp_path):
    pytest.importorskip("matplotlib")
    path, picture = str(examples / "formats" / name), tmp_path / "best.svg"
    for solution in map(str, (tmp_path / "best.sol", tmp_path / "best.json")):
        assert main(["solve", path, "--output", solution, "--plot", str(picture)]) == 0
        assert main(["check", path, solution]) == 0
        assert main(["solve", path, "--initial", solution, "--time-limit", "0"]) == 0
    assert f"cost {OPTIMA[name]}"[:10] in picture.read_text()


@pytest.mark.parametrize("name", OPTIMA)
def test_a_copy_without_coordinates_has_the_same_optimum_on_two_threads(name, examples, tmp_path):
    problem = replace(bpc.read(examples / "formats" / name), coordinates=None)
    result = bpc.solve(problem, threads=2)
    assert (result.status, result.objective) == ("optimal", pytest.approx(OPTIMA[name]))
    assert bpc.solve(problem, method="heuristic").objective == pytest.approx(OPTIMA[name])
    pytest.importorskip("matplotlib")
    from bpc.plots import save_plot

    for own in result, bpc.solve(problem, upper_bound=1):
        save_plot(problem, own, tmp_path / "map.svg")
        assert "Schematic" in (tmp_path / "map.svg").read_text()


@pytest.mark.long
def test_workers_get_the_cuts_that_a_model_needs(instances, cluster):
    problem = bpc.read(instances / "irp" / "S_abs1n5_2_L6.dat")
    result = bpc.solve(problem, scheduler=cluster.address)
    assert (result.status, result.objective) == ("optimal", 3736.24) and result.nodes > 1
