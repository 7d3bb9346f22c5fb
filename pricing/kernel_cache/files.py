"""Files of our own in place of those of numba's cache, by way of its private parts.

Numba's files miss a changed helper in another module, fail or crash when damaged, and can mix up
two signatures that are compiled at the same time.
"""

import contextlib
import hashlib
import inspect
import os
import pickle
import uuid
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from pricing.kernel_cache.stamps import stamp, variant

CHECKSUM_BYTES = 32


def use_own_files(compiled: Any, function: Callable[..., Any]) -> bool:
    """Cache a kernel in our files; return False if this numba is not built as they need."""
    try:
        from numba.core.caching import FunctionCache
        from numba.core.serialize import dumps

        store = FunctionCache(function)
        # Setting an attribute that numba no longer reads would fail in silence.
        kind: Any = type(store._cache_file)
        if not (hasattr(compiled, "_cache") and _is_like_ours(kind)):
            return False
        store._cache_file = _Files(Path(store.cache_path), function, dumps)  # type: ignore[assignment]
    except (ImportError, AttributeError, TypeError):
        return False
    compiled._cache = store
    return True


@cache
def _is_like_ours(kind: type) -> bool:
    def methods(owner: type) -> dict[str, list[str]]:
        public = [pair for pair in inspect.getmembers(owner, callable) if pair[0][0] != "_"]
        return {name: list(inspect.signature(method).parameters) for name, method in public}

    return methods(kind) == methods(_Files)


class _Files:
    """One file for each signature, replaced in one step, and trusted only by its checksum."""

    def __init__(
        self, folder: Path, function: Callable[..., Any], dumps: Callable[[Any], bytes]
    ) -> None:
        self._folder, self._dumps = folder, dumps
        self._name = f"{function.__module__}.{function.__name__}"
        self._stamp = stamp(function.__module__)

    def load(self, key: Any) -> Any:
        with contextlib.suppress(OSError):
            content = self._path(key).read_bytes()
            if content[:CHECKSUM_BYTES] == self._checksum(key, content[CHECKSUM_BYTES:]):
                return pickle.loads(content[CHECKSUM_BYTES:])
        return None

    def save(self, key: Any, data: Any) -> None:
        path, body = self._path(key), self._dumps(data)
        draft = path.with_suffix(f".{uuid.uuid4().hex}.tmp")
        try:
            draft.write_bytes(self._checksum(key, body) + body)
            os.replace(draft, path)
        except OSError:  # a full disk costs only the next run's time
            with contextlib.suppress(OSError):
                draft.unlink()

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._name}-*.kernel"):
            path.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        digest = hashlib.sha256(f"{key} {variant()}".encode()).hexdigest()[:16]
        return self._folder / f"{self._name}-{digest}.kernel"

    def _checksum(self, key: Any, body: bytes) -> bytes:
        return hashlib.sha256(self._stamp + self._path(key).name.encode() + body).digest()
