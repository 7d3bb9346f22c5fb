"""What the command does before, or without, a solve."""

import shutil
import subprocess
import sys

import pytest

import bpc
from bpc.cli import check


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--vehicles", 1, "--max-vehicles", 2], "not both"),
        (["--vehicles", 0], "not a whole number of at least 1"),
        (["--time-limit", "nan"], "not a finite number"),
        (["--gap", 5], "1% is 0.01"),
        (["--output", "absent/a.sol"], "its folder does not exist"),
        (["--output", "."], "it is a folder"),
        (["--output", "a.txt"], "must end in .sol or .json"),
        (["--plot", "a.doc"], "a.doc"),
        (["--initial", "absent.sol"], "absent.sol: cannot read it"),
        (["--initial", "short.sol"], "short.sol: not a valid solution: customer 2 is not visited"),
        (["--debug-solution", "short.sol"], "not a valid solution"),
    ],
)
def test_bad_usage_is_refused_before_solving(cli, tiny, monkeypatch, options, message):
    monkeypatch.chdir(tiny.parent)
    (tiny.parent / "short.sol").write_text("Route #1: 1")
    run = cli("solve", tiny, *options)
    assert (run.status, run.out) == (2, "")
    assert message in run.err
    assert "Solving" not in run.err


@pytest.mark.parametrize(
    ("source", "output"), [("tamping.json", "tamping.json"), ("planner", "planner/jobs.csv")]
)
def test_the_output_never_replaces_the_problem(cli, examples, tmp_path, source, output):
    shutil.copytree(examples, tmp_path, dirs_exist_ok=True)
    assert cli("solve", tmp_path / source, "--output", tmp_path / output).status == 2
    assert (tmp_path / output).read_bytes() == (examples / output).read_bytes()


def test_a_job_longer_than_the_shift_gets_one_line_and_status_2(examples, tmp_path):
    text = (examples / "tamping.json").read_text().replace('"duration": 155', '"duration": 481')
    (tmp_path / "long.json").write_text(text)
    command = [sys.executable, "-m", "bpc", "solve", tmp_path / "long.json", "--json"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (2, "")
    (line,) = run.stderr.splitlines()
    assert "long.json: job 'J1': its duration of 481 minutes is longer than the shift" in line


def test_an_internal_fault_has_status_1(cli, tiny, monkeypatch):
    monkeypatch.setattr(check, "read_problem", lambda arguments: 1 / 0)
    run = cli("check", tiny, tiny)
    assert run.status == 1
    assert "internal fault: ZeroDivisionError" in run.err


def test_generate_writes_the_same_file_either_way(cli, tmp_path):
    options = ["generate", "tamping", "--jobs", 5, "--machines", 2, "--seed", 9]
    assert cli(*options, "--output", tmp_path / "g.json").status == 0
    assert cli(*options).out == (tmp_path / "g.json").read_text()
    problem = bpc.read(tmp_path / "g.json")
    assert (len(problem.jobs), len(problem.machines)) == (5, 2)


def test_help_succeeds_and_no_command_is_bad_usage(cli):
    assert [cli(name, "--help").status for name in ("solve", "check", "generate")] == [0, 0, 0]
    assert cli().status == 2
