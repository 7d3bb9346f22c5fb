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
    PROFILE,
    lay_out,
)
from bpc.heuristics.ruin_recreate.plan import Plan, empty_plan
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
from pricing.network import Floats

CHUNK_WORK = 15_000_000
NANOSECONDS = 1.3  # For each step that the kernels count.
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
        return int(NANOSECONDS * self._state.counters[WORK])

    def run(
        self, iterations: int, start: Sequence[Tour], heat: float, should_stop: Callable[[], bool]
    ) -> list[Tour] | None:
        """Cool once. Return the run's best feasible plan, if it saw one."""
        data, state, records, settings = self.data, self._state, self.records, self.settings
        fleets = zip(self._minima, self._slots, strict=True)
        if any(minimum > len(slots) for minimum, slots in fleets):
            return None
        if sum(self._minima) > data.customers or not len(data.slots):
            return None

        current, trial = empty_plan(data), empty_plan(data)
        self._load(start, trial)
        records.best_costs[OF_RUN] = np.inf
        records.best_lengths[:] = 0

        def advance(temperature: float, cooling: float, last_iteration: int) -> None:
            limits = (temperature, cooling, last_iteration, int(state.counters[WORK]) + CHUNK_WORK)
            run_chunk(data, current, trial, state, records, settings, sum(self._minima), *limits)

        strictness = 1.0 if self._scale else STRICT
        state.weights[:] *= strictness
        advance(0.0, 1.0, 0)
        state.weights[:] /= strictness
        self._scale = self._scale or self._visit_cost(current)

        for first, last, end in self._phases(iterations, heat):
            begin = int(state.counters[ITERATION])
            cooling = (last / first) ** (1 / max(end - begin, 1)) if first > 0 else 1.0
            stopped = False
            while state.counters[ITERATION] <= end and not stopped:
                advance(first * cooling ** (int(state.counters[ITERATION]) - begin), cooling, end)
                stopped = should_stop()
            if stopped:
                break
        if records.best_costs[OF_RUN] == np.inf:
            # A run that never became feasible must not leave the next one frozen.
            np.minimum(state.weights, 1e3 * state.base_weights, out=state.weights)
        return self.best_of_run()

    def best_of_run(self) -> list[Tour] | None:
        """The best feasible plan of the present or last run."""
        if self.records.best_costs[OF_RUN] == np.inf:
            return None
        return tours_of(self.data, self.records.best_routes, self.records.best_lengths)

    def _phases(self, iterations: int, heat: float) -> list[tuple[float, float, int]]:
        """The first and last temperature and the last iteration of the cooling and the quench."""
        settings = self.settings
        # Every part of a plan must be at its best at once, so a large one needs more cold.
        coldness = min(settings.reference_size / self.data.customers, 1.0)
        first = heat * settings.first_temperature * self._scale
        last = min(first, coldness * settings.last_temperature * self._scale)
        cooled = int((1 - settings.quench_share) * iterations)
        return [(first, last, cooled), (last, last / 10, iterations)]

    def _load(self, start: Sequence[Tour], trial: Plan) -> None:
        """Fill the trial plan with as much of `start` as the fleets allow; the rest must wait."""
        state, customers = self._state, self.data.customers
        routes, lengths, slot_of = trial.routes, trial.lengths, trial.slot_of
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
        state.counters[WORK] += 300_000 + 3000 * customers  # A run's share of Python.
        state.respected[:] = 0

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

    def _visit_cost(self, plan: Plan) -> float:
        """The mean cost of a plan's arcs, plus that of putting a visit off by a day."""
        data, routes = self.data, plan.routes
        costs = [
            data.arcs[
                data.slots[slot, PROFILE], COST, routes[slot, : n + 1], routes[slot, 1 : n + 2]
            ]
            for slot, n in enumerate(plan.lengths)
            if n
        ]
        travel = _typical(np.concatenate(costs), data.forbidden)
        travel = travel or _typical(data.arcs[:, COST], data.forbidden)
        return float(travel + self._costs_per_day().mean()) or 1.0

    def _costs_per_day(self) -> Floats:
        return self.data.shifts[:, 1 : self.data.customers + 1, COST_PER_DAY]


def _typical(values: Floats, ceiling: float = np.inf) -> float:
    """The mean size of the non-zero values under a ceiling; 0 if there are none."""
    sizes = np.abs(values[(values != 0) & (values < ceiling)])
    return float(sizes.mean()) if sizes.size else 0.0
