"""Settings of the whole process that hold while the solver runs."""

import ctypes
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType


@contextmanager
def sigterm_as_interrupt() -> Iterator[None]:
    """Treat a batch system's warning like Ctrl-C, so that the best solution is still returned."""

    def interrupt(number: int, frame: FrameType | None) -> None:
        # A scheduler often signals both the process and its group. The second must not cut
        # short the saving that the first began.
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        handler = signal.getsignal(signal.SIGINT)
        if not callable(handler):  # a shell makes its background jobs ignore SIGINT
            raise KeyboardInterrupt
        handler(signal.SIGINT, frame)

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


@contextmanager
def stdout_reserved() -> Iterator[None]:
    """Send what native libraries print, such as a banner, to standard error."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        with suppress(OSError, TypeError, AttributeError):  # Windows has no such handle
            ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)
