"""A connection to a Dask scheduler that never keeps its user waiting.

Dask's calls block for half a minute when the scheduler has died, and for ever when it is frozen.
So they are made on threads that do not keep the process alive, and the user sees the last answers.
"""

import math
import pickle
import socket
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any

from bpc.errors import InputError

ASK_SECONDS = 0.25
CLOSE_SECONDS = 1.0
START_SECONDS = 30.0  # as long as Dask's own client waits
# A node with its routes often passes 10 MB. Dask would warn each time, of what no user can change.
ANY_SIZE = {"distributed.admin.large-graph-warning-threshold": "1 TB"}

Errand = Callable[[Any], object]  # takes a `distributed.Client`


class Link:
    """Connects in the background, and does the errand `routine` four times a second and at the end.

    Attributes
    ----------
    workers
        The number of threads of each worker that takes tasks, by its address.
    heard_at
        When the scheduler last answered, by `time.monotonic`.
    fault
        What ended the connection, or kept it from being made.
    """

    def __init__(self, address: str, routine: Errand = lambda client: None) -> None:
        _host_and_port(address)
        self.address = address
        self.workers: dict[str, int] = {}
        self.heard_at = -math.inf
        self.fault: Exception | None = None
        self._routine = routine
        self._errands: SimpleQueue[Errand | None] = SimpleQueue()
        self._tasks: dict[Future[Any], Any] = {}  # Dask drops a task whose future nobody holds
        self._closed = False
        self._thread = Thread(target=self._keep, daemon=True)
        self._thread.start()

    @property
    def was_reached(self) -> bool:
        """Whether the scheduler has ever answered."""
        return self.heard_at > -math.inf

    def submit(
        self, function: Callable[..., Any], *args: Any, worker: str | None = None, priority: int = 0
    ) -> Future[Any]:
        """Have a function called on a given worker, or on any. The answer may never come."""
        import cloudpickle
        import dask.config

        parcel = cloudpickle.dumps(_Call(function, args))
        answer: Future[Any] = Future()

        def send(client: Any) -> None:
            place = None if worker is None else [worker]
            with dask.config.set(ANY_SIZE):
                task = client.submit(
                    pickle.loads, parcel, pure=False, workers=place, priority=priority
                )
            self._tasks[answer] = task
            task.add_done_callback(lambda _: self._errands.put(partial(self._fetch, answer)))

        self._errands.put(send)
        return answer

    def forget(self, answer: Future[Any]) -> None:
        """Let the scheduler drop a task."""
        self._errands.put(lambda _: self._tasks.pop(answer, None))

    def close(self) -> None:
        """Disconnect, and wait a moment for that. The tasks that have not begun are dropped."""
        if not self._closed:
            self._closed = True
            self._errands.put(None)
            self._thread.join(CLOSE_SECONDS)

    def _keep(self) -> None:
        from distributed import Client

        client = None
        try:
            client = Client(self.address, set_as_default=False)
            while not self._closed:
                self._ask(client)
                self._do_errands(client, time.monotonic() + ASK_SECONDS)
            self._ask(client)
        except Exception as error:  # whatever a lost connection raises
            self.fault = error
        if client is not None:
            with suppress(Exception):
                client.close()

    def _ask(self, client: Any) -> None:
        self._routine(client)
        known = client.scheduler_info(n_workers=-1).get("workers", {})
        paused = {name for name in known if known[name].get("status", "running") != "running"}
        # Unlike the call above, this one raises when the scheduler is gone.
        self.workers = {name: n for name, n in client.nthreads().items() if name not in paused}
        self.heard_at = time.monotonic()

    def _do_errands(self, client: Any, until: float) -> None:
        with suppress(Empty):
            while (left := until - time.monotonic()) > 0 and not self._closed:
                if errand := self._errands.get(timeout=left):
                    errand(client)

    def _fetch(self, answer: Future[Any], _: Any) -> None:
        """Get a result on a thread of its own, since the worker that holds it may be frozen."""

        def fetch(task: Any) -> None:
            try:
                answer.set_result(task.result())
            except BaseException as error:  # a task may raise SystemExit too
                answer.set_exception(error)

        if (task := self._tasks.pop(answer, None)) is not None:
            Thread(target=fetch, args=[task], daemon=True).start()


class _Call:
    """A call that is made by unpickling it, within a task.

    The scheduler then imports nothing of ours, and a worker that cannot fails just that task.
    """

    def __init__(self, function: Callable[..., Any], args: tuple[Any, ...]) -> None:
        self._call = function, args

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        return self._call


def require_scheduler(address: str, seconds: float | None) -> None:
    """Refuse an address at which nothing listens. A scheduler that is starting is waited for."""
    if (place := _host_and_port(address)) is None:
        return
    deadline = time.monotonic() + min(START_SECONDS, math.inf if seconds is None else seconds)
    while True:
        try:
            socket.create_connection(place, max(deadline - time.monotonic(), 1.0)).close()
            return
        except (OSError, OverflowError, UnicodeError) as error:
            if time.monotonic() >= deadline:
                raise unreachable(address, error) from None
        time.sleep(ASK_SECONDS)


def unreachable(address: str, cause: object) -> InputError:
    """Return the error for a scheduler that was never reached."""
    return InputError(f"cannot reach a Dask scheduler at {address}: {cause}")


def _host_and_port(address: str) -> tuple[str, int] | None:
    try:
        from distributed.comm.addressing import parse_address
        from distributed.comm.registry import get_backend
    except ImportError:
        raise InputError("a scheduler needs Dask: run pip install 'bpc-routing[dask]'") from None
    try:
        scheme, place = parse_address(address)
        host, port = get_backend(scheme).get_address_host_port(place)
    except NotImplementedError:  # not every kind of address has a port
        return None
    except (TypeError, ValueError) as error:
        raise unreachable(address, error) from None
    return (host, port) if scheme in ("tcp", "tls") else None
