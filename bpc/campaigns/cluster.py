"""Runs on the workers of a Dask scheduler, which need not see the campaign's files."""

import tempfile
import time
from collections import Counter
from collections.abc import Generator, Iterator, Mapping
from concurrent.futures import CancelledError, Future
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from queue import Empty, SimpleQueue

from bpc.campaigns.outcome import blank, failed, raised
from bpc.campaigns.results import Record
from bpc.campaigns.run import Run, contents, named_files
from bpc.campaigns.workers import Workers
from bpc.engine.spreading.link import ASK_SECONDS, Link, unreachable
from bpc.errors import InputError

PATIENCE_SECONDS = 60.0  # with a scheduler that is silent

_workers = Workers()  # of a Dask worker's process; its servers end with that process


def run_on_cluster(
    runs: Mapping[str, Run], address: str, grace_seconds: float
) -> Generator[tuple[str, Record]]:
    """Yield the key and the outcome of each run as it ends. Dask redoes a lost worker's runs."""
    with closing(Link(address)) as link:
        read, dealer = cache(contents), _Dealer(link, grace_seconds)
        for key, run in runs.items():
            dealer.send(_Task(key, run, {role: read(path) for role, path in _files(run).items()}))
        heard_at, silence = link.heard_at, 0.0
        while dealer.is_busy:
            began = time.monotonic()
            yield from dealer.outcomes()
            # A pause of this process, as by Ctrl-Z, is no silence of the scheduler.
            silence += min(time.monotonic() - began, 2 * ASK_SECONDS)
            if link.heard_at > heard_at:
                heard_at, silence = link.heard_at, 0.0
            if dealer.is_busy and (link.fault is not None or silence > PATIENCE_SECONDS):
                raise _lost(link)


def _lost(link: Link) -> InputError:
    if link.was_reached:
        return InputError(
            f"{link.address}: the scheduler was lost; start the campaign again to go on"
        )
    return unreachable(link.address, link.fault or "it does not answer")


@dataclass(eq=False)
class _Task:
    """A run with its files and, once it has raised an exception, the workers that it was given."""

    key: str
    run: Run
    files: dict[str, dict[str, bytes]]
    tried: list[str] = field(default_factory=list)
    error: BaseException | None = None


class _Dealer:
    """Lets Dask place each run. One that raises is then given to each worker in turn."""

    def __init__(self, link: Link, grace_seconds: float) -> None:
        self._link, self._grace_seconds = link, grace_seconds
        self._out: dict[Future[Record], _Task] = {}
        self._answered: SimpleQueue[Future[Record]] = SimpleQueue()
        self._waiting: list[_Task] = []
        self._faults: Counter[str] = Counter()

    @property
    def is_busy(self) -> bool:
        return bool(self._out or self._waiting)

    def send(self, task: _Task, worker: str | None = None) -> None:
        arguments = (task.run, task.files, self._grace_seconds)
        answer = self._link.submit(_do, *arguments, worker=worker, priority=-len(self._out))
        self._out[answer] = task
        answer.add_done_callback(self._answered.put)

    def outcomes(self) -> Iterator[tuple[str, Record]]:
        """Wait a moment, and yield the runs that have ended."""
        with suppress(Empty):
            answer = self._answered.get(timeout=ASK_SECONDS)
            while True:
                if (task := self._out.pop(answer, None)) and (ended := self._judge(task, answer)):
                    yield task.key, ended
                answer = self._answered.get_nowait()
        yield from self._try_elsewhere()

    def _judge(self, task: _Task, answer: Future[Record]) -> Record | None:
        from distributed import KilledWorker

        error = answer.exception()
        if error is None:
            return answer.result()
        if isinstance(error, KilledWorker):
            return blank(task.run.name) | failed("crash", "every worker that tried it died")
        if isinstance(error, CancelledError):
            raise _lost(self._link)
        task.error = error
        self._faults.update(task.tried[-1:])
        self._waiting.append(task)
        return None

    def _try_elsewhere(self) -> Iterator[tuple[str, Record]]:
        """Give a worker no more than it can begin, since Dask cannot move these runs."""
        workers = self._link.workers
        free = Counter(workers)
        for answer, task in [entry for entry in self._out.items() if entry[1].tried]:
            if task.tried[-1] in workers:
                free[task.tried[-1]] -= 1
            else:
                self._link.forget(answer)
                self._waiting.append(self._out.pop(answer))
        waiting, self._waiting = self._waiting, []
        for task in waiting:
            untried = [worker for worker in workers if worker not in task.tried]
            if workers and not untried:
                assert task.error is not None
                yield task.key, blank(task.run.name) | raised(task.error)
            elif able := [worker for worker in untried if free[worker] > 0]:
                task.tried.append(worker := min(able, key=self._faults.__getitem__))
                free[worker] -= 1
                self.send(task, worker)
            else:
                self._waiting.append(task)


def _files(run: Run) -> dict[str, Path]:
    return {"instance": run.path, **named_files(run.options)}


def _do(run: Run, parcel: dict[str, dict[str, bytes]], grace_seconds: float) -> Record:
    with tempfile.TemporaryDirectory(prefix="bpc-") as folder:
        for role, files in parcel.items():
            for name, data in files.items():
                copy = Path(folder, role, name)
                copy.parent.mkdir(parents=True, exist_ok=True)
                copy.write_bytes(data)
        copies = {role: Path(folder, role, path.name) for role, path in _files(run).items()}
        here = replace(run, path=copies.pop("instance"), options={**run.options, **copies})
        outcome = _workers.do(here, grace_seconds)
    if outcome["error"]:
        outcome["error"] = outcome["error"].replace(str(here.path), str(run.path))
    outcome["notes"] = [note.replace(str(here.path), str(run.path)) for note in outcome["notes"]]
    return outcome
