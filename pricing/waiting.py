"""Where labelling stands, and the extensions that wait for their buckets."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.champions import Champions
from pricing.graph import Graph, bucket_of
from pricing.jit import inlined
from pricing.labels import Labels, Settled
from pricing.network import Floats
from pricing.penalties import Counters
from pricing.rivals import COST, Rivals
from pricing.screening import Arcs
from pricing.simd import LANES, prefetch

CURSOR = np.dtype(
    [
        (name, np.int64)
        for name in (
            "bucket",  # the open bucket
            "vertex",  # and its vertex
            "gathered",  # candidate rows in use
            "heap_size",  # candidates yet to settle
            "oldest_block",  # labels before this block were compared when gathering
            "settled_here",
            "arcs",  # in use in the open bucket's list
            "blocks",
            "labels",
            "labels_closed",  # how many there were when the last bucket closed
            "entries",  # entries ever used
            "free_entry",  # head of the list of recycled ones
            "work",
        )
    ]
)


class Queue(NamedTuple):
    """Extensions that wait for their bucket, in linked lists."""

    first: NDArray[np.int32]  # (buckets, V); -1 if empty
    waiting: NDArray[np.int64]  # (buckets,)
    following: NDArray[np.int32]  # (E,)
    parent: NDArray[np.int32]  # (E,)
    value: Floats  # (E,)
    candidates: Labels
    heap: NDArray[np.int32]
    arcs: Arcs  # of the open bucket
    rivals: Rivals
    champions: Champions
    # If a label is one custom number: the least value with which an arc was not feasible.
    closed_from: Floats  # (V, V), or else (0, 0)
    # In a heuristic stage, the least costs that wait in each bucket, dearest first.
    shortlist: Floats  # (buckets, V, K); K is 0 in the exact stage


@inlined
def open_shortlist(queue: Queue, bucket: int, vertex: int) -> None:
    """Clear a bucket's shortlist if nothing waits there. This must precede each `enqueue`."""
    if queue.first[bucket, vertex] < 0:
        for place in range(queue.shortlist.shape[2]):
            queue.shortlist[bucket, vertex, place] = np.inf


@inlined
def makes_shortlist(queue: Queue, bucket: int, vertex: int, cost: float) -> bool:
    """Whether a cost is among the least that wait in a bucket; if so, note it."""
    costs, length = queue.shortlist, queue.shortlist.shape[2]
    open_shortlist(queue, bucket, vertex)
    if cost >= costs[bucket, vertex, 0]:
        return False
    place = 0
    while place + 1 < length and costs[bucket, vertex, place + 1] > cost:
        costs[bucket, vertex, place] = costs[bucket, vertex, place + 1]
        place += 1
    costs[bucket, vertex, place] = cost
    return True


@inlined
def enqueue(
    graph: Graph, queue: Queue, cursor: np.void, parent: int, vertex: int, value: float
) -> None:
    """Make an extension wait for its bucket."""
    entry = cursor["free_entry"]
    if entry >= 0:
        cursor["free_entry"] = queue.following[entry]
    else:
        entry = cursor["entries"]
        cursor["entries"] += 1
    bucket = bucket_of(graph, value)
    if queue.first[bucket, vertex] < 0:
        queue.rivals.waiting[bucket, vertex, COST] = np.inf
    queue.parent[entry], queue.value[entry] = parent, value
    queue.following[entry] = queue.first[bucket, vertex]
    queue.first[bucket, vertex] = entry
    queue.waiting[bucket] += 1


@inlined
def dequeue(queue: Queue, cursor: np.void, bucket: int, vertex: int) -> int:
    """Take an entry from a bucket. It stays readable until the next `enqueue`."""
    entry = queue.first[bucket, vertex]
    queue.first[bucket, vertex] = queue.following[entry]
    queue.waiting[bucket] -= 1
    queue.following[entry] = cursor["free_entry"]
    cursor["free_entry"] = entry
    return entry


@inlined
def fetch_ahead(counters: Counters, settled: Settled, queue: Queue, entry: int, head: int) -> None:
    """Fetch what an entry will need, and the entry after it. They lie all over the memory."""
    labels, label, words = settled.labels, queue.parent[entry], len(counters.guard)
    following = queue.following[entry]
    prefetch(queue.following, following)
    prefetch(queue.parent, following)
    prefetch(queue.value, following)
    prefetch(labels.cost, label)
    prefetch(labels.memory, label)
    for resource in range(1, len(labels.used)):
        prefetch(labels.used, resource * len(labels.cost) + label)
    if words:
        arc = settled.vertex[label // LANES] * len(settled.newest) + head
        for word in (0, words // 2, words - 1):
            prefetch(labels.states, label * words + word)
            prefetch(counters.keep, arc * words + word)
