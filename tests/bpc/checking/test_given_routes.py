"""The forms in which `check` and `solve` take routes."""

from dataclasses import replace

import numpy as np
import pytest

import bpc
from bpc import InputError, Job, Machine, Route, RoutingProblem, VehicleType
from bpc.framework import model_of

DISTANCE = [[0, 1, 2, 4, 8], [1, 0, 3, 5, 9], [2, 3, 0, 6, 10], [4, 5, 6, 0, 12], [8, 9, 10, 12, 0]]
PROBLEM = RoutingProblem(DISTANCE, vehicle_types=[VehicleType("van")], penalty=100)
MIXED = replace(PROBLEM, vehicle_types=[VehicleType("van"), VehicleType("truck", fixed_cost=7)])
PRICED = (Route("van", [1, 2], 6), Route("van", [3, 4], 24))
RESULT = bpc.Result("", "feasible", None, 30, 0, None, 0, 0, PRICED)
TAMPING = bpc.TampingProblem(
    [Job("A", 1, 60, 10), Job("B", 2, 60, 0)],
    [Machine("M", 0, 0), Machine("N", 3, 3)],
    DISTANCE,
    DISTANCE,
    allow_idle=True,
)
FORMS = {
    "lists": lambda: [[1, 2], [], [3, 4]],
    "an array": lambda: np.array([[1, 2], [3, 4]]),
    "floats": lambda: np.array([[1.0, 2], [3, 4]]),
    "mixed": lambda: (range(1, 3), Route("van", [3, 4])),
    "generators": lambda: (iter(route.visits) for route in PRICED),
    "a generator of routes": lambda: iter(PRICED),
    "a dict": lambda: {"van": [[1, 2], [3, 4]]},
    "the values of a dict": lambda: {7: [1, 2], 8: [3, 4]}.values(),
    "a result": lambda: RESULT,
    "JSON": lambda: RESULT.to_dict()["routes"],
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_checked(form):
    verdict = bpc.check(PROBLEM, FORMS[form]())
    assert verdict == bpc.Verdict(30, (), PRICED)
    assert {type(visit) for route in verdict.routes for visit in route.visits} == {int}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_starts_a_search(form):
    problem = replace(PROBLEM, demand=[0, 1, 1, 1, 1], capacity=2)
    result = bpc.solve(problem, initial=FORMS[form](), debug_solution=FORMS[form](), time_limit=0)
    assert result.objective == 30


def test_a_dict_names_the_vehicles():
    assert bpc.check(MIXED, {"truck": [1, 2], "van": np.array([3, 4])}).cost == 37


def test_lists_of_jobs_go_to_the_machines_in_order():
    for routes in ([[], ["B", "A"]], {"N": np.array(["B", "A"])}):
        verdict = bpc.check(TAMPING, routes)
        assert (verdict.valid, verdict.cost, verdict.routes[0].vehicle) == (True, 24, "N")
    result = bpc.solve(TAMPING, initial=[["A"], ["B"]], debug_solution=[["A", "B"]])
    assert (result.status, result.objective) == ("optimal", 16)


def test_one_vehicle_drives_all_trips():
    problem = RoutingProblem(DISTANCE, multi_trip=True, max_vehicles=1, max_duration=30)
    assert bpc.check(problem, [[1, 2], [3, 4]]).valid


def test_a_table_of_routes_keeps_the_deliveries_of_trucks():
    problem = bpc.TwoEchelonProblem(DISTANCE, satellites=1, demand=[0, 1, 1, 1, 0])
    rows = [
        {"vehicle": "truck", "visits": ["satellite 1"], "deliveries": [3]},
        {"vehicle": "satellite 1", "visits": [1, 2, 3]},
    ]
    verdict = bpc.check(problem, pytest.importorskip("pandas").DataFrame(rows))
    assert (verdict.valid, verdict.cost) == (True, 46)


def test_routes_in_pandas():
    pd = pytest.importorskip("pandas")
    frame = pd.DataFrame(RESULT.to_dict()["routes"])
    for routes in (frame, frame.visits, frame.set_index("vehicle").visits):
        assert bpc.check(PROBLEM, routes).routes == PRICED
    assert bpc.check(PROBLEM, [pd.Series([1, 2], [9, 8], dtype="Int64")]).routes == PRICED[:1]
    with pytest.raises(InputError, match="must be a list of routes"):
        bpc.check(PROBLEM, pd.DataFrame([[1, 2], [3, 4]]))


@pytest.mark.parametrize(
    ("problem", "routes", "message"),
    [
        (PROBLEM, [1, 2, 3], r"\[0\] must be a route, not 1; .* \[\[1, 2\], \[3\]\]"),
        (PROBLEM, np.arange(1, 4), r"\[0\] must be a route"),
        (PROBLEM, [{1, 2}], r"\[0\] must be a route"),
        (PROBLEM, {"van": 1}, r"\['van'\] must be a route"),
        (PROBLEM, [[1, None]], r"\[0\]\[1\] must be a number"),
        (PROBLEM, [[True]], r"\[0\]\[0\] must be a number"),
        (PROBLEM, [[[1, 2]]], r"\[0\]\[0\] must be a number"),
        (PROBLEM, np.ma.masked_equal([[1, 2]], 2), r"\[0\]\[1\] is masked"),
        (PROBLEM, [Route("van", [[1, 2]])], "customers or names as its visits"),
        (PROBLEM, [{"vehicle": "van", "visits": [1], "deliveries": 3}], "must be a list"),
        (PROBLEM, 7, "must be a list of routes"),
        (PROBLEM, PRICED[0], "must be a list of routes"),
        (PROBLEM, "best.sol", "must be a list"),
        (MIXED, [[1, 2]], r"bpc\.Route"),
        (RoutingProblem(DISTANCE, depots=2), [[1]], r"bpc\.Route"),
        (RoutingProblem(DISTANCE, multi_trip=True, max_vehicles=2, max_duration=9), [[1]], "Route"),
        (bpc.TwoEchelonProblem(DISTANCE, satellites=1, demand=[0] * 5), [[1]], r"bpc\.Route"),
        (TAMPING, ["A", "B"], r"\[0\] must be a route, not 'A'"),
        (TAMPING, [["A"], [], ["B"]], r"\[2\] has no machine"),
    ],
)
def test_what_is_no_solution_is_refused(problem, routes, message):
    with pytest.raises(InputError, match=f"^routes.*{message}"):
        bpc.check(problem, routes)
    with pytest.raises(InputError, match=f"^initial.*{message}"):
        bpc.solve(problem, initial=routes)


def test_a_model_needs_named_vehicles():
    assert bpc.solve(model_of(PROBLEM), initial=RESULT).objective == 30
    with pytest.raises(InputError, match=r"bpc\.Route"):
        bpc.solve(model_of(PROBLEM), initial=[[1, 2]])
