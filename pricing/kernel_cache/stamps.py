"""What a cached kernel must have been compiled from."""

import hashlib
import os
import re
import sys
from functools import cache
from pathlib import Path

import numba

OWN_PACKAGES = {"bpc", "master", "pricing"}


def variant() -> str:
    """Return what sets apart kernels that are kept side by side."""
    return f"{sys.version} {os.environ.get('NUMBA_BOUNDSCHECK')}"


@cache
def stamp(module: str) -> bytes:
    """Hash numba's version, a module's source, and that of all our modules that it imports."""
    sources, waiting = {}, [module]
    while waiting:
        if (name := waiting.pop()) not in sources:
            sources[name], imports = _read(name)
            waiting += imports
    text = repr((numba.__version__, sorted(sources.items())))
    return hashlib.sha256(text.encode()).digest()


@cache
def _read(module: str) -> tuple[str, list[str]]:
    file = getattr(sys.modules.get(module), "__file__", None)
    source = Path(file).read_bytes() if file else b""
    imports = [name.decode() for name in re.findall(rb"^from (\w+\.\S+) import", source, re.M)]
    own = [name for name in imports if name.split(".")[0] in OWN_PACKAGES | {module.split(".")[0]}]
    return hashlib.sha256(source).hexdigest(), own
