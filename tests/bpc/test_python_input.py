"""Problems with missing arcs, time spans and Unix times are solved and shown rightly."""

from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from math import inf
from xml.etree import ElementTree

import numpy as np
import pytest

import bpc
from bpc.cli.summary import final_lines
from bpc.problems.tamping.json_file import tamping_json

# A ring 0-1-2-3 with sides 3, 6, 2 and 7, and the short cuts 0-2 and 1-3 of length 1.
RING = np.array([[0, 3, 1, 7], [3, 0, 6, 1], [1, 6, 0, 2], [7, 1, 2, 0]])
CUT = np.where(RING == 1, inf, RING)
MASKED = np.ma.masked_equal(RING, 1)


def tamping(cost=CUT, time=RING):
    jobs = [bpc.Job(name, location, 60, 0) for location, name in enumerate("ABC", 1)]
    return bpc.TampingProblem(jobs, [bpc.Machine("M", 0, 0)], cost, time)


def outcome(problem, **keywords):
    result = bpc.solve(problem, **keywords)
    return result.status, result.objective


def cells(result):
    return [cell.text for cell in ElementTree.fromstring(result._repr_html_()).iter("td")]


@pytest.mark.parametrize("vehicles", [1, None])
@pytest.mark.parametrize("matrices", [(CUT, None), (MASKED, None), (RING, MASKED)])
def test_no_route_takes_a_missing_arc(matrices, vehicles):
    problem = bpc.RoutingProblem(matrices[0], travel_time=matrices[1], vehicles=vehicles)
    assert outcome(problem) == ("optimal", 18)


def test_the_check_refuses_a_missing_arc():
    assert not bpc.check(bpc.RoutingProblem(MASKED), [[1, 3, 2]]).valid


def test_no_machine_takes_a_missing_arc():
    assert outcome(tamping()) == outcome(tamping(RING, MASKED)) == ("optimal", 18)


def test_no_small_vehicle_takes_a_missing_arc():
    problem = bpc.TwoEchelonProblem(CUT, satellites=1, demand=[0, 1, 0, 0], capacity=inf)
    assert outcome(problem) == ("infeasible", None)  # customer 1 is two arcs from the satellite


@pytest.mark.parametrize(
    "change",
    [
        {"distance": RING + np.diag([inf] * 4)},
        {"time_windows": [[0, inf]] + [[0, 99]] * 3},
        {"time_windows": [[0, inf]] * 4},
        {"demand": [0, 1, 1, 1], "capacity": inf},
        {"penalty": inf},
        {
            "demand": [0, 1, 1, 1],
            "capacity": 1,
            "fewest_vehicles": True,
            "vehicle_types": [bpc.VehicleType("free", capacity=inf)],
        },
    ],
    ids=["diagonal", "depot", "windows", "capacity", "penalty", "type"],
)
def test_infinity_limits_nothing(change):
    assert outcome(bpc.RoutingProblem(**{"distance": RING} | change)) == ("optimal", 7)


@pytest.mark.parametrize(
    ("start", "unit"),
    [(datetime(2027, 1, 15, 8), timedelta(minutes=1)), (1_800_000_000_000, 1)],
    ids=["dates", "milliseconds"],
)
def test_windows_hold_on_any_clock(start, unit):
    # Customers 1 and 2 must each come first, so 1 and 3 share a route or 2 and 3 do: 11 + 2, or
    # 10 + 6. Reaching 1 by way of 2 and 3 is one unit late.
    windows = [[start, start + closes * unit] for closes in (99, 3, 1, 99)]
    travel = [[int(length) * unit for length in row] for row in RING]
    problem = bpc.RoutingProblem(RING, travel_time=travel, time_windows=windows)
    assert outcome(problem) == ("optimal", 13)


def test_limits_of_a_solve_may_be_spans_and_decimals():
    problem = bpc.RoutingProblem(RING)
    limits = {"time_limit": np.timedelta64(5, "m"), "gap": Decimal(0), "upper_bound": Decimal(8)}
    assert outcome(problem, **limits) == ("optimal", 7)
    with pytest.raises(bpc.InputError, match=r"upper_bound .* no time spans"):
        bpc.solve(problem, upper_bound=np.timedelta64(5, "ns"))


def test_a_result_has_the_reasons_and_notes_and_a_notebook_shows_them_as_text():
    problem = bpc.RoutingProblem(RING, demand=[0, 1, 9, 1], capacity=5, notes=["<b>&"])
    result = bpc.solve(problem)
    [reason] = result.reasons
    assert result.status == "infeasible" and "customer 2" in reason and "9" in reason
    assert cells(result)[-2:] == [reason, "<b>&"]
    assert cells(replace(result, notes=["n"] * 25))[-2:] == ["n", "and 5 more"]
    solved = bpc.solve(replace(problem, capacity=11))
    assert (solved.status, solved.reasons, solved.notes) == ("optimal", (), ("<b>&",))


def test_a_depot_that_closes_at_once_is_given_as_the_reason():
    result = bpc.solve(bpc.RoutingProblem(RING, time_windows=[[0, 0]] + [[0, 99]] * 3))
    assert result.status == "infeasible" and "depot" in result.reasons[0]


def test_the_terminal_and_a_notebook_show_a_sum_of_unix_times_in_full():
    problem = bpc.RoutingProblem(
        CUT,
        time_windows=[[1_800_000_000_000, inf]] * 4,
        objective="cumulative",
        vehicle_types=[bpc.VehicleType("van", capacity=inf, max_count=1)],
    )
    verdict = bpc.check(problem, [[1, 2, 3]])
    result = bpc.Result("", "feasible", None, verdict.cost, 0, None, 0, 0, verdict.routes)
    assert next(final_lines(problem, result)) == "Route 1 (cost 5400000000023): 1 2 3"
    assert "5,400,000,000,023" in cells(result)


def test_a_tamping_file_cannot_hold_a_missing_arc():
    with pytest.raises(bpc.InputError, match=r"no arc from location 0 to 2.* no infinity"):
        tamping_json(tamping(RING, CUT))
