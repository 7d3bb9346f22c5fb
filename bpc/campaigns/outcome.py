"""The part of a record that is known only where the run took place."""

import os
import platform
import traceback
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil

from bpc.campaigns.results import Record
from bpc.result import Result
from bpc.version import __version__

MEGABYTE = 2**20


def recorded(result: Result) -> Record:
    """Return a result's part of a record."""
    return result.to_dict() | {"notes": [*result.notes, *result.reasons]}


def blank(name: str) -> Record:
    """Return the outcome of a run that found nothing."""
    nothing = recorded(Result(name, "unknown", None, None, None, None, 0, 0.0, ()))
    measures = dict.fromkeys(("started", "wall_seconds", "peak_megabytes", "machine"))
    return nothing | {"failure": None, "error": None, "version": __version__} | measures


def failed(failure: str, error: str) -> Record:
    """Return the keys that mark a run as ended by "crash", "hang", "memory" or "input"."""
    stopped_by = {"hang": "time_limit", "memory": "memory_limit"}.get(failure)
    return {"failure": failure, "error": error, "stopped_by": stopped_by}


def raised(error: BaseException) -> Record:
    """Return the keys that mark a run as ended by an exception."""
    kind = "memory" if isinstance(error, MemoryError) else "crash"
    details = {"traceback": "".join(traceback.format_exception(error))}
    return failed(kind, f"{type(error).__name__}: {error}") | details


@cache
def machine() -> dict[str, Any]:
    """Describe this computer, and the libraries on which the speed depends."""
    processor = platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line for line in lines if line.startswith("model name")).partition(": ")[2]
    return {
        "host": platform.node(),
        "system": f"{platform.system()} {platform.release()}",
        "processor": processor,
        "cores": os.cpu_count(),
        "megabytes": psutil.virtual_memory().total // MEGABYTE,
        "python": platform.python_version(),
        **{name: metadata.version(name) for name in ("numba", "numpy", "ortools")},
    }
