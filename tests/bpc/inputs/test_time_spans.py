"""Time spans and dates become numbers of one stated unit."""

import pickle
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta, timezone
from math import inf

import numpy as np
import pytest

from bpc import InputError, Job, Machine, Request, RoutingProblem, TampingProblem, VehicleType

DISTANCE = np.array([[0, 2, 7], [3, 0, 4], [6, 5, 0]])
MINUTE = timedelta(minutes=1)
TRAVEL = DISTANCE.astype("m8[m]")
NOW, UNIX_NOW = datetime(2027, 1, 15, 8), 1_800_000_000


def in_unit(unit):
    return lambda minutes: np.array(minutes, "m8[m]").astype(f"m8[{unit}]")[()]


def of_python(minutes):
    return np.array(minutes, "m8[m]").tolist()


SPANS = pytest.mark.parametrize(
    "span", [*map(in_unit, ["m", "s", "10s", "ms", "us", "ns", "ps"]), of_python]
)


@SPANS
def test_routing_counts_seconds_and_says_so(span):
    problem = RoutingProblem(
        DISTANCE,
        travel_time=span(DISTANCE),
        service_time=span([0, 10, 15]),
        time_windows=span([[0, 90], [1, 9], [2, 8]]),
        max_duration=span(60),
        vehicle_types=[pickle.loads(pickle.dumps(VehicleType("van", max_duration=span(30))))],
    )
    assert problem.travel_time.tolist() == (60 * DISTANCE).tolist()
    assert problem.service_time.tolist() == [0, 600, 900]
    assert problem.time_windows.tolist() == [[0, 5400], [60, 540], [120, 480]]
    assert (problem.max_duration, problem.fleet[0].max_duration) == (3600, 1800)
    [note] = problem.notes
    assert "seconds" in note
    copy = replace(problem, capacity=3)
    assert (copy.notes, copy.fleet[0].max_duration) == ((note,), 1800)


@SPANS
def test_tamping_counts_minutes(span):
    problem = TampingProblem(
        [Job("J", 1, span(90), 1), Job("K", 1, 45, 1)],
        [Machine("M", 0, 0)],
        DISTANCE,
        span(DISTANCE),
        day_length=span(720),
        shift_length=span(300),
    )
    assert [job.duration for job in problem.jobs] == [90, 45]
    assert (problem.day_length, problem.shift_length) == (720, 300)
    assert problem.travel_time.tolist() == DISTANCE.tolist()


@pytest.mark.parametrize(
    ("unit", "seconds"), [("W", 4_233_600), ("D", 604_800), ("h", 25_200), ("as", 7e-18)]
)
def test_long_and_short_units(unit, seconds):
    assert VehicleType("van", max_duration=np.timedelta64(7, unit)).max_duration == seconds


def test_distance_may_be_plain_where_time_does_not_matter():
    problem = RoutingProblem(DISTANCE, service_time=[0, 10 * MINUTE, np.timedelta64(15, "m")])
    assert problem.service_time.tolist() == [0, 600, 900]


def test_zero_infinity_and_masks_have_no_unit():
    problem = RoutingProblem(
        DISTANCE,
        travel_time=np.ma.MaskedArray(TRAVEL, DISTANCE == 7),
        service_time=np.zeros(3),
        time_windows=[[0, inf], [NOW, np.ma.masked], [0, 0]],
        several_windows={2: [(NOW, NOW + MINUTE)]},
    )
    assert problem.distance[0].tolist() == [0, 2, inf]
    assert problem.time_windows.tolist() == [[0, inf], [UNIX_NOW, inf], [UNIX_NOW, UNIX_NOW + 60]]


@pytest.mark.parametrize(
    ("moment", "unix"),
    [
        (NOW, UNIX_NOW),
        (NOW.replace(tzinfo=timezone(timedelta(hours=2))), UNIX_NOW - 7200),
        (date(2027, 1, 15), UNIX_NOW - 8 * 3600),
        (np.datetime64("2027-01"), UNIX_NOW - 8 * 3600 - 14 * 86_400),
        (np.datetime64("2027-01-15T08:00:01.123", "ns"), 1_800_000_001.123),
    ],
)
@pytest.mark.parametrize("container", [list, np.array])
def test_dates_become_unix_seconds(moment, unix, container):
    windows = container([[moment, moment]] * 3)
    problem = RoutingProblem(DISTANCE, travel_time=TRAVEL, time_windows=windows)
    assert problem.time_windows.tolist() == [[unix, unix]] * 3
    assert "Unix" in problem.notes[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"service_time": [0, 5, 5]},
            r"but service_time\[1\] has plain .* all times as time spans",
        ),
        ({"service_time": [0, MINUTE, 5]}, r"service_time\[2\] has plain numbers"),
        ({"time_windows": np.ones((3, 2))}, "time_windows has plain numbers"),
        ({"max_duration": 60}, "max_duration has plain numbers"),
        ({"vehicle_types": [VehicleType("van", max_duration=60)]}, "type 'van' has plain numbers"),
        (
            {"travel_time": None, "max_duration": MINUTE},
            "distance, which stands in for travel_time",
        ),
        ({"travel_time": None, "time_windows": [[NOW, NOW]] * 3}, "stands in for travel_time"),
        (
            {"travel_time": None, "service_time": [0, MINUTE, 0], "objective": "cumulative"},
            "stands in for travel_time",
        ),
        (
            {"travel_time": DISTANCE, "vehicle_types": [VehicleType("van", max_duration=MINUTE)]},
            "'van' has time spans, but travel_time has plain numbers",
        ),
        ({"time_windows": [[MINUTE, NOW]] * 3}, "give all windows in one way"),
        ({"time_windows": [[NOW, NOW.replace(tzinfo=UTC)]] * 3}, "without a time zone, but"),
        ({"time_windows": [[0, time(7, 30)]] * 3}, "time span since midnight"),
        ({"time_windows": np.full((3, 2), "NaT", "M8[s]")}, r"time_windows\[0\]\[0\] .* missing"),
        ({"service_time": [0, NOW, NOW]}, r"service_time\[1\] must be a length of time"),
        ({"service_time": np.zeros(3, "M8[s]")}, "service_time must be a length of time"),
        ({"service_time": [0, -MINUTE, 0]}, "must not be negative, but is -60"),
        ({"max_duration": np.timedelta64(1, "M")}, "no fixed length"),
        ({"max_duration": timedelta.max}, "beyond the limit"),
        ({"distance": TRAVEL}, r"distance\[0\]\[0\] .* no time spans"),
        ({"demand": np.arange(3).astype("m8[ns]")}, r"demand\[0\] .* no time spans"),
        ({"capacity": np.timedelta64(5, "ns")}, "capacity .* no time spans"),
        ({"penalty": MINUTE}, "penalty .* no time spans"),
    ],
)
def test_a_unit_is_never_guessed(change, message):
    with pytest.raises(InputError, match=message):
        RoutingProblem(**{"distance": DISTANCE, "travel_time": TRAVEL} | change)


@pytest.mark.parametrize("make", [lambda x: Job("J", 0, 1, x), lambda x: Request(1, 2, x)])
def test_a_span_is_no_cost_and_no_load(make):
    with pytest.raises(InputError, match="no time spans"):
        make(np.timedelta64(5, "ns"))
