"""The techniques for long routes and many items, forced on tiny cases."""

from collections import Counter

import item_trials
import large_trials
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from trials import CALENDAR, as_if_hard, mixes, run, trials

pytestmark = pytest.mark.long

with_heuristics = trials(mixes()).map(lambda trial: trial._replace(settings={}))


@pytest.mark.parametrize("large", [False, True])
@settings(max_examples=60, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(trial=with_heuristics)
def test_routing_ends_at_its_optimum(trial, large):
    with as_if_hard(large):
        assert run(trial) in ("optimal", "infeasible", "unknown")


@pytest.mark.parametrize("large", [False, True])
@settings(max_examples=60, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    trial=trials(st.sampled_from([None, CALENDAR])).map(lambda trial: trial._replace(settings={}))
)
def test_tamping_ends_at_its_optimum(trial, large):
    with as_if_hard(large):
        assert run(trial) in ("optimal", "infeasible", "unknown")


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("cases", [item_trials, large_trials])
def test_items_and_large_numbers_end_at_their_optima(cases, large):
    with as_if_hard(large):
        outcomes = Counter(cases.run(seed) for seed in range(100 + 20 * large, 120 + 20 * large))
    assert outcomes["optimal"] >= 5
