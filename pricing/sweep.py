"""Drives the labelling kernel: sets up its storage, and grows it on demand."""

from typing import NamedTuple

import numpy as np

from pricing import labelling
from pricing.budget import SLICE, Budget
from pricing.champions import new_champions
from pricing.envelopes import with_envelope
from pricing.graph import Costs, Graph
from pricing.labelling import Rules
from pricing.labels import (
    Settled,
    doubled,
    doubled_labels,
    doubled_settled,
    new_labels,
    new_settled,
)
from pricing.linking import raise_faults
from pricing.network import Floats, Ints, mirrored
from pricing.penalties import Counters
from pricing.rivals import new_rivals
from pricing.screening import new_arcs
from pricing.simd import LANES
from pricing.waiting import CURSOR, Queue

FIRST_BLOCKS, FIRST_ENTRIES, FIRST_CANDIDATES = 1024, 32768, 1024
ENTRY_BYTES = 16


class Direction(NamedTuple):
    """All that labelling in one direction reads."""

    graph: Graph
    costs: Costs
    counters: Counters


class Sweep(NamedTuple):
    """The outcome of labelling in one direction."""

    settled: Settled
    blocks: int
    labels: int
    work: int
    first_use: Floats
    complete: bool = True

    def reflected(self, mirror: Ints) -> "Sweep":
        """Return the labels of the other direction, in a network whose paths can be reversed."""
        settled = self.settled
        if (mirror[1:] > mirror[:-1]).all():
            return self
        settled = settled._replace(
            vertex=mirror[settled.vertex[: self.blocks]].astype(np.int32),
            newest=settled.newest[mirror],
            block_until=settled.block_until.take(mirror, 1),
            least_until=settled.least_until.take(mirror, 1),
        )
        return self._replace(settled=settled, first_use=mirrored(self.first_use, mirror))


def sweep(
    direction: Direction,
    rules: Rules,
    budget: Budget,
    opposite: Settled | None = None,
    patience: float = np.inf,
) -> Sweep:
    """Label from vertex 0 until no extension is left.

    It ends short of that if most of its work is on labels beyond the value `patience`.
    """
    graph, costs, counters = direction
    resources, size = graph.lower.shape
    words = len(counters.guard)
    settled = new_settled(FIRST_BLOCKS, graph.span, words, size, graph.buckets)
    label_bytes = 8 * (4 + resources + words) + settled.least_so_far[0].nbytes // LANES
    is_one_number = graph.led and resources == 1 and not graph.unordered
    queue = Queue(
        first=np.full((graph.buckets, size), -1, np.int32),
        waiting=np.zeros(graph.buckets, np.int64),
        following=np.empty(FIRST_ENTRIES, np.int32),
        parent=np.empty(FIRST_ENTRIES, np.int32),
        value=np.empty(FIRST_ENTRIES),
        candidates=new_labels(FIRST_CANDIDATES, resources, words),
        heap=np.empty(FIRST_CANDIDATES, np.int32),
        arcs=new_arcs(size),
        rivals=new_rivals(graph, settled.least_so_far.shape[1]),
        champions=new_champions(size, resources, words),
        closed_from=np.full((size, size) if is_one_number else (0, 0), np.inf),
        shortlist=np.empty((graph.buckets, size, 2 * rules.bucket_size)),
    )
    first_use = np.full((size, size), np.inf)
    cursors = np.zeros(1, CURSOR)
    cursor = cursors[0]

    # The empty path is the first candidate.
    root = queue.candidates
    root.cost[1], root.memory[1], root.states[1], root.parent[1] = 0.0, 0, 0, -1
    root.used[:, 1] = graph.origin
    queue.heap[0] = cursor["heap_size"] = 1
    cursor["free_entry"] = -1

    early_work = 0
    while True:
        before = int(cursor["work"])
        status = labelling.advance(
            graph,
            costs,
            counters,
            rules,
            settled,
            settled if opposite is None else opposite,
            queue,
            first_use,
            cursors,
            before + SLICE,
        )
        raise_faults(graph.custom)
        budget.spend(int(cursor["work"]) - before)
        bucket = int(cursor["bucket"])
        if bucket <= patience * graph.buckets_per_unit:
            early_work = int(cursor["work"])
        complete = status == labelling.DONE
        if complete or cursor["work"] > 2 * (early_work + SLICE):
            if not complete:
                settled.row_of[bucket:] = settled.row_of[bucket - 1]
            blocks, labels, work = (int(cursor[name]) for name in ("blocks", "labels", "work"))
            if graph.latency_row:
                settled = with_envelope(graph, settled, blocks)
            return Sweep(settled, blocks, labels, work, first_use, complete)
        if status == labelling.NEED_BLOCKS:
            budget.allow_bytes(2 * len(settled.vertex) * LANES * label_bytes)
            settled = doubled_settled(settled)
        elif status == labelling.NEED_ENTRIES:
            budget.allow_bytes(2 * len(queue.parent) * ENTRY_BYTES)
            queue = queue._replace(
                following=doubled(queue.following),
                parent=doubled(queue.parent),
                value=doubled(queue.value),
            )
        elif status == labelling.NEED_CANDIDATES:
            budget.allow_bytes(2 * len(queue.heap) * label_bytes)
            queue = queue._replace(
                candidates=doubled_labels(queue.candidates), heap=doubled(queue.heap)
            )
