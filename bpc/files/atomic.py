"""Replace a file in one step, so that a failed or killed run leaves the old one whole."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from bpc.errors import InputError
from bpc.files.text import FilePath


def require_writable(path: FilePath) -> None:
    """Raise InputError unless `write_text` could write this file. Nothing is changed."""
    try:
        probe = _temporary_beside(_target(path))
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise _unwritable(path, error.strerror) from None


def write_text(path: FilePath, text: str | bytes) -> None:
    """Write UTF-8 text, or bytes, to a file, atomically."""
    try:
        target = _target(path)
        temporary = _temporary_beside(target)
        try:
            with open(temporary, "xb") as file:
                file.write(text.encode() if isinstance(text, str) else text)
                file.flush()
                os.fsync(file.fileno())
            with suppress(FileNotFoundError):
                shutil.copymode(target, temporary)
            os.replace(temporary, target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error.strerror) from None


def _target(path: FilePath) -> Path:
    target = Path(os.path.realpath(path))  # write through a symbolic link, not over it
    if os.path.exists(path) and not target.is_file():
        raise _unwritable(path, "it is a folder or a device, not a file")
    if target.exists() and not os.access(target, os.W_OK):
        raise _unwritable(path, "it is read-only")
    if not target.parent.is_dir():
        raise _unwritable(path, "its folder does not exist")
    return target


def _temporary_beside(target: Path) -> Path:
    return target.with_name(f".bpc-{secrets.token_hex(6)}.tmp")


def _unwritable(path: FilePath, cause: str | None) -> InputError:
    return InputError(f"{path}: cannot write it: {cause}")
