"""The numba settings of this package's kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])
_njit: Any = numba.njit  # its stubs leave out the options that are used here


def kernel(function: F) -> F:
    """Compile a function whose caller provides every array. Sums may be reordered."""
    compile_function = _njit(
        cache=True, nogil=True, error_model="numpy", fastmath={"reassoc", "contract"}, _nrt=False
    )
    return cast(F, compile_function(function))
