"""A problem's own annealer, in the place of the built-in one."""

import itertools
import math
from collections.abc import Sequence

from bpc.engine.formulation import Tour
from bpc.engine.plugins import Annealer
from bpc.engine.search.context import Context
from bpc.engine.search.state import State
from master.master import Solution

ALONE_RUNS = 8  # without a time limit


class OwnRuns:
    """Has the methods of `AnnealingRuns`, each of which lets the plug-in make a run."""

    def __init__(self, context: Context, annealer: Annealer) -> None:
        self._context, self._annealer, self.work = context, annealer, 0

    def breed(self) -> None:
        with self._context.clock.charge("heuristics"):
            self.work += self._annealer.anneal(State(self._context, -math.inf))

    def begin(self) -> float:
        self.breed()
        return 1.0

    def mend(self, draft: Sequence[Tour]) -> None:
        self.breed()

    def guide(self, solution: Solution) -> None:
        self.breed()

    def run_alone(self) -> None:
        endless = self._context.parameters.time_limit is not None
        for _ in itertools.count() if endless else range(ALONE_RUNS):
            self.breed()
            self._context.budget.poll()

    def collect(self, complete: bool = True) -> None:
        """The plug-in offers its solutions itself."""

    def elite_tours(self) -> list[Tour]:
        return list(self._context.incumbent.tours)
