"""Single cooling runs: sets the kernel up, and drives it in short chunks."""

from collections.abc import Callable, Sequence

import numpy as np

from bpc.engine.formulation import Formulation, Tour
from bpc.engine.heuristic.annealing import run_chunk
from bpc.engine.heuristic.data import ID, lay_out
from bpc.engine.heuristic.numbering import Numbering
from bpc.engine.heuristic.records import OF_RUN, new_records, tours_of
from bpc.engine.heuristic.roster import empty_roster
from bpc.engine.heuristic.scales import first_weights, has_dominant_fixed_cost, visit_cost
from bpc.engine.heuristic.state import (
    ANY_FLEET,
    ITERATION,
    MISSING,
    OPENER,
    REACH,
    REMOVED,
    STRANDED,
    TOUCHED,
    WORK,
    Settings,
    new_state,
)
from bpc.engine.heuristic.walking import new_walk
from pricing.linking import raise_faults

BATCH = 16  # Items inserted between two chances to stop, where each takes a walk along routes.
CHUNK_WORK = 15_000_000
NANOSECONDS = 1.3  # For each step that the kernels count.
STRICT = 1e6  # Multiplies the weights while a first roster is built, to make it feasible if easy.
SQUEEZE_BATCH = 100  # Iterations between two looks at whether a route has been saved.
SQUEEZE_HEAT = 0.3
RETRY_SHARE = 0.2  # Of its iterations, that a run from given routes spends on a new fewest.


class Annealer:
    """Runs the annealing kernel on one formulation. Penalty weights carry over between runs."""

    def __init__(
        self, formulation: Formulation, generator: np.random.Generator, settings: Settings
    ) -> None:
        self._numbering = Numbering(formulation)
        self.data = lay_out(formulation, self._numbering)
        # The formulation keeps alive what the walk's table of functions points to.
        self._formulation, self._walk = formulation, new_walk(formulation, self.data)
        self.settings = _fitted(settings, formulation, walked=self._walk is not None)
        self.records = new_records(self.data, generator)
        self._state = new_state(self.data, int(generator.integers(2**63)))
        self._state.weights[:] = self._state.base_weights[:] = first_weights(self.data)
        self._generator = generator
        # A step takes longer once the matrices outgrow the processor's caches.
        self._chunk_work = CHUNK_WORK // (1 + self.data.items // 250)
        self._minima = [max(fleet.minimum, 0) for fleet in formulation.fleets]
        self._slots = [
            np.flatnonzero(self.data.slots[:, ID] == f).tolist() for f in range(len(self._minima))
        ]
        self._scale = 0.0  # A typical cost of one visit; known once a roster has been built.
        self._squeezes = has_dominant_fixed_cost(self.data)
        self._fewest = len(self.data.slots)  # Routes, in any run so far.

    @property
    def work(self) -> int:
        """The work done so far, in about nanoseconds."""
        return int(NANOSECONDS * self._state.counters[WORK])

    def run(
        self, iterations: int, start: Sequence[Tour], heat: float, should_stop: Callable[[], bool]
    ) -> None:
        """Cool once."""
        data, records, weights = self.data, self.records, self._state.weights
        fleets = zip(self._minima, self._slots, strict=True)
        if any(minimum > len(slots) for minimum, slots in fleets):
            return
        if sum(self._minima) > data.items or not len(data.slots):
            return

        records.best_costs[OF_RUN], self._state.absences[:] = np.inf, 0
        strictness = 1.0 if self._scale else STRICT
        weights *= strictness
        self._load(start, len(data.slots))
        if self.settings.regroup_rate and self._scale and not start:
            # Left to itself, insertion would always open the vehicles that cost least.
            openers = [ANY_FLEET, *(f for f, slots in enumerate(self._slots) if slots)]
            self._state.counters[OPENER] = self._generator.choice(openers)
        going = self._build(should_stop)
        weights /= strictness
        self._scale = self._scale or self._visit_cost()
        if going and self._squeezes and iterations:
            going = self._squeeze(iterations, RETRY_SHARE if start else 1.0, should_stop)
        if going:
            self._cool(iterations, heat, should_stop)
        if records.best_costs[OF_RUN] == np.inf:
            # A run that never became feasible must not leave the next one frozen.
            np.minimum(weights, 1e3 * self._state.base_weights, out=weights)
        elif iterations and self._walk is not None:
            # A greedy roster can be so late that it says little of what a visit costs.
            self._scale = self._visit_cost()

    def best_of_run(self) -> list[Tour] | None:
        """The best feasible roster of the present or last run."""
        if self.records.best_costs[OF_RUN] == np.inf:
            return None
        return tours_of(self.data, self.records.best_routes, self.records.best_lengths)

    def _phases(self, iterations: int, heat: float) -> list[tuple[float, float, int]]:
        """The first and last temperature and the last iteration of the cooling and the quench."""
        settings = self.settings
        # Every part of a roster must be at its best at once, so a large one needs more cold.
        coldness = min(settings.reference_size / self.data.items, 1.0)
        first = heat * settings.first_temperature * self._scale
        last = min(first, coldness * settings.last_temperature * self._scale)
        cooled = int((1 - settings.quench_share) * iterations)
        return [(first, last, cooled), (last, last / 10, iterations)]

    def _load(self, start: Sequence[Tour], slots: int) -> None:
        """Begin new rosters, with as much of `start` as the fleets allow; the rest must wait.

        Until the next call, the kernel may use only the first `slots` slots.
        """
        self._current, self._trial = empty_roster(self.data), empty_roster(self.data)
        self._state = self._state._replace(touched=np.zeros(slots, dtype=np.uint32))
        state, trial, items = self._state, self._trial, self.data.items
        state.is_touched[:] = False
        routes, lengths, slot_of = trial.routes, trial.lengths, trial.slot_of
        waiting = set(range(1, items + 1))
        driving = [0] * len(self._minima)
        missing = sum(self._minima)
        reach = 0
        for fleet, visits in start:
            if driving[fleet] == len(self._slots[fleet]):
                continue
            still_missing = missing - (driving[fleet] < self._minima[fleet])
            kept, fresh = [], set[int]()
            for vertex in self._numbering.common[fleet][list(visits)].tolist():
                item = int(self.data.item[vertex])
                # Leave an item for each vehicle that has yet to drive.
                spare = len(waiting) - len(fresh) - still_missing
                if item in waiting and item not in fresh and spare > 0:
                    fresh.add(item)
                    kept.append(vertex)
                elif item == 0 and len(kept) - len(fresh) < 2 * items:
                    kept.append(vertex)
            if fresh:
                slot = self._slots[fleet][driving[fleet]]
                routes[slot, 1 : len(kept) + 2] = [*kept, routes[slot, 0]]
                lengths[slot], slot_of[list(fresh)] = len(kept), slot
                waiting -= fresh
                driving[fleet] += 1
                missing, reach = still_missing, max(reach, slot + 1)
        state.touched[:reach], state.is_touched[:reach] = np.arange(reach), True
        state.removed[: len(waiting)] = sorted(waiting)
        state.counters[[ITERATION, TOUCHED, REMOVED, OPENER]] = 0, reach, len(waiting), ANY_FLEET
        state.counters[[MISSING, STRANDED]] = 0
        state.counters[REACH] = min(reach + len(driving), slots)
        state.counters[WORK] += 300_000 + 3000 * items  # A run's share of Python.
        state.respected[:] = 0
        if self._walk is not None:
            self._walk.latest[:, 1] = np.inf  # The last run's routes are gone.

    def _build(self, should_stop: Callable[[], bool]) -> bool:
        """Insert the items that wait. Return False if told to stop."""
        if self._walk is None:
            self._advance(0.0, 1.0, 0)
            return True
        counters, removed = self._state.counters, self._state.removed
        waiting = self._generator.permutation(removed[: counters[REMOVED]])
        waiting = waiting[self.data.leads[waiting]]
        keys = self._generator.choice(self.data.orders)
        waiting = waiting[np.argsort(keys[waiting], kind="stable")]
        next_poll = counters[WORK] + self._chunk_work
        for batch in np.array_split(waiting, len(waiting) // BATCH + 1):
            if counters[WORK] > next_poll:
                if should_stop():
                    return False
                next_poll = counters[WORK] + self._chunk_work
            removed[: len(batch)] = batch
            counters[[ITERATION, REMOVED]] = 0, len(batch)
            self._advance(0.0, 1.0, 0)
        return True

    def _cool(self, iterations: int, heat: float, should_stop: Callable[[], bool]) -> None:
        counters = self._state.counters
        for first, last, end in self._phases(iterations, heat):
            begin = int(counters[ITERATION])
            cooling = (last / first) ** (1 / max(end - begin, 1)) if first > 0 else 1.0
            while counters[ITERATION] <= end:
                self._advance(first * cooling ** (int(counters[ITERATION]) - begin), cooling, end)
                if should_stop():
                    return

    def _squeeze(self, iterations: int, retry: float, should_stop: Callable[[], bool]) -> bool:
        """Take away one vehicle after another, for as long as the others can do its work.

        Cooling would not: a route saves its fixed cost only when its last item leaves.
        Return False if told to stop.
        """
        counters, weights = self._state.counters, self._state.weights
        tours = self.best_of_run()
        if tours is None:
            return True
        temperature = SQUEEZE_HEAT * self.settings.first_temperature * self._scale
        usual_weights = weights.copy()
        while len(tours) > max(self._minima[0], 1) and iterations > 0:
            limit = int(iterations * (retry if len(tours) <= self._fewest else 1))
            cost = self.records.best_costs[OF_RUN]
            self._load(sorted(tours, key=lambda tour: len(tour.visits))[1:], len(tours) - 1)
            going = self._build(should_stop)
            while going and self.records.best_costs[OF_RUN] == cost and counters[ITERATION] < limit:
                self._advance(temperature, 1.0, int(counters[ITERATION]) + SQUEEZE_BATCH)
                going = not should_stop()
            weights[:] = usual_weights
            if not going:
                return False
            if self.records.best_costs[OF_RUN] == cost:
                break
            iterations -= int(counters[ITERATION])
            tours = self.best_of_run() or tours
        self._fewest = min(self._fewest, len(tours))
        self._load(tours, len(self.data.slots))
        return self._build(should_stop)

    def _advance(self, temperature: float, cooling: float, last_iteration: int) -> None:
        """Call the kernel once."""
        state = self._state
        run_chunk(
            self._walk,
            *(self.data, self._current, self._trial, state, self.records, self.settings),
            *(sum(self._minima), temperature, cooling, last_iteration),
            int(state.counters[WORK]) + self._chunk_work,
        )
        if self._walk is not None:
            raise_faults(self._walk.table)

    def _visit_cost(self) -> float:
        with_ends = not (self._squeezes or self.settings.regroup_rate)
        return visit_cost(self.data, self._current, with_ends)


def _fitted(settings: Settings, formulation: Formulation, walked: bool) -> Settings:
    """Adapt the settings to the kind of a formulation."""
    fleets = formulation.fleets
    if len(fleets) == 1 or all(fleet.minimum == fleet.maximum for fleet in fleets):
        settings = settings._replace(regroup_rate=0.0)
    else:
        # Regrouping stirs a roster enough.
        settings = settings._replace(first_temperature=settings.first_temperature / 3)
    if any(fleet.network.latency is not None for fleet in fleets):
        # All routes want to be equally long, so full vehicles trade items only by overloading.
        settings = settings._replace(feasible_share=settings.feasible_share / 2)
    if not walked and all(fleet.network.shifts is not None for fleet in fleets):
        # Jobs change days in large steps, so that less cold is needed, and any ruin may pay.
        settings = settings._replace(
            night_rate=0.45,
            reconnect_rate=0.25,
            mean_removed=8.0,
            payback=0.0,
            first_temperature=settings.first_temperature * 4 / 3,
            last_temperature=0.2,
        )
    return settings
