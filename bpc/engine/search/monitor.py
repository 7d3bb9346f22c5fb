"""Watches a search: enforces its limits, and reports its progress."""

import math
from collections.abc import Callable

from bpc.engine.search.clock import Clock, Stop
from bpc.engine.search.incumbent import Incumbent
from bpc.engine.search.memory import Memory
from bpc.engine.search.tree import Tree
from bpc.parameters import Parameters
from bpc.result import Progress, finite
from pricing.budget import Budget

TICK_SECONDS = 0.1
# Several stores of labels are alive at once, and one that grows is copied.
STORES = 3
OUT_OF_SCALE = "out of scale"  # why a search stops that is to begin again

# Returning True asks the search to stop.
Callback = Callable[[Progress], object]


class Monitor:
    """Its `budget` polls it from wherever the search spends time."""

    def __init__(
        self,
        parameters: Parameters,
        incumbent: Incumbent,
        tree: Tree,
        clock: Clock,
        callback: Callback | None,
    ) -> None:
        self._gap, self._incumbent, self._tree, self._clock = parameters.gap, incumbent, tree, clock
        self._callback, self._memory = callback, Memory(parameters.memory_limit)
        self._ticked_at, self._reported = -math.inf, incumbent.best
        self._stores = STORES * parameters.threads
        self._stop: str | None = None
        self.budget = Budget(self._poll)
        self.phase = "heuristic"
        self.restart_below = 0.0  # a cost so small that the search's numbers no longer suit it
        self.history: list[tuple[float, float | None, float | None]] = []
        incumbent.on_better = lambda: self._report("solution")
        tree.on_node = lambda: self._report("node")

    def stop(self, cause: str) -> None:
        """Make the next poll, on any thread, end the search."""
        self._stop = self._stop or cause

    def _poll(self) -> None:
        clock = self._clock
        if clock.seconds_left() <= 0:
            self.stop("time_limit")
        elif clock.on_own_thread and clock.seconds >= self._ticked_at + TICK_SECONDS:
            self._ticked_at = clock.seconds
            self._report("tick")
            self.budget.byte_limit = max(self._memory.bytes_left(), 0) / self._stores
            if self.budget.byte_limit == 0 and self._incumbent.best is not None:
                self.stop("memory_limit")
        if self._stop is not None:
            raise Stop(self._stop)
        if abs(self._incumbent.cost) < self.restart_below and clock.on_own_thread:
            raise Stop(OUT_OF_SCALE)

    def catch_up(self) -> None:
        """Report a solution that another thread has found."""
        if self._incumbent.best is not self._reported:
            self._report("solution")

    def _report(self, event: str) -> None:
        """Tell the callback, which is called on the search's own thread alone."""
        if self._clock.on_own_thread:
            bound = self._tree.bound
            with self._incumbent.lock:
                self._tell(
                    "solution" if self._incumbent.best is not self._reported else event, bound
                )

    def _tell(self, event: str, bound: float) -> None:
        tree, best = self._tree, self._incumbent.best
        cost, self._reported = None if best is None else best[0], best
        bound = min(bound, self._incumbent.cost)
        state = Progress(
            self._clock.seconds,
            cost,
            finite(bound),
            tree.nodes,
            tree.open_nodes,
            self.phase,
            event,
        )
        if not self.history or self.history[-1][1:] != (cost, state.lower_bound):
            self.history.append((state.seconds, cost, state.lower_bound))
        if self._callback is not None and self._callback(state) is True:
            self.stop("interrupt")
        if state.gap is not None and 0 < state.gap <= self._gap:
            self.stop("gap")
