"""Measure how long `bpc solve --scheduler` overruns its time limit when the scheduler fails.

Each run has a scheduler and a worker of its own, on this computer. The overrun is the time from
the command's first line to the end of its process, less the limit. The exit status is 1 unless
every run returns a solution within 5 s of the limit.
"""

import argparse
import json
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bpc.campaigns import Table
from bpc.campaigns.table import Number

ALLOWED_SECONDS, GIVE_UP_SECONDS = 5, 40
FAULTS = {"killed": signal.SIGKILL, "frozen": signal.SIGSTOP}
# A weak root, so that the tree begins at once and outlasts the limit.
SETTINGS = "capacity_cuts = false\nrank1_rows = 0\nelimination = false\n"
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def started(*command: object, **pipes: int) -> Iterator[subprocess.Popen]:
    streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL} | pipes
    process = subprocess.Popen([sys.executable, "-m", *map(str, command)], text=True, **streams)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@contextmanager
def cluster(folder: Path) -> Iterator[tuple[subprocess.Popen, str]]:
    """Yield a scheduler's process and address, once its worker has loaded the solver."""
    from distributed import Client

    file = folder / f"{time.monotonic_ns()}.json"
    joining = [*LOCAL, "--scheduler-file", file]
    with (
        started("distributed.cli.dask_scheduler", "--port", 0, *joining) as scheduler,
        started("distributed.cli.dask_worker", "--nthreads", 1, "--no-nanny", *joining),
    ):
        with Client(scheduler_file=str(file)) as client:
            client.wait_for_workers(1, timeout=60)
            client.submit(exec, "import bpc.solver; bpc.solver.compile_all()", {}).result()
            address = client.scheduler.address
        yield scheduler, address


def measure(solve: list, limit: float, folder: Path, fault: int | None, at: float | None) -> list:
    """Return the status, nodes and overrun of a run whose scheduler fails `at` seconds into it."""
    with cluster(folder) as (scheduler, address):
        if fault and at is None:
            scheduler.send_signal(fault)
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        with started(*solve, "--scheduler", address, **pipes) as command:
            command.stderr.readline()
            began = time.perf_counter()
            if fault and at is not None:
                time.sleep(at)
                scheduler.send_signal(fault)
            try:
                left = began + limit + GIVE_UP_SECONDS - time.perf_counter()
                result = json.loads(command.communicate(timeout=left)[0] or "{}")
            except subprocess.TimeoutExpired:
                result = {}
            return [result.get("status"), result.get("nodes"), time.perf_counter() - began - limit]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", type=Path, help="the folder that holds cvrp/A")
    parser.add_argument("--time-limit", type=float, default=6, metavar="SECONDS")
    parser.add_argument("--only", default="", metavar="TEXT", help="only the rows that hold this")
    arguments = parser.parse_args()
    limit = arguments.time_limit
    moments = {"before the start": None, "at 0.3 of the limit": 0.3 * limit}
    moments |= {"at 0.7 of the limit": 0.7 * limit, "at the limit": limit}
    cases = {"healthy": (None, None)} | {
        f"{name} {moment}": (fault, at)
        for name, fault in FAULTS.items()
        for moment, at in moments.items()
        if at is not None or name == "frozen"  # an address at which nothing listens is bad input
    }
    rows, sound = [], True
    with tempfile.TemporaryDirectory() as name:
        (config := Path(name, "settings.toml")).write_text(SETTINGS)
        solve = ["bpc", "solve", arguments.instances / "cvrp/A/A-n63-k10.vrp", "--json"]
        solve += ["--config", config, "--time-limit", limit]
        for case in (case for case in cases if arguments.only in case):
            status, nodes, overrun = measure(solve, limit, Path(name), *cases[case])
            sound &= status in ("feasible", "optimal") and overrun <= ALLOWED_SECONDS
            rows.append([case, status or "no result", nodes, Number(overrun, ".1f")])
    print(Table(["Scheduler", "Status", "Nodes", "Overrun (s)"], rows), end="")
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
