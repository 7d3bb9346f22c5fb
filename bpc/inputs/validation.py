"""Turn what a user passed into checked numbers and read-only arrays."""

import math
import reprlib
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bpc.errors import InputError
from bpc.inputs.containers import column, is_frame, is_list, is_missing, unwrapped

Array = NDArray[np.float64]

# A matrix of this many nodes takes 200 MB, and is far beyond what an exact method can solve.
# The pricer numbers its vertices with 16 bits, so the limit must stay below 32,768.
MAX_NODES = 5000
# Each kind of vehicle has dense matrices of its own. These are their entries, over all kinds.
MAX_ARCS = 2 * MAX_NODES**2
# Whole numbers up to this size, and sums of thousands of them, are exact in a float64.
MAX_VALUE = 1e12
# The limit of a time window, which lets Unix times in milliseconds pass.
MAX_TIME = 1e15


def in_full(value: float) -> str:
    """Return a number with all its digits, which a Unix time needs."""
    return repr(float(value)).removesuffix(".0")


def is_number(value: Any) -> bool:
    """Return whether the value is a real number. NumPy counts its time spans among those."""
    if isinstance(value, Decimal):
        return not value.is_snan()
    return isinstance(value, Real) and not isinstance(value, bool | np.timedelta64)


def real(value: Any, place: str) -> float:
    """Return any kind of number as a float, which may be infinite or NaN."""
    if type(value) is float:
        return value
    value = unwrapped(value)
    if value is np.ma.masked:
        raise InputError(f"{place} is masked, but needs a value")
    if not is_number(value):
        is_time = isinstance(value, timedelta | np.timedelta64 | date | np.datetime64)
        hint = "; it takes no time spans or dates" if is_time and not is_missing(value) else ""
        raise InputError(f"{place} must be a number, not {reprlib.repr(value)}{hint}")
    with suppress(OverflowError):
        if not math.isinf(result := float(value)) or result == value:
            return result
    raise InputError(f"{place} is far beyond the limit of {MAX_VALUE:g}")


def number(value: Any, place: str, *, signed: bool = False, most: float = MAX_VALUE) -> float:
    """Return a finite number, which is not negative unless `signed`."""
    result = real(value, place)
    if not math.isfinite(result):
        raise InputError(f"{place} must be finite, not {result}")
    if result < 0 and not signed:
        raise InputError(f"{place} must not be negative, but is {in_full(result)}")
    if abs(result) > most:
        raise InputError(f"{place} is {in_full(result)}, beyond the limit of {most:g}")
    return result


def number_or_infinity(value: Any, place: str) -> float:
    """Return `number`, or positive infinity."""
    return math.inf if real(value, place) == math.inf else number(value, place)


def limit(value: Any, place: str) -> float | None:
    """Return `number`, or None for no limit, which None and infinity stand for."""
    return None if _is_no_limit(value, place) else number(value, place)


def count_limit(value: Any, place: str, *, least: int = 0) -> int | None:
    """Return `whole_number`, or None for no limit."""
    return None if _is_no_limit(value, place) else whole_number(value, place, least=least)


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
    return str(value) if isinstance(value, np.str_) else value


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
    values = column(values)
    is_collection = isinstance(values, Iterable) and getattr(values, "ndim", 1) > 0
    if not is_collection or isinstance(values, str | bytes) or is_frame(values):
        raise InputError(f"{place} must be a list, not {reprlib.repr(values)}")
    return tuple(values)


def remarks(values: Any) -> tuple[str, ...]:
    """Return a problem's notes, each once."""
    return tuple(dict.fromkeys(label(value, "a note") for value in listed(values, "notes")))


def array(values: Any, place: str, shape: tuple[int, ...], *, signed: bool = False) -> Array:
    """Return a read-only float64 copy of the given shape, whose entries pass `number`."""
    return checked(floats(values, place, shape), place, signed=signed)


def floats(values: Any, place: str, shape: tuple[int, ...]) -> np.ma.MaskedArray:
    """Return a float64 copy that keeps any mask, and has NaN where a value is missing."""
    data, mask = np.empty(shape), np.zeros(shape, bool)
    _fill(data, mask, column(values) if len(shape) == 1 else values, place)
    return np.ma.MaskedArray(data, mask)


def checked(
    values: np.ma.MaskedArray,
    place: str,
    *,
    signed: bool = False,
    most: float = MAX_VALUE,
    endless: bool | tuple[bool, ...] = False,
    meaning: str = "",
) -> Array:
    """Return `floats` as a read-only array, if they pass `number`.

    In the columns that are `endless`, infinity passes too, and a mask stands for it. `meaning`
    says what it means there.
    """
    result, mask = values.data, np.ma.getmaskarray(values)
    result[mask] = np.inf
    may_be_infinite = np.broadcast_to(endless, result.shape)
    good = (result >= (-most if signed else 0)) & (result <= most)
    good |= may_be_infinite & (result == np.inf)
    if not good.all():
        index = np.unravel_index(good.argmin(), good.shape)
        place += "".join(f"[{i}]" for i in index)
        hint = f"; infinity means {meaning}" if may_be_infinite[index] else ""
        if np.isnan(result[index]):
            raise InputError(f"{place} must be finite, but is missing or NaN{hint}")
        try:
            number(values[index], place, signed=signed, most=most)
        except InputError as error:
            raise InputError(f"{error}{hint}") from None
    result.flags.writeable = False
    return result


def _is_no_limit(value: Any, place: str) -> bool:
    return value is None or real(value, place) == math.inf


def _fill(data: Array, mask: NDArray[np.bool_], values: Any, place: str) -> None:
    # NumPy would take "3" and True for numbers, and would not say which row is ragged.
    values = unwrapped(values)
    if isinstance(values, np.ndarray) and values.dtype.kind in "fiu":
        if values.shape != data.shape:
            raise InputError(f"{place} must have shape {data.shape}, not {values.shape}")
        data[...], mask[...] = np.asarray(values), np.ma.getmask(values)
        return
    if not is_list(values):
        raise InputError(f"{place} must be a list of {len(data)} entries: {reprlib.repr(values)}")
    if len(values) != len(data):
        raise InputError(f"{place} must have {len(data)} entries, but has {len(values)}")
    if data.ndim == 1 and set(map(type, values)) <= {int, float}:
        with suppress(OverflowError):  # the loop names the entry
            data[...] = list(values)
            return
    for i, entry in enumerate(values):
        if data.ndim > 1:
            _fill(data[i], mask[i], entry, f"{place}[{i}]")
        elif (value := unwrapped(entry)) is np.ma.masked or is_missing(value):
            data[i], mask[i] = np.nan, value is np.ma.masked
        else:
            data[i] = real(value, f"{place}[{i}]")
