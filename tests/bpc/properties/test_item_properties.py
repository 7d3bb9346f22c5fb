"""A seeded sample of the models on items. scripts/property_cases.py runs many more."""

from collections import Counter

import item_trials
import pytest

import bpc

pytestmark = pytest.mark.long


@pytest.mark.parametrize("first", range(0, 200, 100))
def test_models_on_items_end_at_their_optima(first):
    outcomes = Counter(map(item_trials.run, range(first, first + 100)))
    assert outcomes["optimal after branching"] >= 5


def test_enumeration_keeps_the_cheapest_route_for_each_set_of_items():
    for seed in (*range(20, 46), 3311):
        item_trials.enumerates_right(seed)


def test_the_heuristic_ends_where_it_can_build_nothing():
    assert item_trials.run(700).startswith(("optimal", "infeasible"))


def test_the_heuristic_alone_finds_most_optima():
    found = Counter()
    for seed in range(50):
        model, _ = item_trials.prepared(seed)
        if model.most_marks is None and (best := model.optimum()):
            result = bpc.solve(model, method="heuristic")
            assert result.objective is None or result.objective >= best[0] - 1e-9
            found[result.objective == pytest.approx(best[0])] += 1
    assert found[True] >= 0.8 * found.total() > 25
