"""Surveys and lattices against the enumeration of all paths."""

from types import SimpleNamespace

import numpy as np
import pytest
from test_labeller import as_array, as_tuples, case_of

from pricing import sweep
from pricing.budget import Budget
from pricing.labeller import EXACT, Labeller, Prices, Stage
from pricing.network import Network, Resource, Shifts
from pricing.ng import nearest_neighbourhoods

CASES = range(40)


def nights(jobs, days, cost_per_day=1.0):
    """Two jobs fit a night, and every arc costs 1."""
    size = jobs + 1
    clock = Resource(np.full((size, size), 4.0), np.append(8, np.zeros(jobs)), [24 * days] * size)
    cost = np.where(np.eye(size), np.inf, 1.0)
    network = Network(cost, (clock,), Shifts(24, [4] * size, [0] + [cost_per_day] * jobs))
    return Labeller(network, nearest_neighbourhoods(network, 2))


def earning(pricer, duals):
    return Prices.plain(pricer.network.cost - np.append(0, duals))


def test_a_survey_proves_the_least_cost_and_finds_paths_near_it():
    distinct = 0
    for seed in CASES:
        case = case_of(("shifts", "calendar")[seed % 2], seed)
        found = case.labeller().survey(case.prices, 1000, 15, 500, EXACT, Budget())
        assert found.bound == pytest.approx(min(case.least, 1000))
        paths = as_tuples(found.paths)
        assert len(set(paths)) == len(paths)
        for path, cost in zip(paths, found.costs, strict=True):
            assert case.reduced[path] - 1e-9 <= cost <= found.bound + 15 + 1e-9
        distinct += len({path[0] for path in paths if path}) > 2
    assert distinct > len(CASES) / 2


def test_a_rough_survey_proves_nothing_and_keeps_within_its_reach():
    pricer = nights(6, 30)
    prices = earning(pricer, np.full(6, 100.0))
    found = pricer.survey(prices, 0, 0, 50, Stage(bucket_size=2, reach=24 * 3), Budget())
    assert found.bound == -np.inf
    assert pricer.timetable(found.paths[:1]).max() == 24 * 3


def test_a_survey_that_gives_up_on_endless_cycles_proves_nothing(monkeypatch):
    monkeypatch.setattr(sweep, "SLICE", 2000)
    pricer = nights(6, 200, cost_per_day=0)
    prices = earning(pricer, np.full(6, 2.0))
    whole = pricer.survey(prices, 0, 1, 50, EXACT, Budget())
    short = pricer.survey(prices, 0, 1, 50, Stage(reach=24 * 5), Budget())
    assert whole.bound == 1 - 2 * 199
    assert short.bound == -np.inf
    assert -100 < short.costs[0] < -8
    assert np.isfinite(pricer.costs(short.paths)).all()


def test_a_lattice_joins_nights_of_different_paths():
    pricer = nights(8, 5)
    known = as_array([(1, 2, 3, 4), (5, 6, 3, 7), (8, 2, 5, 6)])
    stops = pricer.stops_of(known, Budget())
    prices = earning(pricer, [0, 9, 9, 0, 0, 0, 9, 9])
    paths = pricer.recombine(stops, prices, 0, 5, 2, 10.0, Budget())
    assert as_tuples(paths)[0] == (8, 2, 3, 7)


@pytest.mark.parametrize("width", [2, 16])
def test_paths_of_a_lattice_are_real_and_within_the_limit(width):
    best = 0
    for seed in CASES:
        case = case_of(("shifts", "calendar")[seed % 2], seed)
        pricer, limit = case.labeller(), case.least + 10
        stops = pricer.stops_of(case.paths, Budget())
        paths = as_tuples(pricer.recombine(stops, case.prices, limit, 30, width, 20.0, Budget()))
        assert all(case.reduced[path] <= limit + 1e-9 for path in paths)
        best += bool(paths) and case.reduced[paths[0]] <= case.least + 1e-9
    assert best >= (0.5 if width == 2 else 0.85) * len(CASES)


def test_a_lattice_follows_its_pricer_into_a_narrower_domain():
    pricer = nights(4, 5)
    stops = pricer.stops_of(as_array([(1, 2, 3, 4), (1, 3, 2, 4)]), Budget())
    prices = earning(pricer, [20, 21, 20, 20])
    assert (1, 2, 3, 4) in as_tuples(pricer.recombine(stops, prices, 0, 9, 2, 10.0, Budget()))
    arcs = np.zeros((5, 5), bool)
    arcs[1, 2] = True
    pricer.restrict(pricer.domain.without_arcs(arcs))
    paths = pricer.recombine(stops, prices, 0, 9, 2, 10.0, Budget())
    assert (1, 3, 2, 4) in as_tuples(paths)
    assert np.isfinite(pricer.costs(paths)).all()


def test_a_survey_does_not_depend_on_what_fresh_memory_holds(monkeypatch):
    def surveyed(junk):
        def empty(shape, dtype=float):
            return np.full(shape, junk if dtype is float else 0, dtype)

        monkeypatch.setattr(sweep, "np", SimpleNamespace(**vars(np) | {"empty": empty}))
        pricer = nights(8, 9)
        prices = earning(pricer, 5.0 + np.arange(8))
        return as_tuples(pricer.survey(prices, 0, 30, 500, EXACT, Budget()).paths)

    assert surveyed(-1e9) == surveyed(1e9)
