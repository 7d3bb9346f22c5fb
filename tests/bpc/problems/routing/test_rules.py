"""The rules of vehicles, loads and locks, on cases that can be worked out by hand."""

import pickle
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

import bpc
from bpc import Break, Lock, RoutingProblem, VehicleType

ONE = [[0, 10], [10, 0]]
LINE = np.abs(np.subtract.outer([0, 10, 20, 30], [0, 10, 20, 30]))
# Customers at 10 and 20, and a second depot at 30.
TWO_DEPOTS = {"distance": LINE, "depots": 2}


def van(**rules):
    return [VehicleType("van", **rules)]


def optimum(distance=LINE, **features):
    result = bpc.solve(RoutingProblem(distance, **features))
    assert result.status in ("optimal", "infeasible")
    return result.objective


def test_a_load_costs_on_the_legs_that_carry_it():
    assert optimum(ONE, demand=[0, 3], load_cost=0.5) == 20 + 15
    assert optimum(ONE, demand=[0, 3], pickup=[0, 1], load_cost=0.5) == 20 + 15 + 5


def test_a_break_is_taken_at_the_customer_or_not_at_all():
    def problem(end):
        rules = van(shift=(0, end), rest=Break(20, 5, 12))
        return RoutingProblem(ONE, service_time=[0, 5], vehicle_types=rules)

    (route,) = bpc.solve(problem(45)).routes
    times = [
        (stop["activity"], stop["start"], stop["departure"]) for stop in route.details["stops"]
    ]
    assert times == [("start", 0, 0), ("break", 10, 30), ("visit", 30, 35), ("end", 45, 45)]
    assert bpc.solve(problem(44)).status == "infeasible"
    assert "no time for a break of 20" in bpc.check(problem(44), [[1]]).violations[0]


@pytest.mark.parametrize(
    ("rest", "shift", "duration"),
    [
        (Break(20, 5, 25), (0, 44), 25),  # it is over in time
        (Break(20, 5, 12), (0, 50), 25),  # it leaves after the break
        (Break(20, 5, 12), (0, 49), 45),
    ],
)
def test_a_break_counts_only_within_the_route(rest, shift, duration):
    rules = van(shift=shift, rest=rest, time_cost=1, distance_cost=0)
    assert optimum(ONE, service_time=[0, 5], vehicle_types=rules) == duration


def test_waiting_counts_as_a_break():
    windows = [[0, 99], [10, 10], [50, 50], [0, 99]]
    rules = van(rest=Break(30, 10, 20), max_count=1)
    assert optimum(**TWO_DEPOTS, time_windows=windows, vehicle_types=rules) == 40
    rules = van(rest=Break(31, 10, 20), max_count=1)
    assert optimum(**TWO_DEPOTS, time_windows=windows, vehicle_types=rules) is None


def test_time_is_paid_on_the_least_duration():
    windows = [[0, 999], [0, 100], [130, 140], [0, 999]]
    rules = van(time_cost=2, max_count=1)
    assert optimum(**TWO_DEPOTS, time_windows=windows, vehicle_types=rules) == 40 + 2 * 60


def test_a_duration_limit_chooses_among_several_windows():
    problem = RoutingProblem(
        **TWO_DEPOTS,
        time_windows=[[0, 999], [0, 999], [100, 100], [0, 999]],
        several_windows={1: [(10, 10), (90, 90)]},
        vehicle_types=van(max_duration=40, max_count=1),
    )
    assert bpc.solve(problem).objective == 40


def test_each_kind_of_load_must_fit():
    demand = pd.DataFrame({"kg": [0, 1, 1, 1], "m3": [0, 1, 2, 2]})
    assert optimum(demand=demand, capacity=[3, 5]) == 60
    assert optimum(demand=demand, capacity={"m3": 4, "kg": 3}) == 80
    problem = RoutingProblem(LINE, demand=demand, capacity=[3, np.inf])
    assert bpc.check(replace(problem, capacity=[3, 4]), [[1, 2, 3]]).violations == (
        "route 1: load 5 (kind 2) exceeds the capacity 4",
    )


def test_pickups_fit_only_after_the_deliveries():
    problem = RoutingProblem(LINE, demand=[0, 0, 0, 5], pickup=[0, 5, 0, 0], capacity=5)
    assert bpc.check(problem, [[3, 2, 1]]).valid
    assert "load 10 after customer 1" in bpc.check(problem, [[1, 2, 3]]).violations[0]
    assert bpc.solve(problem).objective == 60


def test_a_type_has_its_own_ends_matrices_and_range():
    assert optimum(**TWO_DEPOTS, vehicle_types=van(end=3)) == 30
    assert optimum(**TWO_DEPOTS, vehicle_types=van(start=3, end=3, distance=2 * LINE)) == 80
    slow = VehicleType("slow", travel_time=3 * LINE, shift=(0, 100))
    assert optimum(**TWO_DEPOTS, vehicle_types=[slow, *van(fixed_cost=7)]) == 47
    result = bpc.solve(RoutingProblem(LINE, vehicle_types=van(max_distance=59)))
    assert "has a distance of at least 60, over the limit 59" in result.reasons[0]


def test_a_vehicle_reloads_and_waits_for_goods():
    problem = RoutingProblem(
        **TWO_DEPOTS,
        demand=[0, 1, 1, 0],
        capacity=1,
        release=[0, 0, 50, 0],
        time_windows=[[0, 999], [0, 10], [0, 999], [0, 999]],
        vehicle_types=van(reload_at=[0], max_count=1, time_cost=1),
    )
    result = bpc.solve(problem)
    assert (result.objective, result.routes[0].visits) == (60 + 90, (1, 0, 2))
    assert "may not reload at 3" in bpc.check(problem, [[1, 3, 2]]).violations[0]
    assert "between two customers" in bpc.check(problem, [[1, 0, 2, 0]]).violations[0]
    assert "reaches customer 1 at 60" in bpc.check(problem, [[1, 2]]).violations[1]


@pytest.mark.parametrize(
    ("locks", "cost"),
    [
        ([Lock("default", [2, 1])], 80),
        ([Lock("default", [2], complete=True)], 100),
        ([Lock("default", [1]), Lock("default", [2])], 80),
    ],
)
def test_locked_work_stays(locks, cost):
    problem = RoutingProblem(LINE, locked=locks)
    assert bpc.solve(problem).objective == cost
    assert "the locked [2" in bpc.check(problem, [[1, 2, 3]]).violations[0]


def test_a_lock_that_cannot_hold_is_the_reason():
    problem = RoutingProblem(
        LINE, demand=[0, 2, 2, 2], capacity=3, locked=[Lock("default", [1, 2])]
    )
    assert bpc.solve(problem).reasons == ("locked[0] breaks a rule: load 4 exceeds the capacity 3",)
    problem = RoutingProblem(LINE, groups=[[1, 3]], locked=[Lock("default", [1, 2, 3])])
    assert bpc.solve(problem).reasons == ("the customers 1 and 3 are locked, but are of one group",)


def test_visits_are_names(tmp_path):
    names = ["yard", "mill race", "farm", "inn"]
    problem = RoutingProblem(LINE, names=names, locked=[Lock("default", ["farm", "inn"])])
    result = bpc.solve(pickle.loads(pickle.dumps(problem)))
    assert result.routes[0].visits == ("farm", "inn", "mill race")
    bpc.write_solution(tmp_path / "best.sol", problem, result)
    assert bpc.check(problem, bpc.read_solution(tmp_path / "best.sol", problem)).cost == 60
    assert "customer 'inn' is not visited" in bpc.check(problem, [["farm"]]).violations


def test_shifts_breaks_and_releases_take_dates_and_spans():
    morning, hour = datetime(2027, 3, 4, 8), timedelta(hours=1)
    rest = Break(hour, morning + hour, morning + hour)
    problem = RoutingProblem(
        ONE,
        travel_time=[[0, hour], [hour, 0]],
        release=[None, morning],
        vehicle_types=van(shift=(morning, morning + 3 * hour), rest=rest, time_cost=1),
    )
    assert bpc.solve(problem).objective == 20 + 3 * 3600
    with pytest.raises(bpc.InputError, match="plain numbers, whose unit is not known"):
        RoutingProblem(ONE, vehicle_types=van(rest=rest))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: {"demand": np.ones((4, 2)), "capacity": 5}, "capacity is for 1 kind of load, but"),
        (lambda: {"pickup": [1, 0, 0, 0]}, r"pickup\[0\] is the depot's"),
        (lambda: {"vehicle_types": van(capacity=[1, 2])}, "'van': capacity is for 2 kinds"),
        (lambda: {"vehicle_types": van(end=2)}, "'van': node 2 is not among the depots"),
        (lambda: {"vehicle_types": van(reload_at=[1])}, "'van': node 1 is not among the depots"),
        (lambda: {"vehicle_types": van(shift=(5, 4))}, "'van': shift ends at 4, before it begins"),
        (lambda: {"vehicle_types": van(shift=8)}, "'van': shift must be a pair of times"),
        (lambda: {"vehicle_types": van(distance=ONE)}, "'van': distance must have 4 entries"),
        (lambda: {"vehicle_types": van(rest=(1, 2, 3))}, "rest must be a bpc.Break"),
        (lambda: {"vehicle_types": van(rest=Break(-1, 2, 3))}, "break must not be negative"),
        (lambda: {"locked": [Lock("van", [1])]}, r"locked\[0\]: there is no vehicle type 'van'"),
        (lambda: {"locked": [Lock("default", [1, 0, 2])]}, "there is no customer 0"),
        (lambda: {"locked": [Lock("default", [1])] * 2}, r"customer 1 is already in locked\[0\]"),
        (lambda: {"locked": [Lock("default", [])]}, "at least one customer"),
        (lambda: {"names": ["a", "b", "c", "a"]}, r"names\[3\]: 'a' is also the name of node 0"),
        (
            lambda: {"release": [0, 1, 1, 1], "objective": "cumulative", "vehicles": 1},
            "release cannot be combined with the cumulative objective: waiting",
        ),
        (
            lambda: {
                "time_windows": [[0, 9]] * 4,
                "lateness_cost": 1,
                "vehicle_types": van(time_cost=1),
            },
            "time_cost cannot be combined with time windows and lateness_cost: leaving later",
        ),
    ],
)
def test_a_fault_is_named(make, message):
    with pytest.raises(bpc.InputError, match=message):
        RoutingProblem(LINE, **make())


@pytest.mark.parametrize("initial", [None, [[1], [2]]])
def test_vehicles_are_counted_where_a_cost_of_time_changes_the_vertices(initial):
    problem = bpc.RoutingProblem(
        [[0, 27, 17], [27, 0, 27], [17, 27, 0]],
        time_windows=[(0, 1000), (71, 88), (50, 55)],
        several_windows={1: [(71, 81), (83, 83), (88, 88)], 2: [(50, 54), (55, 55)]},
        vehicle_types=[bpc.VehicleType("van", time_cost=5, rest=bpc.Break(5, 32, 42))],
        fewest_vehicles=True,
    )
    result = bpc.solve(problem, initial=initial)
    assert (result.status, [route.visits for route in result.routes]) == ("optimal", [(2, 1)])
    assert result.objective == 71 + 5 * 71  # it leaves at 37, after the break, and never waits
