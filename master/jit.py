"""The numba settings of this package's kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from pricing.kernel_cache import cached_njit

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function whose caller provides every array. Sums may be reordered."""
    options = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract"}}
    return cast(F, cached_njit(function, _nrt=False, **options))
