"""Public names that load on first use, so that reading and checking do not wait for the solver."""

import ast
import inspect
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any


def on_demand(package: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """Return `__getattr__` and `__dir__` for the names that a package imports under an `if`.

    These are the imports that type checkers see, so each name's home is written down once.
    """
    module = sys.modules[package]
    blocks = (node for node in ast.parse(inspect.getsource(module)).body if type(node) is ast.If)
    homes = {
        alias.name: statement.module
        for block in blocks
        for statement in block.body
        if isinstance(statement, ast.ImportFrom) and statement.module
        for alias in statement.names
    }

    def load(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(homes[name]), name)

    return load, lambda: sorted({*vars(module), *homes})
