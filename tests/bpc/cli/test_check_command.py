import json

import pytest

# Faults in the published files.
FAULTS = {
    "B-n50-k8": "customer 3 is not visited",
    "B-n57-k7": "the stated cost is 1153, but the routes cost 1155",
    "E-n30-k3": "the stated cost is 534, but the routes cost 537",
    "XML100_3271_26": "customer 11 is visited 2 times",
}


@pytest.mark.parametrize(
    ("text", "options", "status", "expected"),
    [
        ("Route #1: 1 2\nCost 7", [], 0, "Cost         7 (1 route)\nVerdict      valid"),
        ("Route #1: 1 2", ["--vehicles", 2], 3, "must be exactly 2"),
        ("Route #1: 1 1", [], 3, "customer 1 is visited 2 times\n  - customer 2 is not visited"),
        ("Route #1: 1 2\nCost 6", [], 3, "the stated cost is 6, but the routes cost 7\n"),
        ("Route #1: 1 2\nCost 7.6", [], 3, "it is right with --rounding"),
        ("Route #1: 1 2\nCost 7.6", ["--rounding", "none"], 0, "Rounding     none"),
        ("Route #1: 1 2\nCost 7.5", ["--rounding", "none"], 3, "the stated cost is 7.5"),
        ('{"routes": [{"visits": [1]}, {"visits": [2]}], "objective": 6}', [], 0, "valid"),
    ],
)
def test_verdicts(cli, tiny, tmp_path, text, options, status, expected):
    (tmp_path / "s").write_text(text)
    run = cli("check", tiny, tmp_path / "s", *options)
    assert run.status == status
    assert expected in run.out


def test_an_unreadable_solution_is_bad_input(cli, tiny):
    run = cli("check", tiny, tiny)
    assert (run.status, run.out) == (2, "")
    assert "tiny.vrp: line 6: expected 'Route #1" in run.err


def test_an_assumed_encoding_is_noted(cli, tiny, tmp_path):
    (tmp_path / "s").write_bytes("Author: Zoë\nRoute #1: 1 2".encode("cp1252"))
    run = cli("check", tiny, tmp_path / "s")
    assert run.status == 0
    assert "read as Windows-1252" in run.err


@pytest.mark.parametrize(
    ("pattern", "suffix"), [("cvrp/*/*.sol", ".vrp"), ("vrptw/*/*.sol", ".txt")]
)
def test_published_solutions_have_their_stated_cost(cli, instances, pattern, suffix):
    solutions = sorted(instances.glob(pattern))
    assert solutions
    for solution in solutions:
        path = solution.with_suffix(suffix)
        options = ["--rounding", "none"] if path.stem.startswith("CMT") else []
        run = cli("check", path, solution, "--json", *options)
        verdict = json.loads(run.out)
        if path.stem in FAULTS:
            assert run.status == 3
            assert FAULTS[path.stem] in verdict["violations"]
        else:
            stated = float(solution.read_text().split()[-1])
            assert run.status == 0, path
            assert verdict["cost"] == (pytest.approx(stated, abs=0.005) if options else stated)


@pytest.mark.parametrize(
    ("leg", "fixed", "stated", "verdict"),
    [
        (250.1234567, 0, "500.2469", "valid"),
        (250.1234567, 0, "500.246800", "noted"),
        (250.1234567, 0, "500.246300", "not valid"),
        (250.1234567, 10_000, "10500.2400", "noted"),
        (250.1234567, 1e12, "1000000000501.25", "not valid"),
        (250.15, 0, "500.299988", "noted"),
        (250, 0, "500.0001", "not valid"),
        (5_000_000, 0, "10000001", "not valid"),
        (5_000_000.05, 0, "10000000.2", "not valid"),
        (250, 1e12, "1000000000500", "valid"),
        (250, 1e12, "1000000000501", "not valid"),
        (250, 1e12, "1000000000500.5", "not valid"),
        (250.15, 1e12, "1000000000500.3", "valid"),
        (250.15, 1e12, "1000000000500.31", "not valid"),
    ],
)
def test_how_far_a_stated_cost_may_be_off(cli, tmp_path, leg, fixed, stated, verdict):
    (tmp_path / "p").write_text(f"1\n0 0 0 0\n1 {leg} 0 1\n1\n9 {fixed} 1 0 1\n")
    (tmp_path / "s").write_text(f"Route #1: 1\nCost {stated}\n")
    run = cli("check", tmp_path / "p", tmp_path / "s", "--json")
    data = json.loads(run.out)
    assert run.status == (3 if verdict == "not valid" else 0)
    assert ["the difference of" in note for note in data["notes"]] == [True] * (verdict == "noted")
    for message in data["violations"] + data["notes"]:
        assert f"the stated cost is {stated.rstrip('0')}, " in message


def test_a_huge_penalty_does_not_widen_the_tolerance(cli, tiny, tmp_path):
    tiny.write_text(tiny.read_text().replace("1.4 0", "1.4 1"))  # a route of 3.44093
    options = ["--rounding", "none", "--penalty", "1e9"]
    for stated, status in (("1000000003.44", 0), ("1000000004.44", 3)):
        (tmp_path / "s").write_text(f"Route #1: 1\nCost {stated}\n")
        assert cli("check", tiny, tmp_path / "s", *options).status == status
