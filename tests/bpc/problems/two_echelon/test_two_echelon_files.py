"""The reader, solution files, the command and the plot."""

import json
from dataclasses import replace

import numpy as np
import pytest

import bpc
from bpc.cli import main


@pytest.fixture
def path(examples):
    return examples / "formats" / "two-echelon.dat"


def changed(path, tmp_path, old, new):
    assert old in path.read_text()
    (tmp_path / path.name).write_text(path.read_text().replace(old, new))
    return tmp_path / path.name


def test_every_field_is_read(path):
    p = bpc.read(path)
    assert (p.max_trucks, p.truck_capacity, p.truck_distance_cost, p.truck_fixed_cost) == (
        (3, 30, 1, 10)
    )
    assert (p.max_vehicles, p.capacity, p.distance_cost, p.fixed_cost) == (4, 18, 2, 5)
    assert (p.satellite_vehicles, p.handling_cost) == ((3, 3), (0.5, 0.25))
    assert p.demand.tolist() == [0, 7, 9, 8, 10, 6, 5, 6, 0, 0]
    assert (p.distance[0, 8], p.distance[9, 6], p.distance[0, 1]) == (50, 13, 2600**0.5)


def test_options(path):
    problem = bpc.read(path, customers=2, max_vehicles=1, rounding="nearest")
    assert (problem.distance[0].tolist(), problem.max_vehicles) == ([0, 51, 60, 50, 60], 1)
    with pytest.raises(bpc.InputError, match="--vehicles does not apply to two-echelon"):
        bpc.read(path, vehicles=3)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (",", " , "),
        ("   ", "\t"),
        ("\n", "\r\n\r\n"),
        ("\n", ",,\n"),
        ("!", "#"),
        (",10\n", ",10 ! trucks, large ones\n"),
        ("8   42", "8\n42"),
    ],
)
def test_another_spelling_reads_the_same(path, tmp_path, old, new):
    usual, other = bpc.read(path), bpc.read(changed(path, tmp_path, old, new))
    keys = ("distance", "demand", "handling_cost", "truck_fixed_cost", "satellite_vehicles")
    assert all(np.array_equal(getattr(usual, key), getattr(other, key)) for key in keys)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3,30,1,10", "3,30,1", "line 2: expected 4 values .* the trucks"),
        ("3,4,18", "3,4.5,18", "line 4: number of the small vehicles must be a whole number"),
        ("0.25", "0,25", "line 6: expected 2 or 3 values .* satellite 2"),
        ("0,0   ", "0,0\n", "line 6: the depot must be followed by the satellites"),
        ("30,52,9", "30,52,-9", "line 8: demand of customer 2 must not be negative"),
        ("30,52,9", "30,52", "line 8: expected 3 values .* customer 2"),
        ("22,46,7", "!", "the line of the customers is missing"),
    ],
)
def test_a_fault_is_named(path, tmp_path, old, new, message):
    with pytest.raises(bpc.InputError, match=message):
        bpc.read(changed(path, tmp_path, old, new), format="two-echelon")


def test_all_published_files_are_read(instances):
    problems = [bpc.read(path) for path in (instances / "two-echelon").glob("*/*.dat")]
    assert {problem.customers for problem in problems} == {21, 32, 50, 75, 100, 200}


@pytest.mark.parametrize("suffix", [".sol", ".json"])
def test_real_deliveries_survive_a_file(path, tmp_path, suffix):
    problem = replace(bpc.read(path), truck_capacity=80 / 3, max_trucks=2)
    result, file = bpc.solve(problem), tmp_path / f"best{suffix}"
    bpc.write_solution(file, problem, result)
    assert max(len(route.deliveries or ()) for route in result.routes) == 2
    assert bpc.check(problem, bpc.read_solution(file, problem)).routes == result.routes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('Route #1 "truck": 1 2', "line 1: a stop is a satellite and a delivery"),
        ('Route #1 "truck": 1=x', "line 1: a delivery must be a finite number"),
        ("Route #1: 1 2", "the route must name its vehicle"),
        ('{"routes": [{"vehicle": "truck", "visits": []}]}', r"routes\[0\].*deliveries"),
    ],
)
def test_a_fault_in_a_solution_is_named(path, tmp_path, text, message):
    (tmp_path / "f").write_text(text)
    with pytest.raises(bpc.InputError, match=message):
        bpc.read_solution(tmp_path / "f", bpc.read(path))


def test_solve_check_and_start_again(path, tmp_path, capsys):
    file = tmp_path / "best.sol"
    assert main(["solve", str(path), "--output", str(file), "--quiet"]) == 0
    out = capsys.readouterr().out
    assert "(truck, cost 110, load 30): 30 to satellite 1" in out
    assert "at most 3 trucks, at most 4 vehicles, at most 3 at a satellite" in out
    assert main(["check", str(path), str(file)]) == 0
    assert "with handling costs of 21.25" in capsys.readouterr().out

    assert main(["solve", str(path), "--initial", str(file), "--time-limit", "0", "--json"]) == 0
    assert f"Cost {json.loads(capsys.readouterr().out)['objective']}\n" in file.read_text()
    file.write_text(file.read_text().replace("1=30", "1 = 29"))
    assert main(["check", str(path), str(file)]) == 3
    assert "satellite 1 sends out 34, but receives 33" in capsys.readouterr().out


@pytest.mark.parametrize("located", [True, False])
def test_the_plot_shows_both_levels(path, tmp_path, located):
    pytest.importorskip("matplotlib")
    from bpc.plots import save_plot

    problem = bpc.read(path) if located else replace(bpc.read(path), coordinates=None)
    save_plot(problem, bpc.solve(problem), tmp_path / "map.svg")
    picture = (tmp_path / "map.svg").read_text()
    assert all(f">{text}<" in picture for text in ("truck", "satellite", "S1: 34", "S2: 17"))
