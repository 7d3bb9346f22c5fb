"""Solutions of the variants go through files unchanged, and are described in their own terms."""

import json

import pytest

import bpc
from bpc import Route, VehicleType
from bpc.cli import summary

CASES = [
    (
        "mdvrp.txt",
        {},
        [Route("depot 1", [1, 2]), Route("depot 1", [3]), Route("depot 2", [4, 5])],
        ["Route 2 (depot 1, cost 15, load 6): 3", "depot 1: at most 2, capacity 10, duration at"],
    ),
    (
        "hfvrp.txt",
        {"penalty": 20},
        [Route("type 2", [1])],
        ["Left out: 2 3 4", "100 (1 route, with fixed costs of 25; 3 customers left out for 60)"],
    ),
    ("tsptw.txt", {}, [Route("default", [2, 1, 3])], ["Route 1 (cost 27): 2 1 3"]),
    (
        "vrpb.txt",
        {},
        [Route("default", [1, 2, 4]), Route("default", [3, 5])],
        ["delivers 9, collects 7): 1 2 4", "5 customers, 2 backhauls among them"],
    ),
    ("li-lim.txt", {}, [Route("default", [1, 3, 2, 4])], ["2 requests): 1 3 2 4"]),
]


def result_of(problem, routes):
    verdict = bpc.check(problem, routes)
    assert verdict.valid
    return bpc.Result(problem.name, "feasible", None, verdict.cost, 0, None, 0, 0, verdict.routes)


@pytest.mark.parametrize(("name", "options", "routes", "phrases"), CASES)
def test_round_trip_and_summary(cli, examples, tmp_path, name, options, routes, phrases):
    path = examples / "formats" / name
    problem = bpc.read(path, **options)
    result = result_of(problem, routes)
    for saved in (tmp_path / "s.sol", tmp_path / "s.json"):
        bpc.write_solution(saved, problem, result)
        assert bpc.read_solution(saved, problem) == routes
        run = cli("check", path, saved, "--json", *(f"--{k}={v}" for k, v in options.items()))
        assert (run.status, json.loads(run.out)["cost"]) == (0, result.objective)
    text = "\n".join(summary.final_lines(problem, result))
    assert [phrase for phrase in phrases if phrase not in text] == []


@pytest.mark.parametrize("routes", [[], [Route('a": 1\nCost \x1b', [1])], [Route("é", [1])]])
def test_any_name_and_a_plan_without_routes_survive_a_sol_file(tmp_path, routes):
    kinds = [VehicleType('a": 1\nCost \x1b'), VehicleType("é")]
    problem = bpc.RoutingProblem([[0, 1], [1, 0]], vehicle_types=kinds, penalty=5)
    result = result_of(problem, routes)
    bpc.write_solution(tmp_path / "s.sol", problem, result)
    assert bpc.read_solution(tmp_path / "s.sol", problem) == routes
    assert json.loads(summary.result_json(problem, result))["left_out"] == ([] if routes else [1])


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ("Route #1: 1 2", 2, "line 1: the route must name its vehicle"),
        ('{"routes": [{"vehicel": "type 1", "visits": []}]}', 2, "did you mean 'vehicle'"),
        ('{"routes": [], "objectve": 1}', 2, "did you mean 'objective'"),
        ('{"ruotes": []}', 2, "did you mean 'routes'"),
        ('Route 1 " type\xa02": 1 2 3\nRoute 2 "type 1": 4', 0, "Verdict      valid"),
    ],
)
def test_solutions_typed_by_hand(cli, examples, tmp_path, text, status, message):
    (tmp_path / "s").write_text(text, encoding="utf-8")
    run = cli("check", examples / "formats" / "hfvrp.txt", tmp_path / "s")
    assert run.status == status
    assert message in run.out + run.err
