"""How much memory a run may use, and how much it does."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import psutil

MEGABYTE = 2**20
DEFAULT_SHARE = 0.8
REUSED_BYTES = 30 * MEGABYTE


class Memory:
    """A limit on the resident memory of the whole process."""

    def __init__(self, megabytes: float | None) -> None:
        self._limit = DEFAULT_SHARE * allowed_bytes() if megabytes is None else megabytes * MEGABYTE
        self._process = psutil.Process()
        # Once a block has been freed, glibc reuses smaller ones in place of mapping new pages for
        # each. The kernels' scratch arrays would otherwise cost a tenth of the time in page faults.
        np.empty(REUSED_BYTES, np.uint8)

    def bytes_left(self) -> float:
        """Return what the process may still take."""
        return float(self._limit - self._process.memory_info().rss)


def allowed_bytes(root: Path = Path("/")) -> int:
    """Return the machine's memory, or less if a control group of this process allows less."""
    limits = [int(psutil.virtual_memory().total)]
    for file in _limit_files(root):
        # A group without a limit has no file, or one that says "max".
        with contextlib.suppress(OSError, ValueError):
            limits.append(int(file.read_text()))
    return min(limits)


def _limit_files(root: Path) -> Iterator[Path]:
    with contextlib.suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            group = Path(path.lstrip("/"))
            for level in (group, *group.parents):
                if not controllers:
                    yield root / "sys/fs/cgroup" / level / "memory.max"
                    # Above this one the process is not killed, but slowed almost to a halt.
                    yield root / "sys/fs/cgroup" / level / "memory.high"
                elif "memory" in controllers.split(","):
                    yield root / "sys/fs/cgroup/memory" / level / "memory.limit_in_bytes"
