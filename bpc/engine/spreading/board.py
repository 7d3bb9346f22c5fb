"""What the parts of a spread search tell each other while they run."""

import math
import time
import uuid
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bpc.engine.search.incumbent import Incumbent


class Board:
    """Solutions, signs of life and a sign to stop, in the scheduler's metadata.

    The search's thread calls `share`, which never waits, and another thread calls `exchange`. Each
    writer has a key of its own, so that nobody overwrites a better solution.
    """

    def __init__(self, name: str, writer: str) -> None:
        self.name, self._writer = name, writer
        self.is_open = True
        self.heard_at: dict[str, float] = {}  # each writer's last sign of life, on our clock
        self._signs: dict[str, str] = {}
        self._ours = self._best = _NOTHING

    def share(self, incumbent: "Incumbent") -> None:
        """Take the board's best solution, or have ours posted."""
        from bpc.engine.formulation import Plan, Tour

        cost, tours, values = self._best
        if cost < incumbent.cost:
            incumbent.offer(Plan([Tour(fleet, tuple(visits)) for fleet, visits in tours], values))
        if (plan := incumbent.plan) is not None and incumbent.cost < min(cost, self._ours[0]):
            tours = [[int(fleet), [int(visit) for visit in visits]] for fleet, visits in plan.tours]
            self._ours = [float(incumbent.cost), tours, [float(value) for value in plan.values]]

    def exchange(self, client: Any) -> None:
        """Read the board, and write a sign of life and our solution, if that is better."""
        content = client.get_metadata([self.name], default={})
        if not content.get("open"):
            self.is_open = False
            return
        signs, ours = content.get("signs", {}), self._ours
        for writer, sign in signs.items():
            if sign != self._signs.get(writer):
                self.heard_at[writer] = time.monotonic()
        self._signs = signs
        self._best = min(content.get("plans", {}).values(), key=lambda e: e[0], default=_NOTHING)
        client.set_metadata([self.name, "signs", self._writer], uuid.uuid4().hex)
        if ours[0] < self._best[0]:
            client.set_metadata([self.name, "plans", self._writer], ours)


class OwnBoard(Board):
    """The coordinator's side, which sets the board up and takes it down."""

    def __init__(self) -> None:
        super().__init__(f"bpc-{uuid.uuid4().hex}", "coordinator")
        self._is_set_up = self._is_over = False

    def close(self) -> None:
        """Let the next exchange tell everyone to stop, and free the solutions."""
        self._is_over = True

    def exchange(self, client: Any) -> None:
        if not self._is_set_up:
            client.set_metadata([self.name], {"open": True})
            self._is_set_up = True
        super().exchange(client)
        if self._is_over:
            client.set_metadata([self.name], {})


_NOTHING: list[Any] = [math.inf, [], []]
