"""Tells when numba is compiling, and compiles all kernels at once on the first run."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, cast

import numpy as np

from bpc.errors import InputError
from bpc.parameters import Parameters
from bpc.problems import RoutingProblem
from master.engines.program import list_nonzeros, nonzeros
from pricing.jit import require_compiler
from pricing.kernel_cache.events import COMPILING, listening


@contextmanager
def announcing(announce: Callable[[], object]) -> Iterator[None]:
    """Call `announce` once, if a kernel has to be compiled. Refuse to go on if none can be."""
    require_compiler(InputError)
    waiting = [announce]
    with listening(COMPILING, lambda: waiting and waiting.pop()()):
        yield


def cache_is_empty() -> bool:
    """Whether a small kernel had to be compiled just now. True once at most."""
    kernel = cast(Any, list_nonzeros)
    before = kernel.stats.cache_misses.total()
    nonzeros(np.zeros((1, 1), np.int16))
    return bool(kernel.stats.cache_misses.total() > before)


def sample_runs() -> list[tuple[RoutingProblem, Parameters]]:
    """Return tiny runs that between them call every kernel of the default method."""
    # Two customers fit in a vehicle. Pairing them within two triangles is cheap but fractional.
    triangle = np.array([0, 1, 1, 1, 2, 2, 2])
    distance = np.where(triangle[:, None] == triangle, 1, 10)
    problem = RoutingProblem(distance, demand=[0, 3, 3, 3, 3, 3, 3], capacity=8)
    return [
        (problem, Parameters(elimination=False)),
        (problem, Parameters(elimination=False, capacity_cuts=False)),
        (problem, Parameters()),
    ]
