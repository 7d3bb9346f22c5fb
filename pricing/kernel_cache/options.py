"""Options of numba that only make kernels faster, and are left out where it lacks them."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numba

OPTIONAL = {"_nrt", "forceinline", "no_cfunc_wrapper", "no_cpython_wrapper"}


def njit(function: Callable[..., Any], **options: Any) -> Any:
    """Return `numba.njit` of a function, with those of the options that numba knows."""
    known = {key: value for key, value in options.items() if key not in OPTIONAL or _knows(key)}
    return numba.njit(**known)(function)


@cache
def _knows(option: str) -> bool:
    # Numba refuses an option only when it compiles, and a trial would slow every start.
    with suppress(AttributeError):
        uncompiled: Any = numba.njit(lambda: None)
        if hasattr(uncompiled.targetdescr.options, option):
            return True
    trial: dict[str, Any] = {option: False}
    try:
        numba.njit(**trial)(lambda: None)()
    except Exception:  # the kind has changed between versions
        return False
    return True
