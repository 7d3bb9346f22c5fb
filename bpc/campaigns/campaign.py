"""Do the runs that a results file does not hold yet."""

import os
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import asdict
from functools import cache

from bpc.campaigns.results import Record, appending
from bpc.campaigns.run import Run, content_hash
from bpc.errors import InputError
from bpc.files.text import FilePath


def run_campaign(
    runs: Iterable[Run],
    results: FilePath,
    *,
    workers: int = 1,
    scheduler: str | None = None,
    retry_failed: bool = False,
    grace_seconds: float = 10.0,
    progress: Callable[[int, int, Record | None], None] | None = None,
) -> list[Record]:
    """Do each run in a process of its own, and return a record for each, in order.

    A campaign may be killed at any time. The same call then does the runs that were not finished.

    Parameters
    ----------
    runs
        From `plan_runs` or `read_campaign`, or built one by one.
    results
        The file to which each record is appended as its run ends.
    workers
        How many runs this computer does at a time.
    scheduler
        The address of a Dask scheduler, whose workers then do the runs, one for each thread.
    retry_failed
        Do again the runs that are recorded with a `failure`.
    grace_seconds
        A run counts as hung once it is this long past 1.25 times its time limit.
    progress
        Called with the numbers of runs finished and in all, and the newest record (at first None).

    Raises
    ------
    InputError
        If a file is missing, or `results` holds something else or is in use by another campaign.
    """
    if not hasattr(os, "fork"):
        raise InputError("campaigns need Linux or macOS; on Windows, use WSL")
    if not isinstance(workers, int) or workers < 1:
        raise InputError(f"workers must be a whole number of at least 1, not {workers!r}")
    if scheduler is not None and workers != 1:
        raise InputError("with a scheduler, the cluster sets the number of workers")
    hash_of = cache(content_hash)
    by_key = {run.key(hash_of(run.path)): run for run in runs}
    report = progress or (lambda *_: None)
    with appending(results) as file:
        finished = {k for k, old in file.records.items() if not (retry_failed and old["failure"])}
        left = {key: run for key, run in by_key.items() if key not in finished}
        done = len(by_key) - len(left)
        report(done, len(by_key), None)
        if left:
            with closing(_outcomes(left, workers, scheduler, grace_seconds)) as outcomes:
                for key, outcome in outcomes:
                    run = left[key]
                    file.append(_judged(outcome | _described(run, key, hash_of(run.path)), run))
                    done += 1
                    report(done, len(by_key), file.records[key])
        # The references may have changed since a run was recorded.
        return [_judged(file.records[key], run) for key, run in by_key.items()]


def _outcomes(
    runs: dict[str, Run], workers: int, scheduler: str | None, grace: float
) -> Generator[tuple[str, Record]]:
    if scheduler is not None or workers > 1:
        # Large instances go first, so that the workers end at about the same time.
        runs = dict(sorted(runs.items(), key=lambda item: -item[1].path.stat().st_size))
    if scheduler is None:
        from bpc.campaigns.workers import run_locally

        return run_locally(runs, workers, grace)
    from bpc.campaigns.cluster import run_on_cluster

    return run_on_cluster(runs, scheduler, grace)


def _described(run: Run, key: str, instance_hash: str) -> Record:
    return {
        "run": key,
        "name": run.name,
        "file": str(run.path),
        "instance_sha256": instance_hash,
        "setting": run.setting,
        "seed": run.parameters.seed,
        "options": run.options,
        "parameters": asdict(run.parameters),
        "function": run.function_name,
        "arguments": run.arguments,
    }


def _judged(record: Record, run: Run) -> Record:
    if run.reference is None:
        return record | {"reference": None, "contradiction": None}
    contradiction = run.reference.contradiction(record)
    return record | {"reference": asdict(run.reference), "contradiction": contradiction}
