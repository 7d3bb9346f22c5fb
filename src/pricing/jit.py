"""The numba settings that all kernels share."""

import contextlib
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])
_njit: Any = numba.njit  # its stubs leave out the options that are used here


def kernel(function: F) -> F:
    """Compile a function that Python calls and that may allocate arrays."""
    return _cached(function)


def hot_kernel(function: F) -> F:
    """Compile a function that Python calls and that allocates nothing.

    Without numba's runtime there is no reference counting, which would otherwise cost two atomic
    operations for each array of each named tuple passed to a helper.
    """
    return _cached(function, _nrt=False)


def inlined(function: F) -> F:
    """Compile a helper of kernels. It allocates nothing, and LLVM inlines it."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, _njit(forceinline=True, error_model="numpy", **options)(function))


def _cached(function: F, **options: bool) -> F:
    """Compile lazily and cache on disk, until any source file beside the function's changes.

    numba watches only the kernel's own file, and would keep running an outdated helper.
    """
    compiled = _njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    if not numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        source = Path(function.__code__.co_filename)
        indexes = Path(compiled.stats.cache_path).glob(f"{source.stem}.{function.__name__}-*.nbi")
        with contextlib.suppress(OSError):
            for index in indexes:
                if index.stat().st_mtime < _last_change(source.parent) < time.time():
                    index.unlink()
    return cast(F, compiled)


@cache
def _last_change(folder: Path) -> float:
    return max((source.stat().st_mtime for source in folder.glob("*.py")), default=0.0)
