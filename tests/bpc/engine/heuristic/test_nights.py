"""The exchange of whole nights."""

from itertools import groupby, pairwise

import numpy as np
from numba import njit

from bpc.engine.heuristic.annealer import Annealer
from bpc.engine.heuristic.nights import exchange_nights
from bpc.engine.heuristic.roster import TIME
from bpc.engine.heuristic.state import TOUCHED, Settings
from bpc.framework import model_of
from bpc.generators import generate_tamping

JOBS = 24


@njit
def exchange(data, current, trial, state, centre):
    exchange_nights(data, current, trial, state, centre)


def routes_of(roster):
    return [
        route[1 : n + 1].tolist() for route, n in zip(roster.routes, roster.lengths, strict=True)
    ]


def test_nights_change_places_whole_and_no_job_is_lost():
    formulation = model_of(generate_tamping(JOBS, 3, seed=1)).formulate()
    annealer = Annealer(formulation, np.random.default_rng(0), Settings())
    annealer.run(200, [], 1.0, lambda: False)
    current, state = annealer._current, annealer._state
    nights = [
        list(night)
        for route in routes_of(current)
        for _, night in groupby(route, lambda job: current.clocks[0, job, TIME] // 1440)
    ]
    outcomes = set()
    for trial_number in range(600):
        trial = current._make(part.copy() for part in current)
        state.is_touched[:], state.counters[TOUCHED] = False, 0
        exchange(annealer.data, current, trial, state, 1 + trial_number % JOBS)
        routes = routes_of(trial)
        assert sorted(job for route in routes for job in route) == list(range(1, JOBS + 1))
        for slot, (route, before) in enumerate(zip(routes, routes_of(current), strict=True)):
            assert route == before or state.is_touched[slot]
            assert trial.routes[slot, len(route) + 1] == trial.routes[slot, 0]
            assert (trial.slot_of[route] == slot).all()
        links = {frozenset(pair) for route in routes for pair in pairwise(route)}
        assert all(frozenset(pair) in links for night in nights for pair in pairwise(night))
        outcomes.add(str(routes))
    assert len(outcomes) > 100
