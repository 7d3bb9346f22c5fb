"""Turn what a user passed into checked numbers and read-only arrays."""

import math
import reprlib
from collections.abc import Iterable
from numbers import Real
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from bpc.errors import InputError

Array = NDArray[np.float64]

# A matrix of this many nodes takes 200 MB, and is far beyond what an exact method can solve.
# The pricer numbers its vertices with 16 bits, so the limit must stay below 32,768.
MAX_NODES = 5000
# Each kind of vehicle has dense matrices of its own. These are their entries, over all kinds.
MAX_ARCS = 2 * MAX_NODES**2
# Whole numbers up to this size, and sums of thousands of them, are exact in a float64.
MAX_VALUE = 1e12


class _HasName(Protocol):
    @property
    def name(self) -> str: ...


Named = TypeVar("Named", bound=_HasName)


def number(value: Any, place: str, *, signed: bool = False) -> float:
    """Return a finite number, which is not negative unless `signed`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{place} must be a number, not {reprlib.repr(value)}")
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise InputError(f"{place} must be finite, not {result}")
    if result < 0 and not signed:
        raise InputError(f"{place} must not be negative, but is {result:.12g}")
    if abs(result) > MAX_VALUE:
        raise InputError(f"{place} is {result:.12g}, beyond the limit of {MAX_VALUE:g}")
    return result


def optional_number(value: Any, place: str) -> float | None:
    """Return `number`, or None for None."""
    return None if value is None else number(value, place)


def whole_number(value: Any, place: str, *, least: int = 0) -> int:
    """Return an integer of at least `least`."""
    result = number(value, place, signed=True)
    if not result.is_integer() or result < least:
        raise InputError(f"{place} must be a whole number of at least {least}, not {result:.12g}")
    return int(result)


def label(value: Any, place: str) -> str:
    """Return a name that is text and not blank."""
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{place} must be text that is not empty, not {reprlib.repr(value)}")
    if value.encode(errors="ignore").decode() != value:  # JSON can spell half a character
        raise InputError(f"{place} is not valid Unicode: {reprlib.repr(value)}")
    return value


def node_count(count: int, place: str) -> int:
    """Return a number of nodes that is small enough to allocate a matrix for."""
    if count > MAX_NODES:
        raise InputError(f"{place}: {count} nodes are beyond the limit of {MAX_NODES}")
    return count


def network_size(kinds: int, vertices: int, noun: str) -> None:
    """Refuse so many kinds of vehicle that their matrices would not fit in memory."""
    if kinds * vertices**2 > MAX_ARCS:
        raise InputError(
            f"{kinds} {noun} on {vertices} nodes make {kinds * vertices**2:,} arcs, "
            f"beyond the limit of {MAX_ARCS:,}"
        )


def listed(values: Any, place: str) -> tuple[Any, ...]:
    """Return the entries of any collection but text."""
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"{place} must be a list, not {reprlib.repr(values)}")
    return tuple(values)


def remarks(values: Any) -> tuple[str, ...]:
    """Return a problem's notes, each once."""
    return tuple(dict.fromkeys(label(value, "a note") for value in listed(values, "notes")))


def uniquely_named(items: Any, kind: type[Named], place: str) -> tuple[Named, ...]:
    """Return objects of one class whose names differ."""
    result = listed(items, place)
    node_count(len(result), place)
    first: dict[str, int] = {}
    for index, item in enumerate(result):
        if not isinstance(item, kind):
            raise InputError(f"{place}[{index}] must be a bpc.{kind.__name__}, not {item!r}")
        if first.setdefault(item.name, index) != index:
            raise InputError(
                f"{place}[{index}]: duplicate name {item.name!r}, "
                f"also that of {place}[{first[item.name]}]"
            )
    return result


def array(values: Any, place: str, shape: tuple[int, ...], *, signed: bool = False) -> Array:
    """Return a read-only float64 copy of the given shape, whose entries pass `number`."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "fiu":
        if values.shape != shape:
            raise InputError(f"{place} must have shape {shape}, not {values.shape}")
    else:
        _check_nesting(values, place, shape, signed)
    result = np.array(values, dtype=np.float64, order="C").reshape(shape)
    good = (result >= (-MAX_VALUE if signed else 0)) & (result <= MAX_VALUE)
    if not good.all():
        index = tuple(np.argwhere(~good)[0])
        number(result[index], place + "".join(f"[{i}]" for i in index), signed=signed)
    result.flags.writeable = False
    return result


def square_matrix(values: Any, place: str) -> Array:
    """Return `array` of a square matrix with at least one row."""
    if not is_list(values) or len(values) == 0:
        raise InputError(f"{place} must be a square matrix, not {reprlib.repr(values)}")
    size = node_count(len(values), place)
    return array(values, place, (size, size))


def is_list(values: Any) -> bool:
    """Return whether the value is a list, tuple, range or array."""
    if isinstance(values, np.ndarray):
        return values.ndim > 0
    return isinstance(values, list | tuple | range)


def _check_nesting(values: Any, place: str, shape: tuple[int, ...], signed: bool) -> None:
    # NumPy would take "3" and True for numbers, and would not say which row is ragged.
    if not is_list(values):
        raise InputError(f"{place} must be a list of {shape[0]} entries: {reprlib.repr(values)}")
    if len(values) != shape[0]:
        raise InputError(f"{place} must have {shape[0]} entries, but has {len(values)}")
    for i, value in enumerate(values):
        if len(shape) > 1:
            _check_nesting(value, f"{place}[{i}]", shape[1:], signed)
        elif type(value) not in (int, float) or abs(value) > MAX_VALUE:
            number(value, f"{place}[{i}]", signed=signed)
