"""The quick prices of insertions must agree with following the whole route."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from bpc.engine.formulation import Fleet, Formulation, Tour
from bpc.engine.heuristic.data import lay_out
from bpc.engine.heuristic.numbering import Numbering
from bpc.engine.heuristic.search import solution_cost
from bpc.heuristics import RuinRecreate
from pricing import DurationLimit
from pricing.network import Latency, Network, Resource, Shifts

SIZE = 16


def follow(network, visits):
    clock, shifts = network.resources[0], network.shifts
    time, cost, elapsed = clock.lower[0], 0.0, 0.0
    for i, j in itertools.pairwise([0, *visits, 0]):
        time = max(time + clock.consumption[i, j], clock.lower[j])
        cost += network.cost[i, j]
        if network.latency:
            elapsed += network.latency.time[i, j]
            cost += network.latency.weight[j] * elapsed
        if shifts and j:
            day, minute = divmod(int(time), shifts.day_length)
            if minute > shifts.latest_start[j]:
                day, time = day + 1, (day + 1) * shifts.day_length
            while shifts.closed[j, day % shifts.period]:
                day, time = day + 1, (day + 1) * shifts.day_length
            cost += day * shifts.cost_per_day[j] + max(day - shifts.due[j], 0) * shifts.late_cost[j]
        if time > clock.upper[j]:
            return np.inf
    return cost


@pytest.mark.parametrize("kind", ["plain", "shifts", "calendar", "latency"])
@pytest.mark.parametrize("seed", range(30))
def test_a_missing_customer_goes_to_its_cheapest_feasible_place(seed, kind):
    with_shifts = kind in ("shifts", "calendar")
    rng = np.random.default_rng(seed)
    cost = rng.integers(100, 200, (SIZE, SIZE))
    consumption = rng.integers(5, 10, (SIZE, SIZE))
    # Windows around a timetable that visits the customers in order.
    timetable = (18 if with_shifts else 9) * np.arange(SIZE)
    lower = np.maximum(timetable - rng.integers(100, size=SIZE), 0)
    upper = timetable + rng.integers(40, 150, SIZE)
    upper[0] = 1000
    shifts = Shifts(36, rng.integers(9, 25, SIZE), rng.integers(20, size=SIZE))
    missing = int(rng.integers(1, SIZE))
    latency = Latency(rng.integers(50, size=(SIZE, SIZE)), rng.integers(4, size=SIZE))
    if kind == "calendar":
        closed = (rng.random((SIZE, 7)) < 0.1) | (np.arange(7) == 5)
        due, late_cost = rng.integers(12, size=SIZE), rng.integers(30, size=SIZE)
        shifts = replace(shifts, closed=closed, period=7, due=due, late_cost=late_cost)
        upper = 2 * upper + 36
    network = Network(
        cost,
        (Resource(consumption, lower, upper),),
        shifts if with_shifts else None,
        latency if kind == "latency" else None,
    )
    rest = tuple(v for v in range(1, SIZE) if v != missing)
    cheapest = min(follow(network, (*rest[:p], missing, *rest[p:])) for p in range(SIZE - 1))

    search = RuinRecreate(Formulation((Fleet(network, 1, 1),)), seed)
    search.anneal(0, [Tour(0, rest)])
    assert search.best_cost == cheapest < np.inf


@pytest.mark.parametrize("seed", range(30))
def test_a_limit_on_duration_is_priced_from_summaries_too(seed):
    rng = np.random.default_rng(seed)
    timetable, missing = 12 * np.arange(SIZE), int(rng.integers(1, SIZE))
    lower = np.maximum(timetable - rng.integers(30, size=SIZE), 0)
    upper = timetable + rng.integers(20, 90, SIZE)
    lower[missing], upper[[0, missing]] = 0, 1000
    clock = Resource(rng.integers(2, 14, (SIZE, SIZE)), lower, upper)
    cost, rest = rng.integers(100, 200, (SIZE, SIZE)), [v for v in range(1, SIZE) if v != missing]
    routes = [(*rest[:p], missing, *rest[p:]) for p in range(SIZE)]
    # The tightest limit that any place meets, so that most others do not.
    for most in range(100, 300):
        network = Network(cost, [clock, DurationLimit(clock, most, last_departure=40)])
        formulation = Formulation((Fleet(network, 1, 1),))
        cheapest = min(solution_cost(formulation, [Tour(0, route)]) for route in routes)
        if cheapest < np.inf:
            break

    assert not lay_out(formulation, Numbering(formulation)).is_walked
    search = RuinRecreate(formulation, seed)
    search.anneal(0, [Tour(0, tuple(rest))])
    assert search.best_cost == cheapest
