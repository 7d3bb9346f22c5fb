"""The campaign's side of the servers: start them as needed, hand them runs, and end them."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Generator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from multiprocessing.connection import Pipe

from bpc.campaigns.outcome import blank, failed, machine, raised
from bpc.campaigns.results import Record
from bpc.campaigns.run import Run
from bpc.errors import InputError

# Whoever kills a whole tree of processes may reach a run just before its campaign. That is no
# crash of the run, so a crash is reported only if the campaign outlives it by this long.
_SECONDS_TO_CONFIRM_CRASH = 1.0
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class _Server:
    def __init__(self) -> None:
        self.pipe, theirs = Pipe()
        paths = {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "bpc.campaigns.server", str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env={**dict.fromkeys(_THREAD_VARIABLES, "1"), **os.environ, **paths},
                start_new_session=True,  # Ctrl-C is for the campaign, which then ends the runs
            )

    def warm_up(self) -> None:
        try:
            self.pipe.send(None)
            self.pipe.recv()
        except (EOFError, OSError):
            self.end()
            raise RuntimeError("a worker could not load the solver") from None

    def end(self) -> None:
        self.process.kill()
        self.process.wait()


class Workers:
    """Does each run in a process of its own, for any number of threads at once."""

    def __init__(self) -> None:
        self._idle: list[_Server] = []
        self._all: list[_Server] = []
        self._lock, self._first = threading.Lock(), threading.Lock()
        self._compiled = self._closed = False

    def do(self, run: Run, grace_seconds: float) -> Record:
        """Return the outcome of a run, however it ends."""
        with self._lock:
            server = self._idle.pop() if self._idle else None
        if server is None or server.process.poll() is not None:
            server = self._start()
        try:
            server.pipe.send((sys.path, grace_seconds, pickle.dumps(run)))
            outcome: Record = server.pipe.recv()
            self._idle.append(server)
        except (EOFError, OSError):
            server.end()
            outcome = blank(run.name) | failed("crash", "the process that watched it ended")
            outcome["machine"] = machine()
        if outcome["failure"] == "crash" and "traceback" not in outcome:
            self.confirm_crash()
        return outcome

    def confirm_crash(self) -> None:
        """Wait before a crash is reported, in case the whole campaign is being killed."""
        if not self._closed:
            time.sleep(_SECONDS_TO_CONFIRM_CRASH)

    def close(self) -> None:
        """End all servers, and with them their runs."""
        with self._lock:
            self._closed = True
        for server in self._all:
            server.end()

    def _start(self) -> _Server:
        with self._lock:
            if self._closed:
                raise RuntimeError("the campaign has ended")
            self._all.append(server := _Server())
        with self._first:  # one server compiles, and the others then read its cache
            if not self._compiled:
                server.warm_up()
                self._compiled = True
                return server
        server.warm_up()
        return server


def run_locally(
    runs: Mapping[str, Run], count: int, grace_seconds: float
) -> Generator[tuple[str, Record]]:
    """Yield the key and the outcome of each run as it ends, with `count` running at a time."""
    # The servers inherit the setting. Asking numba itself would import it here.
    if os.environ.get("NUMBA_DISABLE_JIT"):
        from pricing.jit import require_compiler

        require_compiler(InputError)
    workers, threads = Workers(), ThreadPoolExecutor(count)

    def do(run: Run) -> Record:
        try:
            return workers.do(run, grace_seconds)
        except Exception as error:  # the next run gets a new server
            workers.confirm_crash()
            return blank(run.name) | raised(error) | {"machine": machine()}

    try:
        keys = {threads.submit(do, run): key for key, run in runs.items()}
        for future in as_completed(keys):
            yield keys[future], future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        workers.close()
