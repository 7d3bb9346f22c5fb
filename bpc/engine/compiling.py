"""Tells when numba is compiling, and compiles all kernels at once on the first run."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, cast

import numpy as np

from bpc.checking.verdict import Verdict
from bpc.engine.formulation import Fleet, Formulation, Load, Plan, cost_terms
from bpc.engine.preparation import Run
from bpc.engine.runs import run_search
from bpc.errors import InputError
from bpc.parameters import Parameters
from master import differences
from master.blame import blame
from master.engines.program import list_nonzeros, nonzeros
from master.tableau import apply_pivots
from pricing.jit import require_compiler
from pricing.kernel_cache.events import COMPILING, listening
from pricing.network import Network, Resource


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


def compile_all() -> bool:
    """Compile or load every kernel of the default method; False if that was interrupted."""
    settings = [
        Parameters(elimination=False),
        Parameters(elimination=False, capacity_cuts=False),
        Parameters(elimination=False, capacity_cuts=False, rank1_rows=0),
        Parameters(),
    ]
    _compile_beyond_the_sample()
    runs = (Run(_Sample(), parameters) for parameters in settings)
    return all(run_search(run).stopped_by != "interrupt" for run in runs)


def _compile_beyond_the_sample() -> None:
    """Its routes are too short for some kernels, and it is too small and too easy for others."""
    blame(np.zeros((0, 1), np.int16), *np.zeros((3, 0)))
    differences.compile_kernels()
    none = np.zeros((0, 0), np.float32)
    apply_pivots(none, np.zeros(0, np.uint32), none, none, none, none.ravel())


class _Sample:
    """Two customers fit in a vehicle. Pairing them within two triangles is cheap but fractional."""

    name = "sample"

    def formulate(self) -> Formulation:
        triangle = np.array([0, 1, 1, 1, 2, 2, 2])
        load = Load(np.where(triangle, 3.0, 0.0), 8)
        network = Network(np.where(triangle[:, None] == triangle, 1, 10), [Resource.load(*load)])
        return Formulation([Fleet(network, 3, 6)], 1, [load])

    def check(self, plan: Plan) -> Verdict:
        terms = cost_terms(self.formulate(), plan.tours) or [np.inf]
        return Verdict(sum(terms), () if sum(terms) < np.inf else ("no solution",), ())
