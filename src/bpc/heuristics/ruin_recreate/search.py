"""The public face of the search: cooling runs, and a strategy that combines them."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from bpc.formulations.formulation import Formulation, Tour
from bpc.heuristics.ruin_recreate.annealer import Annealer
from bpc.heuristics.ruin_recreate.evaluation import solution_cost
from bpc.heuristics.ruin_recreate.records import pooled_tours
from bpc.heuristics.ruin_recreate.state import Settings

ELITE_TOURS = 3000


def _never() -> bool:
    return False


class RuinRecreate:
    """Ruin and recreate under simulated annealing."""

    def __init__(self, formulation: Formulation, seed: int = 0) -> None:
        self.best: list[Tour] | None = None
        self.best_cost = math.inf
        self._formulation = formulation
        self._generator = np.random.default_rng(seed % 2**64)
        self._annealer = Annealer(formulation, self._generator, Settings())

    @property
    def work(self) -> int:
        """A repeatable measure of the work done, in about nanoseconds."""
        return self._annealer.work

    def anneal(
        self,
        iterations: int,
        start: Sequence[Tour] | None = None,
        heat: float = 1.0,
        should_stop: Callable[[], bool] = _never,
    ) -> None:
        """Make one cooling run."""
        tours, feasible = self._annealer.run(int(iterations), start or [], heat, should_stop)
        if feasible:
            self.offer(tours)

    def improve(self, effort: int, should_stop: Callable[[], bool] = _never) -> None:
        """Spend about `effort` more iterations."""
        self.anneal(effort, should_stop=should_stop)

    def offer(self, tours: Sequence[Tour]) -> None:
        """Take in a solution found elsewhere. One that is not feasible is ignored."""
        cost = solution_cost(self._formulation, tours)
        if cost < self.best_cost:
            self.best, self.best_cost = list(tours), cost

    def elite_tours(self) -> list[Tour]:
        """Distinct feasible routes of good solutions, those of the best first."""
        pooled = pooled_tours(self._annealer.records, ELITE_TOURS)
        return list(dict.fromkeys([*(self.best or []), *pooled]))
