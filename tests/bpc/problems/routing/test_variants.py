"""Routing features by example. tests/bpc/properties holds them against brute force."""

import numpy as np
import pytest

import bpc
import pricing
from bpc import InputError, Request, Route, RoutingProblem, VehicleType
from bpc.framework import model_of
from bpc.problems.routing.model import requests
from bpc.problems.routing.reasons import plain_reasons
from pricing import distances

LINE = np.abs(np.arange(5)[:, None] - np.arange(5)) * 10
OPEN = [[0, 999]] * 5
VAN = VehicleType("van", capacity=3, max_count=1, customers=[1, 2, 3])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"depots": 6}, "only 5 nodes"),
        ({"depots": 2, "demand": [0, 1, 1, 1, 1]}, r"demand\[4\] is the depot's"),
        ({"vehicle_types": [VehicleType("a", depot=2)]}, "node 2 is not among the depots"),
        ({"vehicle_types": [VehicleType("a", customers=[7])]}, "no customer 7"),
        ({"vehicle_types": [VAN, VAN]}, "duplicate name 'van'"),
        ({"backhauls": 3}, "backhauls must be a list"),
        ({"requests": [(1, 2)]}, "must be a bpc.Request"),
        ({"requests": [Request(1, 2), Request(2, 3)]}, "customer 2 is already in"),
        ({"requests": [Request(1, 2)], "backhauls": [3]}, "cannot be combined"),
        ({"requests": [Request(1, 2)], "penalty": {1: 5}}, "as a whole"),
        ({"penalty": [0, 1, 1, 1, 1]}, "one number or a dict"),
        ({"penalty": {1: -1}}, r"penalty\[1\] must not be negative"),
        ({"lateness_cost": 1}, "needs time_windows"),
        ({"time_windows": OPEN, "several_windows": {1: [(0, 5), (4, 9)]}}, "overlap"),
        ({"time_windows": OPEN, "lateness_cost": 1, "max_duration": 9}, "cannot be combined"),
        ({"multi_trip": True, "max_duration": 9}, "needs max_vehicles"),
        ({"multi_trip": True, "max_duration": 9, "max_vehicles": 1, "penalty": 1}, "with penalty"),
        ({"objective": "makespan"}, "objective must be"),
        ({"objective": "cumulative"}, "needs the number of vehicles"),
        ({"weight": [0, 1, 1, 1, 1]}, "only with"),
    ],
)
def test_bad_features_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        RoutingProblem(LINE, **options)


def test_sizes_beyond_the_limits_are_refused():
    with pytest.raises(InputError, match="beyond the limit of 5000"):
        RoutingProblem(np.broadcast_to(0, (40_000, 40_000)))
    with pytest.raises(InputError, match="arcs, beyond the limit"):
        RoutingProblem(
            np.zeros((200, 200)), vehicle_types=[VehicleType(f"{k}") for k in range(2000)]
        )
    far = [bpc.Job("J", 1, 0, 1)], [bpc.Machine("M", 0, 0)], np.ones((2, 2)), [[0, 1e9], [0, 0]]
    with pytest.raises(InputError, match="days, which cannot be counted"):
        bpc.TampingProblem(*far, day_length=1e-20, shift_length=1e-20)


@pytest.mark.parametrize(
    ("options", "vehicle", "visits", "fault"),
    [
        ({"max_duration": 79}, "default", [1, 2, 3, 4], "duration 80 exceeds the limit 79"),
        ({"vehicle_types": [VAN]}, "van", [1, 2, 3, 4], "may not serve customer 4"),
        ({"backhauls": [3]}, "default", [1, 2, 3, 4], "to customer 4 after the backhaul"),
        ({"backhauls": [1], "penalty": 1}, "default", [1], "backhaul customers only"),
        ({"requests": [Request(2, 1)]}, "default", [1, 2, 3, 4], "no earlier pickup"),
        ({"requests": [Request(1, 2)], "penalty": 1}, "default", [1], "does not deliver"),
        ({"requests": [Request(2, 4, 6)], "capacity": 5}, "default", [1, 2, 3, 4], "load 6 after"),
        ({"vehicle_types": [VehicleType("a", min_count=2)]}, "a", [1, 2, 3, 4], "at least 2"),
    ],
)
def test_the_check_names_the_broken_rule(options, vehicle, visits, fault):
    (found,) = bpc.check(RoutingProblem(LINE, **options), [Route(vehicle, visits)]).violations
    assert fault in found


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"max_duration": 79}, "customer 4 takes at least 80"),
        (
            {
                "multi_trip": True,
                "max_vehicles": 1,
                "max_duration": 99,
                "service_time": [0, *[15] * 4],
            },
            "takes at least 100, but the fleet works 1 x 99",
        ),
        ({"vehicle_types": [VAN]}, "customer 4 is not among"),
        ({"vehicle_types": [VAN, VehicleType("bike", max_duration=9)]}, "no vehicle type can"),
        ({"vehicle_types": [VehicleType("a", max_count=1)], "vehicles": 2}, "only 1 vehicles"),
        ({"backhauls": [1, 2, 3, 4]}, "all customers are backhauls"),
        ({"requests": [Request(1, 2, 6)], "capacity": 5}, "has load 6, over the capacity 5"),
        (
            {"requests": [Request(4, 1)], "time_windows": [[0, 99], [0, 69], *[[0, 99]] * 3]},
            "cannot arrive before 70",
        ),
        (
            {"backhauls": [3, 4], "demand": [0, 1, 1, 3, 3], "capacity": 5, "vehicles": 1},
            "the total backhaul demand is 6",
        ),
    ],
)
def test_plain_infeasibility_is_explained(options, reason):
    (found,) = plain_reasons(RoutingProblem(LINE, **options))
    assert reason in found


TRIPS = {"multi_trip": True, "max_vehicles": 2, "demand": [0, 1, 1, 1, 1], "capacity": 1}


@pytest.mark.parametrize(
    ("vehicles", "faults"),
    [
        ([1, 2, 2, 1], ()),
        ([1, 1, 2, 2], ("vehicle 2: its trips take 140, which exceeds the limit 100",)),
        ([1, 2, 2, 3], ("route 4: there is no vehicle 'vehicle 3'",)),
    ],
)
def test_the_trips_of_a_vehicle_share_its_working_time(vehicles, faults):
    problem = RoutingProblem(LINE, max_duration=100, **TRIPS)
    routes = [Route(f"vehicle {k}", [c]) for c, k in enumerate(vehicles, 1)]
    verdict = bpc.check(problem, routes)
    assert (verdict.cost, verdict.violations, plain_reasons(problem)) == (200, faults, [])


def test_depots_fixed_costs_and_durations_keep_the_networks_symmetric():
    types = [VehicleType("a", fixed_cost=7, distance_cost=1.1), VehicleType("b", depot=4)]
    values = {"demand": [0, 1, 2, 3, 0], "service_time": [0, 1, 2, 3, 0]}
    limits = {"capacity": 4, "max_duration": 50, "penalty": {2: 9}}
    problem = RoutingProblem(LINE, depots=2, vehicle_types=types, **values, **limits)
    assert [fleet.network.symmetric for fleet in model_of(problem).formulate().fleets] == [True] * 2


def test_more_requests_than_fit_in_one_word():
    count = requests.BITS + 3
    size = 2 * count + 1
    # The windows allow one order only, in which each request overlaps the next.
    order = [1, *(c for r in range(2, count + 1) for c in (r, count + r - 1)), 2 * count]
    windows = np.tile([0, size], (size, 1))
    windows[order] = np.arange(1, size)[:, None]
    problem = RoutingProblem(
        np.ones((size, size)),
        time_windows=windows,
        capacity=2,
        requests=[Request(r, count + r, 1) for r in range(1, count + 1)],
    )
    result = bpc.solve(problem, parameters=bpc.Parameters(heuristic_share=0))
    assert (result.status, [list(route.visits) for route in result.routes]) == ("optimal", [order])


def test_the_cheap_bound_on_travel_times_is_never_above_the_shortest_path(monkeypatch):
    legs = np.random.default_rng(0).integers(5, 60, (12, 12)).astype(float)
    shortest = distances.least_times(legs)
    monkeypatch.setattr(distances, "MAX_CLOSURE", 0)
    cheap = distances.least_times(legs)
    assert (cheap <= shortest).all() and (shortest < legs).any() and cheap[0, 1:].min() >= 5


@pytest.mark.parametrize(
    "options",
    [
        {"requests": [Request(1, 2, 3), Request(3, 4, 2), Request(5, 6, 4)], "capacity": 6},
        {"requests": [Request(1, 2, 3)], "capacity": 6, "demand": [0, 1, 0, 2, 2, 1, 3]},
        {"several_windows": {2: [(5, 9), (30, 40)]}, "lateness_cost": {1: 2, 2: 0.5, 3: 1}},
        {"max_duration": 35},
    ],
)
def test_the_rules_of_the_custom_resources_hold(options):
    random = np.random.default_rng(1)
    windows = [[0, 90], *([opens, opens + 30] for opens in random.integers(0, 30, 6))]
    problem = RoutingProblem(random.integers(1, 12, (7, 7)), time_windows=windows, **options)
    network = model_of(problem).formulate().fleets[0].network
    assert isinstance(network.resources[-1], pricing.CustomResource)
    assert pricing.check_resources(network, rounds=3) > 0


def test_fewest_vehicles_reports_the_distance_throughout():
    distance = [[0, 1, 1], [1, 0, 50], [1, 50, 0]]
    assert bpc.solve(RoutingProblem(distance)).objective == 4
    states = []
    result = bpc.solve(RoutingProblem(distance, fewest_vehicles=True), progress=states.append)
    assert (result.status, result.objective, result.lower_bound) == ("optimal", 52, 52)
    assert {state.objective for state in states} - {None, 4} == {52}


def test_a_number_of_vehicles_that_is_not_proven_gives_no_bound_on_the_cost():
    # The demand would fill two vehicles, and only a search shows that it takes three.
    problem = RoutingProblem([[1] * 4] * 4, demand=[0, 2, 2, 2], capacity=3, fewest_vehicles=True)
    result = bpc.solve(problem, initial=[Route("default", [c]) for c in (1, 2, 3)], time_limit=0)
    assert (result.status, result.stopped_by) == ("feasible", "time_limit")
    assert (result.objective, result.lower_bound) == (6, 0)


def test_a_run_that_is_stopped_keeps_the_solution_that_it_has_built():
    problem = RoutingProblem([[0, 5, 5], [5, 0, 1], [5, 1, 0]])
    result = bpc.solve(problem, initial=[Route("default", [c]) for c in (1, 2)], time_limit=0)
    assert result.objective == 11


def test_the_lp_pays_for_whole_vehicles():
    types = [
        VehicleType("s", capacity=12, fixed_cost=10),
        VehicleType("l", capacity=16, fixed_cost=15),
    ]
    problem = RoutingProblem(np.zeros((26, 26)), demand=[0, *[1] * 25], vehicle_types=types)
    *_, cheapest = model_of(problem).formulate().rows
    assert cheapest.lower * 15 == pytest.approx(10 + 15)


def test_a_request_too_heavy_to_serve_is_left_out_by_one_route_in_the_cuts():
    village = np.array([0, 1, 1, 1, 2, 2, 2, 3, 3])
    problem = bpc.RoutingProblem(
        np.where(village[:, None] == village, 1, 10),
        demand=[0, 3, 3, 3, 3, 3, 3, 5, 5],
        capacity=8,
        requests=[bpc.Request(7, 8, load=0)],
        penalty={7: 1, 8: 1},
    )
    parameters = bpc.Parameters(heuristic_share=0, elimination=False)
    result = bpc.solve(problem, parameters=parameters)
    assert (result.status, result.objective) == ("optimal", 21 + 21 + 30 + 2)


def test_a_rounding_error_is_not_priced_as_lateness():
    travel = np.array([[0, 1, 9], [9, 0, 2], [9, 9, 0]]) * (np.pi / 7)
    due = np.nextafter(travel[0, 1] + travel[1, 2], 0)
    windows = [[0, 99], [0, 99], [0, due]]
    problem = bpc.RoutingProblem(
        np.zeros((3, 3)), travel_time=travel, time_windows=windows, lateness_cost={2: 5}
    )
    assert bpc.check(problem, [bpc.Route("default", [1, 2])]).cost == 0
    result = bpc.solve(problem)
    assert (result.status, result.objective) == ("optimal", 0)
