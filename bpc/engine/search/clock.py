"""Wall time, without compiling: the deadline, and where the time went."""

import math
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from pricing.kernel_cache.events import COMPILING_OR_LOADING, listening


class Stop(Exception):
    """Ends the search early. The argument is the result's `stopped_by`."""


class Clock:
    """Stands still while numba compiles or loads a kernel for the thread that made it."""

    def __init__(self, time_limit: float | None) -> None:
        self.limit = math.inf if time_limit is None else time_limit
        self.spent: defaultdict[str, float] = defaultdict(float)
        self._thread = threading.get_ident()
        self._start = time.perf_counter()
        self._compiling_since: list[float] = []
        self._part, self._part_since = "other", 0.0
        self._locked = False

    @property
    def seconds(self) -> float:
        """The time since the start."""
        return time.perf_counter() - self._start

    def seconds_left(self) -> float:
        """Return the time until the deadline."""
        return self.limit - self.seconds

    @property
    def on_own_thread(self) -> bool:
        """Whether the caller is the thread that runs the search."""
        return threading.get_ident() == self._thread

    @contextmanager
    def running(self) -> Iterator[None]:
        """Watch the compiler while the search runs."""
        with listening(COMPILING_OR_LOADING, self._pause, self._resume), self.charge("other"):
            yield

    @contextmanager
    def charge(self, part: str, whole: bool = False) -> Iterator[None]:
        """Count time towards a part of the solver; if `whole`, also that of the parts it calls."""
        if self._locked or not self.on_own_thread:
            yield
            return
        outer, self._locked = self._switch(part), whole
        try:
            yield
        finally:
            self._locked = False
            self._switch(outer)

    def _pause(self) -> None:
        if self.on_own_thread:
            self._compiling_since.append(time.perf_counter())

    def _resume(self) -> None:
        if self.on_own_thread and self._compiling_since:
            since = self._compiling_since.pop()
            if not self._compiling_since:
                self._start += time.perf_counter() - since

    def _switch(self, part: str) -> str:
        outer, now = self._part, self.seconds
        self.spent[outer] += now - self._part_since
        self._part, self._part_since = part, now
        return outer
