"""A run that is killed or interrupted loses no solution."""

import json
import random
import signal
import subprocess
import sys
import time

import pytest

import bpc


@pytest.fixture
def hard(tmp_path):
    """A problem that is far from solved when its first solution is known."""
    rng = random.Random(0)
    nodes = [
        f"{i} {rng.random() * 99} {rng.random() * 99} {i and rng.randint(1, 9)}" for i in range(151)
    ]
    path = tmp_path / "hard.txt"
    path.write_text("\n".join(["150", *nodes, "1", "120 0 1 0 150"]))
    return path


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("ending", "name"), [("SIGKILL", "best.sol"), ("SIGTERM", "best.json")])
def test_an_ended_run_is_taken_up_again(cli, hard, tmp_path, ending, name):
    output = tmp_path / name
    options = ["--quiet", "--json", "--output", output]
    command = [sys.executable, "-m", "bpc", "solve", hard, "--time-limit", "30", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            while not output.exists() and process.poll() is None:
                time.sleep(0.02)
            process.send_signal(getattr(signal, ending))
            printed, _ = process.communicate()
        finally:
            process.kill()
    check = cli("check", hard, output, "--json")
    assert check.status == 0
    cost = json.loads(check.out)["cost"]
    if ending == "SIGKILL":
        assert process.returncode == -signal.SIGKILL
    else:
        result = json.loads(printed)
        assert (process.returncode, result["stopped_by"], result["objective"]) == (
            0,
            "interrupt",
            cost,
        )
    again = cli("solve", hard, "--initial", output, "--time-limit", 0, *options)
    assert json.loads(again.out)["objective"] <= cost


def announce(progress, cost, *visits):
    routes = tuple(bpc.Route("default", route) for route in visits)
    progress(bpc.Progress(1.0, cost, 5.0, 2, 1, "root", event="solution", routes=routes))


def test_each_better_solution_is_saved_and_survives_an_interrupt(cli, tiny, tmp_path, monkeypatch):
    output, saved = tmp_path / "best.sol", []

    def solve(problem, progress, **options):
        for cost, visits in ((7, [[1, 2]]), (6, [[1], [2]])):
            announce(progress, cost, *visits)
            saved.append(output.read_text())
        raise KeyboardInterrupt

    monkeypatch.setattr("bpc.solver.solve", solve)
    result = json.loads(cli("solve", tiny, "--quiet", "--json", "--output", output).out)
    assert saved == ["Route #1: 1 2\nCost 7\n", "Route #1: 1\nRoute #2: 2\nCost 6\n"]
    assert (result["objective"], result["lower_bound"], result["stopped_by"]) == (6, 5, "interrupt")


def test_an_output_that_fails_midway_costs_neither_search_nor_solution(
    cli, tiny, tmp_path, monkeypatch
):
    (tmp_path / "gone").mkdir()

    def solve(problem, progress, **options):
        (tmp_path / "gone").rmdir()
        announce(progress, 7, [1, 2])
        announce(progress, 6, [1], [2])
        raise KeyboardInterrupt

    monkeypatch.setattr("bpc.solver.solve", solve)
    run = cli("solve", tiny, "--json", "--output", tmp_path / "gone" / "best.sol")
    assert (run.status, json.loads(run.out)["objective"]) == (2, 6)
    assert run.err.count("the search goes on") == 1
