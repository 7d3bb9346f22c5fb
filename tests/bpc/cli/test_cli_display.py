import sys

import pytest

import bpc
from bpc import Job, Machine, Progress, Result, Route
from bpc.cli import summary
from bpc.cli.progress import ProgressDisplay
from bpc.cli.terminal import printable
from bpc.words import percent


def result_of(problem, routes):
    verdict = bpc.check(problem, routes)
    cost = verdict.cost
    return Result("x", "feasible", "time_limit", cost, cost / 2, None, 3, 1.5, verdict.routes)


def displayed(capsys, events):
    display = ProgressDisplay()
    for event in events:
        display(event)
    display.close()
    out, err = capsys.readouterr()
    assert out == ""
    return err


EVENTS = [
    Progress(0, None, None, 0, 0, "compiling"),
    *(Progress(step / 100, 827.3, 500 + step, step, 2, "tree") for step in range(301)),
]


def test_a_log_gets_few_plain_lines_and_the_last_state(capsys):
    lines = displayed(capsys, EVENTS).split("\n")
    assert lines[0].startswith("Compiling")
    assert len(lines) < 9
    assert not any("\r" in line for line in lines)
    assert lines[-2].split() == ["3.0", "827.3", "800", "3.30%", "300", "2", "tree"]


def test_a_terminal_gets_one_line_that_is_redrawn(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    _compiling, _header, live, end = displayed(capsys, EVENTS).split("\n")
    assert 20 < live.count("\r") < 35
    assert end == ""


def test_a_tamping_plan_goes_machine_by_machine_and_day_by_day():
    jobs = [Job("A", 0, 200, 5), Job("B", 0, 90, 0), Job("C", 0, 300, 7)]
    machines = [Machine("North", 0, 0), Machine("South", 0, 0)]
    problem = bpc.TampingProblem(jobs, machines, [[1]], [[10]], allow_idle=True, name="week")
    lines = summary.final_lines(problem, result_of(problem, [Route("North", ["A", "B", "C"])]))
    assert [" ".join(line.split()) for line in lines if line] == [
        "Machine North: 3 jobs, travel cost 4, customer cost 19",
        "day job in shift customer cost",
        "1 A 0:00 - 3:20 5",
        "B 3:30 - 5:00 0",
        "2 C 0:00 - 5:00 14",
        "Machine South: idle",
        "Instance week: 3 jobs, shifts of 480 min",
        "Fleet at most 2 machines",
        "Rounding none (distances are used as they are)",
        "Status feasible (not proven optimal; stopped by time limit)",
        "Cost 23 (travel 4 + customer 19)",
        "Lower bound 11.5 (gap 50.00%)",
        "Search 3 nodes in 1.50 s",
    ]


@pytest.mark.parametrize(
    ("name", "noted"),
    [("A-n3-k1", True), ("A-n3-k2", False), ("X-n3-k1", False), ("A-n9-k1", False)],
)
def test_another_fleet_than_the_published_one_is_noted(name, noted):
    problem = bpc.RoutingProblem([[0, 1, 1], [1, 0, 5], [1, 5, 0]], name=name)
    result = result_of(problem, [Route("default", [1]), Route("default", [2])])
    assert ["--vehicles 1" in note for note in summary.notes(problem, result)] == [True] * noted


def test_escape_codes_in_names_are_spelled_out():
    assert printable("Süd\x1b[2J\n\u202e") == r"Süd\x1b[2J\n\u202e"


def test_an_open_gap_never_reads_as_zero():
    assert [percent(0), percent(1e-7), percent(None)] == ["0.00%", "<0.01%", "-"]
