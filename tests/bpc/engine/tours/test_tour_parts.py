"""What counts as a single tour, and the reductions and relaxations by themselves."""

import itertools

import numpy as np
import pytest

import bpc
from bpc.engine.tours import applies
from bpc.engine.tours.assignment import assignment_duals
from bpc.engine.tours.bundle import Bundle
from bpc.engine.tours.scope import binding_resources
from bpc.engine.tours.twins import twin_rules
from bpc.engine.tours.windows import first_windows
from bpc.framework import model_of
from pricing.budget import Budget
from pricing.network import Network, Resource

LINE = np.abs(np.arange(4.0)[:, None] - np.arange(4))
WINDOWS = [[0, 20], [0, 1], [0, 9], [5, 9]]
NO_LOOPS = np.diag(np.full(4, np.inf))


def clock(time, windows):
    return Resource(time, *np.transpose(windows))


@pytest.mark.parametrize(
    ("features", "expected"),
    [
        ({"vehicles": 1}, True),
        ({"max_vehicles": 1, "demand": [0, 1, 2, 3], "capacity": 6, "time_windows": WINDOWS}, True),
        ({"vehicles": 1, "max_duration": 6}, True),
        ({}, False),
        ({"max_vehicles": 2}, False),
        ({"vehicles": 1, "objective": "cumulative"}, False),
        ({"vehicles": 1, "penalty": {2: 5}}, False),
        ({"vehicles": 1, "time_windows": WINDOWS, "max_duration": 7}, False),
    ],
)
def test_scope(features, expected):
    assert applies(model_of(bpc.RoutingProblem(LINE, **features)).formulate()) == expected


@pytest.mark.parametrize(("capacity", "binding"), [(6, 0), (5, 1)])
def test_a_load_that_just_fits_is_no_limit(capacity, binding):
    load = Resource.load(np.arange(4.0), capacity)
    assert len(binding_resources(Network(LINE, (load,)))) == binding


def test_windows_order_the_visits_and_remove_arcs():
    windows = first_windows(LINE + NO_LOOPS, clock(LINE, WINDOWS), Budget())
    assert np.argwhere(windows.before).tolist() == [[1, 2], [1, 3]]
    assert np.flatnonzero(windows.arcs[0]).tolist() == [1]
    assert windows.earliest.tolist() == [0, 1, 2, 5]


def test_a_detour_may_be_the_only_way_in_time():
    time = np.ones((4, 4))
    time[0, 3] = time[1, 3] = 50
    windows = first_windows(
        LINE + NO_LOOPS, clock(time, [[0, 9], [1, 1], [0, 9], [0, 3]]), Budget()
    )
    assert windows.arcs[[0, 1, 2, 3], [1, 2, 3, 0]].all()
    assert windows.earliest.tolist() == [0, 1, 2, 3]


def test_twins_with_nested_windows_are_not_put_in_order():
    places = np.ix_([0, 1, 1, 1], [0, 1, 1, 1])
    windows = [[0, 20], [0, 9], [2, 4], [3, 9]]
    before, needless = twin_rules(LINE[places] + NO_LOOPS, clock(LINE[places], windows), Budget())
    assert np.argwhere(before).tolist() == [[1, 3], [2, 3]]
    assert np.argwhere(needless).tolist() == [[2, 1], [3, 1], [3, 2]]


@pytest.mark.parametrize("seed", range(20))
def test_assignment_duals_are_feasible_and_optimal(seed):
    random = np.random.default_rng(seed)
    cost = np.where(random.random((5, 5)) < 0.5, np.inf, random.integers(-9, 20, (5, 5)))
    least = min(cost[range(5), heads].sum() for heads in itertools.permutations(range(5)))
    duals = assignment_duals(cost, Budget())
    assert (np.inf if duals is None else np.sum(duals)) == least
    assert duals is None or (duals[0][:, None] + duals[1] <= cost).all()


def test_a_long_step_ends_where_the_planes_meet():
    bundle = Bundle(1)
    bundle.add(np.array([0.0, 6.0]), np.array([[1.0], [-2.0]]))
    point, promise = bundle.step(np.zeros(1), 0.0, stride=100.0)
    assert (point[0], promise) == pytest.approx((2, 2))
