import json

import numpy as np
import pytest

import bpc
from bpc import Route

LINE = abs(np.subtract.outer([0, 4, 5, -3], [0, 4, 5, -3]))
PATTERNS = [[], [[1, 3], [2, 4]], [[2], [3]], [[1], [2, 3]]]


def weekly(**rules):
    return bpc.PeriodicProblem(LINE, **{"days": 4, "patterns": PATTERNS} | rules)


def test_visits_share_a_day_where_their_patterns_allow():
    result = bpc.solve(weekly(max_vehicles=[0, 1, 1, 1]))
    assert (result.status, result.objective) == ("optimal", 8 + 10 + 6 + 6)
    assert [route.day for route in result.routes] == [2, 3, 4]
    assert result.to_dict()["routes"][2] == {"vehicle": "day 4", "visits": [1], "cost": 8, "day": 4}


@pytest.mark.parametrize(
    ("rules", "routes", "fault"),
    [
        ({}, {"day 1": [1, 3], "day 2": [1, 2]}, "visited on days 1 and 2, which is none of its"),
        ({}, {"day 1": [1, 3], "day 3": [[1, 2], [1]]}, "visited on days 1, 3 and 3, which"),
        ({}, {"day 1": [1, 3], "day 3": [1]}, "customer 2 is not visited"),
        ({"max_vehicles": 1}, {"day 1": [[1], [3]]}, "day 1 has 2 routes, but the limit is 1"),
        ({"demand": [0, 2, 2, 2], "capacity": [3, 9, 9, 9]}, {"day 1": [1, 3]}, "load 4 exceeds"),
        ({"service_time": [0, 1, 0, 0], "max_duration": 14}, {"day 1": [1, 3]}, "duration 15 exc"),
        ({}, [Route("default", [1])], "route 1: it has no day"),
        ({}, [Route("default", [1], day=5)], "there is no day 5; they are numbered from 1 to 4"),
        ({}, [Route("day 1", [1], day=2)], "its day is 2, but its vehicle is 'day 1'"),
        ({}, {"day 1": [7]}, "there is no customer 7"),
    ],
)
def test_the_check_names_each_rule(rules, routes, fault):
    assert any(fault in own for own in bpc.check(weekly(**rules), routes).violations)


def test_a_day_may_be_given_in_any_form_and_comes_back_from_files(tmp_path):
    problem, rows = weekly(), [{"day": 1, "visits": [3, 1]}, {"day": 3, "visits": [1, 2]}]
    assert bpc.check(problem, rows).cost == 24
    (tmp_path / "own.json").write_text(json.dumps({"routes": rows}))
    result = bpc.solve(problem, initial=bpc.read_solution(tmp_path / "own.json", problem))
    assert {row["day"] for row in bpc.plan_rows(problem, result)} == {1, 3}
    for name in "best.sol", "best.json":
        bpc.write_solution(tmp_path / name, problem, result)
        assert (
            bpc.check(problem, bpc.read_solution(tmp_path / name, problem)).routes == result.routes
        )


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        (
            {"max_vehicles": [1, 0, 0, 1]},
            "each pattern of customer 1 has a day on which no vehicle",
        ),
        ({"demand": [0, 3, 3, 4], "capacity": [4, 3, 3, 2], "max_vehicles": 1}, "deliver 13, but"),
    ],
)
def test_plain_reasons(rules, reason):
    assert reason in bpc.solve(weekly(**rules)).reasons[0]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"patterns": PATTERNS[1:]}, "patterns must have 4 entries, but has 3"),
        ({"patterns": [[[1]], *PATTERNS[1:]]}, r"patterns\[0\] is the depot's and must be empty"),
        ({"patterns": [*PATTERNS[:3], []]}, r"patterns\[3\] needs at least one pattern"),
        ({"patterns": [*PATTERNS[:3], [1, 2]]}, r"patterns\[3\]\[0\] must be a list, not 1"),
        ({"days": 3}, r"patterns\[1\]\[1\] must have different days from 1 to 3, not \[2, 4\]"),
        ({"capacity": [1, 2]}, "capacity must have 4 entries, but has 2"),
    ],
)
def test_bad_input_is_named(rules, message):
    with pytest.raises(bpc.InputError, match=message):
        weekly(**rules)


def test_the_highest_bit_is_day_1(read_changed):
    problem = read_changed("pvrp.txt")
    assert problem.patterns[6] == ((2, 4), (1, 4), (1, 3)) and not problem.notes
    assert "line 12: node 6 states 1 visits" in read_changed("pvrp.txt", "6 2 3", "6 1 3").notes[0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("4 1 15", "4 1 16", "line 7: a pattern of node 1 is 16, beyond the limit of 15"),
        ("4 1 15", "4 1 0", "line 7: a pattern of node 1 must be a whole number from 1, not 0"),
        ("4 1 15", "4 2 15", "line 7: node 1 states 2 patterns, but has 1 values after that"),
        ("1 2 8 4", "1 2 9 4", "the file ends after line 14, but node 9 is missing"),
    ],
)
def test_a_fault_in_a_file_is_named(read_changed, old, new, message):
    with pytest.raises(bpc.InputError, match=message):
        read_changed("pvrp.txt", old, new)


def test_the_published_solutions_are_valid_at_their_costs(instances):
    faulty = []
    for path in sorted((instances / "pvrp").glob("*.txt")):
        problem, solution = bpc.read(path), path.with_suffix(".res")
        verdict = bpc.check(problem, bpc.read_solution(solution, problem))
        if not verdict.valid or abs(verdict.cost - float(solution.read_text().split()[0])) > 0.011:
            faulty.append(path.stem)
    assert faulty == ["p01", "p11"]  # each file's customers differ from its solution's by one


def test_the_heuristic_alone_keeps_to_the_patterns(instances):
    result = bpc.solve(bpc.read(instances / "pvrp" / "pr01.txt"), method="heuristic")
    assert result.objective < 1.01 * 2209.02


def test_days_that_can_trade_places_do_so_only_if_their_limits_agree():
    patterns = [[], [[1, 3], [2, 4]], [[1], [2], [3], [4]], [[1], [2], [3], [4]]]
    rows = [{"day": 2, "visits": [1, 3]}, {"day": 4, "visits": [1, 2]}]
    for vehicles, days in (1, [1, 3]), ([1, 2, 1, 2], [2, 4]):
        problem = weekly(patterns=patterns, max_vehicles=vehicles)
        result = bpc.solve(problem, initial=rows, debug_solution=rows)
        assert (result.objective, [route.day for route in result.routes]) == (24, days)
