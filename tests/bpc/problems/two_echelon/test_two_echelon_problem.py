"""Construction from arrays, the check, and plain reasons."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

import bpc
from bpc import Route
from bpc.kinds.registry import kind_of

ONE, TWO = "satellite 1", "satellite 2"
PLACES = np.array([0, 12, 13, 24, 10, 20])  # on a line: depot, three customers, two satellites
PROBLEM = bpc.TwoEchelonProblem(
    abs(PLACES[:, None] - PLACES),
    satellites=2,
    demand=[0, 4, 5, 3, 0, 0],
    capacity=9,
    max_vehicles=2,
    fixed_cost=1,
    distance_cost=2,
    truck_capacity=7,
    max_trucks=2,
    truck_fixed_cost=100,
    truck_distance_cost=3,
    satellite_capacity=[9, None],
    satellite_vehicles=[1, 2],
    handling_cost=[0.1, 0],
)


def truck(*stops):
    return Route("truck", stops[::2], deliveries=stops[1::2])


ROUTES = [truck(ONE, 7), truck(ONE, 2, TWO, 3), Route(ONE, [1, 2]), Route(TWO, [3])]


def test_every_cost_counts():
    verdict = bpc.check(PROBLEM, ROUTES)
    assert [route.cost for route in verdict.routes] == [160, 220, 13.9, 17]
    assert (verdict.cost, verdict.violations) == (410.9, ())


@pytest.mark.parametrize(
    ("index", "route", "fault"),
    [
        (0, truck(ONE, 6), "satellite 1 sends out 9, but receives 8"),
        (1, truck(ONE, 2, TWO, 4), "satellite 2 sends out 3, but receives 4"),
        (0, truck(ONE, 8), "route 1: load 8 exceeds the capacity 7"),
        (0, truck(ONE, 3, ONE, 4), "route 1: it visits satellite 1 2 times"),
        (0, truck(ONE, 7, 2, 0), "route 1: a truck visits satellites only, and none is called 2"),
        (0, truck(ONE, 8, TWO, -1), "a delivery must be finite and not negative, but is -1"),
        (0, truck(ONE, math.nan), "a delivery must be finite and not negative, but is nan"),
        (0, Route("truck", [ONE]), "it needs a delivery for each visit, but has 0 for 1"),
        (3, truck(TWO, 0), "the number of trucks is 3, but the limit is 2"),
        (2, Route(ONE, [1, 2, 3]), "route 3: load 12 exceeds the capacity 9"),
        (3, Route(ONE, [3]), "satellite 1 sends out 12, which exceeds its capacity 9"),
        (3, Route(ONE, [3]), "'satellite 1' is 2, but the limit is 1"),
        (0, Route(TWO, [3]), "the number of routes is 3, but the limit is 2"),
        (3, Route("van", [3]), "route 4: there is no vehicle 'van'"),
        (3, Route(TWO, [4]), "there is no customer 4"),
        (3, Route(TWO, []), "customer 3 is not visited"),
        (3, Route(TWO, [3], deliveries=[3]), "route 4: only a truck has deliveries"),
    ],
)
def test_the_check_names_a_broken_rule(index, route, fault):
    routes = [*ROUTES[:index], route, *ROUTES[index + 1 :]]
    assert [text for text in bpc.check(PROBLEM, routes).violations if fault in text]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"max_trucks": 1}, "the total demand is 12, but the trucks carry 1 x 7"),
        ({"max_trucks": 0}, "no truck can carry anything"),
        ({"truck_capacity": 0, "max_trucks": None}, "no truck can carry anything"),
        ({"max_vehicles": 1}, "the total demand is 12, but the fleet carries 1 x 9"),
        ({"satellite_vehicles": 0}, "no vehicles"),
        ({"satellite_capacity": 5}, "the satellites can pass on only 10"),
        ({"satellite_capacity": [None, 2]}, "the satellites can pass on only 11"),
        (
            {"demand": [0, 0, 5, 0, 0, 0], "satellite_capacity": 4},
            "customer 2 has demand 5, but no satellite can pass on more than 4",
        ),
    ],
)
def test_a_plain_reason(change, reason):
    problem = replace(PROBLEM, **change)
    assert [text for text in kind_of(problem).reasons(problem) if reason in text]
    assert bpc.solve(problem).status == "infeasible"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"satellites": 0}, "satellites must be a whole number of at least 1"),
        ({"satellites": 6}, "distance covers only 6 nodes"),
        ({"satellites": 13}, "13 satellites are beyond the limit of 12"),
        ({"demand": [0, 1, 1, 1, 1, 0]}, r"demand\[4\] .* must be 0"),
        ({"handling_cost": [1, 2, 3]}, "handling_cost must have 2 entries, but has 3"),
        ({"handling_cost": [1, -2]}, r"handling_cost\[1\] must not be negative"),
        ({"satellite_vehicles": [1, 1.5]}, r"satellite_vehicles\[1\] must be a whole number"),
        ({"truck_capacity": "7"}, "truck_capacity must be a number"),
        ({"truck_capacity": 1e-6}, "fills more trucks than the limit"),
        ({"rounding": "up"}, "rounding must be one of"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(bpc.InputError, match=message):
        replace(PROBLEM, **change)


def test_a_problem_can_go_to_another_process():
    assert bpc.check(pickle.loads(pickle.dumps(PROBLEM)), ROUTES).cost == 410.9
