"""Single cooling runs: sets the kernel up, and drives it in short chunks."""

from collections.abc import Callable, Sequence

import numpy as np

from bpc.formulations.formulation import Formulation, Tour
from bpc.heuristics.ruin_recreate.annealing import run_chunk
from bpc.heuristics.ruin_recreate.data import (
    CONSUMPTION,
    COST,
    COST_PER_DAY,
    DEMAND,
    ID,
    lay_out,
)
from bpc.heuristics.ruin_recreate.plan import empty_plan
from bpc.heuristics.ruin_recreate.records import OF_RUN, new_records, tours_of
from bpc.heuristics.ruin_recreate.state import (
    ITERATION,
    REACH,
    REMOVED,
    TOUCHED,
    WORK,
    Settings,
    new_state,
)

CHUNK_WORK = 20_000_000
STRICT = 1e6  # Multiplies the weights while a first plan is built, to make it feasible if easy.


class Annealer:
    """Runs the annealing kernel on one formulation. Penalty weights carry over between runs."""

    def __init__(
        self, formulation: Formulation, generator: np.random.Generator, settings: Settings
    ) -> None:
        self.settings = settings
        self.data = lay_out(formulation)
        self.records = new_records(self.data, generator)
        self._state = new_state(self.data, int(generator.integers(2**63)))
        self._minima = [max(fleet.minimum, 0) for fleet in formulation.fleets]
        self._slots = [
            np.flatnonzero(self.data.slots[:, ID] == f).tolist() for f in range(len(self._minima))
        ]
        self._scale = 0.0  # A typical cost of one visit; known once a plan has been built.
        self._set_weights()

    @property
    def work(self) -> int:
        """The work done so far, in about nanoseconds."""
        return int(self._state.counters[WORK])

    def run(
        self, iterations: int, start: Sequence[Tour], heat: float, should_stop: Callable[[], bool]
    ) -> tuple[list[Tour], bool]:
        """Cool once. Return the run's best feasible plan and True, or else its last and False."""
        data, state, records, settings = self.data, self._state, self.records, self.settings
        fleets = zip(self._minima, self._slots, strict=True)
        if any(minimum > len(slots) for minimum, slots in fleets):
            return [], False
        if sum(self._minima) > data.customers or not len(data.slots):
            return [], False

        current, trial = empty_plan(data), empty_plan(data)
        self._load(start, trial.routes, trial.lengths, trial.slot_of)
        records.best_costs[OF_RUN] = np.inf
        records.best_lengths[:] = 0

        def advance(temperature: float, cooling: float, last_iteration: int) -> None:
            limits = (temperature, cooling, last_iteration, self.work + CHUNK_WORK)
            run_chunk(data, current, trial, state, records, settings, sum(self._minima), *limits)

        strictness = 1.0 if self._scale else STRICT
        state.weights[:] *= strictness
        advance(0.0, 1.0, 0)
        state.weights[:] /= strictness
        self._scale = self._scale or self._visit_cost(current.routes, current.lengths)

        first = heat * settings.first_temperature * self._scale
        last = min(first, settings.last_temperature * self._scale)
        cooling = (last / first) ** (1 / max(iterations, 1)) if first > 0 else 1.0
        while state.counters[ITERATION] <= iterations:
            advance(first * cooling ** int(state.counters[ITERATION]), cooling, iterations)
            if should_stop():
                break
        if records.best_costs[OF_RUN] < np.inf:
            return tours_of(data, records.best_routes, records.best_lengths), True
        return tours_of(data, current.routes, current.lengths), False

    def _load(
        self, start: Sequence[Tour], routes: np.ndarray, lengths: np.ndarray, slot_of: np.ndarray
    ) -> None:
        """Fill the trial plan with as much of `start` as the fleets allow; the rest must wait."""
        state, customers = self._state, self.data.customers
        waiting = set(range(1, customers + 1))
        driving = [0] * len(self._minima)
        missing = sum(self._minima)
        reach = 0
        for fleet, visits in start:
            if driving[fleet] == len(self._slots[fleet]):
                continue
            still_missing = missing - (driving[fleet] < self._minima[fleet])
            # Leave a customer for each vehicle that has yet to drive.
            kept = [v for v in dict.fromkeys(visits) if v in waiting][
                : len(waiting) - still_missing
            ]
            if kept:
                slot = self._slots[fleet][driving[fleet]]
                routes[slot, 1 : len(kept) + 2] = [*kept, routes[slot, 0]]
                lengths[slot], slot_of[kept] = len(kept), slot
                waiting.difference_update(kept)
                driving[fleet] += 1
                missing, reach = still_missing, max(reach, slot + 1)
        state.touched[:reach], state.is_touched[:reach] = np.arange(reach), True
        state.removed[: len(waiting)] = sorted(waiting)
        state.counters[[ITERATION, TOUCHED, REMOVED]] = 0, reach, len(waiting)
        state.counters[REACH] = min(reach + len(driving), len(lengths))
        state.counters[WORK] += 150_000 + 1500 * customers  # A run's share of Python.
        state.respected[:] = 0
        # A run that never became feasible must not leave the next one frozen.
        np.minimum(state.weights, 1e3 * state.base_weights, out=state.weights)

    def _set_weights(self) -> None:
        """Start by pricing a typical arc's consumption like a typical arc."""
        data = self.data
        cost = _typical(data.arcs[:, COST], data.forbidden) + _typical(self._costs_per_day())
        for r in range(len(self._state.weights)):
            used = (
                data.arcs[:, CONSUMPTION + r] if r < data.clocks else data.windows[:, r, :, DEMAND]
            )
            self._state.base_weights[r] = (cost or 1.0) / (_typical(used) or 1.0)
        self._state.weights[:] = self._state.base_weights

    def _visit_cost(self, routes: np.ndarray, lengths: np.ndarray) -> float:
        """The mean cost of a plan's arcs, plus that of putting a visit off by a day."""
        data = self.data
        costs = [
            data.arcs[data.slots[slot, 1], COST, routes[slot, : n + 1], routes[slot, 1 : n + 2]]
            for slot, n in enumerate(lengths)
            if n
        ]
        travel = _typical(np.concatenate(costs), data.forbidden)
        travel = travel or _typical(data.arcs[:, COST], data.forbidden)
        return float(travel + self._costs_per_day().mean()) or 1.0

    def _costs_per_day(self) -> np.ndarray:
        return self.data.shifts[:, 1 : self.data.customers + 1, COST_PER_DAY]


def _typical(values: np.ndarray, ceiling: float = np.inf) -> float:
    """The mean size of the non-zero values under a ceiling; 0 if there are none."""
    sizes = np.abs(values[(values != 0) & (values < ceiling)])
    return float(sizes.mean()) if sizes.size else 0.0
