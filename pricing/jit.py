"""The numba settings that all kernels share."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from pricing.kernel_cache import cached_njit, jit_is_disabled
from pricing.kernel_cache.options import njit

F = TypeVar("F", bound=Callable[..., Any])


def require_compiler(error: type[Exception] = RuntimeError) -> None:
    """Raise if kernels are not compiled: their vector operations have no form in Python."""
    if jit_is_disabled():
        raise error(
            "the solver cannot run with NUMBA_DISABLE_JIT set: unset it, and debug a resource with "
            "pricing.check_resources(network) or resource.step(state, tail, head), which run it "
            "as plain Python"
        )


def kernel(function: F) -> F:
    """Compile a function that may allocate arrays, also where its caller may not."""
    return _cached(function, _nrt=True)


def hot_kernel(function: F) -> F:
    """Compile a function that Python calls and that allocates nothing.

    Without numba's runtime there is no reference counting, which would otherwise cost two atomic
    operations for each array of each named tuple passed to a helper.
    """
    return _cached(function, _nrt=False)


def inlined(function: F) -> F:
    """Compile a helper of kernels. It allocates nothing, and LLVM inlines it."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, njit(function, forceinline=True, error_model="numpy", **options))


def _cached(function: F, **options: bool) -> F:
    return cast(F, cached_njit(function, nogil=True, error_model="numpy", **options))
