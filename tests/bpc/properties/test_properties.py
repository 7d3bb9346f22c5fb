"""Every problem and method against brute force. scripts/property_cases.py runs many more cases."""

from collections import Counter
from contextlib import nullcontext

import numpy as np
import pytest
from calendar_cases import calendar_problem, draw_calendar
from exhaustive import calendar_schedules, feasible_routes
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from routing_cases import FEATURES, draw_routing, routing_problem
from rule_cases import RULES, draw_rules, rules_problem
from rule_optima import routes_of_vehicle
from trials import (
    PROBLEMS,
    as_if_hard,
    calendar_trial,
    mixes,
    problem_trial,
    rule_mixes,
    run,
    trials,
)

import bpc


def quick(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def statuses(strategy, examples):
    counts = Counter()

    @quick(examples)
    @given(strategy)
    def each(trial):
        counts[run(trial)] += 1

    each()
    return counts


@pytest.mark.parametrize("feature", FEATURES)
def test_a_routing_feature_alone_and_with_others(feature):
    features = st.one_of(st.just((feature,)), mixes(feature), mixes(feature, "capacity"))
    assert statuses(trials(features), 8)["optimal"] > 0


@pytest.mark.parametrize("rule", RULES)
def test_a_routing_rule_alone_and_with_others(rule):
    features = st.one_of(st.just((rule,)), rule_mixes(rule), rule_mixes(rule, "windows"))
    assert statuses(trials(features), 8)["optimal"] > 0


def test_the_routing_heuristic_claims_nothing_false():
    counts = statuses(trials(mixes(), ["heuristic"]), 8)
    assert counts["feasible"] + counts["optimal"] > 0


@pytest.mark.parametrize("method", ["bpc", "heuristic", "append", "include", "milp"])
def test_a_tamping_method(method):
    counts = statuses(trials(st.none(), [method]), 6)
    assert counts["feasible"] + counts["optimal"] > 0


@pytest.mark.parametrize("hard", [False, True])
@pytest.mark.parametrize("name", PROBLEMS)
def test_a_further_problem(name, hard):
    with as_if_hard(large=True) if hard else nullcontext():
        assert statuses(problem_trial(name, int(hard)), 30)["optimal"] > 5


def test_tamping_with_a_calendar():
    counts = statuses(calendar_trial(0), 120)
    assert counts["optimal"] > 20 and counts["infeasible"] > 5


@quick(100)
@given(st.integers(0, 2**32))
def test_the_check_agrees_with_brute_force_on_any_route_under_a_calendar(seed):
    random = np.random.default_rng(seed)
    case = draw_calendar(random, 4, real=False)
    problem, costs = (
        calendar_problem(case, random, 1),
        {v: c for c, v in calendar_schedules(case, 0)},
    )
    for length in (1, 2, 2, 3, 4):
        visits = tuple((1 + random.permutation(4))[:length].tolist())
        verdict = bpc.check(problem, {"M0": [f"J{j}" for j in visits]})
        faults = [f for f in verdict.violations if not f.endswith(("not visited", "be used"))]
        assert (not faults) == (visits in costs)
        assert faults or verdict.routes[0].cost == pytest.approx(costs[visits])


@quick(100)
@given(mixes(), st.integers(0, 2**32))
def test_the_check_agrees_with_brute_force_on_any_route(features, seed):
    random = np.random.default_rng(seed)
    case = draw_routing(random, features, 4, real_costs=False)
    problem, new = routing_problem(case, random, 1, 0.1, 0.1)
    for vehicle in case.vehicles:
        costs = {visits: cost for cost, visits in feasible_routes(case, vehicle)}
        for length in (1, 2, 2, 3, 4):
            visits = tuple((1 + random.permutation(4))[:length].tolist())
            assert_priced_at(costs.get(visits), problem, vehicle, [new[c] for c in visits])


@quick(150)
@given(rule_mixes(), st.integers(0, 2**32))
def test_the_check_agrees_with_brute_force_on_any_route_under_the_rules(features, seed):
    random = np.random.default_rng(seed)
    case = draw_rules(random, features, 3, real_costs=False)
    problem, visit = rules_problem(case, random, 1, 0.1, 0.1)
    for vehicle in case.vehicles:
        costs = {visits: cost for cost, visits in routes_of_vehicle(case, vehicle)}
        drawn = [tuple((1 + random.permutation(3))[:length].tolist()) for length in (1, 2, 3)]
        for visits in [*drawn, (1, 0, 2, 3), *list(costs)[::5]]:
            assert_priced_at(costs.get(visits), problem, vehicle, [visit[c] for c in visits])


def assert_priced_at(cost, problem, vehicle, visits):
    """Without a cost, the route must break a rule of its own."""
    verdict = bpc.check(problem, [bpc.Route(vehicle.name, visits)])
    faults = [own for own in verdict.violations if own.startswith(("route 1", "there is no"))]
    assert bool(faults) == (cost is None)
    assert faults or verdict.routes[0].cost == pytest.approx(cost)
