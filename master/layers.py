"""Stacks the (N, N) arrays of many rows, in far less room than they would fill.

Most of such an array follows from a set of nodes: it is the set's border, or the arcs within it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Layer(NamedTuple):
    """One row's set of nodes, and the entries that the set does not account for."""

    members: NDArray[np.bool_]  # (N,)
    arcs: NDArray[np.int64]  # positions in the flattened array
    values: NDArray[np.int8]


class Layers(NamedTuple):
    """R layers. The last axis counts them, so that one arc updates them all."""

    members: NDArray[np.bool_]  # (N, R)
    slots: NDArray[np.int32]  # (N, N): where an arc's further entries are in `values`
    values: NDArray[np.int8]  # (S, R); slot 0 has none


def as_border(weights: NDArray[np.int8]) -> Layer:
    """Return weights as the border of a set, if they are one."""
    members = weights[0] > 0
    if np.array_equal(weights, members[:, None] != members):
        return _layer(members, weights[:0])
    return _layer(np.zeros_like(members), weights)


def as_clique(memory: NDArray[np.bool_], likely: NDArray[np.bool_]) -> Layer:
    """Return arcs as those within a set and some more. A node with an arc also gets a loop."""
    touched: NDArray[np.bool_] = np.logical_or.reduce(memory)
    memory = memory | np.diag(touched)
    for members in touched, likely, np.zeros_like(likely):
        clique = members[:, None] & members
        if (memory >= clique).all():
            break
    return _layer(members, memory > clique)


def _layer(members: NDArray[np.bool_], rest: np.ndarray) -> Layer:
    arcs = np.flatnonzero(rest)
    return Layer(members, arcs, rest.ravel()[arcs].astype(np.int8))


def stacked(layers: Sequence[Layer], size: int) -> Layers:
    """Return the layers of arrays of this size."""
    members = np.array([layer.members for layer in layers], np.bool_).reshape(-1, size)
    arcs = np.concatenate([np.zeros(0, np.int64), *(layer.arcs for layer in layers)])
    slots = np.zeros(size * size, np.int32)
    slots[arcs] = 1
    used = np.flatnonzero(slots)
    slots[used] = np.arange(1, len(used) + 1)
    values = np.zeros((len(used) + 1, len(layers)), np.int8)
    if len(arcs):
        owners = np.repeat(np.arange(len(layers)), [len(layer.arcs) for layer in layers])
        values[slots[arcs], owners] = np.concatenate([layer.values for layer in layers])
    return Layers(np.ascontiguousarray(members.T), slots.reshape(size, size), values)
