"""The live display of bounds, gap, nodes and time on standard error."""

import math
import os
import sys

from bpc.cli.terminal import tell, write_status
from bpc.result import Progress, Result
from bpc.words import percent

_COLUMNS = "{:>8} {:>13} {:>13} {:>7} {:>7} {:>6}  {}"
_HEADER = _COLUMNS.format("seconds", "best cost", "lower bound", "gap", "nodes", "open", "phase")

# Seconds between redraws on a terminal, and between lines in a log with and without news.
_REDRAW = 0.1
_NEWS = 1.0
_HEARTBEAT = 10.0


class ProgressDisplay:
    """A progress callback, to be closed when the solve ends.

    A terminal gets one line that is redrawn, and keeps a line for each better solution. Anything
    else gets plain lines, few enough for the log of a long run.
    """

    def __init__(self) -> None:
        self._live = bool(sys.stderr and sys.stderr.isatty()) and os.environ.get("TERM") != "dumb"
        self._shown: Progress | None = None
        self._latest: Progress | None = None
        self._drawn = 0  # length of the unfinished line on a terminal
        self._said_compiling = False

    def __call__(self, event: Progress) -> None:
        if event.phase == "compiling":
            if not self._said_compiling:
                self._end_line()
                tell("Compiling the solver's kernels. This is done once; later runs use the cache.")
            self._said_compiling = True
            return
        self._latest = event
        if self._is_due(event):
            self._show(event)

    def conclude(self, result: Result) -> None:
        """Make the result the last state, which is otherwise that of the last event."""
        if self._latest is not None:
            open_nodes = self._latest.open_nodes if result.stopped_by else 0
            bounds = result.objective, result.lower_bound
            self._latest = Progress(result.seconds, *bounds, result.nodes, open_nodes, "done")

    def close(self) -> None:
        """Show the last state, and leave the cursor on a new line."""
        if self._latest is not None and self._latest is not self._shown:
            self._show(self._latest)
        self._end_line()

    def _is_due(self, event: Progress) -> bool:
        shown = self._shown
        if shown is None or (shown.objective is None and event.objective is not None):
            return True
        waited = event.seconds - shown.seconds
        if self._live:
            return waited >= _REDRAW
        news = (event.objective, event.lower_bound) != (shown.objective, shown.lower_bound)
        # News is thinned out as a run goes on, since a bound may creep up for hours.
        return waited >= (min(_HEARTBEAT, _NEWS + event.seconds / 20) if news else _HEARTBEAT)

    def _show(self, event: Progress) -> None:
        if self._shown is None:
            tell(_HEADER)
        elif event.objective != self._shown.objective and self._shown.objective is not None:
            self._end_line()
        line = _COLUMNS.format(
            f"{event.seconds:.1f}",
            _bound(event.objective),
            _bound(event.lower_bound),
            percent(event.gap),
            event.nodes,
            event.open_nodes,
            event.phase,
        )
        if self._live:
            line = line.ljust(self._drawn)[: _width() - 1]  # a wrapped line cannot be redrawn
            write_status("\r" + line)
            self._drawn = len(line)
        else:
            tell(line)
        self._shown = event

    def _end_line(self) -> None:
        if self._drawn:
            write_status("\n")
        self._drawn = 0


def _bound(value: float | None) -> str:
    if value is None or not math.isfinite(value):
        return "-"
    return f"{value:.2f}".rstrip("0").rstrip(".") if abs(value) >= 100 else f"{value:.5g}"


def _width() -> int:
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except (OSError, ValueError):
        return 80
