"""Label storage: parallel arrays, in blocks of LANES labels that share a vertex."""

from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from pricing.jit import inlined
from pricing.network import Floats
from pricing.simd import LANES, aligned
from pricing.sketches import Sketches, new_sketches

LEVELS = 32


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
    sketches: Sketches
    vertex: NDArray[np.int32]  # (B,)
    previous: NDArray[np.int32]  # (B,): the vertex's block before this one, or -1
    least: Floats  # (B,): the least cost in the block
    # The least cost in it and in those before it, up to each level of the second resource.
    least_so_far: Floats  # (B, levels)
    levels_per_unit: float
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
        aligned(count),
        aligned(resources * count).reshape(resources, count),
        aligned(count, np.int64),
        np.empty((count, words), np.int64),
        np.empty(count, np.int32),
    )


def new_settled(blocks: int, spans: Floats, words: int, size: int, buckets: int) -> Settled:
    """Allocate an empty store, for resources that range from 0 to `spans`."""
    has_levels = len(spans) > 1 and 0 < spans[1] < np.inf
    return Settled(
        new_labels(blocks * LANES, len(spans), words),
        new_sketches(blocks * LANES),
        np.empty(blocks, np.int32),
        np.empty(blocks, np.int32),
        np.empty(blocks),
        np.empty((blocks, LEVELS if has_levels else 1)),
        LEVELS / float(spans[1]) if has_levels else 0.0,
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
    larger = aligned(2 * array.size, array.dtype).reshape(-1, *array.shape[1:])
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
        sketches=Sketches._make(map(doubled, map(np.asarray, settled.sketches))),
        vertex=doubled(settled.vertex),
        previous=doubled(settled.previous),
        least=doubled(settled.least),
        least_so_far=doubled(settled.least_so_far),
    )


@inlined
def level_of(settled: Settled, second: float) -> int:
    """Return the level of any value of the second resource."""
    level = second * settled.levels_per_unit  # NaN if there are no levels and it is infinite
    return int(min(level, LEVELS - 1)) if level > 0 else 0


@inlined
def is_record(settled: Settled, vertex: int, cost: float, second: float) -> bool:
    """Whether there are levels, and up to this one all of a vertex's labels cost more."""
    if not settled.levels_per_unit:
        return False
    block = settled.newest[vertex] // LANES
    return block < 0 or cost < settled.least_so_far[block, level_of(settled, second)]


@inlined
def second_of(labels: Labels, row: int) -> float:
    """Return a label's second resource; 0 if there is none."""
    return labels.used[1, row] if len(labels.used) > 1 else 0.0


@inlined
def append(settled: Settled, vertex: int, source: Labels, row: int, free_block: int) -> int:
    """Store a label at a vertex, in `free_block` if its last block is full; return its index."""
    labels, sketches, so_far = settled.labels, settled.sketches, settled.least_so_far
    newest = settled.newest[vertex]
    label = newest + 1
    if label % LANES == 0:
        label = free_block * LANES
        before = newest // LANES
        settled.vertex[free_block] = vertex
        settled.previous[free_block] = before
        settled.least[free_block] = np.inf
        for level in range(so_far.shape[1]):
            so_far[free_block, level] = so_far[before, level] if before >= 0 else np.inf
        for lane in range(label, label + LANES):
            labels.cost[lane] = sketches.cost[lane] = np.nan  # fails every comparison
    settled.newest[vertex] = label

    block, cost, second = label // LANES, source.cost[row], second_of(source, row)
    settled.least[block] = min(settled.least[block], cost)
    for level in range(level_of(settled, second), so_far.shape[1]):
        if so_far[block, level] <= cost:
            break
        so_far[block, level] = cost
    sketches.cost[label], sketches.second[label] = cost, second
    sketches.memory[label] = source.memory[row]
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
