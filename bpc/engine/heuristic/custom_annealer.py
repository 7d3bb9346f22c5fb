"""Cooling runs on networks with custom resources. Their kernel is compiled only when needed."""

from collections.abc import Callable, Sequence

import numpy as np

from bpc.engine.formulation import Formulation, Tour
from bpc.engine.heuristic.annealer import Annealer
from bpc.engine.heuristic.custom_annealing import run_custom_chunk
from bpc.engine.heuristic.custom_states import new_custom
from bpc.engine.heuristic.state import ITERATION, REMOVED, WORK, Settings
from pricing.linking import raise_faults

BATCH = 16  # Customers inserted between two chances to stop; on a long route each takes long.


class CustomAnnealer(Annealer):
    """Runs the kernel that follows routes arc by arc."""

    def __init__(
        self, formulation: Formulation, generator: np.random.Generator, settings: Settings
    ) -> None:
        super().__init__(formulation, generator, settings)
        self._formulation = formulation  # Keeps alive what the table of functions points to.
        self._custom = new_custom(formulation, self.data)
        self._kernel = self._run_chunk

    def run(
        self, iterations: int, start: Sequence[Tour], heat: float, should_stop: Callable[[], bool]
    ) -> list[Tour] | None:
        """Cool once. Return the run's best feasible roster, if it saw one."""
        self._custom.absences[:] = 0
        tours = super().run(iterations, start, heat, should_stop)
        if tours is not None and iterations:
            # A greedy roster can be so late that it says little of what a visit costs.
            self._scale = self._visit_cost()
        return tours

    def _run_chunk(self, *arguments: object) -> None:
        run_custom_chunk(self._custom, *arguments)  # type: ignore[arg-type]
        raise_faults(self._custom.table)

    def _build(self, should_stop: Callable[[], bool]) -> bool:
        counters, removed = self._state.counters, self._state.removed
        waiting = self._generator.permutation(removed[: counters[REMOVED]])
        waiting = waiting[self._custom.leads[waiting] == 1]
        keys = self._generator.choice(self.data.orders)
        waiting = waiting[np.argsort(keys[waiting], kind="stable")]
        next_poll = counters[WORK] + self._chunk_work
        for begin in range(0, max(len(waiting), 1), BATCH):
            if counters[WORK] > next_poll:
                if should_stop():
                    return False
                next_poll = counters[WORK] + self._chunk_work
            batch = waiting[begin : begin + BATCH]
            removed[: len(batch)] = batch
            counters[[ITERATION, REMOVED]] = 0, len(batch)
            self._advance(0.0, 1.0, 0)
        return True
