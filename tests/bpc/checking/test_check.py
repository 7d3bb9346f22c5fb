from dataclasses import replace

import numpy as np
import pytest

from bpc import Job, Machine, Route, RoutingProblem, TampingProblem, check

ROUTING = RoutingProblem(
    [[0, 1, 2, 3], [10, 0, 4, 5], [20, 40, 0, 6], [30, 50, 60, 0]], demand=[0, 2, 3, 4], capacity=5
)


def routes(*visits):
    return [Route("default", route) for route in visits]


def test_routes_are_priced_in_their_direction_and_empty_ones_dropped():
    verdict = check(replace(ROUTING, vehicles=2), routes([1, 2], [], np.array([3])))
    assert verdict.valid
    assert [route.cost for route in verdict.routes] == [25, 33]
    assert verdict.cost == 58
    assert check(ROUTING, routes([2, 1], [3])).cost == 85


@pytest.mark.parametrize(
    ("change", "visits", "violation"),
    [
        ({}, [[1, 2]], "customer 3 is not visited"),
        ({}, [[1, 2], [3], [1]], "customer 1 is visited 2 times"),
        ({}, [[1, 2], [3, 0]], "there is no customer 0"),
        ({}, [[1, 2], [3, -1]], "there is no customer -1"),
        ({}, [[2], [1, 3]], "route 2: load 6 exceeds the capacity 5"),
        ({"vehicles": 3}, [[1, 2], [3]], "the number of routes is 2, but must be exactly 3"),
        ({"max_vehicles": 1}, [[1, 2], [3]], "the number of routes is 2, but the limit is 1"),
    ],
)
def test_each_routing_rule_is_named(change, visits, violation):
    assert check(replace(ROUTING, **change), routes(*visits)).violations == (violation,)


@pytest.mark.parametrize(
    ("due", "closing", "late"),
    [(16, 43, None), (15, 43, "customer 2 at 16"), (16, 42, "depot at 43")],
)
def test_windows_count_waiting_service_and_the_return(due, closing, late):
    windows = [[0, closing], [10, 10], [0, due], [0, 99]]
    problem = replace(ROUTING, time_windows=windows, service_time=[0, 2, 7, 0])
    violations = check(problem, routes([1, 2], [3])).violations
    assert [late in text for text in violations] == ([True] if late else [])


@pytest.mark.parametrize(
    ("demand", "capacity", "valid"),
    [([0.1, 0.2], 0.3, True), ([0.1, 0.200001], 0.3, False), ([10**11, 1], 10**11, False)],
)
def test_integer_limits_are_exact_and_real_ones_tolerant(demand, capacity, valid):
    problem = RoutingProblem(np.ones((3, 3)), demand=[0, *demand], capacity=capacity)
    assert check(problem, routes([1, 2])).valid is valid


def test_tenths_add_up_to_a_clean_decimal():
    assert check(RoutingProblem([[0, 0.1], [0.2, 0]]), routes([1])).cost == 0.3


def tamping(durations, hop, first_trip=25, machines=1, **options):
    """Jobs at location 1, `hop` minutes apart, and machines based at location 0."""
    return TampingProblem(
        [Job(f"J{i}", 1, duration, 10) for i, duration in enumerate(durations)],
        [Machine(f"M{k}", 0, 0) for k in range(machines)],
        [[0, 100], [200, 0]],
        [[0, first_trip], [0, hop]],
        **options,
    )


@pytest.mark.parametrize(
    ("problem", "starts"),
    [
        (tamping([200, 250], 30), [(1, 0), (1, 230)]),  # ends with the shift
        (tamping([200, 251], 30), [(1, 0), (2, 0)]),
        (tamping([100], 0, first_trip=1000), [(1, 40)]),  # arrives during the shift
        (tamping([100, 100], 3 * 1440), [(1, 0), (4, 100)]),
        (tamping([0, 480, 0], 0, first_trip=0), [(0, 480), (1, 0), (1, 480)]),
        (tamping([5, 5], 1, first_trip=2, day_length=10, shift_length=10), [(1, 2), (2, 0)]),
    ],
)
def test_each_job_starts_as_early_as_the_shifts_allow(problem, starts):
    verdict = check(problem, [Route("M0", [job.name for job in problem.jobs])])
    (route,) = verdict.routes
    assert verdict.valid
    assert [(entry.day, entry.minute) for entry in route.schedule] == starts
    assert (route.travel_cost, route.customer_cost) == (300, 10 * sum(day for day, _ in starts))
    assert verdict.cost == route.travel_cost + route.customer_cost


def test_an_idle_machine_needs_permission_and_costs_nothing():
    plan = [Route("M0", ["J0"]), Route("M1", [])]
    (violation,) = check(tamping([60], 0, machines=2), plan).violations
    assert "'M1' does no job" in violation
    verdict = check(tamping([60], 0, machines=2, allow_idle=True), plan)
    assert (verdict.valid, verdict.cost, len(verdict.routes)) == (True, 310, 1)


def test_each_tamping_rule_is_named():
    plan = [Route("M0", ["J0", "X"]), Route("M0", ["J0"]), Route("Z", ["J2"])]
    assert check(tamping([1, 1, 1], 0), plan).violations == (
        "job 'J0' is visited 2 times",
        "job 'J1' is not visited",
        "there is no job 'X'",
        "machine 'M0' has 2 routes",
        "route 3: there is no machine 'Z'",
    )
