"""The numba settings of this package's kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function whose caller provides every array. Sums may be reordered."""
    compile_function = njit(
        cache=True, nogil=True, error_model="numpy", fastmath={"reassoc", "contract"}, _nrt=False
    )
    return cast(F, compile_function(function))
