import math
from dataclasses import replace

import numpy as np
import pytest

import bpc
from bpc import Route
from bpc.framework import model_of

LINE = abs(np.subtract.outer([0, 10, 12], [0, 10, 12]))
STOCKS = {"stock": [20, 2, 0], "use": [0, 2, 1], "max_stock": [0, 6, 3]}


def supplied(**rules):
    return bpc.InventoryProblem(LINE, **{"days": 3} | STOCKS | rules)


def trip(day, **deliveries):
    visits = [int(name[1:]) for name in deliveries]
    return Route("default", visits, deliveries=list(deliveries.values()), day=day)


def test_stock_is_paid_at_the_end_of_each_day_and_the_first_is_free():
    problem = supplied(holding_cost=[1, 10, 100], production=[0, 5, 0])
    verdict = bpc.check(problem, [trip(1, c1=4, c2=3)])
    depot, first, second = 13 + 18 + 18, 4 + 2 + 0, 2 + 1 + 0
    assert (verdict.valid, verdict.cost) == (True, 24 + depot + 10 * first + 100 * second)


def test_the_capacity_binds_each_route_and_not_only_their_sum():
    # Two vehicles could carry 6 and 1 in all on one day, but neither can carry 6.
    problem = supplied(days=2, stock=[20, 0, 0], use=[0, 3, 0.5], capacity=4, max_vehicles=2)
    result = bpc.solve(problem)
    assert (result.status, result.objective) == ("optimal", 24 + 20)
    assert [route["deliveries"] for route in result.to_dict()["routes"]] in (
        [[3, 1], [3]],
        [[1, 3], [3]],
    )


def test_no_route_is_needed_if_the_stocks_last():
    result = bpc.solve(supplied(days=1, stock=[0, 2, 1], holding_cost=[0, 0, 3], use=[0, 2, 0]))
    assert (result.status, result.objective, result.routes) == ("optimal", 3, ())


@pytest.mark.parametrize("unit", [math.pi / 7, 1e-7, 1e9 / 3])
def test_limits_that_real_amounts_just_meet(unit):
    amounts = {key: np.multiply(values, unit) for key, values in STOCKS.items()}
    amounts["stock"][0] = 7 * unit
    result = bpc.solve(supplied(**amounts, capacity=7 * unit, holding_cost=np.ones(3) / unit))
    assert (result.status, result.objective) == ("optimal", pytest.approx(24 + 6 + 3))


@pytest.mark.parametrize(
    ("rules", "routes", "fault"),
    [
        ({}, [trip(1, c1=5, c2=3)], "customer 1 would hold 7 on day 1, but its tank takes 6"),
        ({}, [trip(1, c1=3, c2=3)], "customer 1 ends day 3 with -1, but needs at least 0"),
        (
            {"min_stock": [0, 1, 0]},
            [trip(1, c1=4, c2=3)],
            "ends day 3 with 0, but needs at least 1",
        ),
        ({"stock": [6, 2, 0]}, [trip(1, c1=4, c2=3)], "the depot is 1 short on day 1"),
        ({"capacity": 6}, [trip(1, c1=4, c2=3)], "route 1: load 7 exceeds the capacity 6"),
        ({}, [trip(1, c1=2), trip(1, c1=2, c2=3)], "customer 1 is visited 2 times on day 1"),
        ({"max_vehicles": 1}, [trip(1, c1=4), trip(1, c2=3)], "day 1 has 2 routes"),
        ({}, [trip(1, c1=-4)], "a delivery must be finite and not negative, but is -4"),
        ({}, {"day 1": [1, 2]}, "it needs a delivery for each visit, but has 0 for 2"),
    ],
)
def test_the_check_names_each_rule(rules, routes, fault):
    assert any(fault in own for own in bpc.check(supplied(**rules), routes).violations)


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ({"use": [0, 2, 4]}, "the tank of customer 2 cannot hold what it needs for day 1"),
        ({"capacity": 1}, "by day 3, customer 1 needs more than one vehicle a day can bring"),
        ({"stock": [6, 2, 0]}, "by day 3 the customers need 7, but the depot has 6"),
        ({"capacity": 2, "max_vehicles": 1}, "customers need 7, but the vehicles carry 6"),
    ],
)
def test_plain_reasons(rules, reason):
    assert reason in bpc.solve(supplied(**rules)).reasons[0]


def test_deliveries_come_back_from_files_and_a_start_gets_the_best_ones(tmp_path, read_changed):
    problem = read_changed("irp.dat")
    result = bpc.solve(problem)
    for name in "best.sol", "best.json":
        bpc.write_solution(tmp_path / name, problem, result)
        assert (
            bpc.check(problem, bpc.read_solution(tmp_path / name, problem)).routes == result.routes
        )
    assert sum(row["delivery"] for row in bpc.plan_rows(problem, result)) == 260
    dear = replace(problem, holding_cost=[0, 1, 1, 1, 1, 1])
    started = bpc.solve(dear, initial=result.routes, time_limit=0)
    assert started.objective < bpc.check(dear, result.routes).cost


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("70 40 60", "70 61 60", "line 3: the stock of node 1 is above its most stock"),
        ("6 4 90", "7 4 90", "the file ends after line 7, but node 6 is missing"),
        (" 20 0.02", " 20", "line 3: node 1 needs 8 values"),
    ],
)
def test_a_fault_in_a_file_is_named(read_changed, old, new, message):
    with pytest.raises(bpc.InputError, match=message):
        read_changed("irp.dat", old, new)


def test_every_cut_holds_for_every_plan_that_is_found(instances):
    """Tiny cases seldom need the rounded cuts, so these are held against a real instance."""
    problem = bpc.read(instances / "irp" / "S_abs1n5_3_H6.dat")
    model, cuts, plans = model_of(problem), [], []
    separator = model.plugins[0]

    class Recorder:
        def separate(self, state):
            cuts.extend(separator.separate(state))
            return ()

    def note(state):
        plans.extend([model.plan_of(state.routes)] if state.routes else [])

    for seed in range(3):
        limit = bpc.Parameters(node_limit=10)
        bpc.solve(problem, seed=seed, plugins=[Recorder()], progress=note, parameters=limit)
    assert len(cuts) > 500 and len(plans) > 5
    for plan in plans:
        flows = np.zeros((6, 6, 6))
        for day, visits in plan.tours:
            flows[day, (0, *visits), (*visits, 0)] += 1
        assert min(cut.value(flows, plan.values) - cut.lower for cut in cuts) > -1e-9


@pytest.mark.parametrize(("name", "value"), [("abs1n5_2_L6", 3736.24), ("abs1n10_3_H3", 4722.42)])
def test_published_values(instances, name, value):
    result = bpc.solve(bpc.read(instances / "irp" / f"S_{name}.dat"))
    assert (result.status, result.objective) == ("optimal", value)
