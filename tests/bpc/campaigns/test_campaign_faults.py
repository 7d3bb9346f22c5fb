"""Campaigns whose workers or scheduler fail, and the notes in their records."""

import json
import signal
from dataclasses import replace

import campaign_doubles as doubles
import pytest

import bpc
from bpc.campaigns import Run, read_results, run_campaign, workers
from bpc.campaigns import cluster as dealing
from bpc.cli import main
from bpc.cli.bench import conclude

pytestmark = pytest.mark.long


@pytest.fixture
def runs(tmp_path):
    path = doubles.tiny(tmp_path)
    return [Run(path, {"seed": seed}) for seed in range(4)]


def test_the_runs_of_a_faulty_worker_go_to_a_healthy_one(empty_cluster, runs, tmp_path):
    results, options = tmp_path / "results.jsonl", {"scheduler": empty_cluster.address}
    (broken := tmp_path / "broken").mkdir()
    (broken / "bpc.py").write_text("raise ImportError('a broken install')")
    empty_cluster.add_workers(1, PYTHONPATH=str(broken))
    records = run_campaign(runs, results, **options)
    assert [record["failure"] for record in records] == ["crash"] * 4
    assert "a broken install" in records[0]["error"]
    assert len(read_results(results)) == 4

    empty_cluster.add_workers(1)
    records = run_campaign(runs, results, retry_failed=True, **options)
    assert [(record["failure"], record["objective"]) for record in records] == [(None, 9)] * 4


def test_a_local_worker_that_cannot_start_costs_one_run(runs, tmp_path, monkeypatch):
    warm_up, servers = workers._Server.warm_up, []

    def kill_the_first(server):
        servers.append(server)
        servers[0].end()
        warm_up(server)

    monkeypatch.setattr(workers._Server, "warm_up", kill_the_first)
    records = run_campaign(runs, tmp_path / "results.jsonl")
    assert [record["failure"] for record in records] == ["crash", None, None, None]
    assert "could not load the solver" in records[0]["error"]


@pytest.mark.parametrize("fault", [signal.SIGKILL, signal.SIGSTOP], ids=["dead", "frozen"])
def test_a_campaign_that_loses_its_scheduler_ends_and_keeps_its_records(
    empty_cluster, runs, tmp_path, monkeypatch, fault
):
    results, options = tmp_path / "results.jsonl", {"scheduler": empty_cluster.address}
    (gate := tmp_path / "gate").touch()
    runs[1] = replace(runs[1], function=doubles.gated, arguments={"gate": gate})
    empty_cluster.add_workers(1)
    run_campaign(runs[:1], results, **options)

    def fail(done, total, record):
        if record is not None:
            monkeypatch.setattr(dealing, "PATIENCE_SECONDS", 2)
            empty_cluster.scheduler.send_signal(fault)

    with pytest.raises(bpc.InputError, match="the scheduler was lost"):
        run_campaign([runs[0], runs[2], runs[1]], results, progress=fail, **options)
    assert [record["objective"] for record in read_results(results)] == [9, 9]
    with pytest.raises(bpc.InputError, match="cannot reach"):
        run_campaign(runs, results, **options)


def with_a_note(run):
    problem = bpc.RoutingProblem([[0, 1], [1, 0]], demand=[0, 5], capacity=4)
    return run.solve(replace(problem, notes=("a column was not read",)))


def test_notes_are_recorded_and_shown_once_for_each_instance(runs, tmp_path, capsys):
    runs = [replace(run, function=with_a_note) for run in runs[:2]]
    records = run_campaign(runs, tmp_path / "results.jsonl")
    note, reason = records[1]["notes"]
    assert note == "a column was not read"
    assert "capacity" in reason
    assert conclude(records) == 0
    assert capsys.readouterr().err == f"Note: tiny: {note}\nNote: tiny: {reason}\n"


def test_a_campaign_resumes_from_records_without_notes(tmp_path, capsys):
    path, results = doubles.tiny(tmp_path), tmp_path / "results.jsonl"
    path.write_text(doubles.TINY.replace("CAPACITY : 10", "CAPACITY : 4"))
    command = ["bench", str(path), "--results", str(results)]
    assert main(command) == 0
    record = json.loads(results.read_text())
    assert f"Note: tiny: {record.pop('notes')[0]}" in capsys.readouterr().err
    results.write_text(json.dumps(record))
    assert main(command) == 0
    assert "1 already recorded" in capsys.readouterr().err
