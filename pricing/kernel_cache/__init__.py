"""Compiles and caches the kernels of `pricing`, `master` and `bpc`.

Whatever leans on numba's private parts is in this package, with a fallback for a numba that lacks
them.
"""

import hashlib
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba

from pricing.kernel_cache.files import use_own_files
from pricing.kernel_cache.options import njit
from pricing.kernel_cache.stamps import stamp, variant

__all__ = ["cached_njit", "jit_is_disabled", "njit"]

_settings: Any = numba.config  # its attributes are made at run time


def jit_is_disabled() -> bool:
    """Whether numba leaves functions uncompiled, as NUMBA_DISABLE_JIT asks."""
    return bool(_settings.DISABLE_JIT)


def cached_njit(function: Callable[..., Any], **options: Any) -> Any:
    """Return `numba.njit` of a function, cached on disk if there is a place for that."""
    compiled = njit(function, **options)
    try:
        if jit_is_disabled() or use_own_files(compiled, function):
            return compiled
        if (cached := _in_stamped_folder(function, options)) is not None:
            return cached
        _warn_once(f"numba {numba.__version__} cannot cache the kernels", "install an older one")
    except RuntimeError:
        remedy = "set NUMBA_CACHE_DIR to one that you may write to"
        _warn_once("no folder can hold the compiled kernels", remedy)
    return compiled


def _in_stamped_folder(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Return a kernel in numba's public cache, in a folder that changes with its sources, or None.

    Numba itself looks at the kernel's own file only.
    """
    name = hashlib.sha256(stamp(function.__module__) + variant().encode()).hexdigest()[:32]
    with suppress(AttributeError):
        usual = njit(function, cache=True, **options).stats.cache_path
        before, _settings.CACHE_DIR = _settings.CACHE_DIR, str(Path(usual, name))
        try:
            cached = njit(function, cache=True, **options)
        finally:
            _settings.CACHE_DIR = before
        if name in str(cached.stats.cache_path):
            return cached
    return None


@cache
def _warn_once(cause: str, remedy: str) -> None:
    warnings.warn(f"{cause}, so every run compiles them: {remedy}", stacklevel=1)
