"""The numba settings of this package's kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from pricing.kernel_cache import cached_njit, njit

F = TypeVar("F", bound=Callable[..., Any])
OPTIONS = {"error_model": "numpy", "fastmath": {"reassoc", "contract"}, "_nrt": False}


def kernel(function: F) -> F:
    """Compile a function whose caller provides every array. Sums may be reordered."""
    return cast(F, cached_njit(function, nogil=True, **OPTIONS))


def helper(function: F) -> F:
    """Compile a function that only kernels call."""
    return cast(F, njit(function, no_cpython_wrapper=True, no_cfunc_wrapper=True, **OPTIONS))
