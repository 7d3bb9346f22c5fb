import dataclasses

import numpy as np
import pytest

from bpc import InputError, RoutingProblem

DISTANCE = [[0, 1, 9], [1, 0, 1], [2, 1, 0]]


def test_defaults_are_filled_in():
    problem = RoutingProblem(DISTANCE)
    assert problem.customers == 2
    assert problem.demand.tolist() == problem.service_time.tolist() == [0, 0, 0]
    assert problem.travel_time.tolist() == DISTANCE
    assert problem.capacity is problem.time_windows is None


def test_data_are_copied_and_cannot_be_changed():
    distance = np.array(DISTANCE, dtype=float)
    problem = RoutingProblem(distance)
    distance[0, 1] = 7
    assert problem.distance[0, 1] == 1
    with pytest.raises(ValueError, match="read-only"):
        problem.distance[0, 1] = 7
    with pytest.raises(dataclasses.FrozenInstanceError):
        problem.capacity = 3


def test_replace_validates_again():
    problem = RoutingProblem(DISTANCE, max_vehicles=2)
    assert dataclasses.replace(problem, capacity=4).capacity == 4
    with pytest.raises(InputError, match="not both"):
        dataclasses.replace(problem, vehicles=1)


@pytest.mark.parametrize(
    ("rounding", "expected"), [("nearest", [3, 1]), ("trunc1", [2.5, 1.4]), ("none", [2.5, 1.49])]
)
def test_rounding_applies_to_distance_and_default_travel_time(rounding, expected):
    problem = RoutingProblem([[5, 2.5], [1.49, 5]], rounding=rounding)
    assert problem.distance.tolist() == [[0, expected[0]], [expected[1], 0]]
    assert (problem.travel_time == problem.distance).all()


def test_truncating_whole_tenths_changes_nothing():
    tenths = np.arange(300 * 300).reshape(300, 300) / 10
    np.fill_diagonal(tenths, 0)
    assert (RoutingProblem(tenths, rounding="trunc1").distance == tenths).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"distance": [[0, 1], [1]]}, r"distance\[1\] must have 2 entries, but has 1"),
        ({"distance": [[0, -1], [1, 0]]}, r"distance\[0\]\[1\] must not be negative"),
        ({"distance": np.array([[0, 1], [np.nan, 0]])}, r"distance\[1\]\[0\] must be finite"),
        ({"distance": np.zeros((2, 3))}, r"must have shape \(2, 2\)"),
        ({"distance": [[0, "1"], [1, 0]]}, r"distance\[0\]\[1\] must be a number"),
        ({"distance": [[0, 10**400], [1, 0]]}, "beyond the limit"),
        ({"distance": [[]] * 5001}, "beyond the limit of 5000"),
        ({"distance": []}, "square matrix"),
        ({"demand": [1, 1, 1]}, r"demand\[0\] is the depot's"),
        ({"demand": [0, True, 1]}, r"demand\[1\] must be a number"),
        ({"capacity": 1e13}, "capacity is .* beyond the limit"),
        ({"time_windows": [[0, 9], [5, 4], [0, 9]]}, r"time_windows\[1\] closes at 4"),
        ({"vehicles": 1.5}, "vehicles must be a whole number"),
        ({"max_vehicles": 0}, "at least 1"),
        ({"rounding": "up"}, "rounding must be one of"),
    ],
)
def test_bad_data_are_refused_with_their_place(change, message):
    with pytest.raises(InputError, match=message):
        RoutingProblem(**{"distance": DISTANCE} | change)
