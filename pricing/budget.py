"""Limits on a long call, and the account of its work."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

SLICE = 20_000_000  # work between two polls: about 20 ms


class OverBudgetError(Exception):
    """A call needed more work or more labels than it was allowed, and has no result."""


@dataclass
class Budget:
    """What calls may spend. One unit of work is about a nanosecond, and repeats exactly.

    Attributes
    ----------
    poll
        Called every few hundredths of a second. It ends the call by raising, as on a deadline.
    work_limit, byte_limit
        Beyond these the call raises `OverBudgetError`. The bytes are those of one label store.
    work
        The work done so far.
    """

    poll: Callable[[], None] = lambda: None
    work_limit: float = float("inf")
    byte_limit: float = 1e9
    work: int = 0

    def spend(self, work: int) -> None:
        """Record work, and end the call if it is too much."""
        self.work += work
        self.poll()
        if self.work > self.work_limit:
            raise OverBudgetError("the work limit is reached")

    @contextmanager
    def at_most(self, work: float) -> Iterator[None]:
        """Limit the work of the calls in a block."""
        outer, self.work_limit = self.work_limit, min(self.work_limit, self.work + work)
        try:
            yield
        finally:
            self.work_limit = outer

    def allow_bytes(self, size: int) -> None:
        """End the call if it may not hold this many bytes."""
        if size > self.byte_limit:
            raise OverBudgetError("the memory limit is reached")
