"""Notes on the input reach the user, however a command is run and however it ends."""

import json

import pytest

import bpc

NOTE = "jobs.csv: the column 'state' was not read"
HEADER = "job,place,duration,cost per day,state\n"


@pytest.fixture
def folder(tmp_path):
    tables = {
        "jobs": HEADER + "J,B,60,5,done\n",
        "machines": "machine,start,end\nM,A,A\n",
        "tracks": "from,to,cost,minutes\nA,B,10,5\n",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    return tmp_path


@pytest.mark.parametrize("interrupted", [False, True])
@pytest.mark.parametrize("options", [[], ["--quiet"], ["--json"], ["--json", "--quiet"]])
def test_solve(cli, folder, monkeypatch, options, interrupted):
    def interrupt(problem, **options):
        raise KeyboardInterrupt

    if interrupted:
        monkeypatch.setattr("bpc.solver.solve", interrupt)
    run = cli("solve", folder, "--output", folder / "result.json", *options)
    assert json.loads((folder / "result.json").read_text())["notes"] == [NOTE]
    assert run.err.count(f"Note: {NOTE}\n") == (options != ["--quiet"])
    if "--json" in options:
        assert json.loads(run.out)["notes"] == [NOTE]
    else:
        assert run.out.endswith(f"Note: {NOTE}\n")


def test_notes_are_shown_before_the_search(cli, folder, monkeypatch, capsys):
    shown = []

    def solve(problem, **options):
        shown.append(capsys.readouterr().err)
        raise KeyboardInterrupt

    monkeypatch.setattr("bpc.solver.solve", solve)
    cli("solve", folder)
    assert NOTE in shown[0]


def test_an_empty_table_of_jobs_is_named_beside_the_reason(cli, folder):
    (folder / "jobs.csv").write_text(HEADER)
    result = json.loads(cli("solve", folder, "--json").out)
    assert result["status"] == "infeasible"
    assert result["notes"][0] == "jobs.csv: the table of jobs is empty"
    assert "machines outnumber jobs" in result["notes"][-1]


def test_a_result_written_from_python(folder):
    problem = bpc.read(folder)
    bpc.write_solution(folder / "result.json", problem, bpc.solve(problem))
    assert json.loads((folder / "result.json").read_text())["notes"] == [NOTE]


def test_check(cli, folder):
    (folder / "s.sol").write_text("Route #1: 1\nTotal cost: 99\nTime 3.2\nAuthor: A. N. Other\n")
    notes = [NOTE, "line 2 of the solution was not read: 'Total cost: 99'"]
    lines = "".join(f"Note: {note}\n" for note in notes)
    assert cli("check", folder, folder / "s.sol").out.endswith("valid\n" + lines)
    run = cli("check", folder, folder / "s.sol", "--json")
    assert (json.loads(run.out)["notes"], run.err) == (notes, lines)
