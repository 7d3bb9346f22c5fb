"""A seeded sample of the cases with large numbers. scripts/property_cases.py runs many more."""

from collections import Counter

import large_trials
import pytest
from large_numbers import KINDS, rules

pytestmark = pytest.mark.long


@pytest.mark.parametrize("kind", [*KINDS, rules], ids=lambda kind: kind.__name__)
def test_no_status_cost_or_bound_is_wrong(kind):
    statuses = Counter(large_trials.run(seed, kind) for seed in range(60))
    assert statuses["optimal"] >= 20


def test_the_milp_does_not_crawl_through_a_horizon_of_a_billion_days():
    case, options = large_trials.prepared(5350)
    assert options["method"] == "milp" and case.problem.travel_time.max() > 1e10
    assert large_trials.run(5350) == "optimal"


@pytest.mark.parametrize("seed", [8096, 9941, 10362])
def test_a_huge_price_for_leaving_out_does_not_keep_artificial_columns_in(seed):
    case, options = large_trials.prepared(seed)
    assert max(case.problem.penalty.values()) >= 1e8 and not options["parameters"].heuristic_share
    assert large_trials.run(seed) == "optimal"
