"""`bpc solve` from end to end, with the real solver."""

import csv
import json

import pytest


@pytest.mark.parametrize("name", ["tamping.json", "cvrp.vrp", "vrptw.txt", "planner"])
def test_each_example_is_solved_and_its_result_passes_the_check(cli, examples, tmp_path, name):
    run = cli("solve", examples / name, "--json", "--output", tmp_path / "r.json")
    result = json.loads(run.out)
    assert (run.status, result["status"], result["stopped_by"]) == (0, "optimal", None)
    assert run.err.split()[-4:] == ["0.00%", str(result["nodes"]), "0", "done"]
    assert (tmp_path / "r.json").read_text() == run.out
    verdict = json.loads(cli("check", examples / name, tmp_path / "r.json", "--json").out)
    assert (verdict["valid"], verdict["cost"]) == (True, result["objective"])


def test_the_fleet_rule_is_applied_and_stated(cli, tiny):
    free, fixed = cli("solve", tiny, "--quiet"), cli("solve", tiny, "--quiet", "--vehicles", 1)
    assert "Cost         6 (2 routes)" in free.out
    assert "any number of vehicles" in free.out
    assert "pass --vehicles 1" in free.out
    assert "Cost         7 (1 route)" in fixed.out
    assert "exactly 1 vehicle" in fixed.out
    assert "Note" not in fixed.out
    assert free.err == fixed.err == ""


def test_an_infeasible_problem_is_explained_and_spares_the_old_output(cli, tiny, tmp_path):
    tiny.write_text(tiny.read_text().replace("3 5\n", "3 11\n"))
    (tmp_path / "old.sol").write_text("old")
    run = cli("solve", tiny, "--output", tmp_path / "old.sol")
    assert run.status == 3
    assert "Status       infeasible" in run.out
    assert "customer 2 has demand 11, over the capacity 10" in run.out
    assert (tmp_path / "old.sol").read_text() == "old"


def test_a_cutoff_below_the_optimum_gives_no_solution(cli, tiny):
    run = cli("solve", tiny, "--json", "--upper-bound", 5)
    result = json.loads(run.out)
    assert (run.status, result["status"], result["routes"]) == (3, "unknown", [])
    assert result["lower_bound"] <= 6


def test_a_saved_solution_starts_or_guards_another_run(cli, examples, tmp_path):
    path, saved = examples / "tamping.json", tmp_path / "best.sol"
    best = json.loads(cli("solve", path, "--json", "--output", saved).out)["objective"]
    for options in (["--initial", saved, "--time-limit", 0], ["--debug-solution", saved]):
        run = cli("solve", path, "--json", "--seed", 3, "--threads", 1, *options)
        assert json.loads(run.out)["objective"] == best


@pytest.mark.parametrize("method", ["append", "include", "milp", "heuristic"])
def test_other_methods_agree_on_a_small_instance(cli, examples, method):
    command = ["solve", examples / "tamping.json", "--customers", 4, "--json"]
    best = json.loads(cli(*command).out)["objective"]
    assert json.loads(cli(*command, "--method", method).out)["objective"] == best


def test_a_plan_and_a_plot_are_saved(cli, examples, tmp_path):
    pytest.importorskip("matplotlib")
    outputs = ["--output", tmp_path / "plan.csv", "--plot", tmp_path / "plan.png"]
    result = json.loads(cli("solve", examples / "tamping.json", "--json", *outputs).out)
    rows = csv.DictReader((tmp_path / "plan.csv").read_text().splitlines())
    assert sum(float(row["cost"]) for row in rows) == result["objective"]
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")


def test_a_bad_parameter_file_is_bad_input(cli, tiny, tmp_path):
    (tmp_path / "p.toml").write_text("no_such_parameter = 1")
    run = cli("solve", tiny, "--config", tmp_path / "p.toml")
    assert run.status == 2
    assert "no_such_parameter" in run.err


def test_options_beat_the_parameter_file(cli, tiny, tmp_path, monkeypatch):
    seen = []

    def solve(problem, parameters, **options):
        seen.append((parameters.memory_limit, parameters.seed, parameters.gap))
        raise KeyboardInterrupt

    monkeypatch.setattr("bpc.solver.solve", solve)
    (tmp_path / "p.toml").write_text("seed = 4\ngap = 0.5")
    cli("solve", tiny, "--config", tmp_path / "p.toml", "--memory-limit", 900, "--seed", 0)
    assert seen == [(900, 0, 0.5)]


def test_the_bounds_are_drawn_even_without_a_solution(cli, tiny, tmp_path):
    pytest.importorskip("matplotlib")
    plot = ["--plot", tmp_path / "b.svg", "--plot-kind", "bounds"]
    assert cli("solve", tiny, "--upper-bound", 5, *plot).status == 3
    assert "<svg" in (tmp_path / "b.svg").read_text()
