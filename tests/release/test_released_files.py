"""Files that version 0.1.0 wrote open whole, and its exit statuses hold.

That version made `files` from `routing.vrp` and `campaign.toml` with these commands. Only the
`file`, `host` and `system` of the records were changed afterwards, to name no computer.

    bpc generate tamping --jobs 6 --machines 2 --seed 7 --output tamping.json
    bpc solve tamping.json --output tamping-result.json  # and tamping-best.sol, tamping-plan.csv
    bpc solve routing.vrp --output routing-result.json  # and routing.sol
    bpc bench campaign.toml --results records.jsonl
"""

import json
import shutil
from dataclasses import asdict
from pathlib import Path

import pytest

import bpc
from bpc import campaigns
from bpc.cli import main

SOLUTIONS = [
    ("routing.vrp", "routing.sol", "routing-result.json"),
    ("routing.vrp", "routing-result.json", "routing-result.json"),
    ("tamping.json", "tamping-best.sol", "tamping-result.json"),
    ("tamping.json", "tamping-result.json", "tamping-result.json"),
]


@pytest.fixture(autouse=True)
def among_the_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name("files"), tmp_path / "files"))


def data(name):
    return json.loads(Path(name).read_text())


def released_part(new, old):
    """Return JSON data without the keys that were added since."""
    if isinstance(old, dict):
        return {key: released_part(new[key], value) for key, value in old.items()}
    if isinstance(old, list) and len(old) == len(new):
        return list(map(released_part, new, old))
    return new


def test_a_tamping_instance_is_read_whole():
    problem, stated = bpc.read("tamping.json"), data("tamping.json")
    read = {
        key: [asdict(item) for item in getattr(problem, key)] for key in ("jobs", "machines")
    } | {
        key: getattr(problem, key).tolist() for key in ("coordinates", "travel_cost", "travel_time")
    }
    read |= {key: getattr(problem, key) for key in ("name", "day_length", "shift_length")}
    assert released_part(read | {"type": "vrpcc", "schema": 1}, stated) == stated
    assert problem.notes == ()


def test_the_same_options_generate_the_same_instance():
    command = "generate tamping --jobs 6 --machines 2 --seed 7 --output again.json"
    assert main(command.split()) == 0
    assert Path("again.json").read_text() == Path("tamping.json").read_text()


@pytest.mark.parametrize(("instance", "solution", "result"), SOLUTIONS)
def test_a_solution_is_read_whole(instance, solution, result):
    problem, stated = bpc.read(instance), data(result)
    verdict = bpc.check(problem, bpc.read_solution(solution, problem))
    assert (verdict.violations, verdict.cost) == ((), stated["objective"])
    routes = [route.to_dict() for route in verdict.routes]
    assert released_part(routes, stated["routes"]) == stated["routes"]


@pytest.mark.parametrize(("instance", "solution", "result"), SOLUTIONS)
def test_a_solution_starts_a_solve_whose_result_has_the_same_keys(
    instance, solution, result, capsys
):
    assert main(["solve", instance, "--initial", solution, "--json", "--quiet"]) == 0
    new, old = json.loads(capsys.readouterr().out), data(result)
    assert old.keys() <= new.keys() and old["routes"][0].keys() <= new["routes"][0].keys()
    same = ("schema", "instance", "status", "stopped_by", "objective", "lower_bound", "rounding")
    assert [new[key] for key in same] == [old[key] for key in same]


@pytest.mark.parametrize(
    ("instance", "result", "written"),
    [
        ("tamping.json", "tamping-result.json", "tamping-plan.csv"),
        ("tamping.json", "tamping-result.json", "tamping-best.sol"),
        ("routing.vrp", "routing-result.json", "routing.sol"),
    ],
)
def test_a_plan_is_written_with_the_same_bytes(instance, result, written):
    problem = bpc.read(instance)
    verdict = bpc.check(problem, bpc.read_solution(result, problem))
    solved = bpc.Result("", "feasible", None, verdict.cost, 0, None, 0, 0, verdict.routes)
    bpc.write_solution(f"new-{written}", problem, solved)
    assert Path(f"new-{written}").read_bytes() == Path(written).read_bytes()


def test_records_are_read_whole_and_reported(capsys):
    stated = [json.loads(line) for line in Path("records.jsonl").read_text().splitlines()]
    assert released_part(campaigns.read_results("records.jsonl"), stated) == stated
    assert main(["report", "records.jsonl", "--table", "summary", "--format", "csv"]) == 0
    rows = [line.split(",")[:3] for line in capsys.readouterr().out.splitlines()]
    assert rows[1:] == [["defaults", "2", "2"], ["no-cuts", "2", "2"]]


@pytest.mark.parametrize("finished", [4, 3])
def test_a_campaign_is_resumed_without_doing_a_run_again(finished):
    results = Path("records.jsonl")
    old = results.read_bytes().splitlines(keepends=True)
    results.write_bytes(b"".join(old[:finished]))
    records = campaigns.run_campaign(campaigns.read_campaign("campaign.toml"), results)
    new = results.read_bytes().splitlines(keepends=True)
    assert (len(new), new[:finished]) == (4, old[:finished])
    outcomes = {record["run"]: record["objective"] for record in map(json.loads, old)}
    assert {record["run"]: record["objective"] for record in records} == outcomes


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("--version", 0),
        ("solve routing.vrp", 0),
        ("solve routing.vrp --max-vehicles 1", 3),
        ("solve routing.vrp --upper-bound 100", 3),
        ("solve absent.vrp", 2),
        ("solve routing.vrp --no-such-flag", 2),
        ("check routing.vrp routing.sol", 0),
        ("check routing.vrp routing.sol --vehicles 4", 3),
        ("check routing.vrp absent.sol", 2),
        ("generate tamping --jobs -1", 2),
        ("bench campaign.toml --results records.jsonl", 0),
        ("bench campaign.toml --results records.jsonl --references lower.csv", 4),
        ("bench absent.toml --results records.jsonl", 2),
        ("report absent.jsonl", 2),
    ],
)
def test_exit_statuses(command, status):
    Path("lower.csv").write_text("instance,objective\nrouting,100\ntamping,10361\n")
    assert main(command.split()) == status


@pytest.mark.parametrize(("fault", "status"), [(RuntimeError, 1), (KeyboardInterrupt, 130)])
def test_exit_statuses_of_faults(fault, status, monkeypatch):
    def fail(*arguments, **keywords):
        raise fault

    monkeypatch.setattr(bpc.RoutingProblem, "__init__", fail)
    assert main(["solve", "routing.vrp"]) == status
