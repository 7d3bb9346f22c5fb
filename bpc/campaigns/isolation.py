"""Do one run in a forked process, and end it if it overruns its time or its memory."""

import json
import math
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from datetime import UTC, datetime
from multiprocessing.connection import Connection, Pipe, wait
from typing import NoReturn

import psutil

from bpc.campaigns.outcome import MEGABYTE, blank, failed, machine, raised, recorded
from bpc.campaigns.results import Record
from bpc.campaigns.run import Run
from bpc.errors import InputError
from bpc.kinds.registry import kind_of
from bpc.result import Result
from pricing.kernel_cache.events import COMPILING_OR_LOADING, listening

# The solver keeps to its limits by itself. These margins are for one that fails to.
GRACE_SHARE = 0.25
GRACE_MEGABYTES = 250
_LONGEST_COMPILE = 900
_POLL_SECONDS = 0.25


def run_isolated(run: Run, grace_seconds: float, campaign: Connection) -> Record:
    """Return the outcome of a run. Raise EOFError if the campaign ends first."""
    started, start = datetime.now(UTC).isoformat(timespec="seconds"), time.perf_counter()
    ours, theirs = Pipe()
    child = os.fork()
    if child == 0:
        ours.close()
        campaign.close()
        _child(run, theirs)
    theirs.close()
    try:
        outcome = _watch(run, grace_seconds, child, ours, campaign)
    finally:
        for kill in (os.kill, os.killpg):  # the group holds whatever the run started
            with suppress(ProcessLookupError, PermissionError):
                kill(child, signal.SIGKILL)
        _, status, usage = os.wait4(child, 0)
        ours.close()
    seconds = round(time.perf_counter() - start, 3)
    if outcome is None:
        outcome = failed("crash", f"its process ended {_ending(status)}")
    if outcome.get("failure"):
        outcome["seconds"] = seconds
    peak = round(usage.ru_maxrss / (MEGABYTE if sys.platform == "darwin" else 1024))
    measures = {"started": started, "wall_seconds": seconds, "peak_megabytes": peak}
    return blank(run.name) | {"seconds": seconds} | outcome | measures | {"machine": machine()}


def _watch(
    run: Run, grace_seconds: float, child: int, pipe: Connection, campaign: Connection
) -> Record | None:
    limit, memory = run.parameters.time_limit, run.options.get("memory_limit")
    allowed = math.inf if limit is None else (1 + GRACE_SHARE) * limit + grace_seconds
    room = 0.9 * machine()["megabytes"]
    if memory is not None:
        room = (1 + GRACE_SHARE) * memory + GRACE_MEGABYTES
    start, compiling_since = time.monotonic(), None
    while True:
        ready = wait([pipe, campaign], _POLL_SECONDS)
        now = time.monotonic()
        if campaign in ready:
            raise EOFError
        if ready:
            try:
                message = json.loads(pipe.recv_bytes())
            except (EOFError, OSError):
                return None
            if isinstance(message, dict):
                return message
            start += 0 if compiling_since is None else now - compiling_since
            compiling_since = now if message else None
        elif (used := _megabytes(child)) > room:
            return failed("memory", f"it was ended at {used:.0f} MB")
        elif now - start > allowed + (0 if compiling_since is None else _LONGEST_COMPILE):
            return failed("hang", f"it was ended after {now - start:.0f} s, well past its limit")


def _megabytes(pid: int) -> float:
    try:
        process = psutil.Process(pid)
        family = [process, *process.children(recursive=True)]
        return sum(member.memory_info().rss for member in family) / MEGABYTE
    except psutil.Error:  # one of them has just ended
        return 0.0


def _ending(status: int) -> str:
    code = os.waitstatus_to_exitcode(status)
    return f"by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"with status {code}"


class _CompileSignals:
    """Tells the watcher when compiling starts and ends, since that time is not the run's."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe, self._depth, self._lock = pipe, 0, threading.Lock()

    def start(self) -> None:
        self._step(1)

    def end(self) -> None:
        self._step(-1)

    def _step(self, change: int) -> None:
        with self._lock:
            self._depth += change
            if self._depth == (change > 0):
                self._pipe.send_bytes(b"true" if self._depth else b"false")


def _solve(run: Run) -> Record:
    problem = run.read()
    return recorded(run.solve(problem)) | kind_of(problem).describe(problem).rules


def _child(run: Run, pipe: Connection) -> NoReturn:
    try:
        os.setpgid(0, 0)
        threading.Thread(target=_end_with_watcher, args=[pipe], daemon=True).start()
        try:
            signals = _CompileSignals(pipe)
            with listening(COMPILING_OR_LOADING, signals.start, signals.end):
                answer = (run.function or _solve)(run, **run.arguments)
            outcome = recorded(answer) if isinstance(answer, Result) else dict(answer)
            if outcome.get("stopped_by") == "interrupt":
                outcome |= {"failure": "crash", "error": "it was interrupted"}
            text = json.dumps(outcome, allow_nan=False, default=lambda value: value.tolist())
        except InputError as error:
            text = json.dumps(failed("input", str(error)))
        except BaseException as error:
            text = json.dumps(raised(error))
        sys.stdout.flush()
        pipe.send_bytes(text.encode())
    finally:
        os._exit(1)  # never back into the server's loop


def _end_with_watcher(pipe: Connection) -> None:
    pipe.poll(None)  # the watcher sends nothing, so this returns when it is gone
    os.killpg(0, signal.SIGKILL)
