"""A heuristic that, unlike the search's own, knows that the trips must fit the vehicles."""

import math
import time
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bpc.problems.multi_trip.annealing.state import Data, new_tours, trips_of
from bpc.problems.multi_trip.roster import PlanOf, Roster, Trip
from bpc.problems.routing.model.draft import Draft

if TYPE_CHECKING:
    from bpc.framework import State

FIRST_RUN, LONGEST_RUN = 300, 3000  # iterations for each customer
FAIR_TRIAL = 3  # runs
GROWTH = 1.2  # of the length, from run to run
HOT, WARM, COLD = 0.5, 0.15, 0.01  # temperatures, in mean costs of an arc to a near neighbour
BATCH = 100  # iterations between two changes of temperature and penalties
FEASIBLE_SHARE = 0.3
FIRST_PENALTY, PENALTY_STEP, PENALTY_RANGE = 10.0, 1.1, (0.02, 1e4)
ALONE_RUNS = 10  # without a time limit; with one, the search's own heuristic gets half of it
NEIGHBOURS = 60
VISIT_WORK = 130  # for each iteration and customer


class TripAnnealer:
    """Cools in turn from scratch, from the cheapest trips that do not fit, and from the best.

    Overload and overtime are allowed, at prices that adapt until each is avoided part of the time.
    """

    def __init__(self, draft: Draft, roster: Roster, plan_of: PlanOf) -> None:
        self._draft, self._roster, self._plan_of = draft, roster, plan_of
        self._customers = customers = draft.size - 1
        # Small problems are solved well with less, and large ones must cool in time.
        self._length = FIRST_RUN * min(customers / 50, 1, 200 / max(customers, 1))
        self._work = self._runs = 0
        self._dearest = float(draft.cost.max(initial=0, where=np.isfinite(draft.cost)))

    def improve(self, state: "State") -> None:
        """Run for half of the heuristics' share, or all of it while there is no solution."""
        share, seconds = state.parameters.heuristic_share, state.parameters.time_limit
        if not self._customers:
            return
        if not state.alone:
            while share and self._work <= share * state.work / (2 if state.best else 1):
                self._cool(state)
            # How far the best is above a misfit decides on the formulation, so it must be good.
            while share and self._runs < FAIR_TRIAL and self._roster.misfit_cost < state.best_cost:
                self._cool(state)
        elif seconds is None:
            for _ in range(ALONE_RUNS):
                self._cool(state)
        else:
            self._cool(state)  # it may have to compile, so it does not count
            end = time.perf_counter() + seconds / 2
            while time.perf_counter() < end or not state.best:
                self._cool(state)

    def _cool(self, state: "State") -> None:
        """Make one run, and offer each solution that is better than the best."""
        from bpc.problems.multi_trip.annealing.kernel import anneal

        data, customers = self._data, self._customers
        near = np.arange(1, customers + 1)[:, None], data.neighbours[1:, 1:6]
        ceiling = min(state.best_cost, self._dearest)
        scale = _typical(*(costs[costs <= ceiling] for costs in (data.cost[near], data.cost)))
        prices = scale / np.array([_typical(data.demand), _typical(data.time[near], data.time)])
        start, vehicles = self._next_start(state), self._roster.vehicles
        current = new_tours(customers, vehicles, start, self._roster.best_effort(start))
        trial, best = new_tours(customers, vehicles), new_tours(customers, vehicles)
        random = state.random.integers(1, 2**63, 1, np.uint64)
        waiting, factors = (
            np.zeros(customers, np.int64),
            np.full(2, 1.0 if start else FIRST_PENALTY),
        )
        batches = math.ceil(self._length * customers / BATCH)
        self._length = min(GROWTH * self._length, LONGEST_RUN)
        self._work += batches * BATCH * (customers + 20) * VISIT_WORK
        for heat in scale * np.geomspace(WARM if start else HOT, COLD, batches):
            # Sums in another order may make the best solution itself seem cheaper.
            known = state.best_cost * (1 - 1e-12)
            cost, *feasible = anneal(
                data, current, trial, best, known, factors * prices, heat, BATCH, random, waiting
            )
            if cost < known:
                state.offer(self._plan_of(*trips_of(best)))
            too_rare = np.array(feasible) < FEASIBLE_SHARE * BATCH
            factors *= np.where(too_rare, PENALTY_STEP, 1 / PENALTY_STEP)
            factors = factors.clip(*PENALTY_RANGE)
            state.poll()

    def _next_start(self, state: "State") -> list[Trip]:
        self._runs += 1
        if self._runs % 3 == 2 and self._roster.misfit_cost < state.best_cost:
            return self._roster.misfit
        if self._runs % 3 == 0 and state.best:
            return [tour.visits for tour in state.best.tours if tour.visits]
        return []

    @cached_property
    def _data(self) -> Data:
        draft, roster = self._draft, self._roster
        cost = np.nan_to_num(draft.cost, posinf=4 * draft.size * self._dearest or 1)
        legs = roster.travel + roster.service
        np.fill_diagonal(cost, 0)
        np.fill_diagonal(legs, 0)
        apart = (cost + cost.T)[:, 1:]
        np.fill_diagonal(apart[1:], -np.inf)
        neighbours = np.argsort(apart, axis=1, kind="stable")[:, :NEIGHBOURS] + 1
        demand = draft.goods(0)[0]
        return Data(cost, legs, demand, draft.capacities[0], roster.limit, neighbours)


def _typical(*choices: np.ndarray) -> float:
    """Return the mean of the first array that is not all zero, or else 1."""
    return next((float(values.mean()) for values in choices if values.any()), 1.0)
