"""The matrices of travel, in which infinity means that there is no arc."""

import reprlib
from typing import Any

import numpy as np

from bpc.errors import InputError
from bpc.inputs.containers import is_list, unwrapped
from bpc.inputs.validation import MAX_VALUE, Array, checked, floats, node_count


def side(values: Any, place: str) -> int:
    """Return the number of rows of what should be a square matrix."""
    values = unwrapped(values)
    if not is_list(values) or len(values) == 0:
        raise InputError(f"{place} must be a square matrix, not {reprlib.repr(values)}")
    return node_count(len(values), place)


def between_nodes(values: Any, place: str, size: int) -> Array:
    """Return a matrix whose diagonal is not used, and so may hold anything."""
    matrix = floats(values, place, (size, size))
    diagonal = matrix.diagonal().filled(0)
    matrix[np.diag_indices(size)] = np.where((diagonal >= 0) & (diagonal <= MAX_VALUE), diagonal, 0)
    return _arcs(matrix, place)


def between_locations(values: Any, place: str, size: int, notes: list[str]) -> Array:
    """Return a matrix whose diagonal is the way between two visits to one location."""
    matrix = floats(values, place, (size, size))
    closed = np.flatnonzero(matrix.diagonal().filled(np.inf) == np.inf)
    if len(closed):
        matrix[closed, closed] = 0
        notes.append(
            f"{place} is infinite or masked on its diagonal, first at [{closed[0]}][{closed[0]}]; "
            "that is taken as 0, since a machine can always stay where it is"
        )
    return _arcs(matrix, place)


def with_the_same_arcs(cost: Array, time: Array) -> tuple[Array, Array]:
    """Return both matrices, read-only, without the arcs that either of them lacks."""
    cost, time = np.where(np.isinf(time), np.inf, cost), np.where(np.isinf(cost), np.inf, time)
    cost.flags.writeable = time.flags.writeable = False
    return cost, time


def _arcs(matrix: np.ma.MaskedArray, place: str) -> Array:
    return checked(matrix, place, endless=True, meaning="that there is no arc")
