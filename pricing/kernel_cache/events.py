"""Tells when numba compiles, if it has the events for that."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

COMPILING, COMPILING_OR_LOADING = "numba:compile", "numba:compiler_lock"


@contextmanager
def listening(
    kind: str, start: Callable[[], object], end: Callable[[], object] = lambda: None
) -> Iterator[None]:
    """Call `start` and `end` around each such event, on its thread. Events may be nested."""
    with ExitStack() as stack:
        with suppress(ImportError, AttributeError, TypeError, ValueError):
            from numba.core import event

            class Listener(event.Listener):
                def on_start(self, _: Any) -> None:
                    start()

                def on_end(self, _: Any) -> None:
                    end()

            stack.enter_context(event.install_listener(kind, Listener()))
        yield
