import math
from dataclasses import replace
from datetime import timedelta
from itertools import permutations

import numpy as np
import pytest
from ride_cases import draw_rides, has_schedule, ride_problem

import bpc
from bpc.framework import model_of
from pricing import check_resources

ALWAYS = (0, math.inf)


def on_a_line(places, **rules):
    return bpc.DialARideProblem(abs(np.subtract.outer(places, places)), **rules)


def faults(problem, *visits):
    return bpc.check(problem, [visits]).violations


def test_a_pickup_waits_so_that_its_ride_does_not():
    windows = [ALWAYS, (0, 50), (60, 70)]
    problem = on_a_line([0, 5, 9], time_windows=windows, service_time=[0, 2, 0], max_ride=10)
    (route,) = bpc.solve(problem).routes
    assert route.details == {"departure": 43, "starts": [48, 60], "end": 69}
    assert bpc.plan_rows(problem, bpc.solve(problem))[1]["ride"] == 10


def test_a_later_pickup_is_held_back_by_the_ride_of_an_earlier_one():
    # The first ride must end by 12, so the second begins by 11, and cannot last until 40.
    windows = [ALWAYS, (0, 2), ALWAYS, ALWAYS, (40, 45)]
    problem = on_a_line([0, 1, 2, 3, 4], time_windows=windows, max_ride=[10, 28])
    assert faults(problem, 1, 2, 3, 4) == (
        "route 1: to keep the limits on rides and duration, it serves stop 1 at 3, after the time "
        "window closes at 2",
    )
    assert not faults(replace(problem, max_ride=[10, 29]), 1, 2, 3, 4)
    assert bpc.solve(problem).routes[0].visits == (1, 3, 2, 4)


@pytest.mark.parametrize(
    ("rules", "visits", "fault"),
    [
        ({"max_ride": 1.5}, (1, 2, 3, 4), "the ride of request 1 lasts at least 2, which exceeds"),
        ({"max_duration": 7}, (1, 2, 3, 4), "it lasts at least 8, which exceeds the limit 7"),
        ({"capacity": 1}, (1, 2, 3, 4), "load 2 after stop 2 exceeds the capacity 1"),
        ({}, (3, 1, 2, 4), "stop 3 delivers request 1, which it has not picked up"),
        ({}, (1, 2, 4), "it picks up request 1, but does not then deliver it"),
        ({}, (1, 2, 3, 4, 9), "there is no stop 9"),
    ],
)
def test_the_check_names_each_rule(rules, visits, fault):
    assert any(fault in own for own in faults(on_a_line([0, 1, 2, 3, 4], **rules), *visits))


def test_the_check_and_the_labels_decide_as_a_search_for_negative_cycles_does():
    orders = [
        p for p in permutations(range(1, 7)) if all(p.index(i) < p.index(i + 3) for i in (1, 2, 3))
    ]
    outcomes = set()
    for seed in range(40):
        case = draw_rides(np.random.default_rng(seed), 3, real=False)
        case.capacity, case.distance = math.inf, case.travel
        problem = ride_problem(case, (1, math.pi / 7, 1))
        for order in orders[seed % 3 :: 3]:
            outcomes.add(exists := has_schedule(case, order))
            assert exists == (not faults(problem, *order)), (seed, order)
        check_resources(model_of(problem).formulate().fleets[0].network, rounds=2)
    assert outcomes == {False, True}


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ({"load": 3, "capacity": 2}, "request 1 has load 3, but the capacity is 2"),
        ({"time_windows": [ALWAYS, (9, 9), (0, 8)]}, "closes before its pickup can be over"),
        ({"time_windows": [ALWAYS, (1, 1), (9, 9)], "max_ride": 7}, "further apart than its"),
    ],
)
def test_a_request_that_cannot_be_served_is_named(rules, reason):
    result = bpc.solve(on_a_line([0, 1, 2], **rules))
    assert result.status == "infeasible" and reason in result.reasons[0]


def test_time_spans_and_an_end_of_its_own():
    minutes = abs(np.subtract.outer([0, 1, 2, 7], [0, 1, 2, 7])) * np.timedelta64(60, "s")
    problem = on_a_line([0, 1, 2, 7], travel_time=minutes, max_ride=timedelta(minutes=1))
    assert (problem.end, problem.max_ride, bpc.solve(problem).objective) == (3, (60,), 7)
    with pytest.raises(bpc.InputError, match="distance, which stands in for travel_time"):
        on_a_line([0, 1, 2], max_ride=timedelta(minutes=1))


def test_the_header_may_count_stops_or_requests_and_the_depot_may_come_again(read_changed):
    plain = read_changed("darp.txt")
    assert (plain.requests, plain.end, plain.load, plain.max_ride[0]) == (4, 0, (1, 1, 2, 1), 30)
    assert read_changed("darp.txt", "2 8", "2 4").requests == 4
    assert read_changed("darp.txt", "115 130\n", "115 130\n9 1 1 0 0 0 200\n").end == 9
    assert isinstance(read_changed("ropke-cordeau.txt"), bpc.RoutingProblem)
    assert isinstance(read_changed("ropke-cordeau.txt", "10 200", "10 30"), bpc.DialARideProblem)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 8", "2 10", "line 1 states 10 stops, but the file ends with node 8, on line 10"),
        ("3 -2 0", "3 -1 0", "line 9: node 7 is the delivery of node 3, so its load must be -2"),
        ("20 35", "35 20", "line 3: node 1 is due at 20, before it is ready at 35"),
        ("0 0 0 0 0", "0 0 0 1 0", "line 2: node 0 is a depot, so its service time must be 0"),
        ("4 -7 -3", "5 -7 -3", "line 6: expected node 4, but found node 5"),
    ],
)
def test_a_fault_in_a_file_is_named(read_changed, old, new, message):
    with pytest.raises(bpc.InputError, match=message):
        read_changed("darp.txt", old, new)


@pytest.mark.parametrize(("name", "optimum"), [("a2-20", 344.83), ("b3-24", 394.51)])
def test_published_optima(instances, name, optimum):
    result = bpc.solve(bpc.read(instances / "darp" / f"{name}.txt"))
    assert (result.status, round(result.objective, 2)) == ("optimal", optimum)
