"""How problems store infinity and masks."""

import dataclasses
from math import inf, nan

import numpy as np
import pytest

from bpc import (
    InputError,
    Job,
    Machine,
    Request,
    RoutingProblem,
    TampingProblem,
    TwoEchelonProblem,
    VehicleType,
)

FULL = [[0, 2, 7], [3, 0, 4], [6, 5, 0]]
GAP = [[0, 2, inf], [3, 0, 4], [6, 5, 0]]
MASKED = np.ma.masked_equal(FULL, 7)
NOW = 1_800_000_000_123  # milliseconds


def tamping(cost, time):
    return TampingProblem([Job("J", 1, 60, 1)], [Machine("M", 0, 0)], cost, time)


@pytest.mark.parametrize(
    "gap", [GAP, np.array(GAP), MASKED, list(MASKED), [list(row) for row in MASKED]]
)
def test_an_arc_that_one_matrix_lacks_is_missing_from_both(gap):
    for first, second in [(gap, FULL), (FULL, gap)]:
        routing, machines = RoutingProblem(first, travel_time=second), tamping(first, second)
        stored = routing.distance, routing.travel_time, machines.travel_cost, machines.travel_time
        assert [matrix.tolist() for matrix in stored] == [GAP] * 4
        assert [(type(m), m.flags.writeable) for m in stored] == [(np.ndarray, False)] * 4
    assert TwoEchelonProblem(gap, satellites=1, demand=[0, 1, 0]).distance.tolist() == GAP
    assert MASKED.data.tolist() == FULL


@pytest.mark.parametrize("rounding", ["nearest", "trunc1", "none"])
def test_rounding_keeps_a_missing_arc(rounding):
    assert RoutingProblem(GAP, rounding=rounding).travel_time.tolist() == GAP


@pytest.mark.parametrize("unused", [inf, nan, None, np.ma.masked, -1, 2**63])
def test_the_diagonal_of_routing_may_hold_anything(unused):
    matrix = [[unused, 2], [3, 8]]
    problem = RoutingProblem(matrix, travel_time=matrix)
    assert problem.distance.tolist() == [[0, 2], [3, 0]]
    assert problem.travel_time.tolist() == [[0, 2], [3, 8]]


@pytest.mark.parametrize("closed", [inf, np.ma.masked])
def test_a_machine_can_always_stay_where_it_is(closed):
    problem = tamping([[1, 2], [3, closed]], [[4, 5], [6, 7]])
    assert problem.travel_cost.tolist() == [[1, 2], [3, 0]]
    assert problem.travel_time.tolist() == [[4, 5], [6, 7]]
    [note] = dataclasses.replace(problem).notes
    assert "travel_cost" in note and "[1][1]" in note


@pytest.mark.parametrize("wrong", [nan, None, -inf, 1e30])
def test_a_refused_arc_is_told_of_infinity(wrong):
    matrix = [[0, 1], [wrong, 0]]
    with pytest.raises(InputError, match=r"distance\[1\]\[0\] .*infinity means .* no arc"):
        RoutingProblem(matrix)
    with pytest.raises(InputError, match=r"travel_time\[1\]\[0\] .*infinity means .* no arc"):
        tamping([[0, 1], [1, 0]], matrix)


@pytest.mark.parametrize("never", [inf, np.ma.masked])
def test_a_window_may_never_close(never):
    problem = RoutingProblem(
        FULL,
        time_windows=[[0, never], [1, 9], [0, 0]],
        several_windows={2: [(8, never), (2, 3)]},
    )
    assert problem.time_windows.tolist() == [[0, inf], [1, 9], [2, inf]]
    assert problem.several_windows == {2: ((2, 3), (8, inf))}


def test_an_infinite_limit_is_none():
    problem = RoutingProblem(FULL, capacity=inf, max_duration=inf, max_vehicles=inf, vehicles=1)
    assert problem.capacity is problem.max_duration is problem.max_vehicles is None
    names = ["capacity", "max_vehicles", "truck_capacity", "max_trucks"]
    levels = TwoEchelonProblem(
        FULL,
        satellites=1,
        demand=[0, 1, 0],
        satellite_capacity=[inf],
        satellite_vehicles=inf,
        **dict.fromkeys(names, inf),
    )
    assert [getattr(levels, name) for name in names] == [None] * 4
    assert levels.satellite_capacity == levels.satellite_vehicles == (None,)


def test_a_vehicle_type_may_lift_the_limits_of_the_problem():
    free = VehicleType("free", capacity=inf, max_duration=inf, max_count=inf)
    problem = RoutingProblem(
        FULL, capacity=5, max_duration=9, vehicle_types=[free, VehicleType("usual")]
    )
    limits = [(k.capacity, k.max_duration, k.max_count) for k in dataclasses.replace(problem).fleet]
    assert limits == [(None, None, None), (5, 9, None)]


def test_an_infinite_price_is_never_paid():
    windows = [[0, 9]] * 3
    problem = RoutingProblem(FULL, time_windows=windows, penalty={1: inf, 2: 4}, lateness_cost=inf)
    assert (problem.penalty, problem.lateness_cost) == ({2: 4}, {})
    assert RoutingProblem(FULL, requests=[Request(1, 2)], penalty={1: inf, 2: 0}).penalty == {}


def test_windows_may_be_unix_times_in_milliseconds():
    windows = [[NOW, NOW + 50]] * 3
    problem = RoutingProblem(FULL, time_windows=windows, several_windows={1: windows[:1]})
    assert problem.time_windows.tolist() == windows


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"demand": np.ma.masked_equal([0, 1, 2], 2)}, r"demand\[2\] is masked"),
        ({"demand": [0, inf, 2]}, r"demand\[1\] must be finite"),
        ({"service_time": [0, NOW, 0]}, r"is 1800000000123, beyond the limit of 1e\+12"),
        ({"coordinates": np.ma.masked_equal(np.eye(3, 2), 1)}, r"coordinates\[0\]\[0\] is masked"),
        ({"capacity": np.ma.masked}, "capacity is masked"),
        ({"capacity": -inf}, "capacity must be finite"),
        ({"capacity": 10**400}, "capacity is far beyond the limit"),
        ({"vehicles": inf}, "vehicles must be finite"),
        ({"penalty": {1: np.ma.masked}}, r"penalty\[1\] is masked"),
        ({"time_windows": np.ma.masked_equal([[0, 9]] * 3, 0)}, r"windows\[0\]\[0\] is masked"),
        ({"time_windows": [[inf, inf]] * 3}, r"time_windows\[0\]\[0\] must be finite"),
        ({"time_windows": [[0, nan]] * 3}, r"windows\[0\]\[1\] .* infinity means .* never closes"),
        ({"time_windows": [[0, 2e15]] * 3}, r"beyond the limit of 1e\+15"),
        ({"time_windows": [[NOW + 1, NOW]] * 3}, "at 1800000000123, before .* 1800000000124"),
        ({"several_windows": {1: [(0, inf), (NOW, inf)]}}, "overlap: one opens at 1800000000123"),
    ],
)
def test_elsewhere_they_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        RoutingProblem(FULL, **change)
