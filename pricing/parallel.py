"""Runs nogil kernels side by side."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, wait
from typing import TypeVar

T = TypeVar("T")


def side_by_side(executor: Executor | None, tasks: Sequence[Callable[[], T]]) -> list[T]:
    """Return the tasks' results. The calling thread does those that no worker has taken up."""
    if executor is None:
        return [task() for task in tasks]
    futures = [executor.submit(task) for task in tasks[:-1]]
    try:
        last = tasks[-1]()
        own = {k: tasks[k]() for k in reversed(range(len(futures))) if futures[k].cancel()}
    except Exception:
        # The others end for the same reason, and must not outlive the caller's limits.
        wait([future for future in futures if not future.cancel()])
        raise
    wait([future for future in futures if not future.cancelled()])
    return [*(own[k] if k in own else futures[k].result() for k in range(len(futures))), last]
