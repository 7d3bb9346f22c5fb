"""Label storage: parallel arrays, in blocks of LANES labels that share a vertex."""

from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from pricing.jit import inlined
from pricing.network import Floats
from pricing.simd import LANES


class Labels(NamedTuple):
    """Partial paths. The last axis of `used` counts labels, so that a block's values adjoin."""

    cost: Floats  # (L,)
    used: Floats  # (R, L)
    memory: NDArray[np.int64]  # (L,)
    states: NDArray[np.int64]  # (L, W)
    parent: NDArray[np.int32]  # (L,); -1 at the root


class Settled(NamedTuple):
    """The undominated labels of one direction. Label l lies in block l // LANES."""

    labels: Labels
    vertex: NDArray[np.int32]  # (B,)
    previous: NDArray[np.int32]  # (B,): the vertex's block before this one, or -1
    least: Floats  # (B,): the least cost in the block
    least_so_far: Floats  # (B,): the least cost in it and in those before it
    newest: NDArray[np.int32]  # (V,): the last label of each vertex, or -1
    # For joining: each vertex's last block and least cost up to a bucket, in row `row_of[bucket]`.
    row_of: NDArray[np.int32]
    block_until: NDArray[np.int32]
    least_until: Floats
    # With latency, `least_so_far` by the other half's latency row; see `envelopes`.
    envelope: Floats  # (B, points)
    envelope_unit: float


def new_labels(count: int, resources: int, words: int) -> Labels:
    """Allocate room for labels."""
    return Labels(
        _aligned(count),
        _aligned(resources * count).reshape(resources, count),
        _aligned(count).view(np.int64),
        np.empty((count, words), np.int64),
        np.empty(count, np.int32),
    )


def _aligned(count: int) -> Floats:
    """Allocate an array that starts on a cache line, so that no block straddles a spare one."""
    array = np.empty(count + 8)
    first = -array.__array_interface__["data"][0] % 64 // 8
    return array[first : first + count]


def new_settled(blocks: int, resources: int, words: int, size: int, buckets: int) -> Settled:
    """Allocate an empty store."""
    return Settled(
        new_labels(blocks * LANES, resources, words),
        np.empty(blocks, np.int32),
        np.empty(blocks, np.int32),
        np.empty(blocks),
        np.empty(blocks),
        np.full(size, -1, np.int32),
        np.empty(buckets, np.int32),
        np.empty((buckets, size), np.int32),
        np.empty((buckets, size)),
        np.empty((0, 0)),
        1.0,
    )


Scalar = TypeVar("Scalar", bound=np.generic)


def doubled(array: NDArray[Scalar]) -> NDArray[Scalar]:
    """Return a copy with twice the room."""
    larger = np.empty(2 * len(array), array.dtype)
    larger[: len(array)] = array
    return larger


def doubled_labels(labels: Labels) -> Labels:
    """Return a copy with room for twice as many labels."""
    count, words = labels.states.shape
    larger = new_labels(2 * count, len(labels.used), words)
    for old, new in zip(map(np.asarray, labels), map(np.asarray, larger), strict=True):
        new[tuple(slice(length) for length in old.shape)] = old
    return larger


def doubled_settled(settled: Settled) -> Settled:
    """Return a copy with room for twice as many blocks."""
    return settled._replace(
        labels=doubled_labels(settled.labels),
        vertex=doubled(settled.vertex),
        previous=doubled(settled.previous),
        least=doubled(settled.least),
        least_so_far=doubled(settled.least_so_far),
    )


@inlined
def append(settled: Settled, vertex: int, source: Labels, row: int, free_block: int) -> int:
    """Store a label at a vertex, in `free_block` if its last block is full; return its index."""
    labels = settled.labels
    newest = settled.newest[vertex]
    label = newest + 1
    if label % LANES == 0:
        label = free_block * LANES
        before = newest // LANES
        settled.vertex[free_block] = vertex
        settled.previous[free_block] = before
        settled.least[free_block] = np.inf
        settled.least_so_far[free_block] = settled.least_so_far[before] if before >= 0 else np.inf
        for lane in range(LANES):
            labels.cost[label + lane] = np.nan  # fails every comparison
    settled.newest[vertex] = label

    block, cost = label // LANES, source.cost[row]
    settled.least[block] = min(settled.least[block], cost)
    settled.least_so_far[block] = min(settled.least_so_far[block], cost)
    copy_label(source, row, labels, label)
    return label


@inlined
def copy_label(source: Labels, row: int, labels: Labels, label: int) -> None:
    """Write source[row] into labels[label]."""
    labels.cost[label] = source.cost[row]
    labels.memory[label] = source.memory[row]
    labels.parent[label] = source.parent[row]
    for resource in range(len(labels.used)):
        labels.used[resource, label] = source.used[resource, row]
    for word in range(labels.states.shape[1]):
        labels.states[label, word] = source.states[row, word]
