import os

import pytest

import bpc
from bpc import Job, Machine, Route

ROUTING = bpc.RoutingProblem([[0, 0.1, 0.3], [0.1, 0, 1], [0.3, 1, 0]])
TAMPING = bpc.TampingProblem(
    [Job("Süd 1", 0, 60, 1), Job("7", 0, 60, 2)],
    [Machine("Idle", 0, 0), Machine("Busy", 0, 0)],
    [[0]],
    [[0]],
    allow_idle=True,
)
CASES = [
    (
        ROUTING,
        [Route("default", [2]), Route("default", [1])],
        "Route #1: 2\nRoute #2: 1\nCost 0.8\n",
    ),
    (TAMPING, [Route("Busy", ["7", "Süd 1"])], "Route #1:\nRoute #2: 2 1\nCost 3\n"),
]


def result_of(problem, routes):
    verdict = bpc.check(problem, routes)
    return bpc.Result("x", "feasible", None, verdict.cost, 0, 0, 1, 0.0, verdict.routes)


@pytest.mark.parametrize(("problem", "routes", "sol"), CASES)
def test_what_is_written_reads_back(tmp_path, problem, routes, sol):
    result = result_of(problem, routes)
    for name in ("a.sol", "a.JSON"):
        bpc.write_solution(tmp_path / name, problem, result)
        again = bpc.read_solution(tmp_path / name, problem)
        assert bpc.check(problem, again).routes == result.routes
    assert (tmp_path / "a.sol").read_text() == sol


def test_the_habits_of_other_solvers_are_accepted(tmp_path):
    (tmp_path / "s").write_text("Authors : us\nROUTE 1 :\t2 \n\nroute #2:1\nCost: 1\nTime 3.2")
    assert bpc.read_solution(tmp_path / "s", ROUTING) == CASES[0][1]


@pytest.mark.parametrize(
    ("problem", "text", "message"),
    [
        (ROUTING, "Route #1: 1 x", "line 1: a visit must be a finite number"),
        (ROUTING, "Route #1: 1\n2", "line 2: expected 'Route #1"),
        (ROUTING, "Route #1: 1\nRoute #2 2", "line 2: expected 'Route #1"),
        (ROUTING, "hello", "this is no solution"),
        (ROUTING, '{"routes": [{"visits": [1.5]}]}', r"routes\[0\].visits\[0\] must be a whole"),
        (ROUTING, '{"routes": [], "objective": NaN}', "objective must be a finite number"),
        (TAMPING, "Route #3: 1", "there is no machine 3"),
        (TAMPING, '{"routes": [{"visits": []}]}', "lacks the key 'vehicle'"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, problem, text, message):
    (tmp_path / "s").write_text(text)
    with pytest.raises(bpc.InputError, match=message):
        bpc.read_solution(tmp_path / "s", problem)


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "a.sol").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(bpc.InputError, match="No space left"):
        bpc.write_solution(tmp_path / "a.sol", ROUTING, result_of(*CASES[0][:2]))
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.sol", "old")]


def test_a_link_and_the_permissions_survive_a_write(tmp_path):
    (tmp_path / "a.sol").touch(mode=0o600)
    (tmp_path / "link.sol").symlink_to("a.sol")
    bpc.write_solution(tmp_path / "link.sol", ROUTING, result_of(*CASES[0][:2]))
    assert (tmp_path / "a.sol").read_text() == CASES[0][2]
    assert (tmp_path / "a.sol").stat().st_mode & 0o777 == 0o600


def test_a_plan_with_accents_is_marked_for_excel(tmp_path):
    bpc.write_solution(tmp_path / "a.csv", TAMPING, result_of(*CASES[1][:2]))
    assert (tmp_path / "a.csv").read_text(encoding="utf-8").startswith("\ufeffmachine,")
