"""Runs a native solver on a thread, so that the caller can watch its limits and stop it."""

import atexit
import os
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from threading import Thread
from typing import TypeVar

from ortools.util.python.solve_interrupter import SolveInterrupter

T = TypeVar("T")

POLL_SECONDS = 0.05
# On a huge model a solver takes seconds to notice a request to stop. Only the exit waits for that.
STOP_SECONDS = 0.3

_running: dict[Thread, Callable[[], object]] = {}  # with what asks each to stop


@contextmanager
def solving(
    task: Callable[[], T], stop: Callable[[], object], patience: float | None = STOP_SECONDS
) -> Iterator[Future[T]]:
    """Start a task. On leaving, have `stop` end it, and wait for that up to `patience` seconds."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(task())
        except BaseException as error:
            future.set_exception(error)
        finally:
            del _running[thread]

    thread = Thread(target=run, daemon=True)
    _running[thread] = stop
    try:
        thread.start()
        yield future
    finally:
        if not future.done():
            ending = Thread(target=_end, args=[thread, stop], daemon=True)
            ending.start()
            ending.join(patience)


def polling(task: Callable[[SolveInterrupter], T], poll: Callable[[], None]) -> T:
    """Run a task, and interrupt it on Ctrl-C or if `poll` raises."""
    interrupter = SolveInterrupter()
    with solving(lambda: task(interrupter), interrupter.interrupt) as future:
        while wait([future], POLL_SECONDS).not_done:
            poll()
    return future.result()


def _end(thread: Thread, stop: Callable[[], object]) -> None:
    while thread.is_alive():  # a request may be lost if the solver has not started yet
        stop()
        thread.join(POLL_SECONDS)


@atexit.register
def _end_all() -> None:
    """A native solver that returns into an interpreter that is shutting down aborts the process."""
    try:
        for thread, stop in list(_running.items()):
            _end(thread, stop)
    except KeyboardInterrupt:  # the user will not wait, so there must be no shutting down
        with suppress(OSError, ValueError, AttributeError):
            sys.stdout.flush()
        os._exit(128 + signal.SIGINT)
