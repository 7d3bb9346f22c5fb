"""Compiles the functions of custom resources, and lets kernels call them through a table."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, cast
from weakref import WeakKeyDictionary

import numba
import numpy as np
from numpy.typing import NDArray

from pricing.custom import CustomResource, ResourceError, uncompiled
from pricing.jit import inlined, require_compiler
from pricing.network import Floats, Resource
from pricing.pointers import SIGNATURE, address_of, call, floats_at, load, size_of, store

# One row for each custom resource. The first five columns are addresses, or 0.
Table = NDArray[np.int64]
EXTEND, DOMINATES, DATA, JOIN, JOIN_DATA, FIRST_ROW, FAULT, FAULT_TAIL, FAULT_HEAD = range(9)
BAD_COST, NO_GROWTH, FAILED = 1, 2, 3
FAULTS = {
    BAD_COST: "extend raised an error, or returned a negative cost or NaN, on arc ({}, {})",
    NO_GROWTH: "state[0] is not monotone: in a first resource it must grow, but on arc ({}, {}) "
    "it does not; put an ordinary Resource first if it cannot",
    FAILED: "dominates or join raised an error, or join or handicap gave a negative cost or NaN",
}
_stored: WeakKeyDictionary[CustomResource, NDArray[np.int64]] = WeakKeyDictionary()


def link(resources: Sequence[Resource | CustomResource], backward: bool = False) -> Table:
    """Return the table for labels that hold these resources' states, in rows one after another.

    Backwards, a resource without a reverse is left out. The table is valid while they live.
    """
    require_compiler()  # every search for paths begins with its table
    table, first_row = [], 0
    for resource in resources:
        size = 1
        if isinstance(resource, CustomResource):
            size, own = len(resource.initial), resource.reverse if backward else resource
            if own is not None:
                addresses = [_address(own, "extend"), _address(own, own.comparison), _data(own)]
                addresses += [_address(resource, "join"), _data(resource)]
                table.append([*addresses, first_row, 0, 0, 0])
        first_row += size
    return np.array(table, np.int64).reshape(-1, 9)


def raise_faults(table: Table) -> None:
    """Raise `ResourceError` if a kernel has seen a resource break its contract."""
    for fault, tail, head in table[:, FAULT:].tolist():
        if fault:
            raise ResourceError("custom resource: " + FAULTS[fault].format(tail, head))


@inlined
def extend_all(table: Table, used: Floats, column: int, tail: int, head: int) -> float:
    """Carry the states in used[:, column] over an arc; return its extra cost, or infinity."""
    total, step = 0.0, used.shape[1]
    for k in range(len(table)):
        before = used[0, column]
        state = address_of(used, table[k, FIRST_ROW] * step + column)
        arguments = (table[k, DATA], state, step, np.int64(tail), np.int64(head), 0)
        cost = call(table[k, EXTEND], arguments)
        if cost == np.inf:
            return np.inf
        grew = used[0, column] > before or (tail * head == 0 and used[0, column] == before)
        if not (cost >= 0 and (grew or table[k, FIRST_ROW] > 0)):
            table[k, FAULT] = NO_GROWTH if cost >= 0 else BAD_COST
            table[k, FAULT_TAIL], table[k, FAULT_HEAD] = tail, head
            return np.inf
        total += cost
    return total


@inlined
def least_rest(table: Table, used: Floats, column: int, tail: int, head: int) -> float:
    """Return an outlook's best bound on finishing by an arc. One that fails says nothing."""
    least, step = -np.inf, used.shape[1]
    for k in range(len(table)):
        state = address_of(used, table[k, FIRST_ROW] * step + column)
        bound = call(
            table[k, EXTEND], (table[k, DATA], state, step, np.int64(tail), np.int64(head), 0)
        )
        least = bound if bound > least else least
    return least


@inlined
def compare_all(
    table: Table, join: bool, used: Floats, column: int, others: Floats, other: int, vertex: int
) -> float:
    """Return what a join of two labels costs, or else the first one's handicap."""
    total, step, other_step = 0.0, used.shape[1], others.shape[1]
    for k in range(len(table)):
        function, data = table[k, DOMINATES], table[k, DATA]
        if join:
            function, data = table[k, JOIN], table[k, JOIN_DATA]
        if function:
            first = address_of(used, table[k, FIRST_ROW] * step + column)
            second = address_of(others, table[k, FIRST_ROW] * other_step + other)
            cost = call(function, (data, first, step, second, other_step, np.int64(vertex)))
            if not cost >= 0:
                table[k, FAULT] = FAILED
                return np.inf
            total += cost
    return total


def _address(resource: CustomResource, role: str | None) -> int:
    if role is None or (function := getattr(resource, role)) is None:
        return 0
    kind, size = _type_of(resource), len(resource.initial)
    try:
        return int(_wrapper(role, uncompiled(function), kind, size).address)
    except numba.NumbaError as error:
        raise ResourceError(f"{resource}: numba cannot compile its {role}: {error}") from None


@cache
def _wrapper(role: str, function: Callable[..., Any], kind: Any, size: int) -> Any:
    """Return a C function of SIGNATURE that calls the user's. An error in it gives NaN."""
    user = inlined(function)

    def extend(data: int, state: int, step: int, tail: int, head: int, _: int) -> float:
        view = floats_at(state, size, step)
        cost: float = user(view, tail, head, load(data + 8, kind))
        return np.inf if view[0] > floats_at(data, 1, 1)[0] else cost

    def dominates(data: int, state: int, step: int, other: int, other_step: int, _: int) -> float:
        first, second = floats_at(state, size, step), floats_at(other, size, other_step)
        return 0.0 if user(first, second, load(data + 8, kind)) else np.inf

    def handicap(data: int, state: int, step: int, other: int, other_step: int, _: int) -> float:
        first, second = floats_at(state, size, step), floats_at(other, size, other_step)
        return float(user(first, second, load(data + 8, kind)))

    def join(data: int, state: int, step: int, other: int, other_step: int, vertex: int) -> float:
        first, second = floats_at(state, size, step), floats_at(other, size, other_step)
        return float(user(first, second, vertex, load(data + 8, kind)))

    bodies = {"extend": extend, "dominates": dominates, "handicap": handicap, "join": join}
    body = inlined(bodies[role])

    def guarded(a: int, b: int, c: int, d: int, e: int, f: int) -> float:
        try:
            return body(a, b, c, d, e, f)
        except Exception:
            return np.nan

    return numba.cfunc(SIGNATURE, error_model="numpy")(guarded)


def _type_of(resource: CustomResource) -> Any:
    try:
        kind = numba.typeof(resource.data)
    except ValueError:
        kind = None
    if kind is None or not _is_plain(kind):
        raise ResourceError(f"{resource}: data must be numeric arrays, numbers or tuples of them")
    return kind


def _is_plain(kind: Any) -> bool:
    if isinstance(kind, numba.types.BaseTuple):
        return all(map(_is_plain, cast(Any, kind)))
    return isinstance(kind, numba.types.Array | numba.types.Number | numba.types.Boolean)


def _data(resource: CustomResource) -> int:
    """Return the address of the resource's limit, after which its data stand."""
    if resource not in _stored:
        words = np.zeros(_store(0, resource.data) // 8 + 2, np.int64)
        words[:1].view(np.float64)[0] = resource.limit
        _store(words.ctypes.data + 8, resource.data)
        _stored[resource] = words
    return int(_stored[resource].ctypes.data)


@numba.njit
def _store(address: int, data: Any) -> int:
    """Return the size of the data, and write them to the address unless that is 0."""
    if address:
        store(address, data)
    return size_of(data)
